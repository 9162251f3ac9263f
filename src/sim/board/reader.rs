//! Reads one command, a byte at a time.

use super::{
    grammar::{self, Byte, Field, Form, NONE, Verb},
    scratch::Scratch,
    speaker::note_code,
};
use crate::protocol::readerboard::{
    Address, BarHeight, BaudRate, Board, Colour, Column, Command, FlashTiming, Font, GlobalAddress,
    HEIGHT, Led, Position, Sequence, SerialNumber, Settings, Tenths, Transition,
};

const ESC: u8 = 0x1B;

/// What a unit is to do. Besides commands, these are the ones whose fields can be any bytes.
#[derive(Debug)]
pub enum Action {
    Obey(Command),
    AllOff,
    MoveTo(Position),
    /// The last plane comes with the transition.
    Plane {
        at: Position,
        index: usize,
        columns: Vec<u8>,
        merge: bool,
        then: Option<Transition>,
    },
    Text {
        text: Vec<u8>,
        merge: bool,
        transition: Transition,
    },
    Scroll {
        text: Vec<u8>,
        looping: bool,
    },
    Dim {
        lamp: u8,
        level: u8,
    },
    Beep {
        notes: Vec<u8>,
        looping: bool,
    },
    Morse {
        lamp: u8,
        text: Vec<u8>,
    },
    SetSerial(Vec<u8>),
}

pub enum Progress {
    /// The command goes on, perhaps with something to do already.
    More(Option<Action>),
    Whole(Action),
}

/// Where a note has got to.
#[derive(Clone, Copy, Debug, Default)]
enum NotePart {
    #[default]
    Letter,
    Accidental {
        may_be_b0: bool,
    },
    Octave,
    Length,
}

#[derive(Debug, Default)]
pub struct Reader {
    form: Option<&'static Form>,
    field: usize,
    values: Vec<u8>,
    plane: usize,
    note: NotePart,
}

impl Reader {
    /// `None` is an error.
    pub fn push(&mut self, byte: u8, scratch: &mut Scratch, board: Board) -> Option<Progress> {
        let Some(form) = self.form else {
            self.form = Some(grammar::form(byte, board)?);
            return self.progress(scratch);
        };
        let ends_list = matches!(byte, b'$' | ESC);
        let digit = char::from(byte).to_digit(16).map(|digit| digit as u8);
        let is_whole = match form.fields[self.field] {
            Field::Or(mark, other) if byte == mark && (other.is_on)(board) => {
                (self.form, self.field) = (Some(other), 0);
                false
            }
            Field::Or(..) => {
                self.field += 1;
                return self.push(byte, scratch, board);
            }
            Field::Value(kind) => {
                self.values.push(kind.read(byte, board)?);
                true
            }
            Field::Kept(kind) => {
                scratch.keep(kind.read(byte, board)?);
                true
            }
            Field::HexValue => {
                self.values.extend(scratch.pair(digit?));
                !scratch.is_mid_pair()
            }
            Field::Lamps | Field::Serial if ends_list => true,
            Field::Lamps => {
                self.values.push(Byte::Lamp.read(byte, board)?);
                self.values.truncate(Sequence::LIMIT);
                false
            }
            Field::Serial => {
                scratch.keep((scratch.kept().len() < SerialNumber::LIMIT).then_some(byte)?);
                false
            }
            Field::Colours => {
                scratch.keep(Byte::Colour.read(byte, board)?);
                scratch.kept().len() >= HEIGHT
            }
            Field::Text => {
                if byte != 0 {
                    scratch.keep(if byte == ESC { 0 } else { byte });
                }
                byte == ESC
            }
            Field::Planes if ends_list && !scratch.is_mid_pair() => {
                return self.end_plane(scratch, board);
            }
            Field::Planes => {
                if let Some(column) = scratch.pair(digit?) {
                    scratch.keep(column);
                }
                false
            }
            Field::Notes if ends_list && matches!(self.note, NotePart::Letter) => true,
            Field::Notes => {
                self.note = self.note_part(byte, digit, scratch)?;
                false
            }
        };
        self.field += usize::from(is_whole);
        self.progress(scratch)
    }

    fn progress(&self, scratch: &Scratch) -> Option<Progress> {
        let form = self.form?;
        if self.field < form.fields.len() {
            // Steady lamps go out at the command's letter, and each comes on as it is named.
            let so_far = if form.verb == Verb::Steady {
                action(form.verb, &self.values, scratch)
            } else {
                None
            };
            return Some(Progress::More(so_far));
        }
        action(form.verb, &self.values, scratch).map(Progress::Whole)
    }

    fn end_plane(&mut self, scratch: &mut Scratch, board: Board) -> Option<Progress> {
        let &[merge, at, transition] = &self.values[..] else {
            return None;
        };
        let index = self.plane;
        self.plane += 1;
        let then = Transition::from_code(transition).filter(|_| self.plane == board.spec().planes);
        let plane = Action::Plane {
            at: position(at),
            index,
            columns: scratch.take(),
            merge: merge == 1,
            then,
        };
        Some(if then.is_some() {
            Progress::Whole(plane)
        } else {
            Progress::More(Some(plane))
        })
    }

