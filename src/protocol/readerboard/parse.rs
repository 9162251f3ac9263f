//! Reads commands back from bytes.

use super::{
    Accidental, Address, BarHeight, BaudRate, Board, Colour, Column, Command, Dimmer, END, ESC,
    FlashTiming, Font, GlobalAddress, HEIGHT, Image, Led, MorseOutput, MorseText, Note, Pitch,
    Position, Sequence, SerialNumber, Settings, SignString, Transition, Tune, WIDTH,
};
use crate::protocol::{Decoded, Error, hex_pair};

/// Why reading a command stopped before its end.
enum ReadStop {
    NeedMore,
    Invalid(Error),
}

impl From<Error> for ReadStop {
    fn from(why: Error) -> Self {
        Self::Invalid(why)
    }
}

struct CommandParser<'a> {
    bytes: &'a [u8],
    used: usize,
    board: Board,
}

impl Command {
    /// Decodes the command that starts `bytes`, which hold no header and no RS-485 escapes.
    /// The USB terminator is not part of it.
    pub fn decode(bytes: &[u8], board: Board) -> Decoded<Self> {
        let mut reader = CommandParser {
            bytes,
            used: 0,
            board,
        };
        match reader.command() {
            Ok(command) => {
                Decoded::finish(command.check_support(board).map(|()| command), reader.used)
            }
            Err(ReadStop::NeedMore) => Decoded::NeedMore,
            Err(ReadStop::Invalid(why)) => Decoded::Invalid {
                why,
                used: reader.used,
            },
        }
    }
}

