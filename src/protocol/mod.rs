//! The bytes that each device speaks. Nothing here does I/O or reads a clock.
//!
//! ```
//! use signalbox::protocol::readerboard::{Board, Command, Led, usb_frame};
//!
//! let green = Command::Steady(Led::new('G')?);
//! assert_eq!(usb_frame(&green.encode(Board::Busylight2023)?), b"SG\x04");
//! # Ok::<(), signalbox::protocol::Error>(())
//! ```

pub mod dss;
mod line;
mod model;
pub mod notation;
pub mod readerboard;
pub mod ricelake;
pub mod seven_segment;

pub use line::{DataBits, LineSettings, Parity};
pub use model::Model;

/// What a decoder made of the bytes so far.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decoded<T> {
    /// The bytes may be the start of a frame.
    NeedMore,
    /// A frame, which ends `used` bytes into the input.
    Frame { value: T, used: usize },
    /// The first `used` bytes can never become a frame.
    Invalid { why: Error, used: usize },
}

impl<T> Decoded<T> {
    /// The frame, if there is one.
    pub fn frame(self) -> Option<T> {
        match self {
            Self::Frame { value, .. } => Some(value),
            Self::NeedMore | Self::Invalid { .. } => None,
        }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Decoded<U> {
        match self {
            Self::NeedMore => Decoded::NeedMore,
            Self::Frame { value, used } => Decoded::Frame {
                value: change(value),
                used,
            },
            Self::Invalid { why, used } => Decoded::Invalid { why, used },
        }
    }

    fn finish(result: Result<T, Error>, used: usize) -> Self {
        match result {
            Ok(value) => Self::Frame { value, used },
            Err(why) => Self::Invalid { why, used },
        }
    }
}

/// A value that a device would reject, or bytes that make no sense.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{what} must be from 0 to {max}, not {value}")]
    OutOfRange {
        what: &'static str,
        value: u32,
        max: u8,
    },
    #[error("{what} is {length} long, and the limit is {limit}")]
    TooLong {
        what: &'static str,
        length: usize,
        limit: usize,
    },
    #[error("'{}' is not {what}; choose from {choices}", .given.escape_debug())]
    Unknown {
        what: &'static str,
        given: String,
        choices: String,
    },
    #[error("{what} cannot hold {character:?}")]
    Forbidden { what: &'static str, character: char },
    #[error("a {model} does not have {what}")]
    Unsupported {
        model: &'static str,
        what: &'static str,
    },
    #[error("{0}")]
    Malformed(&'static str),
    #[error("this sign has an unfinished early firmware, with no text and no settings")]
    EarlyFirmware,
}

/// Whether `byte` is the noise that an idle two-wire line, or a driver that turns on or off, makes around a frame.
pub fn is_stray(byte: u8) -> bool {
    matches!(byte, 0x00 | 0xFF)
}

fn hex_pair(high: u8, low: u8) -> Option<u8> {
    let digit = |byte| char::from(byte).to_digit(16);
    Some((digit(high)? * 16 + digit(low)?) as u8)
}

/// Finds the value among `all` whose name is `given`, whatever its case.
pub(crate) fn by_name<T: Copy>(
    what: &'static str,
    all: &[T],
    name: impl Fn(T) -> String,
    given: &str,
) -> Result<T, Error> {
    let is_given = |value: &T| name(*value).eq_ignore_ascii_case(given.trim());
    if let Some(found) = all.iter().copied().find(is_given) {
        return Ok(found);
    }
    let names: Vec<String> = all.iter().copied().map(name).collect();
    Err(Error::Unknown {
        what,
        given: given.chars().take(40).collect(),
        choices: names.join(", "),
    })
}

/// Stores a type as the text of its `Display` and `FromStr`.
macro_rules! serde_as_text {
    ($name:ty) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                out.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(from)?
                    .parse()
                    .map_err(serde::de::Error::custom)
            }
        }
    };
}
pub(crate) use serde_as_text;
