//! Keeps count of when a sign's matrix was dark.

use std::{ops::Range, time::Duration};

/// The times for which a matrix with something to show was dark.
#[derive(Debug, Default)]
pub(super) struct DarkTimes {
    pub total: Duration,
    pub latest: Range<Duration>,
}

impl DarkTimes {
    /// Any part of `time` that is already dark counts only once.
    pub fn add(&mut self, time: Range<Duration>) {
        let start = time.start.max(self.latest.end);
        if time.end <= start {
            return;
        }
        self.total += time.end - start;
        if start > self.latest.end {
            self.latest.start = start;
        }
        self.latest.end = time.end;
    }

    /// Takes back whatever lies after `now`.
    pub fn end_at(&mut self, now: Duration) {
        let end = now.clamp(self.latest.start, self.latest.end);
        self.total -= self.latest.end - end;
        self.latest.end = end;
    }
}
