//! Keeps seven-segment displays fed.

use std::time::Duration;

use super::{
    Event, UnitPlan,
    line::{Line, LineResult},
};
use crate::protocol::seven_segment::{Digits, SPACING};

/// Well inside the second after which a display flashes "data lost".
const KEEP_ALIVE: Duration = Duration::from_millis(400);
/// A display is fed early rather than left this long.
const LONGEST_GAP: Duration = Duration::from_millis(640);
/// A USB adapter can hold one string back and not the next.
const JITTER: Duration = Duration::from_millis(8);

#[derive(Debug)]
pub(super) struct DigitsUnit {
    pub plan: UnitPlan,
    /// With none, the display is left alone.
    wanted: Option<Digits>,
    sent: Option<(Digits, Duration)>,
}

impl DigitsUnit {
    pub fn new(plan: UnitPlan) -> Self {
        Self { plan, wanted: None, sent: None }
    }

    pub fn want(&mut self, digits: Option<Digits>) {
        self.wanted = digits;
    }

    pub fn is_fed(&self) -> bool {
        self.wanted.is_some()
    }

    pub fn reset(&mut self) {
        self.sent = None;
    }

    pub fn due(&self) -> Option<Duration> {
        let wanted = self.wanted?;
        Some(
            self.sent
                .map_or(Duration::ZERO, |(sent, at)| at + if sent == wanted { KEEP_ALIVE } else { SPACING + JITTER }),
        )
    }

    /// Whether the display would go hungry if the line were taken until `until`, and can be fed now.
    pub fn starves_by(&self, until: Duration, now: Duration) -> bool {
        self.is_fed() && self.sent.is_none_or(|(_, at)| until > at + LONGEST_GAP && now >= at + SPACING + JITTER)
    }

    pub fn feed(&mut self, line: &mut Line) -> LineResult<()> {
        let Some(digits) = self.wanted else { return Ok(()) };
        if let Some(problem) = line.route_refusal(self.plan.route) {
            self.wanted = None;
            line.tell(Event::Unreachable(self.plan.id, problem));
            return Ok(());
        }
        let changed = self.sent.is_none_or(|(sent, _)| sent != digits);
        line.routine = !changed;
        line.send(self.plan.route, &digits.encode(), format!("Show “{digits}”"))?;
        let started = line.wire_free_at().saturating_sub(self.plan.route.line.wire_time(digits.encode().len()));
        self.sent = Some((digits, started));
        if changed {
            line.tell(Event::Digits(self.plan.id, Some(digits)));
        }
        Ok(())
    }
}
