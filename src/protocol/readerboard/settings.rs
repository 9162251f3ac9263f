//! What `=` stores, and the ways it can go wrong.

use std::fmt;

use super::{Address, Eeprom, GlobalAddress, Identity};
use crate::protocol::{Error, LineSettings, by_name};

/// One of the 13 speeds that a unit has a code for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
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
    const SPEEDS: [u32; 13] = [300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 28800, 31250, 38400, 57600, 115_200];
    const CODES: &[u8; 13] = b"0123456789ABC";
    pub const FACTORY: Self = Self(5);
    /// On USB this speed starts a light's boot loader, and erases the firmware of a sign built on an Arduino Due.
    pub const BOOT_LOADER: Self = Self(2);
    /// From here up, the rate overflows in firmware 2.3.7.
    const FIRST_OVERFLOWING: Self = Self(10);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..13).map(Self)
    }

    pub fn new(baud: u32) -> Result<Self, Error> {
        let all: Vec<_> = Self::all().collect();
        by_name("a speed that the unit has", &all, |rate| rate.get().to_string(), &baud.to_string())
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
        Self { address: None, usb_baud: BaudRate::FACTORY, bus_baud: BaudRate::FACTORY, global: GlobalAddress::FACTORY }
    }
}

/// A trap that a change of settings would walk into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Concern {
    #[error(
        "{0} overflows in this firmware: on an Arduino Mega the port drops to 244 baud and stays so after a restart. Choose 31250 baud or less."
    )]
    LocksOut(BaudRate),
    #[error(
        "1200 baud on USB starts a sign's or light's boot loader, and can erase its firmware. Choose another speed."
    )]
    BootLoader,
    #[error("This unit has no EEPROM, so it forgets these settings when it restarts or loses power.")]
    NoEeprom,
    #[error(
        "This firmware version does not obey RS-485 commands as its guide describes. Version 2.3.7 works one way at addresses 0 to 15 if the bus is set to the published firmware; 2.0.0 needs USB or a repair."
    )]
    MishandlesBus,
    #[error("The address is also the global address, so every unit that shares it obeys commands meant for this one.")]
    OnGlobalAddress,
    #[error(
        "As published, firmware 2.3.7 forgets both its addresses at every restart, and opening a sign's USB port restarts it. To make them last, set EE_DEFAULT_ADDRESS (line 72 of readerboard.h) and EE_DEFAULT_GLOBAL_ADDRESS (line 75), and load the firmware again."
    )]
    ForgetsAddress,
}

impl Concern {
    /// Whether going ahead can leave the unit out of reach.
    pub fn is_dangerous(self) -> bool {
        matches!(self, Self::LocksOut(_) | Self::BootLoader)
    }

    /// Whether someone who knows better may go ahead.
    pub fn can_be_overridden(self) -> bool {
        self != Self::BootLoader
    }

    /// The concern, if any, with putting this firmware version on a bus.
    pub fn for_bus(firmware: &str) -> Option<Self> {
        matches!(firmware, "2.0.0" | "2.3.7").then_some(Self::MishandlesBus)
    }
}

impl Settings {
    /// What to tell someone before these settings are written to `unit`.
    pub fn concerns(&self, unit: &Identity) -> Vec<Concern> {
        let fastest = self.usb_baud.max(self.bus_baud);
        let overflows = unit.eeprom == Some(Eeprom::Internal) && fastest >= BaudRate::FIRST_OVERFLOWING;
        let boots = self.usb_baud == BaudRate::BOOT_LOADER;
        let has_addresses = self.address.is_some() || self.global != GlobalAddress::FACTORY;
        [
            overflows.then_some(Concern::LocksOut(fastest)),
            boots.then_some(Concern::BootLoader),
            (unit.eeprom == Some(Eeprom::None)).then_some(Concern::NoEeprom),
            self.address.and(Concern::for_bus(&unit.firmware)),
            self.address.filter(|address| address.get() == self.global.get()).map(|_| Concern::OnGlobalAddress),
            (has_addresses && unit.firmware == "2.3.7").then_some(Concern::ForgetsAddress),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// Whether `unit` reports these settings. With RS-485 off, a 2023 Busylight leaves out the bus's.
    pub fn are_held_by(&self, unit: &Identity) -> bool {
        unit.address == self.address
            && unit.usb_baud == Some(self.usb_baud)
            && unit.bus_baud.map_or(self.address.is_none(), |baud| baud == self.bus_baud)
            && unit.global.map_or(self.address.is_none(), |global| global == self.global)
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.address {
            Some(address) => write!(f, "address {address}")?,
            None => f.write_str("RS-485 off")?,
        }
        write!(f, ", global address {}, USB at {}, RS-485 at {}", self.global, self.usb_baud, self.bus_baud)
    }
}
