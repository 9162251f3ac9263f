//! Clashes between the devices of one bus.

use super::{Bus, Device, Project};
use crate::{
    bus::port::has_fixed_speed,
    problem::Problem,
    protocol::{Model, dss},
};

/// From here up, a byte is a sign's header.
const FIRST_HEADER: u8 = 0x80;
/// Where a scale's usual addresses start: the letter A.
const FIRST_SCALE: u8 = 65;

/// What is wrong with `device` among the others on `bus`. It need not be in the project yet.
pub fn of(project: &Project, bus: &Bus, device: &Device) -> Vec<Problem> {
    let others = project
        .devices_on(bus.id)
        .filter(|other| other.id != device.id);
    let on_wire = others.clone().filter(|other| other.behind.is_none());
    let has = |wanted: fn(Model) -> bool| on_wire.clone().any(|other| wanted(other.model));
    let is_board = device.model.board().is_some();
    let address = device.address.filter(|_| device.needs_address(bus));
    let mut found = Vec::new();
    let mut flag = |what: String, advice: &str| found.push(Problem::new(what, advice));

    let same_kind =
        |other: &Device| other.model == device.model || (is_board && other.model.board().is_some());
    let clashes =
        |other: &&Device| same_kind(other) && other.address == address && device.behind.is_none();
    if let Some((address, twin)) =
        address.and_then(|address| Some((address, on_wire.clone().find(clashes)?)))
    {
        flag(
            format!(
                "“{}” has address {} too.",
                twin.name,
                device.address_text(address)
            ),
            "Give each its own.",
        );
    }
    if let Some(twin) = others
        .clone()
        .find(|other| device.behind.is_some() && other.behind == device.behind)
    {
        flag(
            format!("“{}” is behind the same switch.", twin.name),
            "A switch has one port. Use another switch.",
        );
    }
    if !bus.wiring.is_shared() && device.behind.is_none() && on_wire.clone().next().is_some() {
        flag(
            "This cable reaches one device, and it has several.".into(),
            "Make the connection an RS-485 bus.",
        );
    }
    let own_line = |device: &Device| {
        device
            .model
            .fixed_line()
            .or(device.line)
            .filter(|&line| line != bus.line)
    };
    let slower = |other: &Device| own_line(other).is_some_and(|line| line.baud < bus.line.baud);
    match (device.model, address) {
        (Model::Board(_), Some(address)) if address == bus.global.get() => flag(
            format!("Address {address} is this bus's global address, so every unit obeys what is meant for this one."),
            "Give it another address.",
        ),
        (Model::Board(_), Some(address)) if (address == 0 || bus.global.get() == 0) && others.clone().any(slower) => {
            flag(
                "Slower traffic on this bus reads as “all off, address 0”, which would blank this unit.".into(),
                "Use neither address 0 nor global address 0 here.",
            )
        }
        (Model::Board(board), Some(47)) if !board.is_2024() => {
            flag("This model cannot be set to address 47.".into(), "Give it another address.");
        }
        (Model::Scale, Some(address @ FIRST_HEADER..)) if has(|model| model.board().is_some()) => flag(
            format!("Signs and lights read scale address {address} as the start of a command."),
            "Give the scale an address below 128.",
        ),
        (Model::Scale, Some(dss::XOFF)) if has(|model| model == Model::Switch) => {
            flag("Switches read scale address 19 as the start of a command.".into(), "Give the scale another address.");
        }
        (Model::Digits, _) if device.behind.is_none() && bus.wiring.is_shared() && on_wire.clone().next().is_some() => {
            flag(
                "This display has no address, so it hears the whole bus.".into(),
                "Put it behind a switch, or give it a connection of its own.",
            );
        }
        _ => {}
    }
    if let (Some(line), true, Some(_)) = (
        own_line(device),
        has_fixed_speed(&bus.port),
        others.clone().next(),
    ) {
        flag(
            format!("It needs {line}, and a tcp:// gateway's speed cannot be changed from here."),
            "Put the gateway in RFC 2217 mode and write rfc2217://HOST:PORT, or use a USB adapter.",
        );
    }
    found
}

/// The first address at which `device` has no hazard that another address would mend.
pub fn free_address(project: &Project, bus: &Bus, device: &Device) -> Option<u8> {
    let highest = device.model.max_address()?;
    let first = if device.model == Model::Scale {
        FIRST_SCALE
    } else {
        1
    };
    let hazards = |address| {
        of(
            project,
            bus,
            &Device {
                address,
                ..device.clone()
            },
        )
        .len()
    };
    let unavoidable = hazards(None);
    (first..=highest)
        .chain(0..first)
        .find(|&address| hazards(Some(address)) == unavoidable)
}
