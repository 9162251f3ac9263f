//! Finds out which sign or light is on a port, and at what speed.

use std::{
    sync::{Arc, atomic::AtomicBool},
    time::Duration,
};

use super::{
    Clock, Route,
    boards::{self, Answering, Search},
    line::{Line, LineLost, LineResult, NoReply, ReplyLimits},
    port::Transport,
};
use crate::{
    problem::{Problem, Result},
    protocol::{
        LineSettings,
        readerboard::{BaudRate, Command, Identity, usb_frame},
    },
};

/// How long a silent port is tried: a sign is deaf while it starts.
pub const SEARCH_TIME: Duration = boards::SEARCH_TIME;
const LATE_ANSWERS: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(100),
    bytes: 32 * 1024,
};

#[derive(Clone, Debug)]
pub struct Found {
    pub line: LineSettings,
    pub identity: Identity,
    /// Holds the port open, so that connecting with it does not restart a sign again. Dropping it closes the port.
    pub transport: Transport,
}

/// Opens the port once and tries every speed that it safely takes.
pub fn probe(
    mut transport: Transport,
    clock: Clock,
    stop: Arc<AtomicBool>,
    trying: impl FnMut(BaudRate),
) -> Result<Found> {
    let first = BaudRate::FACTORY.line();
    let port = transport.open(first, true, &clock)?;
    let mut speeds: Vec<_> = BaudRate::all()
        .filter(|speed| port.refusal(speed.line()).is_none())
        .collect();
    speeds.sort_by_key(|&speed| (speed != BaudRate::FACTORY, std::cmp::Reverse(speed)));
    let mut line = Line::new(port, first, clock, Arc::new(drop), stop);
    match search(&mut line, &speeds, trying) {
        Ok(Ok(unit)) => {
            if let Some(port) = line.close() {
                transport = transport.already_open(port);
            }
            Ok(Found {
                line: unit.line,
                identity: unit.identity,
                transport,
            })
        }
        Ok(Err(NoReply::Refused(problem))) => Err(problem),
        Ok(Err(_)) if speeds.len() == 1 => Err(Problem::new(
            "No sign or light answered at the gateway's speed.",
            "Check its power and its speed. With rfc2217://HOST:PORT, every speed can be tried.",
        )),
        Ok(Err(_)) => Err(Problem::new(
            "No sign or light answered at any speed.",
            "Check its power. Devices on an RS-485 adapter cannot be found this way: add them by hand.",
        )),
        Err(LineLost::Stopped) => Err(Problem::new("The search was cancelled.", "")),
        Err(LineLost::Port(error)) => Err(error.downcast().unwrap_or_else(|error| {
            Problem::new(format!("The port was lost ({error})."), "Plug it in again.")
        })),
    }
}

fn search(
    line: &mut Line,
    speeds: &[BaudRate],
    mut trying: impl FnMut(BaudRate),
) -> LineResult<Result<Answering, NoReply>> {
    let search = Search {
        switch: None,
        speeds,
        until: line.now() + SEARCH_TIME,
    };
    let mut tried_other_speeds = false;
    let found = search.run(line, |speed| {
        tried_other_speeds |= speed != BaudRate::FACTORY;
        trying(speed);
    })?;
    if let Ok(unit) = &found
        && tried_other_speeds
    {
        // Questions at the wrong speeds left the unit signalling an error.
        line.gather(LATE_ANSWERS, "")?;
        let off = Command::LightsOff
            .encode(unit.identity.board)
            .unwrap_or_default();
        line.send(Route::at(unit.line), &usb_frame(&off), String::new())?;
        line.drain()?;
    }
    Ok(found)
}
