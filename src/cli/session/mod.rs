//! The way to a command's devices: its own open port, or the running Signalbox that holds it.

mod direct;
mod interface;
mod through;

use direct::Direct;
pub use direct::{FIRST, with_fonts};
pub use interface::Session;
use through::Through;

use super::{
    Outcome,
    output::{note, warn},
    target::{PortArgs, Target},
};
use crate::{
    bus::{Plan, Wiring},
    protocol::{Model, dss, readerboard::Board},
    remote::Awaited,
};

pub fn open(target: &Target, plan: Plan) -> Outcome<Box<dyn Session>> {
    Ok(match &target.port.held {
        Some(held) => Box::new(Through::to_devices(held, target, &plan)?),
        None => Box::new(Direct::open(&target.port, plan)?),
    })
}

pub fn for_switches(port: &PortArgs) -> Outcome<Box<dyn Session>> {
    Ok(match &port.held {
        Some(held) => Box::new(Through::to_bus(held)),
        None => Box::new(Direct::open(
            port,
            Plan::new(Wiring::Rs485, dss::LINE, Vec::new()),
        )?),
    })
}

/// Opens a sign or light. Over USB it waits until the unit has said what it is; otherwise the model is `assumed`.
pub fn with_board(target: &Target, assumed: Board) -> Outcome<(Box<dyn Session>, Board)> {
    let named = target.board()?;
    let board = named.unwrap_or(assumed);
    let mut session = open(target, target.plan(Model::Board(board), target.line())?)?;
    if !target.can_ask() || target.unit().is_some() {
        return Ok((session, board));
    }
    let mut state = session.wait_for(Awaited::Contact)?;
    if state.identity.is_none() && state.trouble.is_none() {
        note("No answer yet. A sign takes 21 s to start after its port is opened.");
        state = session.wait_for(Awaited::Identity)?;
    }
    if let Some(problem) = state.trouble {
        return Err(problem.into());
    }
    let found = state.identity.map_or(board, |identity| identity.board);
    if named.is_some_and(|named| named != found) {
        warn(format!(
            "The unit says that it is a {}, and is treated as one.",
            found.spec().name
        ));
    }
    let mut plan = target.plan(Model::Board(found), target.line())?;
    plan.units[0].pace = found.spec().pace.filter(|_| !target.no_pacing);
    session.replan(plan)?;
    Ok((session, found))
}
