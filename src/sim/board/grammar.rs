//! The commands that a unit takes, as lists of fields.
//!
//! The firmware is laxer than `Command::decode`, and it matters which fields pass through its one buffer.

use crate::{
    content::unchecked_number,
    protocol::readerboard::{Address, Board, Column, Led, Transition},
};

/// Stands for "no lamp" and "no address".
pub const NONE: u8 = 0xFF;
pub const ALL_LAMPS: u8 = 0xFE;

/// The values that one byte of a command may have.
#[derive(Clone, Copy, Debug)]
pub enum ByteKind {
    Any,
    Is(u8),
    /// This letter, or a dot.
    Flag(u8),
    Digit,
    SixBit,
    Colour,
    Position,
    Transition,
    Lamp,
    Dimmer,
    Address,
}

impl ByteKind {
    /// The value, or `None` for an error.
    pub fn read(self, code: u8, board: Board) -> Option<u8> {
        let spec = board.spec();
        let six_bit = Column::from_code(code).map(Column::get);
        match self {
            Self::Any => Some(code),
            Self::Is(expected) => (code == expected).then_some(code),
            Self::Flag(letter) => [b'.', letter]
                .contains(&code)
                .then_some((code == letter).into()),
            Self::Digit => six_bit.filter(|&digit| digit <= 9),
            Self::SixBit => six_bit,
            Self::Colour => six_bit.filter(|&bits| bits <= 16),
            Self::Position => (six_bit.is_some() || code == b'~').then_some(code),
            Self::Transition => Transition::from_code(code).map(Transition::code),
            Self::Dimmer if code == b'*' => Some(ALL_LAMPS),
            Self::Lamp | Self::Dimmer => lamp(code, board),
            Self::Address if code == if board.is_2024() { b'.' } else { b'_' } => Some(NONE),
            Self::Address => Address::from_code(code)
                .map(Address::get)
                .filter(|&address| address <= spec.max_address),
        }
    }
}

/// A 2024 unit reads an unknown letter as a number, and a 2023 Busylight calls it an error.
fn lamp(code: u8, board: Board) -> Option<u8> {
    let spec = board.spec();
    let named = Led::new(code.into())
        .ok()
        .and_then(|led| led.position(spec.letters, spec.places));
    match named {
        Some(place) => Some(place as u8),
        None if code == b'_' || code.is_ascii_digit() => Some(NONE),
        None if board.is_2024() => Some(if unchecked_number(code) == 0 { 0 } else { NONE }),
        None => (board.is_sign() && code.is_ascii_alphabetic()).then_some(NONE),
    }
}

