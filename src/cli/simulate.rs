//! `simulate`: simulated devices behind a port that any program can open.

use std::{sync::Arc, time::Duration};

use super::{
    Outcome, args, is_interrupted, output, sim_server::SimServer, watch_for_interruption,
    wrong_call,
};
use crate::{
    bus::{Clock, Plan, Route, UnitPlan, Wiring, port::SharedWire},
    content::fonts::font::Fonts,
    files,
    ids::DeviceId,
    protocol::{Model, dss},
    sim::{BoardLimits, Faults},
};

const WATCH_INTERVAL: Duration = Duration::from_millis(50);
const STREAM_INTERVAL: Duration = Duration::from_millis(100);
const USUAL_SCALE_ADDRESS: u8 = b'A';
/// The units count up from 0, so none of them has this id.
const SWITCH_ID: DeviceId = DeviceId(u32::MAX);

pub fn run(args: &args::Simulate) -> Outcome {
    check_flags(args)?;
    let plan = plan(args)?;
    let wire = SharedWire::of(&plan);
    set_up(&wire, &plan, args);

    watch_for_interruption();
    let listen = args.listen.as_deref();
    let server = SimServer::start(wire.clone(), listen, plan.line, args.unplug_after)?;
    output::write(format!("{}\n", server.port).as_bytes())?;

    let mut last_shown = String::new();
    while !is_interrupted() && server.is_running() {
        Clock::Real.wait_for(WATCH_INTERVAL);
        if !args.watch {
            continue;
        }
        if let Some(shown) = shown_by_first_unit(&wire, args.model)
            && shown != last_shown
        {
            output::write(format!("\n{shown}\n").as_bytes())?;
            last_shown = shown;
        }
    }
    Ok(())
}

/// A scale can only stream on a cable of its own.
fn has_own_cable(args: &args::Simulate) -> bool {
    args.own_cable || args.stream
}

fn check_flags(args: &args::Simulate) -> Outcome {
    let highest = args.model.max_address();
    for &address in &args.address {
        if highest.is_none_or(|highest| address > highest) {
            return Err(wrong_call(
                format!("This model cannot have address {address}."),
                "Choose a lower one, or none.",
            ));
        }
    }
    if args.via_switch.is_some() && (args.address.len() > 1 || args.model == Model::Switch) {
        return Err(wrong_call(
            "A switch has one device behind it, which is not a switch.",
            "Leave out --via-switch.",
        ));
    }
    if has_own_cable(args) && args.model != Model::Scale {
        return Err(wrong_call(
            "Only a scale takes --own-cable or --stream.",
            "Leave it out.",
        ));
    }
    Ok(())
}

/// One entry for each unit. `None` is a unit that is not on a bus.
fn addresses(args: &args::Simulate) -> Vec<Option<u8>> {
    if !args.address.is_empty() {
        return args.address.iter().copied().map(Some).collect();
    }
    match args.model {
        Model::Scale if !has_own_cable(args) => vec![Some(USUAL_SCALE_ADDRESS)],
        Model::Scale | Model::Board(_) | Model::Switch | Model::Digits => vec![None],
    }
}

fn plan(args: &args::Simulate) -> Outcome<Plan> {
    let fonts = match &args.fonts {
        Some(folder) => Arc::new(files::read_fonts(folder)?),
        None => Fonts::built_in(),
    };
    let route = Route {
        switch: args.via_switch,
        line: args.model.fixed_line().unwrap_or(args.baud.line()),
    };
    let mut units = Vec::new();
    for (id, address) in (0..).zip(addresses(args)) {
        let mut unit = UnitPlan::new(DeviceId(id), args.model, address, route);
        unit.fonts = fonts.clone();
        units.push(unit);
    }
    if let Some(address) = args.via_switch {
        let route = Route::at(dss::LINE);
        units.push(UnitPlan::new(
            SWITCH_ID,
            Model::Switch,
            Some(address),
            route,
        ));
    }
    Ok(Plan {
        firmware: args.bus_firmware,
        ..Plan::new(Wiring::Direct, route.line, units)
    })
}

/// Gives the wire and its units the faults and limits that the flags ask for.
fn set_up(wire: &SharedWire, plan: &Plan, args: &args::Simulate) {
    let mut wire = wire.lock();
    wire.any_speed = !args.check_speed;
    wire.faults = Faults {
        echo: args.echo,
        noise: args.noise,
        ..Faults::default()
    };
    if let Some(scale) = wire.scale(0) {
        scale.streams_every = args.stream.then_some(STREAM_INTERVAL);
    }
    for unit in &plan.units {
        if let Some(board) = wire.board(unit.id.0) {
            board.arduino = args.arduino;
            board.limits = BoardLimits {
                start_up: args.start_up,
                small_buffer: args.small_buffer,
                ..BoardLimits::default()
            };
        }
    }
}

/// What `--watch` prints. `None` for a model with no display to watch.
fn shown_by_first_unit(wire: &SharedWire, model: Model) -> Option<String> {
    let now = Clock::Real.now();
    let mut wire = wire.lock();
    match model {
        Model::Board(board) if board.is_sign() => {
            Some(wire.board(0)?.picture(now).rows().join("\n"))
        }
        Model::Digits => match wire.digits(0)?.shown(now) {
            Some(digits) => Some(digits.to_string()),
            None => Some("data lost".into()),
        },
        Model::Board(_) | Model::Switch | Model::Scale => None,
    }
}
