//! Finds the devices that a request means.

use super::request::{Cause, Guest, Kind, Outcome, Place, Refusal, Unit, Wired};
use crate::{
    bus::{Feature, Link, Recipients},
    engine::{LiveState, Moment},
    ids::{BusId, DeviceId},
    project::{Bus, Device, Project, Target},
    protocol::Model,
    runtime::Running,
};

const MOST_LISTED: usize = 40;

fn is_alike(name: &str, other: &str) -> bool {
    name.trim().to_lowercase() == other.trim().to_lowercase()
}

/// The one of `all` that has this name. Case counts only where it tells two apart.
pub(super) fn by_name<T>(name: &str, what: &str, mut all: Vec<(String, T)>) -> Outcome<T> {
    let listed = |all: &[(String, T)]| {
        let names: Vec<_> = all
            .iter()
            .take(MOST_LISTED)
            .map(|(name, _)| format!("“{name}”"))
            .collect();
        names.join(", ")
            + if all.len() > MOST_LISTED {
                " and more"
            } else {
                ""
            }
    };
    let shown = String::from_iter(name.chars().take(80));
    let mut alike: Vec<_> = all
        .extract_if(.., |(other, _)| is_alike(name, other))
        .collect();
    if alike.iter().any(|(other, _)| other == name) {
        alike.retain(|(other, _)| other == name);
    }
    match alike.len() {
        1 => Ok(alike.remove(0).1),
        0 => {
            let advice = if all.is_empty() {
                "Add one in Signalbox.".into()
            } else {
                format!("There are: {}.", listed(&all))
            };
            Err(Cause::Unknown.because(format!("No {what} is called “{shown}”."), advice))
        }
        _ => Err(Cause::Ambiguous.because(
            format!(
                "More than one {what} is called “{shown}”: {}.",
                listed(&alike)
            ),
            "Give the name exactly, or rename one in Signalbox.",
        )),
    }
}

impl Kind {
    fn has(self, device: &Device, project: &Project) -> bool {
        match self {
            Self::Any => true,
            Self::Sign => device.model.sign().is_some(),
            Self::Board => device.model.board().is_some(),
            Self::Speaker => {
                device.model.board().is_some() && project.check(device, Feature::Beeps).is_ok()
            }
            Self::Scale => device.model == Model::Scale,
            Self::Digits => device.model == Model::Digits,
        }
    }

    /// The kind whose devices share addresses with this one's.
    fn family(self) -> Self {
        if matches!(self, Self::Sign | Self::Speaker) {
            Self::Board
        } else {
            self
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Any => "device",
            Self::Sign => "sign",
            Self::Board => "sign or light",
            Self::Speaker => "unit that can beep",
            Self::Scale => "scale",
            Self::Digits => "seven-segment display",
        }
    }
}

pub(super) fn find(
    place: &Place,
    running: &mut dyn Running,
    moment: Moment,
) -> Outcome<Recipients> {
    match place {
        Place::Named(name, kind) => named(name, *kind, &running.project()),
        Place::Device(id) => running
            .project()
            .device(*id)
            .map(|device| device.id.into())
            .ok_or_else(|| {
                Cause::Unknown.because("The device has been removed.", "Choose another.")
            }),
        Place::Wired(wired) => on_wire(wired, running, moment),
    }
}

fn named(name: &str, kind: Kind, project: &Project) -> Outcome<Recipients> {
    let devices = project
        .devices
        .iter()
        .map(|device| (device.name.clone(), Target::Device(device.id)));
    let groups = project
        .groups
        .iter()
        .map(|group| (group.name.clone(), Target::Group(group.id)));
    let mut all: Vec<_> = devices.chain(groups).collect();
    // A bus gives way, so that adding one does not change what a script's name means.
    let is_free = |bus: &&Bus| {
        bus.wiring.is_shared() && !all.iter().any(|(other, _)| is_alike(&bus.name, other))
    };
    let buses: Vec<_> = project.buses.iter().filter(is_free).collect();
    all.extend(
        buses
            .into_iter()
            .map(|bus| (bus.name.clone(), Target::Everyone(bus.id))),
    );
    let target = by_name(name, "device, group or bus", all)?;
    let mut to = project.recipients(target);
    to.devices.retain(|&id| {
        project
            .device(id)
            .is_some_and(|device| kind.has(device, project))
    });
    if !to.devices.is_empty() {
        return Ok(to);
    }
    let (name, noun) = (project.target_name(target).unwrap_or_default(), kind.noun());
    let what = match target {
        Target::Device(_) => format!("“{name}” is not a {noun}."),
        Target::Group(_) => format!("The group “{name}” has no {noun}."),
        Target::Everyone(_) => format!("That bus has no {noun}."),
    };
    let able = project
        .devices
        .iter()
        .filter(|device| kind.has(device, project));
    let able: Vec<_> = able
        .take(MOST_LISTED)
        .map(|device| format!("“{}”", device.name))
        .collect();
    let advice = if able.is_empty() {
        "Add one in Signalbox.".into()
    } else {
        format!("Choose from: {}.", able.join(", "))
    };
    Err(Cause::Wrong.because(what, advice))
}

fn switch_of(device: &Device, project: &Project) -> Option<u8> {
    project.device(device.behind?)?.address
}

