//! Whether a unit answers, and when it is asked next.

use std::time::Duration;

use crate::{
    bus::{Activity, Presence, line::NoReply},
    protocol::{LineSettings, readerboard::Board},
};

pub(super) const ONE_WAY: &str = "This unit cannot answer on this line.";
/// Sends that may fail before the user is told.
pub(super) const TRIES: u8 = 3;

/// A sign shows banners for 21 s after its port is opened.
pub(in crate::bus) const START_UP_GRACE: Duration = Duration::from_secs(32);
const POLL: Duration = Duration::from_secs(2);
const POLL_WHEN_STARTING: Duration = Duration::from_secs(1);
const POLL_WHEN_SILENT: Duration = Duration::from_secs(3);
/// On a crowded bus, each unit stretches the polling period by this much.
const POLL_SHARE: Duration = Duration::from_millis(400);
const RETRY_IN_NOISE: Duration = Duration::from_millis(700);
const MOST_DOUBLINGS: u8 = 12;

/// How long to wait after a send has failed this many times.
pub(super) fn back_off(tries: u8) -> Duration {
    RETRY_IN_NOISE * (1 << tries.saturating_sub(TRIES).min(MOST_DOUBLINGS))
}

#[derive(Debug, Default)]
pub(super) struct Contact {
    /// Never [`Presence::Busy`], which passes by itself.
    pub presence: Presence,
    pub next_ask: Duration,
    pub misses: u32,
    pub needs_identity: bool,
    /// When the question was sent whose answer is yet to be collected.
    pub open_question: Option<Duration>,
    /// The model that the last identity named.
    named_model: Option<Board>,
    /// Silence until then is taken for a start-up.
    grace_until: Duration,
    busy: Option<(Activity, Duration, Duration)>,
}

impl Contact {
    /// The port was opened or lost. A unit that was busy may still be.
    pub fn reset(&mut self, one_way: bool, now: Duration) {
        let presence = if one_way {
            Presence::OneWay
        } else {
            Presence::Unknown
        };
        *self = Self {
            presence,
            next_ask: now,
            needs_identity: true,
            busy: self.busy,
            ..Self::default()
        };
    }

    pub fn presence_at(&self, now: Duration) -> Presence {
        match self.busy {
            Some((with, since, until)) if now < until => Presence::Busy { with, since, until },
            _ => self.presence.clone(),
        }
    }

    pub fn be_busy(&mut self, with: Activity, since: Duration, time: Duration) {
        self.busy = Some((with, since, since + time));
    }

    /// When the unit reads again.
    pub fn free_at(&self) -> Duration {
        self.busy.map_or(Duration::ZERO, |(.., until)| until)
    }

    pub fn ask_identity(&mut self, at: Duration) {
        (self.next_ask, self.needs_identity) = (at, true);
    }

    /// One flipped bit turns a sign's letter into a light's, so a change of model must be heard twice.
    pub fn believes(&mut self, named: Board, known: Board) -> bool {
        let before = self.named_model.replace(named);
        named == known || before.is_none_or(|before| before == named)
    }

    /// `crowd` is the number of boards on the line. Returns whether the unit had been away.
    pub fn answered(&mut self, asked_at: Duration, crowd: usize) -> bool {
        let was_away = matches!(
            self.presence,
            Presence::Starting { .. } | Presence::Trouble(_)
        );
        (self.presence, self.misses) = (Presence::Answering, 0);
        self.next_ask = asked_at + POLL.max(POLL_SHARE * crowd as u32);
        self.needs_identity |= was_away;
        was_away
    }

    /// Returns whether the unit now counts as starting or in trouble.
    pub fn missed(&mut self, miss: NoReply, asked_at: Duration, unit: Whereabouts) -> bool {
        if self.misses == 0 && unit.on_usb && unit.is_sign {
            self.grace_until = asked_at + START_UP_GRACE;
        }
        self.misses = self.misses.saturating_add(1);
        let starting = miss == NoReply::Silence && asked_at < self.grace_until;
        // One question is often lost: to noise, or to a unit that was out of step.
        let allowed = match () {
            _ if matches!(miss, NoReply::Refused(_)) => 0,
            _ if starting && self.presence == Presence::Unknown => 0,
            _ if unit.on_usb && !starting => 2,
            _ => 1,
        };
        let is_away = self.misses > allowed;
        if is_away && starting {
            self.presence = Presence::Starting {
                since: self.grace_until - START_UP_GRACE,
            };
        } else if is_away {
            self.presence = Presence::Trouble(miss.problem(unit.line));
        }
        let wait = match self.misses {
            ..2 => Duration::ZERO,
            _ if unit.on_usb => POLL_WHEN_STARTING,
            _ => POLL_WHEN_SILENT.max(POLL_SHARE * unit.crowd as u32),
        };
        self.next_ask = unit.now.max(asked_at + wait);
        is_away
    }
}

/// What decides how a missed answer is taken.
pub(super) struct Whereabouts {
    pub on_usb: bool,
    pub is_sign: bool,
    pub line: LineSettings,
    /// The number of boards on the line.
    pub crowd: usize,
    pub now: Duration,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_model_is_believed_at_first_contact_and_later_only_when_heard_twice() {
        let (sign, light) = (Board::Rgb2024, Board::Busylight2024);
        assert!(Contact::default().believes(light, sign));
        let mut contact = Contact::default();
        let believed = [sign, light, sign, light, light].map(|named| contact.believes(named, sign));
        assert_eq!(believed, [true, false, true, false, true]);
    }
}
