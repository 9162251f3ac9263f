//! Keeps seven-segment displays fed.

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

/// Well inside the second after which a display flashes "data lost".
const KEEP_ALIVE: Duration = Duration::from_millis(400);
/// A display is fed early rather than left this long.
const LONGEST_GAP: Duration = Duration::from_millis(640);
/// A USB adapter can hold one string back and not the next.
const JITTER: Duration = Duration::from_millis(8);

pub(super) type Displays = Vec<DigitsUnit>;

impl Driver for Displays {
    fn replan(&mut self, bus: &Connection) {
        let follow = |plan: &UnitPlan| {
            let known = self.iter().find(|unit| unit.plan.id == plan.id);
            let (wanted, sent) = known.map_or((None, None), |unit| (unit.wanted, unit.sent));
            DigitsUnit {
                plan: plan.clone(),
                wanted,
                sent,
                is_refused: false,
            }
        };
        *self = bus.plan.all(Model::Digits).map(follow).collect();
    }

    fn reset(&mut self, _: &Connection) {
        for unit in self {
            (unit.sent, unit.is_refused) = (None, false);
        }
    }

    fn take(&mut self, request: &Request, _: &Connection, _: Option<&mut Line>) {
        let Request::Digits(id, digits) = *request else {
            return;
        };
        if let Some(unit) = self.iter_mut().find(|unit| unit.plan.id == id) {
            (unit.wanted, unit.is_refused) = (Some(digits), false);
        }
    }

    fn turns(&self, _: &Connection, line: &Line) -> Vec<Option<Turn>> {
        // However old its last string, a changed display must not shut the others out.
        self.iter()
            .map(|unit| {
                Some(Turn::at(
                    unit.due()?.max(line.now().saturating_sub(COURTESY)),
                ))
            })
            .collect()
    }

    fn prepare(&mut self, _: usize, _: &Line, _: Needs) -> Duration {
        Duration::ZERO
    }

    fn take_turn(&mut self, at: usize, _: &Connection, line: &mut Line) -> LineResult<()> {
        // Making way may have fed it already.
        if self[at].due().is_some_and(|due| due <= line.now()) {
            self[at].feed(line)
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
            if unit.starves_by(line.done_at() + time, line.now()) {
                unit.feed(line)?;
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
    sent: Option<(Digits, Duration)>,
    /// The port cannot take its speed. It is tried again when anything changes.
    is_refused: bool,
}

impl DigitsUnit {
    fn to_show(&self) -> Option<Digits> {
        self.wanted.filter(|_| !self.is_refused)
    }

    fn due(&self) -> Option<Duration> {
        let wanted = self.to_show()?;
        Some(self.sent.map_or(Duration::ZERO, |(sent, at)| {
            at + if sent == wanted {
                KEEP_ALIVE
            } else {
                SPACING + JITTER
            }
        }))
    }

    /// Whether the display would go hungry if the line were taken until `until`, and can be fed now.
    fn starves_by(&self, until: Duration, now: Duration) -> bool {
        self.to_show().is_some()
            && self
                .sent
                .is_none_or(|(_, at)| until > at + LONGEST_GAP && now >= at + SPACING + JITTER)
    }

    fn feed(&mut self, line: &mut Line) -> LineResult<()> {
        let Some(digits) = self.to_show() else {
            return Ok(());
        };
        if let Some(problem) = line.route_refusal(self.plan.route) {
            (self.sent, self.is_refused) = (None, true);
            line.tell(Event::Unreachable(self.plan.id, problem));
            return Ok(());
        }
        let changed = self.sent.is_none_or(|(sent, _)| sent != digits);
        line.routine = !changed;
        let meaning = if digits == Digits::BLANK {
            "Show nothing".into()
        } else {
            format!("Show “{digits}”")
        };
        line.send(self.plan.route, &digits.encode(), meaning)?;
        let started = line
            .wire_free_at()
            .saturating_sub(self.plan.route.line.wire_time(digits.encode().len()));
        self.sent = Some((digits, started));
        if changed {
            line.tell(Event::Digits(self.plan.id, digits));
        }
        Ok(())
    }
}
