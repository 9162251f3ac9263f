//! Finds the speed at which a unit on USB answers.

use std::time::Duration;

use super::{
    contact::BOOT_LOADER_SILENCE,
    question::{Question, UnitReply},
};
use crate::{
    bus::{
        Route,
        line::{Line, LineResult, NoReply},
    },
    protocol::{
        LineSettings,
        readerboard::{BaudRate, Command, Identity},
    },
};

/// Long enough for a boot loader's wait, a sign's banners, and a round of questions after them.
pub const SEARCH_TIME: Duration = Duration::from_secs(42);
/// The likeliest speed comes first. Its wait is longer than a restarting Mega listens in its boot
/// loader, so that no other question lands there.
const WAIT_AT_LIKELIEST: Duration = Duration::from_secs(1);
const WAIT_AMONG_FEW: Duration = Duration::from_millis(700);
const WAIT_AMONG_MANY: Duration = Duration::from_millis(230);
/// A sign that was restarted by the opening of its port has finished its banners by then.
const BANNERS_OVER: Duration = Duration::from_secs(23);

/// A unit that has answered, and the settings at which it did.
pub struct Answering {
    pub line: LineSettings,
    pub identity: Identity,
}

pub struct Search<'a> {
    pub switch: Option<u8>,
    /// The likeliest comes first.
    pub speeds: &'a [BaudRate],
    /// There is always one round of questions, and there are more until then.
    pub until: Duration,
}

impl Search<'_> {
    /// `trying` is told each speed as it is tried.
    pub fn run(
        &self,
        line: &mut Line,
        mut trying: impl FnMut(BaudRate),
    ) -> LineResult<Result<Answering, NoReply>> {
        let Some(&likeliest) = self.speeds.first() else {
            return Ok(Err(NoReply::Silence));
        };
        let usual_wait = if self.speeds.len() > 2 {
            WAIT_AMONG_MANY
        } else {
            WAIT_AMONG_FEW
        };
        let banners_over_at = line.now() + BANNERS_OVER;
        loop {
            // The first question at a speed may only bring the unit into step, so there are two.
            for speed in self.speeds.iter().flat_map(|&speed| [speed; 2]) {
                trying(speed);
                let wait = if speed == likeliest {
                    WAIT_AT_LIKELIEST
                } else {
                    usual_wait
                };
                if let Some(outcome) = outcome(self.question(speed, wait).ask(line)?, speed) {
                    return Ok(outcome);
                }
            }
            if line.now() >= self.until {
                return Ok(Err(NoReply::Silence));
            }

            // A sign that finishes starting during the silence answers what is in its buffer.
            trying(likeliest);
            let silence = BOOT_LOADER_SILENCE.max(banners_over_at.saturating_sub(line.now()));
            let listening = self.question(likeliest, silence);
            line.take_route(listening.route)?;
            if let Some(outcome) = outcome(listening.collect(line)?, likeliest) {
                return Ok(outcome);
            }
        }
    }

    fn question(&self, speed: BaudRate, wait: Duration) -> Question {
        let route = Route {
            switch: self.switch,
            line: speed.line(),
        };
        Question {
            command: Command::Query,
            route,
            unit: None,
            ends_open_command: false,
            first_byte: wait + route.line.wire_time(2),
        }
    }
}

/// `None` if the search goes on.
fn outcome(
    reply: Result<UnitReply, NoReply>,
    speed: BaudRate,
) -> Option<Result<Answering, NoReply>> {
    match reply {
        Ok(UnitReply::Identity(identity)) => Some(Ok(Answering {
            line: speed.line(),
            identity: *identity,
        })),
        Err(refusal @ NoReply::Refused(_)) => Some(Err(refusal)),
        Ok(UnitReply::Lights { .. }) | Err(_) => None,
    }
}
