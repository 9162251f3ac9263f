//! The time, as the engine is told it.

use std::time::Duration;

use jiff::civil::DateTime;

#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub now: Duration,
    /// The time on the wall, for schedules and live fields.
    pub local: DateTime,
}

impl Moment {
    /// When the clock on the wall next shows another second.
    pub(super) fn next_second(self) -> Duration {
        self.now + Duration::from_secs(1)
            - Duration::from_nanos(self.local.subsec_nanosecond().unsigned_abs().into())
    }
}
