//! What `=` stores.

use std::fmt;

use super::{Address, GlobalAddress};
use crate::protocol::{Error, LineSettings, by_name};

/// One of the 13 speeds that a unit has a code for.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(try_from = "u32", into = "u32")]
pub struct BaudRate(u8);

impl TryFrom<u32> for BaudRate {
    type Error = Error;

    fn try_from(baud: u32) -> Result<Self, Error> {
        Self::new(baud)
    }
}

impl From<BaudRate> for u32 {
    fn from(rate: BaudRate) -> Self {
        rate.get()
    }
}

impl BaudRate {
    const SPEEDS: [u32; 13] = [
        300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 28800, 31250, 38400, 57600, 115_200,
    ];
    const CODES: &[u8; 13] = b"0123456789ABC";
    pub const FACTORY: Self = Self(5);
    /// On USB this speed starts a light's boot loader, and erases the firmware of a sign built on an Arduino Due.
    pub const BOOT_LOADER: Self = Self(2);
    /// From here up, the rate overflows in firmware 2.3.7.
    pub(super) const FIRST_OVERFLOWING: Self = Self(10);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..13).map(Self)
    }

    pub fn new(baud: u32) -> Result<Self, Error> {
        let all: Vec<_> = Self::all().collect();
        by_name(
            "a speed that the unit has",
            &all,
            |rate| rate.get().to_string(),
            &baud.to_string(),
        )
    }

    pub fn get(self) -> u32 {
        Self::SPEEDS[usize::from(self.0)]
    }

    pub fn line(self) -> LineSettings {
        LineSettings::at(self.get())
    }

    pub fn code(self) -> u8 {
        Self::CODES[usize::from(self.0)]
    }

    pub fn from_code(code: u8) -> Option<Self> {
        Self::all().find(|rate| rate.code() == code.to_ascii_uppercase())
    }
}

impl fmt::Display for BaudRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line().fmt(f)
    }
}

/// A unit's addresses and speeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Settings {
    /// `None` turns RS-485 off.
    pub address: Option<Address>,
    pub usb_baud: BaudRate,
    pub bus_baud: BaudRate,
    pub global: GlobalAddress,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            address: None,
            usb_baud: BaudRate::FACTORY,
            bus_baud: BaudRate::FACTORY,
            global: GlobalAddress::FACTORY,
        }
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.address {
            Some(address) => write!(f, "address {address}")?,
            None => f.write_str("RS-485 off")?,
        }
        write!(
            f,
            ", global address {}, USB at {}, RS-485 at {}",
            self.global, self.usb_baud, self.bus_baud
        )
    }
}
