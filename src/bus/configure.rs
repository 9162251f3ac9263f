//! Writes a unit's addresses and speeds, and finds out where that left it.

use std::{fmt, sync::Arc, time::Duration};

use super::{
    Route,
    boards::Question,
    line::{Line, LineResult, Miss},
};
use crate::protocol::{
    LineSettings,
    readerboard::{BaudRate, Command, Identity, Reply, Settings},
};

/// Covers a sign's start-up after its port is opened again.
pub(super) const AFTER_REOPENING: Duration = Duration::from_secs(32);
const FIRST_BYTE: Duration = Duration::from_millis(700);

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Standing {
    /// The unit answers at this speed, with these settings.
    Answers(LineSettings, Arc<Identity>),
    Silent,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Configured {
    pub wanted: Settings,
    pub old_line: LineSettings,
    pub standing: Standing,
}

impl Configured {
    pub fn succeeded(&self) -> bool {
        matches!(&self.standing, Standing::Answers(_, unit) if self.wanted.are_held_by(unit))
    }
}

impl fmt::Display for Configured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (wanted, old) = (self.wanted, self.old_line);
        match &self.standing {
            Standing::Answers(line, _) if self.succeeded() && line.baud.get() == wanted.usb_baud.get() => {
                write!(f, "Written and read back: {wanted}.")
            }
            Standing::Answers(line, _) if self.succeeded() => {
                write!(f, "Written and read back: {wanted}. It still answers at {line} until it is restarted.")
            }
            Standing::Answers(line, unit) => {
                write!(f, "The unit did not take the new settings. It answers at {line} and has {}.", unit.settings())
            }
            Standing::Silent => write!(
                f,
                "The settings were sent, and now the unit answers neither at {} nor at {old}. \
                 Unplug it, plug it in again, and use Find my devices.",
                wanted.usb_baud
            ),
        }
    }
}

/// Asks at each speed in turn, twice, since the first question may only bring the unit into step.
/// Goes round at least once, and again until `until`.
pub(super) fn seek(
    line: &mut Line,
    switch: Option<u8>,
    speeds: &[BaudRate],
    until: Duration,
    mut trying: impl FnMut(BaudRate),
) -> LineResult<Result<(LineSettings, Identity), Miss>> {
    let first_byte = if speeds.len() > 2 { FIRST_BYTE / 3 } else { FIRST_BYTE };
    loop {
        for speed in speeds.iter().flat_map(|&speed| [speed; 2]) {
            trying(speed);
            let route = Route { switch, line: speed.line() };
            let first_byte = first_byte + route.line.wire_time(2);
            let question = Question { command: Command::Query, route, unit: None, first_byte };
            match question.ask(line)? {
                Ok(Reply::Identity(identity)) => return Ok(Ok((route.line, *identity))),
                Err(refusal @ Miss::Refused(_)) => return Ok(Err(refusal)),
                _ => {}
            }
        }
        if line.now() >= until {
            return Ok(Err(Miss::Silence));
        }
    }
}
