//! Finds the devices that a request means.

mod wired;

use super::request::{Cause, DeviceFilter, FoundDevice, Outcome, Place, Refusal};
use crate::{
    bus::{Feature, Link, Recipients},
    engine::{LiveState, Moment},
    ids::{BusId, DeviceId},
    project::{Bus, Device, Project, Target},
    protocol::{Model, readerboard::SignString},
    runtime::Running,
};

const MOST_LISTED: usize = 40;

fn is_alike(name: &str, other: &str) -> bool {
    name.trim().to_lowercase() == other.trim().to_lowercase()
}

/// The one of `all` that has this name. Case counts only where it tells two apart.
pub fn by_name<T>(name: &str, what: &str, mut all: Vec<(String, T)>) -> Outcome<T> {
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

impl DeviceFilter {
    pub(super) fn has(self, device: &Device, project: &Project) -> bool {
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
    pub(super) fn family(self) -> Self {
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
        Place::Wired(wired) => wired::find(wired, running, moment),
        Place::Chosen(to) => Ok(to.clone()),
    }
}

fn named(name: &str, kind: DeviceFilter, project: &Project) -> Outcome<Recipients> {
    let devices = project
        .devices
        .iter()
        .map(|device| (device.name.clone(), Target::Device(device.id)));
    let groups = project
        .groups
        .iter()
        .map(|group| (group.name.clone(), Target::Group(group.id)));
    let mut all: Vec<_> = devices.chain(groups).collect();
    // A device or group of the same name wins over a bus, so that adding one does not change what a script's name means.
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
    let name = project.target_name(target).unwrap_or_default();
    let noun = kind.noun();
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

pub(super) fn units(to: &Recipients, project: &Project, live: &LiveState) -> Vec<FoundDevice> {
    let unit = |&id: &DeviceId| {
        let device = project.device(id)?;
        let bus = project.bus(device.bus)?;
        let model = live.board_model(device).map_or(device.model, Model::Board);
        Some(FoundDevice {
            id,
            name: device.name.clone(),
            model,
            bus: bus.clone(),
            address: project.address_in_use(device),
            switch: wired::switch_of(device, project),
            letters: Device {
                model,
                ..device.clone()
            }
            .letters(),
            fonts: device.fonts.clone(),
            text_limit: live
                .sign_profile(device, project)
                .map_or(SignString::LIMIT, |sign| sign.text_limit),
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

pub(super) fn not_connected(port: &str) -> Refusal {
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
