//! A simulated 485DSS addressable switch.

use std::time::Duration;

use super::device::{SimDevice, Transmission};
use crate::protocol::{
    LineSettings,
    dss::{Command, LINE, REPLY_SLOT, Status},
};

#[derive(Debug)]
pub struct SimSwitch {
    pub address: u8,
    pub selected: bool,
    pub cts: bool,
    last_bytes: [u8; 4],
}

impl SimSwitch {
    pub fn new(address: u8) -> Self {
        Self {
            address,
            selected: false,
            cts: false,
            last_bytes: [0; 4],
        }
    }
}

impl SimDevice for SimSwitch {
    fn line(&self) -> LineSettings {
        LINE
    }

    fn passes_on(&self) -> bool {
        self.selected
    }

    fn receive(&mut self, byte: u8, at: Duration) -> Option<Transmission> {
        self.last_bytes.rotate_left(1);
        self.last_bytes[3] = byte;
        let slots = match Command::decode(&self.last_bytes).frame()? {
            Command::Status(address) if address == self.address => 1,
            Command::StatusOfAll => u32::from(self.address) + 1,
            Command::Status(_) => return None,
            command => {
                self.selected = command == Command::On(self.address);
                return None;
            }
        };
        let status = Status {
            address: self.address,
            selected: self.selected,
            cts: self.cts,
        };
        Some(Transmission {
            start: at + REPLY_SLOT * slots,
            bytes: status.encode().into(),
        })
    }
}