fn on_wire(wired: &Wired, running: &mut dyn Running, moment: Moment) -> Outcome<Recipients> {
    let project = running.project();
    let bus = project
        .bus(wired.bus)
        .ok_or_else(|| not_connected("The port"))?;
    let family = wired.kind.family();
    let own = project
        .devices_on(bus.id)
        .filter(|device| !running.is_guest(device.id) || wired.guest.is_none());
    let own: Vec<_> = own
        .filter(|it| family.has(it, &project) && switch_of(it, &project) == wired.switch)
        .collect();
    let mut to = Recipients::default();
    let addresses = wired
        .addresses
        .iter()
        .copied()
        .map(Some)
        .chain(wired.addresses.is_empty().then_some(None));
    for address in addresses {
        let is_global =
            family == Kind::Board && address == Some(bus.global.get()) && bus.wiring.is_shared();
        let known = own
            .iter()
            .filter(|device| is_global || project.address_in_use(device) == address);
        let mut known: Vec<_> = known.map(|device| device.id).collect();
        if let (true, Some(guest)) = (known.is_empty(), wired.guest) {
            known.push(invite(
                guest,
                (bus, address, wired.switch),
                running,
                moment,
            )?);
        }
        to.everyone |= is_global;
        known.retain(|id| !to.devices.contains(id));
        to.devices.extend(known);
    }
    Ok(to)
}

fn invite(
    guest: Guest,
    (bus, address, switch): (&Bus, Option<u8>, Option<u8>),
    running: &mut dyn Running,
    moment: Moment,
) -> Outcome<DeviceId> {
    let new = |model: Model, address: Option<u8>| {
        let noun = if model.board().is_some() {
            "Unit"
        } else {
            model.title()
        };
        let at = address
            .map(|address| format!(" {address}"))
            .unwrap_or_default();
        Device {
            polled: false,
            ..Device::new(
                DeviceId(0),
                &format!("{noun}{at} on {}", bus.name),
                bus.id,
                model,
                address,
            )
        }
    };
    let project = running.project();
    let mut device = Device {
        line: guest.line,
        paced: guest.paced,
        ..new(guest.model, address)
    };
    let other = project
        .devices_on(bus.id)
        .find(|other| !running.is_guest(other.id));
    if let (false, Some(other)) = (bus.wiring.is_shared(), other.filter(|_| switch.is_none())) {
        let what = format!(
            "The running Signalbox has this port as the cable of “{}”, a {}.",
            other.name,
            other.model.title()
        );
        return Err(Cause::Wrong.because(
            what,
            "Name the device with --device, or disconnect the port in Signalbox.",
        ));
    }
    if switch.is_none() && device.needs_address(bus) != address.is_some() {
        let (wiring, advice) = match address {
            None => (
                "an RS-485 bus",
                "Add --address, or name the device with --device.",
            ),
            Some(_) => (
                "one device's own cable",
                "Leave out --address, or change the connection in Signalbox.",
            ),
        };
        return Err(Cause::Wrong.because(
            format!("The running Signalbox has this port as {wiring}."),
            advice,
        ));
    }
    let mut add = |device| {
        running
            .add_guest(device, moment)
            .map_err(|problem| Cause::TooMany.of(problem))
    };
    if switch.is_some() {
        let known = project
            .devices_on(bus.id)
            .find(|it| (it.model, it.address) == (Model::Switch, switch));
        device.behind =
            Some(known.map_or_else(|| add(new(Model::Switch, switch)), |known| Ok(known.id))?);
    }
    add(device)
}

pub(super) fn units(to: &Recipients, project: &Project, live: &LiveState) -> Vec<Unit> {
    let unit = |&id: &DeviceId| {
        let device = project.device(id)?;
        let bus = project.bus(device.bus)?;
        let said = live
            .board(id)
            .and_then(|state| state.identity.as_ref())
            .map(|unit| Model::Board(unit.board));
        let model = said.unwrap_or(device.model);
        Some(Unit {
            id,
            name: device.name.clone(),
            model,
            bus: bus.clone(),
            address: project.address_in_use(device),
            switch: switch_of(device, project),
            letters: Device {
                model,
                ..device.clone()
            }
            .letters(),
            fonts: device.fonts.clone(),
            text_limit: project.plan(bus).text_limit(id),
        })
    };
    let mut units: Vec<_> = to.devices.iter().filter_map(unit).collect();
    units.sort_by_key(|unit| Model::ALL.iter().position(|&model| model == unit.model));
    units
}

pub(super) fn still_there(id: DeviceId, project: &Project) -> Outcome<&Device> {
    project.device(id).ok_or_else(|| {
        Cause::Unavailable.because("The device was removed meanwhile.", "Choose another.")
    })
}

fn not_connected(port: &str) -> Refusal {
    Cause::Unavailable.because(
        format!("{port} is not connected, so nothing was sent."),
        "Connect it in Signalbox.",
    )
}

/// Refuses a port that the user has not connected.
pub(super) fn check_held(bus: BusId, project: &Project, live: &LiveState) -> Outcome<()> {
    match live.link(bus) {
        Link::Closed => Err(not_connected(
            &project
                .bus(bus)
                .map_or("The port".into(), |bus| format!("“{}”", bus.name)),
        )),
        _ => Ok(()),
    }
}

/// Also refuses one that is lost.
pub(super) fn check_usable(bus: BusId, project: &Project, live: &LiveState) -> Outcome<()> {
    match live.link(bus) {
        Link::Retrying(problem) => Err(Cause::Unavailable.of(problem.clone())),
        _ => check_held(bus, project, live),
    }
}