    /// Each note is kept as its code and its length. Returns the part that comes next.
    fn note_part(&self, byte: u8, digit: Option<u8>, scratch: &mut Scratch) -> Option<NotePart> {
        let (bits, next) = match (self.note, byte.to_ascii_uppercase()) {
            (NotePart::Letter, b'R') => {
                scratch.keep(note_code::REST);
                return Some(NotePart::Length);
            }
            (NotePart::Letter, letter @ b'A'..=b'G') => {
                scratch.keep(letter - b'A' + 1);
                return Some(NotePart::Accidental {
                    may_be_b0: letter == b'B',
                });
            }
            (NotePart::Accidental { .. }, b'#') => (note_code::SHARP, NotePart::Octave),
            (NotePart::Accidental { .. }, b'B') => (note_code::FLAT, NotePart::Octave),
            (NotePart::Accidental { may_be_b0: true }, b'0') => (note_code::B0, NotePart::Length),
            (NotePart::Accidental { .. } | NotePart::Octave, b'1'..=b'8') => {
                ((byte - b'1') << 3, NotePart::Length)
            }
            (NotePart::Length, _) => {
                let Some(length) = scratch.pair(digit?) else {
                    return Some(NotePart::Length);
                };
                scratch.keep(length);
                return Some(NotePart::Letter);
            }
            _ => return None,
        };
        scratch.add_to_last(bits);
        Some(next)
    }
}

fn position(code: u8) -> Position {
    Column::from_code(code).map_or(Position::Cursor, Position::Column)
}

/// What a whole command means, given whatever the buffer holds by now.
fn action(verb: Verb, values: &[u8], scratch: &Scratch) -> Option<Action> {
    let lamps = || Sequence::new(values.iter().map(|&place| Led::at(place.into())).collect()).ok();
    Some(Action::Obey(match (verb, values) {
        (Verb::Strobe, _) => Command::Strobe(lamps()?),
        (Verb::Steady, _) => Command::SteadyMany(lamps()?),
        (Verb::Flash, _) => {
            // Any four bytes in the buffer are taken for a timing, and any other number for none.
            let [up, on, down, off] = scratch.first().map(|tenths| Tenths::clamped(tenths.into()));
            let timing = (scratch.kept().len() == 4).then_some(FlashTiming { up, on, down, off });
            Command::Flash {
                timing,
                steps: lamps()?,
            }
        }
        (Verb::LightsOff, _) => Command::LightsOff,
        (Verb::QueryLights, _) => Command::QueryLights,
        (Verb::Query, _) => Command::Query,
        (Verb::StoreDimmers, _) => Command::StoreDimmers,
        (Verb::Banners, _) => Command::Banners,
        (Verb::LampTest, _) => Command::LampTest,
        (Verb::Clear, _) => Command::Clear,
        (Verb::Configure, &[global]) => {
            let [address, usb, bus] = scratch.first();
            Command::Configure(Settings {
                address: (address != NONE).then(|| Address::clamped(address.into())),
                usb_baud: BaudRate::from_code(usb)?,
                bus_baud: BaudRate::from_code(bus)?,
                global: GlobalAddress::new(global).ok()?,
            })
        }
        (Verb::Font, &[font]) => Command::Font(Font::clamped(font.into())),
        (Verb::Colour, &[bits]) => Command::Colour(Colour::from_bits(bits)),
        (Verb::Bar, &[height]) => Command::Bar(BarHeight::clamped(height.into())),
        (Verb::ColourBar, _) => Command::ColourBar(scratch.first().map(Colour::from_bits)),
        (Verb::Cursor, &[at]) => return Some(Action::MoveTo(position(at))),
        (Verb::Text, &[merge, _alignment, transition]) => {
            let transition = Transition::from_code(transition)?;
            return Some(Action::Text {
                text: scratch.string(0),
                merge: merge == 1,
                transition,
            });
        }
        (Verb::Scroll, &[looping]) => {
            return Some(Action::Scroll {
                text: scratch.string(0),
                looping: looping == 1,
            });
        }
        (Verb::Dim, &[level]) => {
            return Some(Action::Dim {
                lamp: scratch.first::<1>()[0],
                level,
            });
        }
        (Verb::Beep, &[looping]) => {
            return Some(Action::Beep {
                notes: scratch.kept().into(),
                looping: looping == 1,
            });
        }
        (Verb::Morse, _) => {
            return Some(Action::Morse {
                lamp: scratch.first::<1>()[0],
                text: scratch.string(1),
            });
        }
        (Verb::SetSerial, _) => return Some(Action::SetSerial(scratch.string(0))),
        _ => return None,
    }))
}
