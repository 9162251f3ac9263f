//! Sends a command through the running Signalbox, where that holds its port or it names a device.

use std::{cell::RefCell, rc::Rc};

use super::{
    Outcome,
    args::{Action, Lights, Scale, Switch},
    output::warn,
    running,
    target::{ClaimArgs, Held, PortArgs, Target},
};
use crate::{
    bus::{Wiring, port},
    engine::ClaimOptions,
    ids::BusId,
    problem::Problem,
    project::{Bus, Home},
    remote::{Client, Kind, Reply, Request, misunderstood},
};

/// Completes the command's target with what the running Signalbox knows of it.
pub fn if_held(action: &mut Action, dry_run: bool) -> Outcome {
    let (target, kind, claim) = match action {
        Action::Text(it) => (&mut it.target, Kind::Sign, Some(&it.claim)),
        Action::Picture(it) => (&mut it.target, Kind::Sign, Some(&it.claim)),
        Action::Graph(it) => (&mut it.target, Kind::Sign, Some(&it.claim)),
        Action::Clear { target, claim } => (target, Kind::Sign, Some(&*claim)),
        Action::Digits(it) => (&mut it.target, Kind::Digits, Some(&it.claim)),
        Action::Lights(Lights::Steady(lit) | Lights::Flash { lit, .. }) => {
            (&mut lit.target, Kind::Board, Some(&lit.claim))
        }
        Action::Lights(Lights::Strobe { target, claim, .. } | Lights::Off { target, claim }) => {
            (target, Kind::Board, Some(&*claim))
        }
        Action::Identify { target } | Action::Lights(Lights::Status { target }) => {
            (target, Kind::Board, None)
        }
        Action::Configure(it) => (&mut it.target, Kind::Board, None),
        Action::Morse(it) => (&mut it.target, Kind::Board, None),
        Action::Beep(it) => (&mut it.target, Kind::Speaker, None),
        Action::Scale(Scale::Weigh(scale) | Scale::Send { scale, .. }) => {
            (&mut scale.target, Kind::Scale, None)
        }
        Action::Switch(
            Switch::On { port, .. } | Switch::Off { port } | Switch::Status { port, .. },
        ) if !dry_run => {
            let held =
                |(client, bus): (_, Bus)| held(client, bus.id, Kind::Any, ClaimOptions::PLAIN);
            port.held = holder(port).map(held);
            return Ok(());
        }
        _ => return Ok(()),
    };
    let terms = claim.map_or(ClaimOptions::PLAIN, ClaimArgs::terms);
    match &target.device {
        Some(_) => by_name(target, kind, terms),
        None if dry_run => Ok(()),
        None => by_port(target, kind, terms),
    }
}

fn held(client: Client, bus: BusId, kind: Kind, terms: ClaimOptions) -> Held {
    Held {
        client: Rc::new(RefCell::new(client)),
        bus,
        kind,
        unit: None,
        terms,
    }
}

/// The running Signalbox, with its connection on this port.
fn holder(port: &PortArgs) -> Option<(Client, Bus)> {
    let (name, mut client) = (port.port.as_deref()?, Client::connect(&Home::of_user())?);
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

fn find(target: &Target, mut held: Held) -> Outcome<Held> {
    let request = Request::Find(target.place(held.bus, held.kind, None));
    let Reply::Found(units) = running::ask_when_ready(&mut held.client.borrow_mut(), &request)?
    else {
        return Err(misunderstood().into());
    };
    held.unit = units.into_iter().next();
    Ok(held)
}

fn by_port(target: &mut Target, kind: Kind, terms: ClaimOptions) -> Outcome {
    let Some((client, bus)) = holder(&target.port) else {
        if terms == ClaimOptions::PLAIN || target.port.port.is_none() {
            return Ok(());
        }
        let what = "--for, --key and --alert need a running Signalbox that holds the port.";
        return Err(Problem::new(
            what,
            "Connect the port in Signalbox, or start `signalctl serve`.",
        )
        .into());
    };
    let held = find(target, held(client, bus.id, kind, terms))?;
    (target.global, target.bus_firmware) = (bus.global, bus.firmware);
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

fn by_name(target: &mut Target, kind: Kind, terms: ClaimOptions) -> Outcome {
    let mut held = find(target, held(running::connect()?, BusId(0), kind, terms))?;
    let unit = held.unit.as_ref().ok_or_else(misunderstood)?;
    (target.model, target.address, target.via_switch) =
        (Some(unit.model), Vec::from_iter(unit.address), unit.switch);
    (target.global, target.bus_firmware) = (unit.bus.global, unit.bus.firmware);
    (target.one_way, held.bus) = (unit.bus.wiring == Wiring::Rs485OneWay, unit.bus.id);
    target.port.held = Some(held);
    Ok(())
}