#[derive(Clone, Copy, Debug)]
pub enum CommandField {
    /// This byte switches the command to another form. Any other byte belongs to the next field.
    Or(u8, &'static CommandForm),
    /// One byte that is remembered apart from the buffer.
    Value(ByteKind),
    /// Two hex digits, remembered apart from the buffer.
    HexValue,
    /// Lamps up to `$`, remembered apart from the buffer.
    Lamps,
    /// One byte that goes into the buffer, as do the bytes of all the variants below.
    Kept(ByteKind),
    /// Colours until the buffer holds eight bytes.
    Colours,
    /// Bytes up to ESC.
    Text,
    /// Bytes up to `$`, while the buffer holds fewer than six.
    Serial,
    /// Hex up to `$`, for each of the model's planes. Each plane empties the buffer.
    Planes,
    /// Notes up to `$`.
    Notes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CommandKind {
    Strobe,
    Flash,
    Steady,
    LightsOff,
    QueryLights,
    Query,
    Configure,
    StoreDimmers,
    SetSerial,
    Banners,
    Dim,
    LampTest,
    Beep,
    Morse,
    Cursor,
    Font,
    Colour,
    Clear,
    Bar,
    ColourBar,
    Image,
    Text,
    Scroll,
}

#[derive(Debug)]
pub struct CommandForm {
    pub kind: CommandKind,
    /// Whether a model has this command.
    pub is_on: fn(Board) -> bool,
    pub fields: &'static [CommandField],
}

/// The command that starts with `letter`.
#[expect(clippy::too_many_lines, reason = "It is one table.")]
pub fn form(letter: u8, board: Board) -> Option<&'static CommandForm> {
    use {ByteKind::*, CommandField::*};
    const ALL: fn(Board) -> bool = |_| true;
    const NEW: fn(Board) -> bool = Board::is_2024;
    const SIGNS: fn(Board) -> bool = Board::is_sign;
    const NEW_SIGNS: fn(Board) -> bool = |board| board.is_2024() && board.is_sign();
    const OLD_LIGHT: fn(Board) -> bool = |board| board == Board::Busylight2023;
    const fn form(
        kind: CommandKind,
        is_on: fn(Board) -> bool,
        fields: &'static [CommandField],
    ) -> CommandForm {
        CommandForm {
            kind,
            is_on,
            fields,
        }
    }
    static TIMED: CommandForm = form(
        CommandKind::Flash,
        NEW,
        &[
            Kept(SixBit),
            Kept(SixBit),
            Kept(SixBit),
            Kept(SixBit),
            Lamps,
        ],
    );
    static COLOUR_BAR: CommandForm = form(CommandKind::ColourBar, NEW, &[Colours]);
    static BANNERS: CommandForm = form(CommandKind::Banners, NEW, &[Value(Is(b'='))]);
    static STORE: CommandForm = form(
        CommandKind::StoreDimmers,
        NEW,
        &[Value(Is(b'D')), Value(Is(b'='))],
    );
    static SERIAL: CommandForm = form(
        CommandKind::SetSerial,
        NEW,
        &[Serial, Value(Is(b'#')), Value(Is(b'='))],
    );
    static SETTINGS: [CommandField; 7] = [
        Or(b'*', &BANNERS),
        Or(b'&', &STORE),
        Or(b'#', &SERIAL),
        Kept(Address),
        Kept(Any),
        Kept(Any),
        Value(SixBit),
    ];
    static FORMS: &[(&[u8], CommandForm)] = &[
        (b"*", form(CommandKind::Strobe, ALL, &[Lamps])),
        (
            b"Ff",
            form(CommandKind::Flash, ALL, &[Or(b'/', &TIMED), Lamps]),
        ),
        (b"Ss", form(CommandKind::Steady, ALL, &[Value(Lamp)])),
        (b"L", form(CommandKind::Steady, SIGNS, &[Lamps])),
        (b"Xx", form(CommandKind::LightsOff, ALL, &[])),
        (b"?", form(CommandKind::QueryLights, ALL, &[])),
        (b"Q", form(CommandKind::Query, ALL, &[])),
        (b"q", form(CommandKind::Query, OLD_LIGHT, &[])),
        (b"=", form(CommandKind::Configure, ALL, &SETTINGS)),
        (b"D", form(CommandKind::Dim, NEW, &[Kept(Dimmer), HexValue])),
        (b"%", form(CommandKind::LampTest, NEW, &[])),
        (
            b"B",
            form(CommandKind::Beep, NEW, &[Value(Flag(b'L')), Notes]),
        ),
        (b"M", form(CommandKind::Morse, NEW, &[Kept(Lamp), Text])),
        (b"@", form(CommandKind::Cursor, SIGNS, &[Value(Position)])),
        (b"A", form(CommandKind::Font, SIGNS, &[Value(SixBit)])),
        (b"K", form(CommandKind::Colour, NEW_SIGNS, &[Value(Colour)])),
        (b"C", form(CommandKind::Clear, SIGNS, &[])),
        (
            b"H",
            form(
                CommandKind::Bar,
                SIGNS,
                &[Or(b'K', &COLOUR_BAR), Value(Digit)],
            ),
        ),
        (
            b"I",
            form(
                CommandKind::Image,
                SIGNS,
                &[
                    Value(Flag(b'M')),
                    Value(Position),
                    Value(Transition),
                    Planes,
                ],
            ),
        ),
        (
            b"T",
            form(
                CommandKind::Text,
                SIGNS,
                &[Value(Flag(b'M')), Value(Any), Value(Transition), Text],
            ),
        ),
        (
            b"<",
            form(CommandKind::Scroll, SIGNS, &[Value(Flag(b'L')), Text]),
        ),
    ];
    FORMS
        .iter()
        .find(|(letters, form)| letters.contains(&letter) && (form.is_on)(board))
        .map(|(_, form)| form)
}
