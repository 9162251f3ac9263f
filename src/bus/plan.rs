//! What is on a bus, and how to reach it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    content::fonts::font::Fonts,
    ids::DeviceId,
    protocol::{
        LineSettings, Model,
        readerboard::{BusFirmware, GlobalAddress, Pace},
    },
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Wiring {
    /// One device on its own USB or RS-232 cable.
    #[default]
    Direct,
    Rs485,
    /// RS-485 on which nothing can answer.
    Rs485OneWay,
}

impl Wiring {
    pub fn is_shared(self) -> bool {
        self != Self::Direct
    }

    pub fn carries_answers(self) -> bool {
        self != Self::Rs485OneWay
    }
}

/// The state that the line must be in to reach a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Route {
    /// The switch that must be on.
    pub switch: Option<u8>,
    pub line: LineSettings,
}

impl Route {
    pub const fn at(line: LineSettings) -> Self {
        Self { switch: None, line }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct UnitPlan {
    pub id: DeviceId,
    pub model: Model,
    /// A board without one is spoken to as over USB.
    pub address: Option<u8>,
    pub route: Route,
    pub letters: String,
    pub fonts: Arc<Fonts>,
    pub pace: Option<Pace>,
    /// Asks a scale for its weight, or a switch for its status, again and again.
    pub polled: bool,
    /// Asks a sign or light `Q` when it is connected. Otherwise `?` tells roughly what it is, and does not darken a sign.
    pub asks_identity: bool,
    /// Sends a unit that cannot answer everything again now and then.
    pub repeats: bool,
}

impl UnitPlan {
    /// A device as the factory makes it.
    pub fn new(id: DeviceId, model: Model, address: Option<u8>, route: Route) -> Self {
        let spec = model.board().map(|board| board.spec());
        Self {
            id,
            model,
            address,
            route,
            letters: spec.map_or("", |spec| spec.letters).into(),
            fonts: Fonts::built_in(),
            pace: spec.and_then(|spec| spec.pace),
            polled: false,
            asks_identity: true,
            repeats: true,
        }
    }

    /// Whether both plans mean the same physical device, so that what is known of it still holds.
    pub fn is_same_device(&self, other: &Self) -> bool {
        let is_same_place =
            self.address == other.address && self.route.switch == other.route.switch;
        let are_both_boards = self.model.board().is_some() && other.model.board().is_some();
        self.id == other.id && is_same_place && (self.model == other.model || are_both_boards)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub wiring: Wiring,
    pub line: LineSettings,
    pub global: GlobalAddress,
    /// Of the signs and lights that have an address.
    pub firmware: BusFirmware,
    pub units: Vec<UnitPlan>,
}

impl Plan {
    /// With the factory's global address, and firmware that follows the guides.
    pub fn new(wiring: Wiring, line: LineSettings, units: Vec<UnitPlan>) -> Self {
        Self {
            wiring,
            line,
            global: GlobalAddress::FACTORY,
            firmware: BusFirmware::default(),
            units,
        }
    }

    pub fn unit(&self, id: DeviceId) -> Option<&UnitPlan> {
        self.units.iter().find(|unit| unit.id == id)
    }

    /// What the port is opened at: the bus's settings, unless all devices agree on others.
    pub(super) fn opening_line(&self) -> LineSettings {
        let shared =
            |line: &LineSettings| self.units.iter().all(|unit| unit.route == Route::at(*line));
        self.units
            .first()
            .map(|unit| unit.route.line)
            .filter(shared)
            .unwrap_or(self.line)
    }

    /// Whether a sign or light is on the port with no RS-485 adapter or switch between.
    pub(super) fn has_board_on_usb(&self) -> bool {
        let is_direct = |unit: &UnitPlan| unit.address.is_none() && unit.route.switch.is_none();
        self.units
            .iter()
            .any(|unit| unit.model.board().is_some() && is_direct(unit))
    }

    pub(super) fn all(&self, model: Model) -> impl Iterator<Item = &UnitPlan> {
        self.units.iter().filter(move |unit| unit.model == model)
    }

    /// Every unit reads every byte on a bus, so the slowest sets the pace for all.
    pub(super) fn pace(&self) -> Option<Pace> {
        self.units
            .iter()
            .filter_map(|unit| unit.pace)
            .min_by_key(|pace| pace.bytes_per_second)
    }
}
