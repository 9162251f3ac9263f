//! Sends a command through the running Signalbox, where that holds its port or it names a device.

use std::{cell::RefCell, rc::Rc};

use super::{
    Outcome,
    args::{CliCommand, LightsCommand, ScaleCommand, Switch},
    output::warn,
    project_commands::running,
    target::{ClaimArgs, PortArgs, PortHolder, TargetArgs},
};
use crate::{
    bus::{Wiring, port},
    engine::ClaimOptions,
    ids::BusId,
    problem::Problem,
    project::{Bus, Home},
    remote::{Client, DeviceFilter, Reply, Request, misunderstood},
};

/// The flags of a command that say which devices it is for.
struct Addressed<'a> {
    target: &'a mut TargetArgs,
    kind: DeviceFilter,
    /// Only a send has these.
    claim: Option<&'a ClaimArgs>,
}

/// Completes the command's target with what the running Signalbox knows of it.
pub fn if_held(action: &mut CliCommand, dry_run: bool) -> Outcome {
    if let CliCommand::Switch(
        Switch::On { port, .. } | Switch::Off { port } | Switch::Status { port, .. },
    ) = action
        && !dry_run
    {
        port.held = holder(port).map(|(client, bus)| held(client, bus.id, DeviceFilter::Any));
    }
    let Some(Addressed {
        target,
        kind,
        claim,
    }) = addressed(action)
    else {
        return Ok(());
    };
    target.options = claim.map_or(ClaimOptions::PLAIN, ClaimArgs::options);
    match &target.device {
        Some(_) => by_name(target, kind),
        None if dry_run => Ok(()),
        None => by_port(target, kind),
    }
}

fn held(client: Client, bus: BusId, kind: DeviceFilter) -> PortHolder {
    PortHolder {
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

fn find(target: &TargetArgs, mut held: PortHolder) -> Outcome<PortHolder> {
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

fn addressed(action: &mut CliCommand) -> Option<Addressed<'_>> {
    Some(match action {
        CliCommand::Text(it) => Addressed {
            target: &mut it.target,
            kind: DeviceFilter::Sign,
            claim: Some(&it.claim),
        },
        CliCommand::Picture(it) => Addressed {
            target: &mut it.target,
            kind: DeviceFilter::Sign,
            claim: Some(&it.claim),
        },
        CliCommand::Graph(it) => Addressed {
            target: &mut it.target,
            kind: DeviceFilter::Sign,
            claim: Some(&it.claim),
        },
        CliCommand::Clear { target, claim } => Addressed {
            target,
            kind: DeviceFilter::Sign,
            claim: Some(&*claim),
        },
        CliCommand::Dim(it) => Addressed {
            target: &mut it.target,
            kind: DeviceFilter::Board,
            claim: Some(&it.claim),
        },
        CliCommand::Digits(it) => Addressed {
            target: &mut it.target,
            kind: DeviceFilter::Digits,
            claim: Some(&it.claim),
        },
        CliCommand::Lights(LightsCommand::Steady(lit) | LightsCommand::Flash { lit, .. }) => {
            Addressed {
                target: &mut lit.target,
                kind: DeviceFilter::Board,
                claim: Some(&lit.claim),
            }
        }
        CliCommand::Lights(
            LightsCommand::Strobe { target, claim, .. } | LightsCommand::Off { target, claim },
        ) => Addressed {
            target,
            kind: DeviceFilter::Board,
            claim: Some(&*claim),
        },
        CliCommand::Identify { target } | CliCommand::Lights(LightsCommand::Status { target }) => {
            Addressed {
                target,
                kind: DeviceFilter::Board,
                claim: None,
            }
        }
        CliCommand::Configure(it) => Addressed {
            target: &mut it.target,
            kind: DeviceFilter::Board,
            claim: None,
        },
        CliCommand::Morse(it) => Addressed {
            target: &mut it.target,
            kind: DeviceFilter::Board,
            claim: None,
        },
        CliCommand::Beep(it) => Addressed {
            target: &mut it.target,
            kind: DeviceFilter::Speaker,
            claim: None,
        },
        CliCommand::Scale(ScaleCommand::Weigh(scale) | ScaleCommand::Send { scale, .. }) => {
            Addressed {
                target: &mut scale.target,
                kind: DeviceFilter::Scale,
                claim: None,
            }
        }
        _ => return None,
    })
}
