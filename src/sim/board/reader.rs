//! Reads one command, a byte at a time.

use super::{
    field_buffer::FieldBuffer,
    grammar::{self, ByteKind, CommandField, CommandForm, CommandKind, NONE},
    speaker::note_code,
};
use crate::protocol::readerboard::{
    Address, BarHeight, BaudRate, Board, Colour, Column, Command, FlashTiming, Font, GlobalAddress,
    HEIGHT, Led, Position, Sequence, SerialNumber, Settings, Tenths, Transition,
};

const ESC: u8 = 0x1B;

/// What a unit is to do. The firmware obeys bytes that no [`Command`] can hold, and those have their own variants.
#[derive(Debug)]
pub enum Operation {
    Obey(Command),
    AllOff,
    MoveTo(Position),
    /// One plane of a picture. Only the last plane has a transition.
    Plane {
        at: Position,
        index: usize,
        columns: Vec<u8>,
        merge: bool,
        transition_at_end: Option<Transition>,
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

pub enum CommandProgress {
    /// The command goes on, perhaps with something to do already.
    More(Option<Operation>),
    Whole(Operation),
}

/// The part of a note that comes next.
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
pub struct CommandReader {
    form: Option<&'static CommandForm>,
    field: usize,
    values: Vec<u8>,
    plane: usize,
    note: NotePart,
}

impl CommandReader {
    /// Takes the next byte. Returns `None` if that byte is an error.
    pub fn push(
        &mut self,
        byte: u8,
        buffer: &mut FieldBuffer,
        board: Board,
    ) -> Option<CommandProgress> {
        let Some(form) = self.form else {
            self.form = Some(grammar::form(byte, board)?);
            return self.progress(buffer);
        };
        let ends_list = matches!(byte, b'$' | ESC);
        let digit = char::from(byte).to_digit(16).map(|digit| digit as u8);
        let is_whole = match form.fields[self.field] {
            CommandField::Or(mark, other) if byte == mark && (other.is_on)(board) => {
                self.form = Some(other);
                self.field = 0;
                false
            }
            CommandField::Or(..) => {
                self.field += 1;
                return self.push(byte, buffer, board);
            }
            CommandField::Value(kind) => {
                self.values.push(kind.read(byte, board)?);
                true
            }
            CommandField::Kept(kind) => {
                buffer.keep(kind.read(byte, board)?);
                true
            }
            CommandField::HexValue => {
                self.values.extend(buffer.pair(digit?));
                !buffer.is_mid_pair()
            }
            CommandField::Lamps | CommandField::Serial if ends_list => true,
            CommandField::Lamps => {
                self.values.push(ByteKind::Lamp.read(byte, board)?);
                self.values.truncate(Sequence::LIMIT);
                false
            }
            CommandField::Serial => {
                if buffer.kept().len() >= SerialNumber::LIMIT {
                    return None;
                }
                buffer.keep(byte);
                false
            }
            CommandField::Colours => {
                buffer.keep(ByteKind::Colour.read(byte, board)?);
                buffer.kept().len() >= HEIGHT
            }
            CommandField::Text => {
                if byte != 0 {
                    buffer.keep(if byte == ESC { 0 } else { byte });
                }
                byte == ESC
            }
            CommandField::Planes if ends_list && !buffer.is_mid_pair() => {
                return self.end_plane(buffer, board);
            }
            CommandField::Planes => {
                if let Some(column) = buffer.pair(digit?) {
                    buffer.keep(column);
                }
                false
            }
            CommandField::Notes if ends_list && matches!(self.note, NotePart::Letter) => true,
            CommandField::Notes => {
                self.note = self.note_part(byte, digit, buffer)?;
                false
            }
        };
        self.field += usize::from(is_whole);
        self.progress(buffer)
    }

    fn progress(&self, buffer: &FieldBuffer) -> Option<CommandProgress> {
        let form = self.form?;
        if self.field < form.fields.len() {
            // Steady lamps go out at the command's letter, and each comes on as it is named.
            let so_far = if form.kind == CommandKind::Steady {
                operation(form.kind, &self.values, buffer)
            } else {
                None
            };
            return Some(CommandProgress::More(so_far));
        }
        operation(form.kind, &self.values, buffer).map(CommandProgress::Whole)
    }

    fn end_plane(&mut self, buffer: &mut FieldBuffer, board: Board) -> Option<CommandProgress> {
        let &[merge, at, transition] = &self.values[..] else {
            return None;
        };
        let index = self.plane;
        self.plane += 1;
        let is_last = self.plane == board.spec().planes;
        let transition_at_end = if is_last {
            Transition::from_code(transition)
        } else {
            None
        };
        let plane = Operation::Plane {
            at: position(at),
            index,
            columns: buffer.take(),
            merge: merge == 1,
            transition_at_end,
        };
        Some(if transition_at_end.is_some() {
            CommandProgress::Whole(plane)
        } else {
            CommandProgress::More(Some(plane))
        })
    }

    /// Each note is kept as its code and its length. Returns the part that comes next.
    fn note_part(&self, byte: u8, digit: Option<u8>, buffer: &mut FieldBuffer) -> Option<NotePart> {
        let (bits, next) = match (self.note, byte.to_ascii_uppercase()) {
            (NotePart::Letter, b'R') => {
                buffer.keep(note_code::REST);
                return Some(NotePart::Length);
            }
            (NotePart::Letter, letter @ b'A'..=b'G') => {
                buffer.keep(letter - b'A' + 1);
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
                let Some(length) = buffer.pair(digit?) else {
                    return Some(NotePart::Length);
                };
                buffer.keep(length);
                return Some(NotePart::Letter);
            }
            _ => return None,
        };
        buffer.add_to_last(bits);
        Some(next)
    }
}

fn position(code: u8) -> Position {
    Column::from_code(code).map_or(Position::Cursor, Position::Column)
}

/// What a whole command means, given whatever the buffer holds by now.
fn operation(kind: CommandKind, values: &[u8], buffer: &FieldBuffer) -> Option<Operation> {
    let [lamp] = buffer.first();
    let operation = match (kind, values) {
        (CommandKind::Cursor, &[at]) => Operation::MoveTo(position(at)),
        (CommandKind::Text, &[merge, _alignment, transition]) => Operation::Text {
            text: buffer.string(0),
            merge: merge == 1,
            transition: Transition::from_code(transition)?,
        },
        (CommandKind::Scroll, &[looping]) => Operation::Scroll {
            text: buffer.string(0),
            looping: looping == 1,
        },
        (CommandKind::Dim, &[level]) => Operation::Dim { lamp, level },
        (CommandKind::Beep, &[looping]) => Operation::Beep {
            notes: buffer.kept().into(),
            looping: looping == 1,
        },
        (CommandKind::Morse, _) => Operation::Morse {
            lamp,
            text: buffer.string(1),
        },
        (CommandKind::SetSerial, _) => Operation::SetSerial(buffer.string(0)),
        _ => Operation::Obey(command(kind, values, buffer)?),
    };
    Some(operation)
}

fn command(kind: CommandKind, values: &[u8], buffer: &FieldBuffer) -> Option<Command> {
    let lamps = || Sequence::new(values.iter().map(|&place| Led::at(place.into())).collect()).ok();
    Some(match (kind, values) {
        (CommandKind::Strobe, _) => Command::Strobe(lamps()?),
        (CommandKind::Steady, _) => Command::SteadyMany(lamps()?),
        (CommandKind::Flash, _) => {
            // Any four bytes in the buffer are taken for a timing, and any other number for none.
            let [up, on, down, off] = buffer.first().map(|tenths| Tenths::clamped(tenths.into()));
            let timing = (buffer.kept().len() == 4).then_some(FlashTiming { up, on, down, off });
            Command::Flash {
                timing,
                steps: lamps()?,
            }
        }
        (CommandKind::LightsOff, _) => Command::LightsOff,
        (CommandKind::QueryLights, _) => Command::QueryLights,
        (CommandKind::Query, _) => Command::Query,
        (CommandKind::StoreDimmers, _) => Command::StoreDimmers,
        (CommandKind::Banners, _) => Command::Banners,
        (CommandKind::LampTest, _) => Command::LampTest,
        (CommandKind::Clear, _) => Command::Clear,
        (CommandKind::Configure, &[global]) => {
            let [address, usb, bus] = buffer.first();
            Command::Configure(Settings {
                address: (address != NONE).then(|| Address::clamped(address.into())),
                usb_baud: BaudRate::from_code(usb)?,
                bus_baud: BaudRate::from_code(bus)?,
                global: GlobalAddress::new(global).ok()?,
            })
        }
        (CommandKind::Font, &[font]) => Command::Font(Font::clamped(font.into())),
        (CommandKind::Colour, &[bits]) => Command::Colour(Colour::from_bits(bits)),
        (CommandKind::Bar, &[height]) => Command::Bar(BarHeight::clamped(height.into())),
        (CommandKind::ColourBar, _) => Command::ColourBar(buffer.first().map(Colour::from_bits)),
        _ => return None,
    })
}
