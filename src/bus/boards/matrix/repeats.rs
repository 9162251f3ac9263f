//! When a sign is sent again what it should be showing.
//!
//! A read-back darkens the sign, so most content gets none. Drawing the same pixels again does not
//! show, and mends whatever was lost on the way.

use std::time::Duration;

use crate::protocol::readerboard::WIDTH;

/// On a line that is noisy or cannot answer, changes are followed by the whole picture within this time.
pub const SOON: Duration = Duration::from_secs(3);
/// A line counts as noisy for this long after a lost answer or an error.
const NOISE_LASTS: Duration = Duration::from_secs(30);

/// Pictures that follow each other within this time are steps of a movement, which a whole picture would hold up.
const LONGEST_STEP: Duration = Duration::from_millis(400);

#[derive(Debug, Default)]
pub struct PictureRepeats {
    pub due: Option<Duration>,
    /// The usual time between repeats. `None` if the owner has turned them off.
    pub interval: Option<Duration>,
    noisy_until: Duration,
    /// Until then, a repeat is made one column with each step.
    stepping_until: Duration,
    next_column: usize,
}

impl PictureRepeats {
    /// When the whole picture is to go at once.
    pub fn whole_due(&self) -> Option<Duration> {
        Some(self.due?.max(self.stepping_until))
    }

    pub fn is_due(&self, now: Duration) -> bool {
        self.whole_due().is_some_and(|due| due <= now)
    }

    /// The column that a step must draw again, if a repeat is being made.
    pub fn column_due(&self, now: Duration) -> Option<usize> {
        let is_repeating = self.due.is_some_and(|due| due <= now) && now < self.stepping_until;
        is_repeating.then_some(self.next_column)
    }

    /// A step is on its way, with its [`Self::column_due`].
    pub fn note_step(&mut self, now: Duration) {
        self.next_column = self.column_due(now).map_or(0, |column| column + 1);
        if self.next_column == WIDTH {
            self.next_column = 0;
            self.due = None;
        }
        // A noisy line cannot wait for 64 steps.
        if now >= self.noisy_until {
            self.stepping_until = now + LONGEST_STEP;
        }
    }

    pub fn no_later_than(&mut self, time: Duration) {
        self.due = Some(self.due.map_or(time, |due| due.min(time)));
    }

    /// Plans the repeat of a picture that is still from `still_at` on.
    pub fn follow_picture(&mut self, still_at: Duration) {
        if still_at < self.noisy_until {
            self.no_later_than(still_at + SOON);
        } else if let Some(interval) = self.interval {
            self.no_later_than(still_at + interval);
        }
    }

    /// A repeat starts a scroll again, so it is made at the end of a pass.
    pub fn follow_looping_scroll(&mut self, start: Duration, pass: Duration) {
        self.due = self.interval.map(|interval| {
            let passes = interval.div_duration_f64(pass.max(SOON)).ceil();
            start + pass.max(SOON).mul_f64(passes)
        });
    }

    pub fn note_noise(&mut self, now: Duration) {
        self.noisy_until = now + NOISE_LASTS;
        self.stepping_until = Duration::ZERO;
    }
}
