//! Clashes between the devices of one bus.

use crate::{
    bus::port::has_fixed_speed,
    problem::Problem,
    project::{Bus, Device, Project},
    protocol::{LineSettings, Model, dss, readerboard::Board},
};

/// From here up, a byte is a sign's header.
const FIRST_HEADER: u8 = 0x80;
/// Where a scale's usual addresses start: the letter A.
const FIRST_SCALE: u8 = 65;
/// On a 2023 unit, the code of this address means "not on a bus".
const NO_ADDRESS_IN_2023: u8 = 47;

/// What is wrong with `device` among the others on `bus`. It need not be in the project yet.
pub fn of(project: &Project, bus: &Bus, device: &Device) -> Vec<Problem> {
    let placed = PlacedDevice {
        device,
        bus,
        others: project
            .devices_on(bus.id)
            .filter(|other| other.id != device.id)
            .collect(),
    };
    let hazards = [
        placed.shared_address(),
        placed.shared_switch(),
        placed.shared_cable(),
        placed.hazard_of_model(),
        placed.unreachable_speed(),
    ];
    hazards.into_iter().flatten().collect()
}

/// The first address at which `device` has no hazard that another address would mend.
pub fn free_address(project: &Project, bus: &Bus, device: &Device) -> Option<u8> {
    let highest = device.model.max_address()?;
    let first = match device.model {
        Model::Scale => FIRST_SCALE,
        Model::Board(_) | Model::Switch | Model::Digits => 1,
    };
    let hazard_count = |address: Option<u8>| {
        let moved = Device {
            address,
            ..device.clone()
        };
        of(project, bus, &moved).len()
    };
    let unavoidable = hazard_count(None);
    (first..=highest)
        .chain(0..first)
        .find(|&address| hazard_count(Some(address)) == unavoidable)
}

/// Whether devices of these two models both obey what is sent to one address.
fn share_addresses(model: Model, other: Model) -> bool {
    match model {
        Model::Board(_) => other.board().is_some(),
        Model::Switch | Model::Scale | Model::Digits => other == model,
    }
}

/// A device with its bus, and the other devices there.
struct PlacedDevice<'a> {
    device: &'a Device,
    bus: &'a Bus,
    others: Vec<&'a Device>,
}

impl PlacedDevice<'_> {
    /// Its address, if it uses one here.
    fn address(&self) -> Option<u8> {
        if self.device.needs_address(self.bus) {
            self.device.address
        } else {
            None
        }
    }

    /// The other devices that are not behind a switch, and so hear all traffic.
    fn others_on_wire(&self) -> impl Iterator<Item = &Device> {
        self.others
            .iter()
            .copied()
            .filter(|other| other.behind.is_none())
    }

    fn shares_wire(&self) -> bool {
        self.device.behind.is_none() && self.others_on_wire().next().is_some()
    }

    /// The line settings of `device`, if they are not the bus's.
    fn own_line(&self, device: &Device) -> Option<LineSettings> {
        let line = device.model.fixed_line().or(device.line)?;
        (line != self.bus.line).then_some(line)
    }

    fn shared_address(&self) -> Option<Problem> {
        if self.device.behind.is_some() {
            return None;
        }
        let address = self.address()?;
        let twin = self.others_on_wire().find(|other| {
            other.address == Some(address) && share_addresses(self.device.model, other.model)
        })?;
        let address = self.device.address_text(address);
        Some(Problem::new(
            format!("“{}” has address {address} too.", twin.name),
            "Give each its own.",
        ))
    }

    fn shared_switch(&self) -> Option<Problem> {
        let switch = self.device.behind?;
        let twin = self
            .others
            .iter()
            .find(|other| other.behind == Some(switch))?;
        Some(Problem::new(
            format!("“{}” is behind the same switch.", twin.name),
            "A switch has one port. Use another switch.",
        ))
    }

    fn shared_cable(&self) -> Option<Problem> {
        if self.bus.wiring.is_shared() || !self.shares_wire() {
            return None;
        }
        Some(Problem::new(
            "This cable reaches one device, and it has several.",
            "Make the connection an RS-485 bus.",
        ))
    }

    fn hazard_of_model(&self) -> Option<Problem> {
        match self.device.model {
            Model::Board(board) => self.hazard_of_board(board),
            Model::Scale => self.hazard_of_scale(),
            Model::Digits => self.hazard_of_digits(),
            Model::Switch => None,
        }
    }

    fn hazard_of_board(&self, board: Board) -> Option<Problem> {
        let address = self.address()?;
        let global = self.bus.global.get();
        if address == global {
            return Some(Problem::new(
                format!(
                    "Address {address} is this bus's global address, so every unit obeys what is meant for this one."
                ),
                "Give it another address.",
            ));
        }
        if (address == 0 || global == 0) && self.has_slower_traffic() {
            return Some(Problem::new(
                "Slower traffic on this bus reads as “all off, address 0”, which would blank this unit.",
                "Use neither address 0 nor global address 0 here.",
            ));
        }
        if address == NO_ADDRESS_IN_2023 && !board.is_2024() {
            return Some(Problem::new(
                format!("This model cannot be set to address {address}."),
                "Give it another address.",
            ));
        }
        None
    }

    fn has_slower_traffic(&self) -> bool {
        let mut lines = self.others.iter().filter_map(|other| self.own_line(other));
        lines.any(|line| line.baud < self.bus.line.baud)
    }

    fn hazard_of_scale(&self) -> Option<Problem> {
        let address = self.address()?;
        self.others_on_wire().find_map(|other| match other.model {
            Model::Board(_) if address >= FIRST_HEADER => Some(Problem::new(
                format!("Signs and lights read scale address {address} as the start of a command."),
                "Give the scale an address below 128.",
            )),
            Model::Switch if address == dss::XOFF => Some(Problem::new(
                format!("Switches read scale address {address} as the start of a command."),
                "Give the scale another address.",
            )),
            Model::Board(_) | Model::Switch | Model::Scale | Model::Digits => None,
        })
    }

    fn hazard_of_digits(&self) -> Option<Problem> {
        if !self.bus.wiring.is_shared() || !self.shares_wire() {
            return None;
        }
        Some(Problem::new(
            "This display has no address, so it hears the whole bus.",
            "Put it behind a switch, or give it a connection of its own.",
        ))
    }

    fn unreachable_speed(&self) -> Option<Problem> {
        let line = self.own_line(self.device)?;
        if !has_fixed_speed(&self.bus.port) || self.others.is_empty() {
            return None;
        }
        Some(Problem::new(
            format!("It needs {line}, and a tcp:// gateway's speed cannot be changed from here."),
            "Put the gateway in RFC 2217 mode and write rfc2217://HOST:PORT, or use a USB adapter.",
        ))
    }
}
