//! Finds the devices that a script names by port and address, and adds those that the project lacks.

use super::not_connected;
use crate::{
    bus::Recipients,
    engine::Moment,
    ids::DeviceId,
    project::{Bus, Device, Project, ScriptDevice},
    protocol::Model,
    remote::{Cause, DeviceFilter, Outcome, ScriptUnit, Wired},
    runtime::Running,
};

/// The address of the switch that a device is behind.
pub fn switch_of(device: &Device, project: &Project) -> Option<u8> {
    project.device(device.behind?)?.address
}

pub fn find(wired: &Wired, running: &mut dyn Running, moment: Moment) -> Outcome<Recipients> {
    let project = running.project();
    let bus = project
        .bus(wired.bus)
        .ok_or_else(|| not_connected("The port"))?;
    let family = wired.kind.family();
    // A script's own description of a device replaces an earlier script's.
    let candidates: Vec<&Device> = project
        .devices_on(bus.id)
        .filter(|device| device.script.is_none() || wired.described.is_none())
        .filter(|device| {
            family.has(device, &project) && switch_of(device, &project) == wired.switch
        })
        .collect();

    let mut addresses: Vec<Option<u8>> = wired.addresses.iter().copied().map(Some).collect();
    if addresses.is_empty() {
        addresses.push(None);
    }
    let mut to = Recipients::default();
    for address in addresses {
        let is_global = family == DeviceFilter::Board
            && bus.wiring.is_shared()
            && address == Some(bus.global.get());
        let reached = candidates
            .iter()
            .filter(|device| is_global || project.address_in_use(device) == address);
        let mut found: Vec<DeviceId> = reached.map(|device| device.id).collect();
        if found.is_empty()
            && let Some(described) = wired.described
        {
            let device = described_device(described, bus, address);
            found.push(add(device, bus, wired.switch, running, moment)?);
        }
        found.retain(|id| !to.devices.contains(id));
        to.devices.extend(found);
        to.everyone |= is_global;
    }
    Ok(to)
}

fn script_device(model: Model, bus: &Bus, address: Option<u8>) -> Device {
    let noun = if model.board().is_some() {
        "Unit"
    } else {
        model.title()
    };
    let name = match address {
        Some(address) => format!("{noun} {address} on {}", bus.name),
        None => format!("{noun} on {}", bus.name),
    };
    let mut device = Device::new(DeviceId(0), &name, bus.id, model, address);
    device.polled = false;
    device.script = Some(ScriptDevice {
        asks_identity: false,
        is_model_guessed: false,
    });
    device
}

fn described_device(described: ScriptUnit, bus: &Bus, address: Option<u8>) -> Device {
    let mut device = script_device(described.model, bus, address);
    device.line = described.line;
    device.paced = described.paced;
    device.script = Some(ScriptDevice {
        asks_identity: !described.skips_identity,
        is_model_guessed: false,
    });
    device
}

/// Adds the switch too, if the project lacks that.
fn add(
    mut device: Device,
    bus: &Bus,
    switch: Option<u8>,
    running: &mut dyn Running,
    moment: Moment,
) -> Outcome<DeviceId> {
    let project = running.project();
    let too_many = |problem| Cause::TooMany.of(problem);
    if switch.is_none() {
        check_wiring(&device, bus, &project)?;
    } else {
        let known = project
            .devices_on(bus.id)
            .find(|other| other.model == Model::Switch && other.address == switch);
        device.behind = Some(match known {
            Some(known) => known.id,
            None => running
                .add_script_device(script_device(Model::Switch, bus, switch), moment)
                .map_err(too_many)?,
        });
    }
    running.add_script_device(device, moment).map_err(too_many)
}

/// Refuses a device that cannot be on the port as the project has it.
fn check_wiring(device: &Device, bus: &Bus, project: &Project) -> Outcome<()> {
    let owner = project
        .devices_on(bus.id)
        .find(|other| other.script.is_none());
    if let Some(owner) = owner
        && !bus.wiring.is_shared()
    {
        let what = format!(
            "The running Signalbox has this port as the cable of “{}”, a {}.",
            owner.name,
            owner.model.title()
        );
        return Err(Cause::Wrong.because(
            what,
            "Name the device with --device, or disconnect the port in Signalbox.",
        ));
    }
    match (device.needs_address(bus), device.address) {
        (true, None) => Err(Cause::Wrong.because(
            "The running Signalbox has this port as an RS-485 bus.",
            "Add --address, or name the device with --device.",
        )),
        (false, Some(_)) => Err(Cause::Wrong.because(
            "The running Signalbox has this port as one device's own cable.",
            "Leave out --address, or change the connection in Signalbox.",
        )),
        _ => Ok(()),
    }
}
