//! The frames that firmware 2.3.7 obeys on RS-485 as published.
//!
//! That firmware takes a one-unit header for a command, which is an error. It does obey a list header, by its low
//! four bits alone, but reads the count and the list into its command buffer and never empties it. So every frame
//! here is a list header, two or more bytes that are harmless in the buffer, and a command. The buffer's index is
//! one byte, and only `I` or an error sets it back to zero.

use std::iter;

use super::{
    Address, BarHeight, Board, Colour, Column, Command, HEIGHT, Image, Position, Sequence,
    SignString, Transition, Tune, WIDTH, control, frame::escaped,
};
use crate::protocol::Error;

pub(crate) const HIGHEST_PUBLISHED_ADDRESS: u8 = 15;
const LIST_HEADER: u8 = 0xB0;
/// A list of one, which adds two bytes to the buffer.
const SHORT_LIST: &[u8] = b"10";
/// In the buffer these two are the code for red text. As a count the first is 11, so a first list takes six pairs.
const RED_LIST: &[u8] = b";a";
const RED_PAIRS: usize = 6;
/// This leaves room for one more frame and a sync. A list that wrapped the index would never end.
const FULLEST: usize = 251;
/// What is left for a text beside the lists of its clear, font, cursor and own frame, its colour code and a zero.
pub(crate) const LONGEST_PUBLISHED_TEXT: usize = FULLEST - (RED_PAIRS + 3) * RED_LIST.len() - 3;
const WRAPS_AT: usize = 256;
/// A Busylight's whole buffer.
const LIGHT_BUFFER: usize = 128;
/// Padding frames that go out together, in about a tenth of a second.
const PADDING_RUN: usize = 16;
const LAST_COLUMN: Position = Position::Column(Column::MAX);

/// What earlier frames have left in a unit's command buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Buffer {
    #[default]
    Unknown,
    Empty,
    /// This many bytes of codes for red, which a text may follow.
    Red(usize),
    /// This many bytes, left by the frames for the lights. A tune may follow: they are notes of no length.
    Lights(usize),
    Other(usize),
}

impl Buffer {
    fn length(self) -> Option<usize> {
        match self {
            Self::Unknown => None,
            Self::Empty => Some(0),
            Self::Red(length) | Self::Lights(length) | Self::Other(length) => Some(length),
        }
    }
}

/// Bytes for the bus, and the command that the unit then obeys. Bytes that only prepare its buffer have none.
pub(crate) type PublishedFrame = (Vec<u8>, Option<Command>);

/// Frames commands for one address, and follows what they do to the buffer there.
#[derive(Debug)]
pub(crate) struct PublishedFramer {
    board: Board,
    header: u8,
    buffer: Buffer,
    /// Sends a picture's padding as frames of its own, so that other devices can be spoken to between them.
    in_pieces: bool,
    frames: Vec<PublishedFrame>,
}

impl PublishedFramer {
    pub fn new(board: Board, to: Address, buffer: Buffer, in_pieces: bool) -> Result<Self, Error> {
        if !board.is_2024() {
            return Err(Error::Unsupported {
                model: board.spec().title,
                what: "RS-485 in its published firmware",
            });
        }
        if to.get() > HIGHEST_PUBLISHED_ADDRESS {
            let what = "with the published firmware, an address";
            return Err(Error::OutOfRange {
                what,
                value: to.get().into(),
                max: HIGHEST_PUBLISHED_ADDRESS,
            });
        }
        Ok(Self {
            board,
            header: LIST_HEADER | to.get(),
            buffer,
            in_pieces,
            frames: Vec::new(),
        })
    }

    /// Commands for the lights start with `X`, and a tune or the lamp test comes straight after them.
    pub fn frame(mut self, commands: &[Command]) -> Result<(Vec<PublishedFrame>, Buffer), Error> {
        use Command::*;
        let pixels = bars_as_pixels(commands).filter(|_| self.buffer == Buffer::Unknown);
        let (mut rest, mut colour) = (pixels.as_deref().unwrap_or(commands), super::Colour::RED);
        while let [command, later @ ..] = rest {
            let is_for_text = matches!(
                rest.iter().find(|it| !prepares(it)),
                Some(Text { .. } | Scroll { .. })
            );
            rest = match command {
                LightsOff => self.lights(later)?,
                ColourBar(_) => self.colour_bars(rest)?,
                _ => later,
            };
            match command {
                LightsOff | ColourBar(_) => {}
                Colour(chosen) if is_for_text => colour = *chosen,
                Text { .. } | Scroll { .. } => self.text(command, colour)?,
                Clear => self.clear()?,
                Cursor(_) | Font(_) if is_for_text => self.before_text(command)?,
                Cursor(_) | Font(_) | Colour(_) | Bar(_) => self.plain(command)?,
                Image(image) => self.image(image.clone())?,
                Beep { .. } | LampTest => self.after_lights(command)?,
                _ => {
                    return Err(Error::Malformed(
                        "the published firmware cannot take this command on RS-485",
                    ));
                }
            }
        }
        Ok((self.frames, self.buffer))
    }

