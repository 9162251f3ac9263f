//! When a sign is sent again what it should be showing.
//!
//! A read-back darkens the sign, so most content gets none. Drawing the same pixels again does not
//! show, and mends whatever was lost on the way.

use std::time::Duration;

/// On a line that is noisy or cannot answer, changes are followed by the whole picture within this time.
pub const SOON: Duration = Duration::from_secs(3);
/// A line counts as noisy for this long after a lost answer or an error.
const NOISE_LASTS: Duration = Duration::from_secs(30);

#[derive(Debug, Default)]
pub struct PictureRepeats {
    pub due: Option<Duration>,
    /// The usual time between repeats. `None` if the owner has turned them off.
    pub interval: Option<Duration>,
    noisy_until: Duration,
}

impl PictureRepeats {
    pub fn is_due(&self, now: Duration) -> bool {
        self.due.is_some_and(|due| due <= now)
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
    }
}
