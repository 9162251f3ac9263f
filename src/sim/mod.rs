//! Simulated devices on a simulated wire. They use no I/O, threads or clock: time is an argument.
//!
//! A device takes each byte as soon as the host writes it, stamped with the time at which it would arrive.

mod board;
mod device;
mod digits;
mod scale;
mod switch;
mod uart;
mod wire;

pub use board::{Arduino, BoardLimits, START_UP, SimBoard, SimSpeaker, SoundChange, SpeakerSound};
pub use device::{SimDevice, WiredDevice};
pub use digits::SimDigits;
pub use scale::{LateReply, SimScale};
pub use switch::SimSwitch;
pub use wire::{Faults, Wire};

use crate::protocol::{LineSettings, Model, readerboard::Address};

/// The simulator of each model. A board with no address is on USB, and a scale with none on its own cable.
pub fn device(model: Model, address: Option<u8>, line: LineSettings) -> Box<dyn SimDevice> {
    match model {
        Model::Board(board) => Box::new(SimBoard::wired(
            board,
            address.map(|address| Address::clamped(address.into())),
            line,
        )),
        Model::Switch => Box::new(SimSwitch::new(address.unwrap_or_default())),
        Model::Scale => Box::new(SimScale::new(address, line)),
        Model::Digits => Box::new(SimDigits::default()),
    }
}

impl Wire {
    pub fn board(&mut self, key: u32) -> Option<&mut SimBoard> {
        self.device(key)
    }

    pub fn switch(&mut self, key: u32) -> Option<&mut SimSwitch> {
        self.device(key)
    }

    pub fn scale(&mut self, key: u32) -> Option<&mut SimScale> {
        self.device(key)
    }

    pub fn digits(&mut self, key: u32) -> Option<&mut SimDigits> {
        self.device(key)
    }
}
