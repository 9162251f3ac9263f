//! Command fields. A value that a unit would reject cannot be built.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use super::{END, ESC};
use crate::protocol::{Error, by_name, serde_as_text};

/// Defines a number from 0 to a maximum, which travels as one printable byte.
macro_rules! small_number {
    ($(#[$doc:meta])* $name:ident, $what:literal, $max:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(try_from = "u32")]
        pub struct $name(u8);

        impl $name {
            pub const MAX: Self = Self($max);

            pub fn new(value: u8) -> Result<Self, Error> {
                u32::from(value).try_into()
            }

            /// The nearest value in range.
            pub const fn clamped(value: usize) -> Self {
                Self(if value > $max { $max } else { value as u8 })
            }

            pub const fn get(self) -> u8 {
                self.0
            }

            /// The byte on the wire: the number plus 48.
            pub const fn code(self) -> u8 {
                self.0 + b'0'
            }

            pub fn from_code(code: u8) -> Option<Self> {
                Self::new(code.checked_sub(b'0')?).ok()
            }
        }

        impl TryFrom<u32> for $name {
            type Error = Error;

            fn try_from(value: u32) -> Result<Self, Error> {
                match value {
                    0..=$max => Ok(Self(value as u8)),
                    _ => Err(Error::OutOfRange { what: $what, value, max: $max }),
                }
            }
        }

        impl From<$name> for usize {
            fn from(value: $name) -> usize {
                value.0.into()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

small_number!(/** One unit on a bus. */ Address, "an address", 63);
small_number!(/** The address that several units share. */ GlobalAddress, "a global address", 15);
small_number!(/** A matrix column from the left, or a count of columns. */ Column, "a column", 63);
small_number!(/** 0 is fixed-width, 1 narrow, 2 bold with symbols. */ Font, "a font", 2);
small_number!(/** Lit rows of a bar, from the bottom. */ BarHeight, "a bar's height", 8);
small_number!(/** Tenths of a second. */ Tenths, "a time in tenths of a second", 63);

impl GlobalAddress {
    pub const FACTORY: Self = Self(15);
}

impl Font {
    pub const FIXED: Self = Self(0);
    pub const NARROW: Self = Self(1);
    pub const BOLD: Self = Self(2);
    pub const ALL: [Self; 3] = [Self::FIXED, Self::NARROW, Self::BOLD];

    pub fn title(self) -> &'static str {
        ["Standard", "Narrow", "Bold"][usize::from(self)]
    }
}

/// Where a picture starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Column(Column),
    Cursor,
}

/// Bits: 1 red, 2 green, 4 blue, 8 flashing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Colour(u8);

impl Colour {
    pub const OFF: Self = Self(0);
    pub const RED: Self = Self(1);
    pub const GREEN: Self = Self(2);
    pub const YELLOW: Self = Self(3);
    pub const BLUE: Self = Self(4);
    pub const MAGENTA: Self = Self(5);
    pub const CYAN: Self = Self(6);
    pub const WHITE: Self = Self(7);
    /// The seven lit colours, in rainbow order.
    pub const LIT: [Self; 7] = [
        Self::RED,
        Self::YELLOW,
        Self::GREEN,
        Self::CYAN,
        Self::BLUE,
        Self::MAGENTA,
        Self::WHITE,
    ];

    /// Takes the low four bits.
    pub const fn from_bits(bits: u8) -> Self {
        Self(bits & 15)
    }

    pub const fn bits(self) -> u8 {
        self.0
    }

    pub const fn code(self) -> u8 {
        self.0 + b'0'
    }

    pub fn from_code(code: u8) -> Option<Self> {
        code.checked_sub(b'0').filter(|&bits| bits < 16).map(Self)
    }

    pub const fn is_lit(self) -> bool {
        self.0 & 7 != 0
    }

    pub const fn flashes(self) -> bool {
        self.0 & 8 != 0
    }

    pub const fn with_flash(self, flash: bool) -> Self {
        Self(self.0 & 7 | (flash as u8) << 3)
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NAMES: [&str; 8] = [
            "off", "red", "green", "yellow", "blue", "magenta", "cyan", "white",
        ];
        if self.flashes() {
            f.write_str("flashing-")?;
        }
        f.write_str(NAMES[usize::from(self.0 & 7)])
    }
}

impl FromStr for Colour {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all: Vec<_> = (0..16).map(Self).collect();
        let name = name
            .trim()
            .to_ascii_lowercase()
            .replace(' ', "-")
            .replace("amber", "yellow");
        by_name("a colour", &all, |colour| colour.to_string(), &name)
    }
}

serde_as_text!(Colour);

/// The shape of each flash step on a 2024 unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FlashTiming {
    pub up: Tenths,
    pub on: Tenths,
    pub down: Tenths,
    pub off: Tenths,
}

impl FlashTiming {
    pub fn codes(self) -> [u8; 4] {
        [self.up, self.on, self.down, self.off].map(Tenths::code)
    }

    pub fn from_codes(codes: [u8; 4]) -> Option<Self> {
        let [up, on, down, off] = codes.map(Tenths::from_code);
        Some(Self {
            up: up?,
            on: on?,
            down: down?,
            off: off?,
        })
    }
}

/// Glyph and control codes that cannot end a command and that the sign has room for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SignString(Vec<u8>);

impl SignString {
    /// The firmware loses a longer string.
    pub const LIMIT: usize = 255;

    pub fn new(bytes: Vec<u8>) -> Result<Self, Error> {
        if let Some(&byte) = bytes.iter().find(|&&byte| byte == END || byte == ESC) {
            return Err(Error::Forbidden {
                what: "a sign's text",
                character: byte.into(),
            });
        }
        match bytes.len() {
            0..=Self::LIMIT => Ok(Self(bytes)),
            length => Err(Error::TooLong {
                what: "the text, in bytes,",
                length,
                limit: Self::LIMIT,
            }),
        }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

/// Up to six printable ASCII characters, without the `$` that would end the field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SerialNumber(String);

impl SerialNumber {
    pub const LIMIT: usize = 6;

    pub fn new(text: &str) -> Result<Self, Error> {
        if let Some(character) = text
            .chars()
            .find(|&character| character == '$' || !matches!(character, ' '..='~'))
        {
            return Err(Error::Forbidden {
                what: "a serial number",
                character,
            });
        }
        match text.len() {
            0..=Self::LIMIT => Ok(Self(text.into())),
            length => Err(Error::TooLong {
                what: "the serial number",
                length,
                limit: Self::LIMIT,
            }),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for SerialNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl FromStr for SerialNumber {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::new(text)
    }
}

serde_as_text!(SerialNumber);

pub(super) fn hex(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)])
}
