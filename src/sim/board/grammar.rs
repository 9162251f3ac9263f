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

/// What one byte may be.
#[derive(Clone, Copy, Debug)]
pub enum Byte {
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

impl Byte {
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
pub enum Field {
    /// With this byte the command is another form; any other byte belongs to the next field.
    Or(u8, &'static Form),
    /// One byte that is remembered apart from the buffer.
    Value(Byte),
    /// Two hex digits, remembered apart from the buffer.
    HexValue,
    /// Lamps up to `$`, remembered apart from the buffer.
    Lamps,
    /// One byte for the buffer. So are all that follow.
    Kept(Byte),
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
pub enum Verb {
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
pub struct Form {
    pub verb: Verb,
    pub is_on: fn(Board) -> bool,
    pub fields: &'static [Field],
}

/// The command that starts with `letter`.
pub fn form(letter: u8, board: Board) -> Option<&'static Form> {
    use {Byte::*, Field::*};
    const ALL: fn(Board) -> bool = |_| true;
    const NEW: fn(Board) -> bool = Board::is_2024;
    const SIGNS: fn(Board) -> bool = Board::is_sign;
    const NEW_SIGNS: fn(Board) -> bool = |board| board.is_2024() && board.is_sign();
    const OLD_LIGHT: fn(Board) -> bool = |board| board == Board::Busylight2023;
    const fn form(verb: Verb, is_on: fn(Board) -> bool, fields: &'static [Field]) -> Form {
        Form {
            verb,
            is_on,
            fields,
        }
    }
    static TIMED: Form = form(
        Verb::Flash,
        NEW,
        &[
            Kept(SixBit),
            Kept(SixBit),
            Kept(SixBit),
            Kept(SixBit),
            Lamps,
        ],
    );
    static COLOUR_BAR: Form = form(Verb::ColourBar, NEW, &[Colours]);
    static BANNERS: Form = form(Verb::Banners, NEW, &[Value(Is(b'='))]);
    static STORE: Form = form(Verb::StoreDimmers, NEW, &[Value(Is(b'D')), Value(Is(b'='))]);
    static SERIAL: Form = form(
        Verb::SetSerial,
        NEW,
        &[Serial, Value(Is(b'#')), Value(Is(b'='))],
    );
    static SETTINGS: [Field; 7] = [
        Or(b'*', &BANNERS),
        Or(b'&', &STORE),
        Or(b'#', &SERIAL),
        Kept(Address),
        Kept(Any),
        Kept(Any),
        Value(SixBit),
    ];
    static FORMS: &[(&[u8], Form)] = &[
        (b"*", form(Verb::Strobe, ALL, &[Lamps])),
        (b"Ff", form(Verb::Flash, ALL, &[Or(b'/', &TIMED), Lamps])),
        (b"Ss", form(Verb::Steady, ALL, &[Value(Lamp)])),
        (b"L", form(Verb::Steady, SIGNS, &[Lamps])),
        (b"Xx", form(Verb::LightsOff, ALL, &[])),
        (b"?", form(Verb::QueryLights, ALL, &[])),
        (b"Q", form(Verb::Query, ALL, &[])),
        (b"q", form(Verb::Query, OLD_LIGHT, &[])),
        (b"=", form(Verb::Configure, ALL, &SETTINGS)),
        (b"D", form(Verb::Dim, NEW, &[Kept(Dimmer), HexValue])),
        (b"%", form(Verb::LampTest, NEW, &[])),
        (b"B", form(Verb::Beep, NEW, &[Value(Flag(b'L')), Notes])),
        (b"M", form(Verb::Morse, NEW, &[Kept(Lamp), Text])),
        (b"@", form(Verb::Cursor, SIGNS, &[Value(Position)])),
        (b"A", form(Verb::Font, SIGNS, &[Value(SixBit)])),
        (b"K", form(Verb::Colour, NEW_SIGNS, &[Value(Colour)])),
        (b"C", form(Verb::Clear, SIGNS, &[])),
        (
            b"H",
            form(Verb::Bar, SIGNS, &[Or(b'K', &COLOUR_BAR), Value(Digit)]),
        ),
        (
            b"I",
            form(
                Verb::Image,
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
                Verb::Text,
                SIGNS,
                &[Value(Flag(b'M')), Value(Any), Value(Transition), Text],
            ),
        ),
        (b"<", form(Verb::Scroll, SIGNS, &[Value(Flag(b'L')), Text])),
    ];
    FORMS
        .iter()
        .find(|(letters, form)| letters.contains(&letter) && (form.is_on)(board))
        .map(|(_, form)| form)
}
