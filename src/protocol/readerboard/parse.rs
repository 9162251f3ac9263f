//! Reads commands back from bytes.

use super::{
    Accidental, Address, BarHeight, BaudRate, Board, Colour, Column, Command, Dimmer, END, ESC,
    FlashTiming, Font, GlobalAddress, HEIGHT, Image, Led, MorseOutput, MorseText, Note, Pitch,
    Position, Sequence, SerialNumber, Settings, SignString, Transition, Tune, WIDTH,
};
use crate::protocol::{Decoded, Error, hex_pair};

enum Stop {
    NeedMore,
    Invalid(Error),
}

impl From<Error> for Stop {
    fn from(why: Error) -> Self {
        Self::Invalid(why)
    }
}

struct CommandReader<'a> {
    bytes: &'a [u8],
    used: usize,
    board: Board,
}

impl Command {
    /// Decodes the command that starts `bytes`, which hold no header and no RS-485 escapes.
    /// The USB terminator is not part of it.
    pub fn decode(bytes: &[u8], board: Board) -> Decoded<Self> {
        let mut reader = CommandReader {
            bytes,
            used: 0,
            board,
        };
        match reader.command() {
            Ok(command) => {
                Decoded::finish(command.check_support(board).map(|()| command), reader.used)
            }
            Err(Stop::NeedMore) => Decoded::NeedMore,
            Err(Stop::Invalid(why)) => Decoded::Invalid {
                why,
                used: reader.used,
            },
        }
    }
}