    fn bytes(&self, list: &[u8], body: &[u8]) -> Vec<u8> {
        escaped([&[self.header], list].concat(), body)
    }

    fn push(&mut self, list: &[u8], command: &Command) -> Result<(), Error> {
        self.frames.push((
            self.bytes(list, &command.encode(self.board)?),
            Some(command.clone()),
        ));
        Ok(())
    }

    /// Returns the commands after those for the lights.
    fn lights<'a>(&mut self, commands: &'a [Command]) -> Result<&'a [Command], Error> {
        let (strobe, rest) = match commands {
            [strobe @ Command::Strobe(_), rest @ ..] => (strobe, rest),
            _ => (&Command::Strobe(Sequence::default()), commands),
        };
        let (lit, rest) = match rest {
            [
                lit @ (Command::Steady(_)
                | Command::SteadyMany(_)
                | Command::Flash { timing: None, .. }),
                rest @ ..,
            ] => (lit, rest),
            _ => (
                &Command::Flash {
                    timing: None,
                    steps: Sequence::default(),
                },
                rest,
            ),
        };
        // The second header is an error, which empties the buffer, and `X` turns the error's lamps off.
        self.push(&[&[self.header], SHORT_LIST].concat(), &Command::LightsOff)?;
        // Without this frame, `F` would find four bytes in the buffer and take them for a fade timing.
        self.push(SHORT_LIST, strobe)?;
        self.push(SHORT_LIST, lit)?;
        self.buffer = Buffer::Lights(3 * SHORT_LIST.len());
        Ok(rest)
    }

    fn after_lights(&mut self, command: &Command) -> Result<(), Error> {
        let Buffer::Lights(before) = self.buffer else {
            return Err(Error::Malformed(
                "with the published firmware, this command must follow those for the lights",
            ));
        };
        let notes = if let Command::Beep { tune, .. } = command {
            tune.len()
        } else {
            0
        };
        let before = before + SHORT_LIST.len();
        let limit = (if self.board.is_sign() {
            FULLEST
        } else {
            LIGHT_BUFFER
        } - before)
            / 2;
        Tune::check_length(notes, limit)?;
        self.buffer = Buffer::Other(before + 2 * notes);
        self.push(SHORT_LIST, command)
    }

    /// An image of no columns, which is the only way to empty the buffer without touching the lights.
    fn no_image(&self) -> Image {
        let planes = vec![Vec::new(); self.board.spec().planes];
        Image {
            merge: true,
            at: LAST_COLUMN,
            transition: Transition::None,
            planes,
        }
    }

    /// Empties the buffer whatever it holds, but draws its first byte into the last column.
    fn sync(&mut self) -> Result<(), Error> {
        self.frames.push((
            self.bytes(
                SHORT_LIST,
                &Command::Image(self.no_image()).encode(self.board)?,
            ),
            None,
        ));
        self.buffer = Buffer::Empty;
        Ok(())
    }

    /// Leaves no stray pixel. Where the buffer is unknown, that costs the picture its last column.
    fn empty_buffer(&mut self) -> Result<(), Error> {
        let mut image = self.no_image();
        match self.buffer {
            Buffer::Empty => return Ok(()),
            Buffer::Unknown => {
                self.sync()?;
                image.merge = false;
                image.planes[0].push(0);
            }
            _ => {}
        }
        self.image(image)
    }

    fn clear(&mut self) -> Result<(), Error> {
        if self.buffer != Buffer::Empty {
            self.sync()?;
        }
        self.before_text(&Command::Clear)
    }

    fn before_text(&mut self, command: &Command) -> Result<(), Error> {
        let (before, pairs) = match self.buffer {
            Buffer::Red(before) => (before, 1),
            _ => self.empty_buffer().map(|()| (0, RED_PAIRS))?,
        };
        self.buffer = Buffer::Red(before + pairs * RED_LIST.len());
        self.push(&RED_LIST.repeat(pairs), command)
    }

    /// The buffer's codes for red override `K`, so the colour goes into the text.
    fn text(&mut self, command: &Command, colour: Colour) -> Result<(), Error> {
        let mut command = command.clone();
        let (Command::Text { text, .. } | Command::Scroll { text, .. }) = &mut command else {
            return Ok(());
        };
        let coloured = [&[control::COLOUR, colour.code()], text.as_bytes()].concat();
        let before = match self.buffer {
            Buffer::Red(before) => before + RED_LIST.len(),
            _ => RED_PAIRS * RED_LIST.len(),
        };
        // The firmware ends the text with a zero.
        let (after, length) = (before + coloured.len() + 1, text.as_bytes().len());
        if after > FULLEST {
            let what = "with the published firmware on RS-485, the text, in bytes,";
            return Err(Error::TooLong {
                what,
                length,
                limit: (length + FULLEST).saturating_sub(after),
            });
        }
        *text = SignString::new(coloured)?;
        self.before_text(&command)?;
        self.buffer = Buffer::Other(after);
        Ok(())
    }

    /// A command that reads nothing from the buffer.
    fn plain(&mut self, command: &Command) -> Result<(), Error> {
        if self
            .buffer
            .length()
            .is_none_or(|length| length + SHORT_LIST.len() > FULLEST)
        {
            self.empty_buffer()?;
        }
        self.buffer = Buffer::Other(self.buffer.length().unwrap_or_default() + SHORT_LIST.len());
        self.push(SHORT_LIST, command)
    }

    /// `HK` would take the buffer for colours, so the picture is moved by empty bars and the rest drawn as pixels.
    /// Returns the commands after the bars.
    fn colour_bars<'a>(&mut self, commands: &'a [Command]) -> Result<&'a [Command], Error> {
        let bars = commands.iter().map_while(|it| {
            if let Command::ColourBar(bar) = it {
                Some(bar)
            } else {
                None
            }
        });
        let bars: Vec<_> = bars.collect();
        let shown = &bars[bars.len().saturating_sub(WIDTH)..];
        let is_blank = matches!(self.frames.last(), Some((_, Some(Command::Clear))));
        if !is_blank && shown.len() < WIDTH {
            let (shift, is_unknown) = (
                Command::Bar(BarHeight::default()),
                self.buffer == Buffer::Unknown,
            );
            // A sync spoils the last column, so the picture is moved out of it first.
            if is_unknown {
                self.push(SHORT_LIST, &shift)?;
            }
            for _ in usize::from(is_unknown)..shown.len() {
                self.plain(&shift)?;
            }
        }
        let column = |bar: &[Colour; HEIGHT], plane: usize| {
            let bit = |colour: Colour| match self.board.is_rgb() {
                true => colour.bits() >> plane & 1,
                false => u8::from(plane == 0 && colour.is_lit()),
            };
            bar.iter()
                .rev()
                .fold(0, |rows, &colour| rows << 1 | bit(colour))
        };
        let planes = (0..self.board.spec().planes)
            .map(|plane| shown.iter().map(|bar| column(bar, plane)).collect());
        let at = Position::Column(Column::clamped(WIDTH - shown.len()));
        self.image(Image {
            merge: false,
            at,
            transition: Transition::None,
            planes: planes.collect(),
        })?;
        Ok(&commands[bars.len()..])
    }

    /// What the buffer holds would be drawn as the first columns, so dark ones are added until its index wraps.
    fn image(&mut self, image: Image) -> Result<(), Error> {
        let command = Command::Image(image.clone());
        let mut body = command.encode(self.board)?;
        if self.buffer == Buffer::Unknown {
            let end = |start: Column| usize::from(start) + image.planes[0].len();
            match image.at {
                Position::Column(start) if !image.merge && end(start) >= WIDTH => self.sync()?,
                _ => self.empty_buffer()?,
            }
        }
        let mut length = self.buffer.length().unwrap_or_default();
        if self.in_pieces {
            let frame = self.bytes(
                SHORT_LIST,
                &Command::Cursor(Column::default()).encode(self.board)?,
            );
            let count = (FULLEST - length) / SHORT_LIST.len();
            let runs = (0..count)
                .step_by(PADDING_RUN)
                .map(|done| frame.repeat(PADDING_RUN.min(count - done)));
            self.frames.extend(runs.map(|bytes| (bytes, None)));
            length += count * SHORT_LIST.len();
        }
        let planes_start = "I.0.".len();
        body.splice(
            planes_start..planes_start,
            iter::repeat_n(b'0', 2 * (WRAPS_AT - length - SHORT_LIST.len())),
        );
        self.frames
            .push((self.bytes(SHORT_LIST, &body), Some(command)));
        self.buffer = Buffer::Empty;
        Ok(())
    }
}

/// The same bars with a colour for each row, if `commands` are a colour and its bars.
fn bars_as_pixels(commands: &[Command]) -> Option<Vec<Command>> {
    let [Command::Colour(colour), bars @ ..] = commands else {
        return None;
    };
    let pixels = |command: &Command| {
        let Command::Bar(height) = *command else {
            return None;
        };
        let is_lit = |row: usize| row + usize::from(height) >= HEIGHT;
        Some(Command::ColourBar(std::array::from_fn(|row| {
            if is_lit(row) { *colour } else { Colour::OFF }
        })))
    };
    bars.iter().map(pixels).collect()
}

/// Whether `command` only sets the sign up for what is drawn next.
fn prepares(command: &Command) -> bool {
    matches!(
        command,
        Command::Clear | Command::Cursor(_) | Command::Font(_) | Command::Colour(_)
    )
}
