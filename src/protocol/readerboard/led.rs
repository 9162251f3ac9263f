//! Status lights as commands name them, singly and in sequences.

use std::{fmt, str::FromStr};

use crate::protocol::{Error, serde_as_text};

/// One status light, by letter or by position digit, or `_` for none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Led(u8);

impl Led {
    pub const PAUSE: Self = Self(b'_');

    /// The light at a position, or a pause past the tenth.
    pub const fn at(place: usize) -> Self {
        if place < 10 {
            Self(b'0' + place as u8)
        } else {
            Self::PAUSE
        }
    }

    pub fn new(code: char) -> Result<Self, Error> {
        match code {
            'A'..='Z' | 'a'..='z' | '0'..='9' | '_' => Ok(Self(code as u8)),
            character => Err(Error::Forbidden {
                what: "a list of lights",
                character,
            }),
        }
    }

    pub const fn code(self) -> u8 {
        self.0
    }

    /// Where this light is on a unit with these letters and this many places.
    pub fn position(self, letters: &str, places: usize) -> Option<usize> {
        match self.0 {
            b'_' => None,
            digit @ b'0'..=b'9' => {
                let place = usize::from(digit - b'0');
                (place < places).then_some(place)
            }
            letter => letters
                .bytes()
                .take(places)
                .position(|fitted| fitted == letter),
        }
    }
}

/// Up to 64 lights.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sequence(Vec<Led>);

impl Sequence {
    pub const LIMIT: usize = 64;

    pub fn new(steps: Vec<Led>) -> Result<Self, Error> {
        match steps.len() {
            0..=Self::LIMIT => Ok(Self(steps)),
            length => Err(Error::TooLong {
                what: "the sequence",
                length,
                limit: Self::LIMIT,
            }),
        }
    }
}

impl std::ops::Deref for Sequence {
    type Target = [Led];

    fn deref(&self) -> &[Led] {
        &self.0
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter()
            .try_for_each(|led| write!(f, "{}", char::from(led.0)))
    }
}

impl FromStr for Sequence {
    type Err = Error;

    fn from_str(codes: &str) -> Result<Self, Error> {
        Self::new(codes.chars().map(Led::new).collect::<Result<_, _>>()?)
    }
}

serde_as_text!(Sequence);
