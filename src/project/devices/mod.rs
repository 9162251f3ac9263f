//! Connections, the devices on them, and groups of devices.

pub mod hazards;
pub mod lamps;
pub mod plans;
pub mod targets;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Lamp, is_default, yes};
use crate::{
    bus::{
        Wiring,
        port::{SIMULATED, UsbId},
    },
    content::{fonts::font::Fonts, lights::Lights},
    ids::{BusId, DeviceId, GroupId},
    protocol::{
        LineSettings, Model,
        readerboard::{BusFirmware, GlobalAddress},
    },
};

/// One port.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bus {
    pub id: BusId,
    pub name: String,
    pub port: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub usb: Option<UsbId>,
    pub wiring: Wiring,
    pub line: LineSettings,
    pub global: GlobalAddress,
    #[serde(default, skip_serializing_if = "is_default")]
    pub firmware: BusFirmware,
}

impl Bus {
    pub fn new(id: BusId, name: &str, port: &str, wiring: Wiring) -> Self {
        Self {
            id,
            name: name.into(),
            port: port.into(),
            usb: None,
            wiring,
            line: LineSettings::default(),
            global: GlobalAddress::FACTORY,
            firmware: BusFirmware::default(),
        }
    }

    pub fn is_simulated(&self) -> bool {
        self.port == SIMULATED
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Device {
    pub id: DeviceId,
    pub name: String,
    pub bus: BusId,
    pub model: Model,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub address: Option<u8>,
    /// The switch that it is reached through.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub behind: Option<DeviceId>,
    /// Line settings other than the bus's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<LineSettings>,
    #[serde(default = "yes")]
    pub paced: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub polled: bool,
    /// What is sent to it by hand or by a script is read back once, which darkens a sign for a moment.
    #[serde(default = "yes", skip_serializing_if = "is_yes")]
    pub read_back: bool,
    /// On a line that cannot answer, it is sent everything again now and then.
    #[serde(default = "yes", skip_serializing_if = "is_yes")]
    pub repeat: bool,
    /// Empty for the factory's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lamps: Vec<Lamp>,
    /// The sequence being built for it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lights: Lights,
    /// What a seven-segment display shows while no scale is linked to it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub digits: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fonts: Option<Arc<Fonts>>,
    /// Set for a device that a script has described, and that is in no project file.
    #[serde(skip)]
    pub script: Option<ScriptDevice>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScriptDevice {
    /// The script needs the unit's exact model, which only `Q` tells.
    pub asks_identity: bool,
    /// Its model is a guess, so it is sent to as slowly as the slowest needs.
    pub is_model_guessed: bool,
}

fn is_yes(value: &bool) -> bool {
    *value
}

impl Device {
    pub fn new(id: DeviceId, name: &str, bus: BusId, model: Model, address: Option<u8>) -> Self {
        Self {
            id,
            name: name.into(),
            bus,
            model,
            address,
            behind: None,
            line: None,
            paced: true,
            polled: model == Model::Scale,
            read_back: true,
            repeat: true,
            script: None,
            lamps: Vec::new(),
            lights: Lights::default(),
            digits: String::new(),
            fonts: None,
        }
    }

    /// A sign or a light needs none on a cable of its own. Behind a switch it is reached at its RS-485 port,
    /// where the switch's own commands do it no harm. So is a scale, which also keeps to an address that it was given.
    pub fn needs_address(&self, bus: &Bus) -> bool {
        let shares_wire = bus.wiring.is_shared() || self.behind.is_some();
        match self.model {
            Model::Board(_) => shares_wire,
            Model::Scale => shares_wire || self.address.is_some(),
            other @ (Model::Switch | Model::Digits) => other.max_address().is_some(),
        }
    }

    /// The matrix of a sign, the lamps of a light, or the digits of a display.
    pub fn main_outlet(&self) -> Outlet {
        if self.model.board().is_some_and(|board| !board.is_sign()) {
            Outlet::Lights
        } else {
            Outlet::Display
        }
    }

    /// Its status lights, from position 0.
    pub fn lamps(&self) -> Vec<Lamp> {
        match self.model.board() {
            Some(board) if self.lamps.is_empty() => Lamp::factory(board),
            Some(board) => self
                .lamps
                .iter()
                .take(board.spec().places)
                .copied()
                .collect(),
            None => Vec::new(),
        }
    }

    pub fn letters(&self) -> String {
        self.lamps().iter().map(|lamp| lamp.letter).collect()
    }

    pub fn fonts(&self) -> Arc<Fonts> {
        self.fonts.clone().unwrap_or_else(Fonts::built_in)
    }

    /// A switch's address is written in hex, as its manual does.
    pub fn address_text(&self, address: u8) -> String {
        if self.model == Model::Switch {
            format!("{address:02X}")
        } else {
            address.to_string()
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Group {
    pub id: GroupId,
    pub name: String,
    pub devices: Vec<DeviceId>,
}

/// One part of a device that is set by itself. A sign has all three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outlet {
    /// A sign's matrix, or a display's digits.
    Display,
    Lights,
    /// The dimmers of a 2024 sign or light.
    Brightness,
}