impl CommandReader<'_> {
    fn byte(&mut self) -> Result<u8, Stop> {
        let byte = *self.bytes.get(self.used).ok_or(Stop::NeedMore)?;
        self.used += 1;
        if byte == END {
            Err(Error::Malformed("the command ends too early").into())
        } else {
            Ok(byte)
        }
    }

    /// Takes the next byte if it is one of `choices`.
    fn take(&mut self, choices: &[u8]) -> Result<bool, Stop> {
        let found = choices.contains(self.bytes.get(self.used).ok_or(Stop::NeedMore)?);
        self.used += usize::from(found);
        Ok(found)
    }

    fn field<T>(
        &mut self,
        problem: &'static str,
        read: impl FnOnce(u8) -> Option<T>,
    ) -> Result<T, Stop> {
        read(self.byte()?).ok_or(Error::Malformed(problem).into())
    }

    fn flag(&mut self, set: u8) -> Result<bool, Stop> {
        self.field("unknown option", |byte| {
            [b'.', set].contains(&byte).then_some(byte == set)
        })
    }

    fn led(&mut self) -> Result<Led, Stop> {
        Ok(Led::new(self.byte()?.into())?)
    }

    fn hex(&mut self) -> Result<u8, Stop> {
        let high = self.byte()?;
        self.field("not a hex number", |low| hex_pair(high, low))
    }

    fn transition(&mut self) -> Result<Transition, Stop> {
        self.field("unknown transition", Transition::from_code)
    }

    fn colour(&mut self) -> Result<Colour, Stop> {
        self.field("unknown colour", Colour::from_code)
    }

    fn list<T>(
        &mut self,
        ends: &[u8],
        limit: usize,
        item: impl Fn(&mut Self) -> Result<T, Stop>,
    ) -> Result<Vec<T>, Stop> {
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

    fn sequence(&mut self) -> Result<Sequence, Stop> {
        Ok(Sequence::new(self.list(
            &[b'$', ESC],
            Sequence::LIMIT,
            Self::led,
        )?)?)
    }

    fn string(&mut self) -> Result<SignString, Stop> {
        Ok(SignString::new(self.list(
            &[ESC],
            SignString::LIMIT,
            Self::byte,
        )?)?)
    }

    fn characters(&mut self, ends: &[u8], limit: usize) -> Result<String, Stop> {
        Ok(self
            .list(ends, limit, Self::byte)?
            .into_iter()
            .map(char::from)
            .collect())
    }

    fn expect(&mut self, rest: &[u8]) -> Result<(), Stop> {
        for &expected in rest {
            self.field("unknown setting", |byte| (byte == expected).then_some(()))?;
        }
        Ok(())
    }

    fn note(&mut self) -> Result<Note, Stop> {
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

    fn command(&mut self) -> Result<Command, Stop> {
        Ok(match self.byte()? {
            b'*' => Command::Strobe(self.sequence()?),
            b'F' | b'f' => {
                let timing = if self.take(b"/")? {
                    let codes = [self.byte()?, self.byte()?, self.byte()?, self.byte()?];
                    Some(
                        FlashTiming::from_codes(codes)
                            .ok_or(Error::Malformed("unknown flash timing"))?,
                    )
                } else {
                    None
                };
                Command::Flash {
                    timing,
                    steps: self.sequence()?,
                }
            }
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
            b'H' if self.take(b"K")? => {
                let mut rows = [Colour::OFF; HEIGHT];
                for row in &mut rows {
                    *row = self.colour()?;
                }
                Command::ColourBar(rows)
            }
            // The guide has 9 drawn as 8.
            b'H' => Command::Bar(self.field("unknown height", |digit| {
                digit
                    .is_ascii_digit()
                    .then(|| BarHeight::clamped(usize::from(digit - b'0')))
            })?),
            b'I' => Command::Image(self.image()?),
            b'T' => {
                let merge = self.flag(b'M')?;
                let _alignment = self.byte()?;
                Command::Text {
                    merge,
                    transition: self.transition()?,
                    text: self.string()?,
                }
            }
            b'<' => Command::Scroll {
                looping: self.flag(b'L')?,
                text: self.string()?,
            },
            b'D' => {
                let what = match self.byte()? {
                    b'_' => Dimmer::Matrix,
                    b'*' => Dimmer::AllLights,
                    code => Dimmer::Light(Led::new(code.into())?),
                };
                Command::Dim {
                    what,
                    level: self.hex()?,
                }
            }
            b'%' => Command::LampTest,
            b'B' => {
                let looping = self.flag(b'L')?;
                let notes = self.list(&[b'$', ESC], Tune::limit_on(self.board), Self::note)?;
                Command::Beep {
                    looping,
                    tune: Tune::new(notes)?,
                }
            }
            b'M' => {
                let output = if self.take(b"_")? {
                    MorseOutput::Speaker
                } else {
                    MorseOutput::Lamp(self.led()?)
                };
                Command::Morse {
                    output,
                    text: self.characters(&[ESC], MorseText::LIMIT)?.parse()?,
                }
            }
            _ => return Err(Error::Malformed("unknown command").into()),
        })
    }

    fn image(&mut self) -> Result<Image, Stop> {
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

    fn configure(&mut self) -> Result<Command, Stop> {
        if self.take(b"&")? {
            return self.expect(b"D=").map(|()| Command::StoreDimmers);
        }
        if self.take(b"*")? {
            return self.expect(b"=").map(|()| Command::Banners);
        }
        if self.take(b"#")? {
            let serial = self
                .characters(&[b'$', ESC], SerialNumber::LIMIT)?
                .parse()?;
            return self.expect(b"#=").map(|()| Command::SetSerial(serial));
        }
        let spec = self.board.spec();
        let address = self.field("unknown address", |code| {
            match code == spec.dialect.no_address() {
                true => Some(None),
                false => Address::from_code(code)
                    .filter(|address| address.get() <= spec.max_address)
                    .map(Some),
            }
        })?;
        Ok(Command::Configure(Settings {
            address,
            usb_baud: self.field("unknown speed", BaudRate::from_code)?,
            bus_baud: self.field("unknown speed", BaudRate::from_code)?,
            global: self.field("unknown global address", GlobalAddress::from_code)?,
        }))
    }
}
