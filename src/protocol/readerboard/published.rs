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
/// In the buffer these two bytes are the code for red text. Read as a list's count the first is 11, so the first list
/// has to be six such pairs.
const RED_LIST: &[u8] = b";a";
const RED_PAIRS: usize = 6;
/// The most that the buffer may hold, which leaves room for one more frame and a sync.
/// A list that wrapped the index would never end.
const FULLEST: usize = 251;
/// The room for a text. The buffer also holds the lists of four frames (clear, font, cursor and the text itself), the
/// two bytes of its colour code, and a final zero.
pub(crate) const LONGEST_PUBLISHED_TEXT: usize = FULLEST - (RED_PAIRS + 3) * RED_LIST.len() - 3;
/// The buffer's index goes back to zero here.
const WRAPS_AT: usize = 256;
/// A Busylight's whole buffer.
const LIGHT_BUFFER: usize = 128;
/// What a note takes of the buffer.
const BYTES_PER_NOTE: usize = 2;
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
    /// Sends a picture's padding as frames of its own, so that other devices get turns between them.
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
        let as_pixels = if self.buffer == Buffer::Unknown {
            bars_as_pixels(commands)
        } else {
            None
        };
        let mut rest = as_pixels.as_deref().unwrap_or(commands);
        let mut text_colour = Colour::RED;
        while let [command, later @ ..] = rest {
            rest = match command {
                Command::LightsOff => self.lights(later)?,
                Command::ColourBar(_) => self.colour_bars(rest)?,
                Command::Colour(colour) if leads_to_text(rest) => {
                    text_colour = *colour;
                    later
                }
                Command::Cursor(_) | Command::Font(_) if leads_to_text(rest) => {
                    self.before_text(command)?;
                    later
                }
                _ => {
                    self.single(command, text_colour)?;
                    later
                }
            };
        }
        Ok((self.frames, self.buffer))
    }

    /// Frames a command that does not depend on those after it.
    fn single(&mut self, command: &Command, text_colour: Colour) -> Result<(), Error> {
        use Command::*;
        match command {
            Text { .. } | Scroll { .. } => self.text(command, text_colour),
            Clear => self.clear(),
            Cursor(_) | Font(_) | Colour(_) | Bar(_) => self.plain(command),
            Image(image) => self.image(image.clone()),
            Beep { .. } | LampTest => self.after_lights(command),
            _ => Err(Error::Malformed(
                "the published firmware cannot take this command on RS-485",
            )),
        }
    }

    fn bytes(&self, list: &[u8], body: &[u8]) -> Vec<u8> {
        escaped([&[self.header], list].concat(), body)
    }

    fn push(&mut self, list: &[u8], command: &Command) -> Result<(), Error> {
        let bytes = self.bytes(list, &command.encode(self.board)?);
        self.frames.push((bytes, Some(command.clone())));
        Ok(())
    }

    /// Returns the commands after those for the lights.
    fn lights<'a>(&mut self, commands: &'a [Command]) -> Result<&'a [Command], Error> {
        let no_strobe = Command::Strobe(Sequence::default());
        let no_flash = Command::Flash {
            timing: None,
            steps: Sequence::default(),
        };
        let mut rest = commands;
        let strobe =
            take_first_if(&mut rest, |it| matches!(it, Command::Strobe(_))).unwrap_or(&no_strobe);
        let lit = take_first_if(&mut rest, sets_lights_untimed).unwrap_or(&no_flash);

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
        let notes = match command {
            Command::Beep { tune, .. } => tune.len(),
            _ => 0,
        };
        let before = before + SHORT_LIST.len();
        let capacity = if self.board.is_sign() {
            FULLEST
        } else {
            LIGHT_BUFFER
        };
        Tune::check_length(notes, (capacity - before) / BYTES_PER_NOTE)?;
        self.buffer = Buffer::Other(before + BYTES_PER_NOTE * notes);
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
        let body = Command::Image(self.no_image()).encode(self.board)?;
        self.frames.push((self.bytes(SHORT_LIST, &body), None));
        self.buffer = Buffer::Empty;
        Ok(())
    }

    /// Empties the buffer and leaves no stray pixel. Where the buffer is unknown, that costs the picture its last
    /// column.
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

    /// Frames a command so that the buffer holds only codes for red afterwards, which a text may follow.
    fn before_text(&mut self, command: &Command) -> Result<(), Error> {
        let pairs = if matches!(self.buffer, Buffer::Red(_)) {
            1
        } else {
            self.empty_buffer()?;
            RED_PAIRS
        };
        let before = self.buffer.length().unwrap_or_default();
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
        let after = before + coloured.len() + 1;
        if after > FULLEST {
            let length = text.as_bytes().len();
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
        let has_room = |length: usize| length + SHORT_LIST.len() <= FULLEST;
        if !self.buffer.length().is_some_and(has_room) {
            self.empty_buffer()?;
        }
        self.buffer = Buffer::Other(self.buffer.length().unwrap_or_default() + SHORT_LIST.len());
        self.push(SHORT_LIST, command)
    }

    /// `HK` would take the buffer for colours, so the picture is moved by empty bars and the rest drawn as pixels.
    /// Returns the commands after the bars.
    fn colour_bars<'a>(&mut self, commands: &'a [Command]) -> Result<&'a [Command], Error> {
        let bars: Vec<&[Colour; HEIGHT]> = commands
            .iter()
            .map_while(|command| match command {
                Command::ColourBar(bar) => Some(bar),
                _ => None,
            })
            .collect();
        let shown = &bars[bars.len().saturating_sub(WIDTH)..];
        let is_blank = matches!(self.frames.last(), Some((_, Some(Command::Clear))));
        if !is_blank && shown.len() < WIDTH {
            self.shift_left(shown.len())?;
        }

        let board = self.board;
        let plane_of = |plane: usize| {
            shown
                .iter()
                .map(|bar| column_of(bar, plane, board))
                .collect()
        };
        self.image(Image {
            merge: false,
            at: Position::Column(Column::clamped(WIDTH - shown.len())),
            transition: Transition::None,
            planes: (0..board.spec().planes).map(plane_of).collect(),
        })?;
        Ok(&commands[bars.len()..])
    }

    /// Moves the picture by adding empty bars.
    fn shift_left(&mut self, columns: usize) -> Result<(), Error> {
        let empty_bar = Command::Bar(BarHeight::default());
        let mut done = 0;
        // Emptying an unknown buffer spoils the last column, so the picture is moved out of it first.
        if self.buffer == Buffer::Unknown {
            self.push(SHORT_LIST, &empty_bar)?;
            done += 1;
        }
        for _ in done..columns {
            self.plain(&empty_bar)?;
        }
        Ok(())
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
            length = self.pad_with_frames(length)?;
        }
        let dark_columns = WRAPS_AT - length - SHORT_LIST.len();
        let planes_start = "I.0.".len();
        body.splice(
            planes_start..planes_start,
            iter::repeat_n(b'0', 2 * dark_columns),
        );
        self.frames
            .push((self.bytes(SHORT_LIST, &body), Some(command)));
        self.buffer = Buffer::Empty;
        Ok(())
    }

    /// Nearly fills a buffer of `length` bytes with the lists of harmless frames. Returns its new length.
    fn pad_with_frames(&mut self, length: usize) -> Result<usize, Error> {
        let harmless = Command::Cursor(Column::default()).encode(self.board)?;
        let frame = self.bytes(SHORT_LIST, &harmless);
        let count = (FULLEST - length) / SHORT_LIST.len();
        for done in (0..count).step_by(PADDING_RUN) {
            let run = frame.repeat(PADDING_RUN.min(count - done));
            self.frames.push((run, None));
        }
        Ok(length + count * SHORT_LIST.len())
    }
}

