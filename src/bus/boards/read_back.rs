//! Judges the picture that a sign reports against what was sent.

use std::time::Duration;

use super::{
    contact::{TRIES, back_off},
    matrix::{Expectation, Matrix},
};
use crate::{
    bus::{Delivery, Update},
    content::{Content, Picture, Prior},
    problem::Problem,
    protocol::readerboard::WIDTH,
};

/// A sign that stores anything draws a mark from this column on.
const MARK: usize = 57;

fn lit_columns(picture: &Picture) -> u64 {
    (0..WIDTH).fold(0, |mask, x| mask | u64::from(picture.0[x].lit() != 0) << x)
}

impl Matrix {
    /// Takes `picture` for what the sign shows.
    pub fn adopt(&mut self, picture: Picture) {
        self.screen.replace(picture);
        (self.is_known, self.is_exact) = (true, true);
    }

    /// Paints over the mark. Somebody else's picture may be a scroll, so it waits until a read-back shows the mark.
    pub fn stored(&mut self, at: Duration) {
        self.unmarked = (self.kept.is_none() && self.is_exact).then(|| self.screen.settled());
        self.resend(at);
    }

    /// Reads back once more what was confirmed.
    pub fn check_again(&mut self, now: Duration) {
        if self.delivery == Delivery::Confirmed && self.check.is_none() {
            self.check = Some((now, Expectation::Exactly));
        }
    }

    pub fn take_picture(&mut self, shown: Picture, now: Duration) {
        let unmarked = self
            .unmarked
            .take()
            .filter(|before| *before != shown && before.0[..MARK] == shown.0[..MARK]);
        if let Some((_, expectation)) = self.check.take_if(|(at, _)| *at <= now) {
            self.judge(shown, expectation, now);
        } else if self.kept.is_none() {
            self.adopt(shown);
            self.kept = unmarked.map(Content::picture);
            self.repeat(Update::Whole, now);
        }
    }

    fn judge(&mut self, shown: Picture, expectation: Expectation, now: Duration) {
        let expected = self.screen.settled();
        let lit = lit_columns(&shown);
        let plausible = match expectation {
            Expectation::Outline(covered) => {
                lit & !covered == 0 && (lit == 0) == (lit_columns(&expected) == 0)
            }
            Expectation::Exactly | Expectation::Anything => false,
        };
        let earlier = self.doubted.take();
        let is_repeat = earlier == Some(shown);
        self.adopt(shown);
        self.refresh_at = None;
        if let Expectation::Anything = expectation {
            self.kept = Some(Content::picture(shown));
            self.delivery =
                Delivery::Sent("It was drawn over a picture that is not known exactly.");
        } else if shown == expected || (plausible && is_repeat) {
            (self.tries, self.delivery) = (0, Delivery::Confirmed);
        } else if plausible && earlier.is_none() {
            // Printed over itself, text does not flicker.
            self.doubted = Some(shown);
            self.repeat(Update::Changes, now);
        } else {
            self.doubted = Some(shown);
            self.try_again(is_repeat, now);
        }
    }

    fn try_again(&mut self, same_fault: bool, now: Duration) {
        self.tries = self.tries.saturating_add(1);
        // Text that was already scrolling would explain it, so the second try clears first.
        self.prior = if self.tries == 1 {
            Prior::Scrolling
        } else {
            Prior::Unknown
        };
        if self.tries < TRIES {
            return self.resend(now);
        }
        // A fault that differs each time is noise, which may pass. One that repeats is tried ever more rarely.
        self.tries = if same_fault { self.tries } else { TRIES };
        self.resend(now + back_off(self.tries));
        self.delivery = Delivery::Failed(Problem::new(
            "The sign shows something other than what was sent.",
            "Check the cable, and that pacing is on. If it has its own fonts, read them from the sign.",
        ));
    }
}
