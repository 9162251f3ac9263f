//! `simulate`.

use std::{
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use super::{Outcome, args, interruption, output, sim_server::Server, wrong_call};
use crate::{
    bus::{Clock, Plan, Route, UnitPlan, Wiring, port::SharedWire},
    content::fonts::font::Fonts,
    files,
    ids::DeviceId,
    protocol::{Model, dss},
    sim::{BoardLimits, Faults},
};

const GLANCE: Duration = Duration::from_millis(50);
const STREAM_INTERVAL: Duration = Duration::from_millis(100);
const USUAL_SCALE_ADDRESS: u8 = b'A';

fn plan(args: &args::Simulate) -> Outcome<Plan> {
    if let Some(address) = args
        .address
        .iter()
        .find(|&&address| Some(address) > args.model.max_address())
    {
        return Err(wrong_call(
            format!("This model cannot have address {address}."),
            "Choose a lower one, or none.",
        ));
    }
    if args.via_switch.is_some() && (args.address.len() > 1 || args.model == Model::Switch) {
        return Err(wrong_call(
            "A switch has one device behind it, which is not a switch.",
            "Leave out --via-switch.",
        ));
    }
    let own_cable = args.own_cable || args.stream;
    if own_cable && args.model != Model::Scale {
        return Err(wrong_call(
            "Only a scale takes --own-cable or --stream.",
            "Leave it out.",
        ));
    }
    let fonts = args
        .fonts
        .as_deref()
        .map(files::read_fonts)
        .transpose()?
        .map_or_else(Fonts::built_in, Arc::new);
    let route = Route {
        switch: args.via_switch,
        line: args.model.fixed_line().unwrap_or(args.baud.line()),
    };
    let mut addresses: Vec<_> = args.address.iter().copied().map(Some).collect();
    addresses.resize(
        addresses.len().max(1),
        (args.model == Model::Scale && !own_cable).then_some(USUAL_SCALE_ADDRESS),
    );
    let unit = |(id, address)| UnitPlan {
        fonts: fonts.clone(),
        ..UnitPlan::new(DeviceId(id), args.model, address, route)
    };
    let switch = args.via_switch.map(|at| {
        UnitPlan::new(
            DeviceId(u32::MAX),
            Model::Switch,
            Some(at),
            Route::at(dss::LINE),
        )
    });
    let units = (0..).zip(addresses).map(unit).chain(switch).collect();
    Ok(Plan {
        firmware: args.bus_firmware,
        ..Plan::new(Wiring::Direct, route.line, units)
    })
}

pub fn run(args: &args::Simulate) -> Outcome {
    let plan = plan(args)?;
    let shared = SharedWire::of(&plan);
    {
        let mut wire = shared.lock();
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
            let limits = BoardLimits {
                start_up: args.start_up,
                small_buffer: args.small_buffer,
                ..BoardLimits::default()
            };
            if let Some(board) = wire.board(unit.id.0) {
                (board.limits, board.arduino) = (limits, args.arduino);
            }
        }
    }
    let interrupted = interruption();
    let server = Server::start(
        shared.clone(),
        args.listen.as_deref(),
        plan.line,
        args.unplug_after,
    )?;
    output::write(format!("{}\n", server.port).as_bytes())?;
    let mut last = String::new();
    while !interrupted.load(Ordering::Relaxed) && server.is_running() {
        std::thread::sleep(GLANCE);
        if args.watch {
            let now = Clock::Real.now();
            let rows = shared
                .lock()
                .board(0)
                .filter(|_| args.model.sign().is_some())
                .map(|sign| sign.picture(now).rows());
            let digits = shared.lock().digits(0).map(|it| {
                it.shown(now)
                    .map_or("data lost".into(), |it| it.to_string())
            });
            let shown = rows
                .map(|rows| rows.join("\n"))
                .or(digits)
                .unwrap_or_default();
            if shown != last {
                output::write(format!("\n{shown}\n").as_bytes())?;
                last = shown;
            }
        }
    }
    Ok(())
}
