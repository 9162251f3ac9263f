//! Readerboards and Busylights, in their 2023 and 2024 dialects.

mod board;
mod command;
mod concerns;
mod describe;
mod firmware;
mod frame;
mod led;
mod parse;
mod published;
mod reply;
mod settings;
mod sound;
mod transition;
mod values;

pub use board::{Board, Dialect, Pace, Spec};
pub use command::{Command, Dimmer, Image};
pub use concerns::Concern;
pub use firmware::BusFirmware;
pub use frame::{BusDecoder, BusEvent, Header, MAX_LIST, bus_frame, reply_frame, usb_frame};
pub use led::{Led, Sequence};
pub(crate) use published::{
    Buffer, HIGHEST_PUBLISHED_ADDRESS, LONGEST_PUBLISHED_TEXT, PublishedFramer,
};
pub(crate) use reply::LONGEST_REPLY;
pub use reply::{Eeprom, Identity, LightReport, Reply, SequenceReport, Speaker};
pub use settings::{BaudRate, Settings};
pub(crate) use sound::morse_signal;
pub use sound::{Accidental, MorseOutput, MorseText, Note, Pitch, Tune};
pub use transition::Transition;
pub use values::{
    Address, BarHeight, Colour, Column, FlashTiming, Font, GlobalAddress, Position, SerialNumber,
    SignString, Tenths,
};

/// Columns of the matrix.
pub const WIDTH: usize = 64;
/// Rows of the matrix.
pub const HEIGHT: usize = 8;

/// Ends every command on USB.
pub const END: u8 = 0x04;
/// Ends a string.
const ESC: u8 = 0x1B;

/// Control codes inside a [`SignString`]. Each is followed by one argument.
pub mod control {
    pub const GO_TO: u8 = 0x03;
    pub const FONT: u8 = 0x06;
    pub const LEFT: u8 = 0x08;
    pub const COLOUR: u8 = 0x0B;
    pub const RIGHT: u8 = 0x0C;
    /// From 2024, and not in a scroll. Its argument is two hex digits, the code of a glyph.
    pub const GLYPH: u8 = 0x18;
}