/// Takes the first of `commands` if it is `wanted`.
fn take_first_if<'a>(
    commands: &mut &'a [Command],
    wanted: impl Fn(&Command) -> bool,
) -> Option<&'a Command> {
    if wanted(commands.first()?) {
        commands.split_off_first()
    } else {
        None
    }
}

fn sets_lights_untimed(command: &Command) -> bool {
    matches!(
        command,
        Command::Steady(_) | Command::SteadyMany(_) | Command::Flash { timing: None, .. }
    )
}

/// The byte that draws `bar` in one plane. Bit 0 is the top row.
fn column_of(bar: &[Colour; HEIGHT], plane: usize, board: Board) -> u8 {
    let mut column = 0;
    for (row, colour) in bar.iter().enumerate() {
        let is_set = if board.is_rgb() {
            colour.bits() >> plane & 1 == 1
        } else {
            plane == 0 && colour.is_lit()
        };
        column |= u8::from(is_set) << row;
    }
    column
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

/// Whether the first of `commands` that draws anything is a text.
fn leads_to_text(commands: &[Command]) -> bool {
    let drawn = commands.iter().find(|command| !prepares(command));
    matches!(drawn, Some(Command::Text { .. } | Command::Scroll { .. }))
}

/// Whether `command` only sets the sign up for what is drawn next.
fn prepares(command: &Command) -> bool {
    matches!(
        command,
        Command::Clear | Command::Cursor(_) | Command::Font(_) | Command::Colour(_)
    )
}
