//! Sends each seven-segment display its digits, and repeats them before it gives up.

use std::time::Duration;

use super::{
    Event, Request, UnitPlan,
    connection::Connection,
    driver::{COURTESY, Driver, Needs, Turn},
    line::{Line, LineResult},
};
use crate::protocol::{
    Model,
    seven_segment::{Digits, SPACING},
};

/// How often unchanged digits are repeated. A display flashes "data lost" after a second of silence.
const KEEP_ALIVE: Duration = Duration::from_millis(400);
/// If other work would leave a display waiting this long, its digits are repeated before that work.
const LONGEST_GAP: Duration = Duration::from_millis(640);
/// Added to the least spacing, because a USB adapter can delay one string and not the next.
const JITTER: Duration = Duration::from_millis(8);

pub(super) type Displays = Vec<DigitsUnit>;

impl Driver for Displays {
    fn replan(&mut self, bus: &Connection) {
        let follow = |plan: &UnitPlan| {
            let known = self.iter().find(|unit| unit.plan.id == plan.id);
            DigitsUnit {
                plan: plan.clone(),
                wanted: known.and_then(|unit| unit.wanted),
                sent: known.and_then(|unit| unit.sent),
                is_refused: false,
            }
        };
        *self = bus.plan.all(Model::Digits).map(follow).collect();
    }

    fn reset(&mut self, _: &Connection) {
        for unit in self {
            unit.sent = None;
            unit.is_refused = false;
        }
    }

    fn take(&mut self, request: &Request, _: &Connection, _: Option<&mut Line>) {
        let Request::Digits(id, digits) = *request else {
            return;
        };
        if let Some(unit) = self.iter_mut().find(|unit| unit.plan.id == id) {
            unit.wanted = Some(digits);
            unit.is_refused = false;
        }
    }

    fn turns(&self, _: &Connection, line: &Line) -> Vec<Option<Turn>> {
        // The oldest turn goes first. Limiting the age keeps a display that changes often from shutting others out.
        let earliest = line.now().saturating_sub(COURTESY);
        let next_turn = |unit: &DigitsUnit| Some(Turn::at(unit.due()?.max(earliest)));
        self.iter().map(next_turn).collect()
    }

    fn prepare(&mut self, _: usize, _: &Line, _: Needs) -> Duration {
        Duration::ZERO
    }

    fn take_turn(&mut self, at: usize, _: &Connection, line: &mut Line) -> LineResult<()> {
        // `make_way` may have sent its digits since the turn was chosen.
        if self[at].due().is_some_and(|due| due <= line.now()) {
            self[at].send(line)
        } else {
            Ok(())
        }
    }

    fn needs(&self, _: Duration) -> Needs {
        Needs {
            regular_turns: self.iter().any(|unit| unit.to_show().is_some()),
            ..Needs::default()
        }
    }

    fn make_way(&mut self, time: Duration, line: &mut Line) -> LineResult<()> {
        for unit in self {
            if unit.must_send_before(line.done_at() + time, line.now()) {
                unit.send(line)?;
            }
        }
        Ok(())
    }
}

#[derive(Debug)]
pub(super) struct DigitsUnit {
    plan: UnitPlan,
    /// With none, the display is left alone.
    wanted: Option<Digits>,
    sent: Option<SentDigits>,
    /// The port cannot take its speed. It is tried again when anything changes.
    is_refused: bool,
}

#[derive(Clone, Copy, Debug)]
struct SentDigits {
    digits: Digits,
    /// When the string's first byte went onto the wire.
    started_at: Duration,
}

impl DigitsUnit {
    fn to_show(&self) -> Option<Digits> {
        if self.is_refused { None } else { self.wanted }
    }

    fn due(&self) -> Option<Duration> {
        let wanted = self.to_show()?;
        Some(match self.sent {
            None => Duration::ZERO,
            Some(sent) if sent.digits == wanted => sent.started_at + KEEP_ALIVE,
            Some(sent) => sent.started_at + SPACING + JITTER,
        })
    }

    /// Whether to send now, because the line will be taken until `busy_until` and the display cannot wait so long.
    fn must_send_before(&self, busy_until: Duration, now: Duration) -> bool {
        if self.to_show().is_none() {
            return false;
        }
        let Some(sent) = self.sent else {
            return true;
        };
        let would_wait_too_long = busy_until > sent.started_at + LONGEST_GAP;
        let is_ready = now >= sent.started_at + SPACING + JITTER;
        would_wait_too_long && is_ready
    }

    fn send(&mut self, line: &mut Line) -> LineResult<()> {
        let Some(digits) = self.to_show() else {
            return Ok(());
        };
        if let Some(problem) = line.route_refusal(self.plan.route) {
            self.sent = None;
            self.is_refused = true;
            line.tell(Event::Unreachable(self.plan.id, problem));
            return Ok(());
        }
        let changed = self.sent.is_none_or(|sent| sent.digits != digits);
        line.routine = !changed;
        let meaning = if digits == Digits::BLANK {
            "Show nothing".into()
        } else {
            format!("Show “{digits}”")
        };
        let string = digits.encode();
        line.send(self.plan.route, &string, meaning)?;
        let wire_time = self.plan.route.line.wire_time(string.len());
        self.sent = Some(SentDigits {
            digits,
            started_at: line.wire_free_at().saturating_sub(wire_time),
        });
        if changed {
            line.tell(Event::Digits(self.plan.id, digits));
        }
        Ok(())
    }
}
