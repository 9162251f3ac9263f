//! Whether a unit answers, and when it is asked next.

use std::time::Duration;

use crate::{
    bus::{Activity, Presence, line::NoReply},
    protocol::{LineSettings, readerboard::Board},
};

pub const ONE_WAY: &str = "This unit cannot answer on this line.";
/// Sends or questions that may fail before the user is told.
pub const TRIES: u8 = 3;
/// A byte that reaches a restarting Arduino Mega holds it in its boot loader until the line has
/// been silent for 9 s.
pub const BOOT_LOADER_SILENCE: Duration = Duration::from_secs(10);
/// The boot loader's wait, and then 21 s of banners.
pub const START_UP_GRACE: Duration = Duration::from_secs(34);

const POLL: Duration = Duration::from_secs(2);
const POLL_WHEN_SILENT_ON_USB: Duration = Duration::from_secs(1);
const POLL_WHEN_SILENT_ON_BUS: Duration = Duration::from_secs(3);
/// For a sign whose answer is so long that it darkens the matrix a little.
const POLL_WHEN_VISIBLE: Duration = Duration::from_secs(30);
/// On a crowded bus, each unit stretches the polling period by this much.
const POLL_SHARE: Duration = Duration::from_millis(400);
const RETRY_IN_NOISE: Duration = Duration::from_millis(700);
const MOST_DOUBLINGS: u8 = 12;

/// How long to wait after a send has failed this many times.
pub fn back_off(failures: u8) -> Duration {
    RETRY_IN_NOISE * (1 << failures.saturating_sub(TRIES).min(MOST_DOUBLINGS))
}

/// The facts about a unit that decide how often it is asked, and what its silence means.
#[derive(Clone, Copy)]
pub struct Situation {
    pub is_on_usb: bool,
    pub is_sign: bool,
    pub line: LineSettings,
    pub boards_on_line: usize,
}

impl Situation {
    pub fn may_have_boot_loader(self) -> bool {
        self.is_on_usb && self.is_sign
    }

    fn poll_period(self, usual: Duration) -> Duration {
        usual.max(POLL_SHARE * self.boards_on_line as u32)
    }
}

#[derive(Clone, Copy, Debug)]
struct BusyTime {
    with: Activity,
    since: Duration,
    until: Duration,
}

#[derive(Debug, Default)]
pub struct Contact {
    /// Never [`Presence::Busy`], which passes by itself.
    pub presence: Presence,
    pub next_ask: Duration,
    /// Questions in a row that got no readable answer.
    pub misses: u32,
    /// How many more times `Q` may be asked to learn what the unit is. Zero once that is known.
    pub identity_tries: u8,
    /// When the question was sent whose answer is yet to be collected.
    pub open_question: Option<Duration>,
    /// Nothing may be sent until then, so that a boot loader lets go.
    pub silent_until: Duration,
    /// The model that the last answer named.
    named_model: Option<Board>,
    /// Silence until then is taken for a start-up.
    grace_until: Duration,
    busy: Option<BusyTime>,
}

impl Contact {
    /// The port was opened or lost. A unit that was busy may still be.
    pub fn reset(&mut self, is_one_way: bool, now: Duration) {
        let presence = if is_one_way {
            Presence::OneWay
        } else {
            Presence::Unknown
        };
        *self = Self {
            presence,
            next_ask: now,
            busy: self.busy,
            ..Self::default()
        };
    }

    pub fn presence_at(&self, now: Duration) -> Presence {
        match self.busy {
            Some(BusyTime { with, since, until }) if now < until => {
                Presence::Busy { with, since, until }
            }
            _ => self.presence.clone(),
        }
    }

    pub fn be_busy(&mut self, with: Activity, since: Duration, time: Duration) {
        self.busy = Some(BusyTime {
            with,
            since,
            until: since + time,
        });
    }

    /// When the unit reads again.
    pub fn free_at(&self) -> Duration {
        self.busy.map_or(Duration::ZERO, |busy| busy.until)
    }

    pub fn needs_identity(&self) -> bool {
        self.identity_tries > 0
    }

    pub fn ask_identity(&mut self, at: Duration) {
        self.next_ask = at;
        self.identity_tries = TRIES;
    }

    /// One flipped bit turns a sign's letter into a light's, so a change of model must be heard twice.
    pub fn believes(&mut self, named: Board, known: Board) -> bool {
        let before = self.named_model.replace(named);
        named == known || before.is_none_or(|before| before == named)
    }

    /// Returns whether the unit had been away.
    pub fn answered(&mut self, asked_at: Duration, unit: Situation) -> bool {
        let was_away = matches!(
            self.presence,
            Presence::Starting { .. } | Presence::Trouble(_)
        );
        self.presence = Presence::Answering;
        self.misses = 0;
        self.silent_until = Duration::ZERO;
        self.next_ask = asked_at + unit.poll_period(POLL);
        was_away
    }

    pub fn ask_seldom(&mut self, asked_at: Duration) {
        self.next_ask = asked_at + POLL_WHEN_VISIBLE;
    }

    /// Returns whether the unit now counts as starting or in trouble.
    pub fn missed(
        &mut self,
        miss: NoReply,
        asked_at: Duration,
        now: Duration,
        unit: Situation,
    ) -> bool {
        if self.misses == 0 && unit.may_have_boot_loader() {
            self.grace_until = asked_at + START_UP_GRACE;
        }
        self.misses = self.misses.saturating_add(1);
        self.plan_next_question(&miss, asked_at, now, unit);

        let may_be_starting = miss == NoReply::Silence && asked_at < self.grace_until;
        if self.misses <= self.forgiven_misses(&miss, may_be_starting, unit) {
            return false;
        }
        self.presence = if may_be_starting {
            Presence::Starting {
                since: self.grace_until - START_UP_GRACE,
            }
        } else {
            Presence::Trouble(miss.problem(unit.line))
        };
        true
    }

    /// One question is often lost: to noise, or to a unit that was out of step.
    fn forgiven_misses(&self, miss: &NoReply, may_be_starting: bool, unit: Situation) -> u32 {
        let is_first_contact = self.presence == Presence::Unknown;
        if matches!(miss, NoReply::Refused(_)) || (may_be_starting && is_first_contact) {
            0
        } else if unit.is_on_usb && !may_be_starting {
            2
        } else {
            1
        }
    }

    fn plan_next_question(
        &mut self,
        miss: &NoReply,
        asked_at: Duration,
        now: Duration,
        unit: Situation,
    ) {
        // The first is repeated at once, so that a unit that was only out of step loses no time.
        if self.misses == 1 {
            self.next_ask = now;
        } else if unit.may_have_boot_loader() && *miss == NoReply::Silence {
            self.silent_until = asked_at + BOOT_LOADER_SILENCE;
            self.next_ask = now;
        } else if unit.is_on_usb {
            self.next_ask = now.max(asked_at + POLL_WHEN_SILENT_ON_USB);
        } else {
            self.next_ask = now.max(asked_at + unit.poll_period(POLL_WHEN_SILENT_ON_BUS));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_model_is_believed_at_first_contact_and_later_only_when_heard_twice() {
        let sign = Board::Rgb2024;
        let light = Board::Busylight2024;
        assert!(Contact::default().believes(light, sign));
        let mut contact = Contact::default();
        let believed = [sign, light, sign, light, light].map(|named| contact.believes(named, sign));
        assert_eq!(believed, [true, false, true, false, true]);
    }
}