impl CommandParser<'_> {
    fn byte(&mut self) -> Result<u8, ReadStop> {
        let byte = *self.bytes.get(self.used).ok_or(ReadStop::NeedMore)?;
        self.used += 1;
        if byte == END {
            Err(Error::Malformed("the command ends too early").into())
        } else {
            Ok(byte)
        }
    }

    /// Takes the next byte if it is one of `choices`.
    fn take(&mut self, choices: &[u8]) -> Result<bool, ReadStop> {
        let found = choices.contains(self.bytes.get(self.used).ok_or(ReadStop::NeedMore)?);
        self.used += usize::from(found);
        Ok(found)
    }

    /// Reads one byte with `read`. `problem` is the error if that gives nothing.
    fn field<T>(
        &mut self,
        problem: &'static str,
        read: impl FnOnce(u8) -> Option<T>,
    ) -> Result<T, ReadStop> {
        read(self.byte()?).ok_or(Error::Malformed(problem).into())
    }

    fn flag(&mut self, set: u8) -> Result<bool, ReadStop> {
        self.field("unknown option", |byte| match byte {
            b'.' => Some(false),
            _ if byte == set => Some(true),
            _ => None,
        })
    }

    fn led(&mut self) -> Result<Led, ReadStop> {
        Ok(Led::new(self.byte()?.into())?)
    }

    fn hex(&mut self) -> Result<u8, ReadStop> {
        let high = self.byte()?;
        self.field("not a hex number", |low| hex_pair(high, low))
    }

    fn transition(&mut self) -> Result<Transition, ReadStop> {
        self.field("unknown transition", Transition::from_code)
    }

    fn colour(&mut self) -> Result<Colour, ReadStop> {
        self.field("unknown colour", Colour::from_code)
    }

    /// Reads up to `limit` items, and the byte after them, which is one of `ends`.
    fn list<T>(
        &mut self,
        ends: &[u8],
        limit: usize,
        item: impl Fn(&mut Self) -> Result<T, ReadStop>,
    ) -> Result<Vec<T>, ReadStop> {
        let mut items = Vec::new();
        while !self.take(ends)? {
            items.push(item(self)?);
            if items.len() > limit {
                return Err(Error::TooLong {
                    what: "a field",
                    length: items.len(),
                    limit,
                }
                .into());
            }
        }
        Ok(items)
    }

    fn sequence(&mut self) -> Result<Sequence, ReadStop> {
        let steps = self.list(&[b'$', ESC], Sequence::LIMIT, Self::led)?;
        Ok(Sequence::new(steps)?)
    }

    fn string(&mut self) -> Result<SignString, ReadStop> {
        let bytes = self.list(&[ESC], SignString::LIMIT, Self::byte)?;
        Ok(SignString::new(bytes)?)
    }

    fn characters(&mut self, ends: &[u8], limit: usize) -> Result<String, ReadStop> {
        let bytes = self.list(ends, limit, Self::byte)?;
        Ok(bytes.into_iter().map(char::from).collect())
    }

    fn expect(&mut self, rest: &[u8]) -> Result<(), ReadStop> {
        for &expected in rest {
            self.field("unknown setting", |byte| (byte == expected).then_some(()))?;
        }
        Ok(())
    }

    fn note(&mut self) -> Result<Note, ReadStop> {
        if self.take(b"Rr")? {
            return Ok(Note::rest(self.hex()?));
        }
        let letter = self.byte()?;
        let accidental = if self.take(b"#")? {
            Accidental::Sharp
        } else if self.take(b"bB")? {
            Accidental::Flat
        } else {
            Accidental::Natural
        };
        let pitch = Pitch::new(letter.into(), accidental, self.byte()?.wrapping_sub(b'0'))?;
        Ok(Note {
            pitch: Some(pitch),
            hundredths: self.hex()?,
        })
    }

    fn command(&mut self) -> Result<Command, ReadStop> {
        Ok(match self.byte()? {
            b'*' => Command::Strobe(self.sequence()?),
            b'F' | b'f' => Command::Flash {
                timing: self.flash_timing()?,
                steps: self.sequence()?,
            },
            b'S' | b's' => Command::Steady(self.led()?),
            b'L' => Command::SteadyMany(self.sequence()?),
            b'X' | b'x' => Command::LightsOff,
            b'?' => Command::QueryLights,
            b'Q' => Command::Query,
            b'=' => self.configure()?,
            b'@' => Command::Cursor(self.field("unknown column", Column::from_code)?),
            b'A' => Command::Font(self.field("unknown font", Font::from_code)?),
            b'C' => Command::Clear,
            b'K' => Command::Colour(self.colour()?),
            b'H' if self.take(b"K")? => Command::ColourBar(self.bar_colours()?),
            b'H' => Command::Bar(self.bar_height()?),
            b'I' => Command::Image(self.image()?),
            b'T' => self.text()?,
            b'<' => Command::Scroll {
                looping: self.flag(b'L')?,
                text: self.string()?,
            },
            b'D' => Command::Dim {
                what: self.dimmer()?,
                level: self.hex()?,
            },
            b'%' => Command::LampTest,
            b'B' => Command::Beep {
                looping: self.flag(b'L')?,
                tune: self.tune()?,
            },
            b'M' => Command::Morse {
                output: self.morse_output()?,
                text: self.characters(&[ESC], MorseText::LIMIT)?.parse()?,
            },
            _ => return Err(Error::Malformed("unknown command").into()),
        })
    }

    fn flash_timing(&mut self) -> Result<Option<FlashTiming>, ReadStop> {
        if !self.take(b"/")? {
            return Ok(None);
        }
        let codes = [self.byte()?, self.byte()?, self.byte()?, self.byte()?];
        let timing =
            FlashTiming::from_codes(codes).ok_or(Error::Malformed("unknown flash timing"))?;
        Ok(Some(timing))
    }

    fn bar_colours(&mut self) -> Result<[Colour; HEIGHT], ReadStop> {
        let mut rows = [Colour::OFF; HEIGHT];
        for row in &mut rows {
            *row = self.colour()?;
        }
        Ok(rows)
    }

    /// The guide says that 9 is drawn as 8.
    fn bar_height(&mut self) -> Result<BarHeight, ReadStop> {
        let digit = self.field("unknown height", |byte| char::from(byte).to_digit(10))?;
        Ok(BarHeight::clamped(digit as usize))
    }

    fn text(&mut self) -> Result<Command, ReadStop> {
        let merge = self.flag(b'M')?;
        let _alignment = self.byte()?;
        Ok(Command::Text {
            merge,
            transition: self.transition()?,
            text: self.string()?,
        })
    }

    fn dimmer(&mut self) -> Result<Dimmer, ReadStop> {
        Ok(match self.byte()? {
            b'_' => Dimmer::Matrix,
            b'*' => Dimmer::AllLights,
            code => Dimmer::Light(Led::new(code.into())?),
        })
    }

    fn tune(&mut self) -> Result<Tune, ReadStop> {
        let notes = self.list(&[b'$', ESC], Tune::limit_on(self.board), Self::note)?;
        Ok(Tune::new(notes)?)
    }

    fn morse_output(&mut self) -> Result<MorseOutput, ReadStop> {
        if self.take(b"_")? {
            return Ok(MorseOutput::Speaker);
        }
        Ok(MorseOutput::Lamp(self.led()?))
    }

    /// `None` turns RS-485 off.
    fn address(&mut self) -> Result<Option<Address>, ReadStop> {
        let spec = self.board.spec();
        let code = self.byte()?;
        if code == spec.dialect.no_address() {
            return Ok(None);
        }
        match Address::from_code(code) {
            Some(address) if address.get() <= spec.max_address => Ok(Some(address)),
            _ => Err(Error::Malformed("unknown address").into()),
        }
    }

    fn image(&mut self) -> Result<Image, ReadStop> {
        let merge = self.flag(b'M')?;
        let at = self.field("unknown column", |code| match code {
            b'~' => Some(Position::Cursor),
            _ => Column::from_code(code).map(Position::Column),
        })?;
        let transition = self.transition()?;
        let planes =
            (0..self.board.spec().planes).map(|_| self.list(&[b'$', ESC], WIDTH, Self::hex));
        Ok(Image {
            merge,
            at,
            transition,
            planes: planes.collect::<Result<_, _>>()?,
        })
    }

    fn configure(&mut self) -> Result<Command, ReadStop> {
        if self.take(b"&")? {
            self.expect(b"D=")?;
            return Ok(Command::StoreDimmers);
        }
        if self.take(b"*")? {
            self.expect(b"=")?;
            return Ok(Command::Banners);
        }
        if self.take(b"#")? {
            let serial = self
                .characters(&[b'$', ESC], SerialNumber::LIMIT)?
                .parse()?;
            self.expect(b"#=")?;
            return Ok(Command::SetSerial(serial));
        }
        Ok(Command::Configure(Settings {
            address: self.address()?,
            usb_baud: self.field("unknown speed", BaudRate::from_code)?,
            bus_baud: self.field("unknown speed", BaudRate::from_code)?,
            global: self.field("unknown global address", GlobalAddress::from_code)?,
        }))
    }
}
