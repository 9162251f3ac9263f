//! Finds the speed at which a unit on USB answers.

use std::time::Duration;

use super::question::Question;
use crate::{
    bus::{
        Route,
        line::{Line, LineResult, NoReply},
    },
    protocol::{
        LineSettings,
        readerboard::{BaudRate, Command, Identity, Reply},
    },
};

const FIRST_BYTE: Duration = Duration::from_millis(700);

/// Asks at each speed in turn, twice, since the first question may only bring the unit into step.
/// Goes round at least once, and again until `until`.
pub(in crate::bus) fn seek(
    line: &mut Line,
    switch: Option<u8>,
    speeds: &[BaudRate],
    until: Duration,
    mut trying: impl FnMut(BaudRate),
) -> LineResult<Result<(LineSettings, Identity), NoReply>> {
    let first_byte = if speeds.len() > 2 {
        FIRST_BYTE / 3
    } else {
        FIRST_BYTE
    };
    loop {
        for speed in speeds.iter().flat_map(|&speed| [speed; 2]) {
            trying(speed);
            let route = Route {
                switch,
                line: speed.line(),
            };
            let first_byte = first_byte + route.line.wire_time(2);
            let question = Question {
                command: Command::Query,
                route,
                unit: None,
                first_byte,
            };
            match question.ask(line)? {
                Ok(Reply::Identity(identity)) => return Ok(Ok((route.line, *identity))),
                Err(refusal @ NoReply::Refused(_)) => return Ok(Err(refusal)),
                _ => {}
            }
        }
        if line.now() >= until {
            return Ok(Err(NoReply::Silence));
        }
    }
}
