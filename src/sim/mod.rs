//! Simulated devices on a simulated wire. No I/O, no threads, no clock: time is an argument.
//!
//! A device takes each byte as soon as the host writes it, stamped with the time at which it would arrive.

mod board;
mod device;
mod digits;
mod scale;
mod switch;
mod uart;
mod wire;

pub use board::{Arduino, Limits, START_UP, SimBoard, SimSpeaker, Sound};
pub use device::{Device, Unit};
pub use digits::SimDigits;
pub use scale::SimScale;
pub use switch::SimSwitch;
pub use wire::{Faults, Wire};

use crate::protocol::{LineSettings, Model, readerboard::Address};

/// The simulator of each model. A board with no address is on USB, and a scale with none on its own cable.
pub fn device(model: Model, address: Option<u8>, line: LineSettings) -> Box<dyn Device> {
    match model {
        Model::Board(board) => Box::new(SimBoard::wired(
            board,
            address.map(|it| Address::clamped(it.into())),
            line,
        )),
        Model::Switch => Box::new(SimSwitch::new(address.unwrap_or_default())),
        Model::Scale => Box::new(SimScale::new(address, line)),
        Model::Digits => Box::new(SimDigits::default()),
    }
}

macro_rules! shorthands {
    ($($name:ident: $kind:ty),*) => {
        impl Wire {$(
            pub fn $name(&mut self, key: u32) -> Option<&mut $kind> {
                self.device(key)
            }
        )*}
    };
}
shorthands!(board: SimBoard, switch: SimSwitch, scale: SimScale, digits: SimDigits);
