//! Sends a command through the running Signalbox, where that holds its port or it names a device.

use std::{cell::RefCell, rc::Rc};

use super::{
    Outcome,
    args::{CliCommand, Lights, Scale, Switch},
    output::warn,
    running,
    target::{ClaimArgs, Held, PortArgs, TargetArgs},
};
use crate::{
    bus::{Wiring, port},
    engine::ClaimOptions,
    ids::BusId,
    problem::Problem,
    project::{Bus, Home},
    remote::{Client, DeviceFilter, Reply, Request, misunderstood},
};

/// Completes the command's target with what the running Signalbox knows of it.
pub fn if_held(action: &mut CliCommand, dry_run: bool) -> Outcome {
    let (target, kind, claim) = match action {
        CliCommand::Text(it) => (&mut it.target, DeviceFilter::Sign, Some(&it.claim)),
        CliCommand::Picture(it) => (&mut it.target, DeviceFilter::Sign, Some(&it.claim)),
        CliCommand::Graph(it) => (&mut it.target, DeviceFilter::Sign, Some(&it.claim)),
        CliCommand::Clear { target, claim } => (target, DeviceFilter::Sign, Some(&*claim)),
        CliCommand::Dim(it) => (&mut it.target, DeviceFilter::Board, Some(&it.claim)),
        CliCommand::Digits(it) => (&mut it.target, DeviceFilter::Digits, Some(&it.claim)),
        CliCommand::Lights(Lights::Steady(lit) | Lights::Flash { lit, .. }) => {
            (&mut lit.target, DeviceFilter::Board, Some(&lit.claim))
        }
        CliCommand::Lights(
            Lights::Strobe { target, claim, .. } | Lights::Off { target, claim },
        ) => (target, DeviceFilter::Board, Some(&*claim)),
        CliCommand::Identify { target } | CliCommand::Lights(Lights::Status { target }) => {
            (target, DeviceFilter::Board, None)
        }
        CliCommand::Configure(it) => (&mut it.target, DeviceFilter::Board, None),
        CliCommand::Morse(it) => (&mut it.target, DeviceFilter::Board, None),
        CliCommand::Beep(it) => (&mut it.target, DeviceFilter::Speaker, None),
        CliCommand::Scale(Scale::Weigh(scale) | Scale::Send { scale, .. }) => {
            (&mut scale.target, DeviceFilter::Scale, None)
        }
        CliCommand::Switch(
            Switch::On { port, .. } | Switch::Off { port } | Switch::Status { port, .. },
        ) if !dry_run => {
            port.held = holder(port).map(|(client, bus)| held(client, bus.id, DeviceFilter::Any));
            return Ok(());
        }
        _ => return Ok(()),
    };
    target.options = claim.map_or(ClaimOptions::PLAIN, ClaimArgs::options);
    match &target.device {
        Some(_) => by_name(target, kind),
        None if dry_run => Ok(()),
        None => by_port(target, kind),
    }
}

fn held(client: Client, bus: BusId, kind: DeviceFilter) -> Held {
    Held {
        client: Rc::new(RefCell::new(client)),
        bus,
        kind,
        unit: None,
    }
}

/// The running Signalbox, with its connection on this port.
fn holder(port: &PortArgs) -> Option<(Client, Bus)> {
    let name = port.port.as_deref()?;
    let mut client = Client::connect(&Home::of_user())?;
    let Ok(Reply::Ports(buses)) = running::ask_when_ready(&mut client, &Request::Ports)
        .inspect_err(|refusal| {
            warn(format!(
                "{} The port is opened without it.",
                refusal.problem.what
            ));
        })
    else {
        return None;
    };
    Some((
        client,
        buses
            .into_iter()
            .find(|bus| port::is_same(name, &bus.port, bus.usb.as_ref()))?,
    ))
}

fn find(target: &TargetArgs, mut held: Held) -> Outcome<Held> {
    let request = Request::Find(target.place(held.bus, held.kind, None));
    let Reply::Found(units) = running::ask_when_ready(&mut held.client.borrow_mut(), &request)?
    else {
        return Err(misunderstood().into());
    };
    held.unit = units.into_iter().next();
    Ok(held)
}

fn by_port(target: &mut TargetArgs, kind: DeviceFilter) -> Outcome {
    let Some((client, bus)) = holder(&target.port) else {
        if target.options.is_plain() || target.port.port.is_none() {
            return Ok(());
        }
        let what = "--for, --key and --alert need a running Signalbox that holds the port.";
        return Err(Problem::new(
            what,
            "Connect the port in Signalbox, or start `signalctl serve`.",
        )
        .into());
    };
    let held = find(target, held(client, bus.id, kind))?;
    target.global = bus.global;
    target.bus_firmware = Some(bus.firmware);
    if let Some(unit) = &held.unit {
        match target.model {
            // The command refuses a model of another kind in its own words.
            Some(named) if named.board().is_none() || unit.model.board().is_none() => {}
            Some(named) if named != unit.model && target.address.len() <= 1 => {
                warn(format!(
                    "The running Signalbox has it as a {}, and it is treated as one.",
                    unit.model
                ));
                target.model = Some(unit.model);
            }
            named => target.model = named.or(Some(unit.model)),
        }
    }
    target.port.held = Some(held);
    Ok(())
}

fn by_name(target: &mut TargetArgs, kind: DeviceFilter) -> Outcome {
    let mut held = find(target, held(running::connect()?, BusId(0), kind))?;
    let unit = held.unit.as_ref().ok_or_else(misunderstood)?;
    target.model = Some(unit.model);
    target.address = Vec::from_iter(unit.address);
    target.via_switch = unit.switch;
    target.global = unit.bus.global;
    target.bus_firmware = Some(unit.bus.firmware);
    target.one_way = unit.bus.wiring == Wiring::Rs485OneWay;
    held.bus = unit.bus.id;
    target.port.held = Some(held);
    Ok(())
}
