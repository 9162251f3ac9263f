//! Whether one rule holds, as its conditions change and its waits pass.

use std::time::Duration;

use crate::project::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RulePhase {
    DoesNotHold,
    /// It does not hold, because the condition at this index is neither true nor false.
    Unknown(usize),
    /// It waits to start. Its conditions have been true since this time.
    Starting(Duration),
    Holds,
    /// It still holds, and waits to end. Its conditions stopped being true at this time.
    Ending(Duration),
}

impl RulePhase {
    pub fn holds(self) -> bool {
        matches!(self, Self::Holds | Self::Ending(_))
    }

    /// When its wait is over.
    pub fn due(self, rule: &Rule) -> Option<Duration> {
        match self {
            Self::Starting(since) => Some(since + rule.start_wait()),
            Self::Ending(since) => Some(since + rule.end_wait()),
            Self::DoesNotHold | Self::Unknown(_) | Self::Holds => None,
        }
    }

    /// `verdict` is the phase that the rule would be in if it had no waits.
    pub(in crate::engine) fn next(self, verdict: Self, rule: &Rule, now: Duration) -> Self {
        let waiting = match (self, verdict.holds()) {
            (Self::DoesNotHold | Self::Unknown(_), true) => Self::Starting(now),
            (Self::Holds, false) => Self::Ending(now),
            (Self::Starting(_), true) | (Self::Ending(_), false) => self,
            _ => return verdict,
        };
        if waiting.due(rule).is_some_and(|due| due > now) {
            waiting
        } else {
            verdict
        }
    }
}
