//! Checks new settings against what a unit reports about itself.

use super::{BaudRate, Eeprom, GlobalAddress, Identity, Settings};

/// Something that may go wrong if settings are written to a unit.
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
    #[error(
        "This unit has no EEPROM, so it forgets these settings when it restarts or loses power."
    )]
    NoEeprom,
    #[error(
        "This firmware version does not obey RS-485 commands as its guide describes. Version 2.3.7 works one way at addresses 0 to 15 if the bus is set to the published firmware; 2.0.0 needs USB or a repair."
    )]
    MishandlesBus,
    #[error(
        "The address is also the global address, so every unit that shares it obeys commands meant for this one."
    )]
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
        let mut concerns = Vec::new();
        let fastest = self.usb_baud.max(self.bus_baud);
        if unit.eeprom == Some(Eeprom::Internal) && fastest >= BaudRate::FIRST_OVERFLOWING {
            concerns.push(Concern::LocksOut(fastest));
        }
        if self.usb_baud == BaudRate::BOOT_LOADER {
            concerns.push(Concern::BootLoader);
        }
        if unit.eeprom == Some(Eeprom::None) {
            concerns.push(Concern::NoEeprom);
        }
        if let Some(address) = self.address {
            concerns.extend(Concern::for_bus(&unit.firmware));
            if address.get() == self.global.get() {
                concerns.push(Concern::OnGlobalAddress);
            }
        }
        let has_addresses = self.address.is_some() || self.global != GlobalAddress::FACTORY;
        if has_addresses && unit.firmware == "2.3.7" {
            concerns.push(Concern::ForgetsAddress);
        }
        concerns
    }

    /// Whether `unit` reports these settings. With RS-485 off, a 2023 Busylight leaves out the bus's.
    pub fn are_held_by(&self, unit: &Identity) -> bool {
        let is_off_bus = self.address.is_none();
        let has_bus_baud = unit
            .bus_baud
            .map_or(is_off_bus, |baud| baud == self.bus_baud);
        let has_global = unit
            .global
            .map_or(is_off_bus, |global| global == self.global);
        unit.address == self.address
            && unit.usb_baud == Some(self.usb_baud)
            && has_bus_baud
            && has_global
    }
}
