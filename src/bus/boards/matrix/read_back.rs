//! Judges the picture that a sign reports against what was sent.

use std::time::Duration;

use super::Matrix;
use crate::{
    bus::{Delivery, Update, boards::asking::contact::TRIES},
    content::{Content, Picture, Prior},
    problem::Problem,
    protocol::readerboard::WIDTH,
};

/// A sign that stores anything draws a mark from this column on.
const MARK: usize = 57;

/// What a read-back must show.
#[derive(Clone, Copy, Debug)]
pub enum Expectation {
    Exactly,
    /// Text in fonts whose shapes are not known: lit only in the columns whose bits are set.
    Outline(u64),
    /// It was drawn over a picture that was not known.
    Anything,
}

#[derive(Clone, Copy, Debug)]
pub struct Check {
    pub due: Duration,
    pub expectation: Expectation,
}

#[derive(Debug, Default)]
pub struct ReadBack {
    /// The sender asked for one, and it has given no verdict yet.
    pub is_owed: bool,
    /// Set once the content has gone out.
    pub check: Option<Check>,
    failures: u8,
    /// Another program's picture, as it was before the sign stored something.
    unmarked: Option<Picture>,
}

impl ReadBack {
    pub fn for_update(update: Update) -> Self {
        Self {
            is_owed: update == Update::Verified,
            ..Self::default()
        }
    }

    /// Each try darkens the sign, so there are only a few. Returns whether another may follow.
    pub fn note_failure(&mut self) -> bool {
        self.failures = self.failures.saturating_add(1);
        self.is_owed &= self.failures < TRIES;
        self.is_owed
    }
}

fn lit_columns(picture: &Picture) -> u64 {
    let mut mask: u64 = 0;
    for x in 0..WIDTH {
        mask |= u64::from(picture.0[x].lit() != 0) << x;
    }
    mask
}

fn fits_outline(shown: &Picture, expected: &Picture, covered: u64) -> bool {
    let lit = lit_columns(shown);
    let should_be_dark = lit_columns(expected) == 0;
    lit & !covered == 0 && (lit == 0) == should_be_dark
}

impl Matrix {
    /// Paints over the mark that storing draws. Another program's picture may be a scroll, so that
    /// waits until the sign reports the mark.
    pub fn stored(&mut self, at: Duration) {
        let shows_foreign_picture = self.kept.is_none() && self.known.is_exact;
        self.read_back.unmarked = shows_foreign_picture.then(|| self.known.screen.settled());
        self.resend(at);
    }

    /// A read-back that cannot follow the last byte at once is not made, since the gap would show.
    pub fn skip_read_back(&mut self, why: &'static str) {
        if self.read_back.check.is_some() {
            self.read_back = ReadBack::default();
            self.delivery = Delivery::Sent(why);
        }
    }

    /// Content counts as confirmed only once its transition is over, since a script may count on that wait.
    pub fn delivery_at(&self, now: Duration) -> Delivery {
        match self.delivery {
            Delivery::Confirmed if now < self.known.still_at => Delivery::Checking,
            _ => self.delivery.clone(),
        }
    }

    /// Takes the picture from any answer to `Q`.
    pub fn take_picture(&mut self, shown: Picture, now: Duration) {
        let unmarked = self.read_back.unmarked.take();
        if let Some(check) = self.read_back.check.take() {
            self.judge(shown, check.expectation, now);
        } else if self.kept.is_none() {
            self.known.adopt(shown);
            let has_gained_mark =
                |before: &Picture| *before != shown && before.0[..MARK] == shown.0[..MARK];
            self.kept = unmarked.filter(has_gained_mark).map(Content::picture);
            self.queue_kept(Update::Whole, now);
        }
    }

    fn judge(&mut self, shown: Picture, expectation: Expectation, now: Duration) {
        let expected = self.known.screen.settled();

        // A one-colour sign does not report which of its pixels flash.
        let is_as_expected = shown == expected.on(self.known.board());
        if is_as_expected {
            // The sign reports where a transition ends, and the live view goes on with the transition.
            self.known.is_exact = true;
        } else {
            self.known.adopt(shown);
        }

        self.delivery = match expectation {
            Expectation::Anything => {
                self.kept = Some(Content::picture(shown));
                Delivery::Sent("It was drawn over a picture that is not known exactly.")
            }
            _ if is_as_expected => {
                self.repeats.due = None;
                Delivery::Confirmed
            }
            Expectation::Outline(covered) if fits_outline(&shown, &expected, covered) => {
                Delivery::Confirmed
            }
            Expectation::Exactly | Expectation::Outline(_) => return self.try_again(now),
        };
        self.read_back = ReadBack::default();
    }

    fn try_again(&mut self, now: Duration) {
        self.repeats.note_noise(now);
        if self.read_back.note_failure() {
            // Text that was already scrolling would explain it, and only a clear stops that.
            self.known.prior = Prior::Scrolling;
            self.resend(now);
            return;
        }
        self.known.prior = Prior::Unknown;
        self.repeats.follow_picture(now);
        self.delivery = Delivery::Failed(Problem::new(
            "The sign shows something other than what was sent.",
            "Check the cable, and that pacing is on. If it has its own fonts, read them from the sign.",
        ));
    }
}
