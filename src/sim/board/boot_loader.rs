//! An Arduino Mega's boot loader, which runs before the firmware and takes any byte on USB for an upload.

use std::time::Duration;

/// After a restart the processor waits this long for its clock to settle, and notices no byte.
const DEAF_FOR: Duration = Duration::from_millis(70);
/// The firmware starts this long after a restart if no byte has come.
const USUAL_TIME: Duration = Duration::from_millis(900);
/// Once a byte has come, the firmware starts only after this much silence.
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(9);

/// One run of the boot loader. The default is over before time zero.
#[derive(Debug, Default)]
pub struct BootLoader {
    listens_from: Duration,
    ends_at: Duration,
}

impl BootLoader {
    /// The boot loader is the first part of `start_up`, and takes no longer than that.
    pub fn start(now: Duration, start_up: Duration) -> Self {
        Self {
            listens_from: now + DEAF_FOR,
            ends_at: now + USUAL_TIME.min(start_up),
        }
    }

    pub fn is_running(&self, now: Duration) -> bool {
        now < self.ends_at
    }

    /// Takes a byte from USB while it runs, and returns by how much that delays the firmware.
    pub fn take_byte(&mut self, arrival: Duration) -> Duration {
        if arrival < self.listens_from {
            return Duration::ZERO;
        }
        let delay = (arrival + UPLOAD_TIMEOUT).saturating_sub(self.ends_at);
        self.ends_at += delay;
        delay
    }
}
