//! The time that workers and the runtime go by.

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "This is the clock that the rest uses."
)]

use std::{
    sync::{
        Arc, LazyLock,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

static EPOCH: LazyLock<Duration> = LazyLock::new(uptime);

/// On Unix `Instant` stops while the computer sleeps. This clock does not, so holds and values end when they should.
#[cfg(unix)]
#[expect(clippy::expect_used, reason = "Nothing can run without a clock.")]
fn uptime() -> Duration {
    use nix::time::ClockId;
    #[cfg(target_os = "linux")]
    let clock = ClockId::CLOCK_BOOTTIME;
    #[cfg(not(target_os = "linux"))]
    let clock = ClockId::CLOCK_MONOTONIC;
    clock
        .now()
        .expect("every supported system has this clock")
        .into()
}

/// On Windows `Instant` goes on while the computer sleeps.
#[cfg(not(unix))]
fn uptime() -> Duration {
    static START: LazyLock<std::time::Instant> = LazyLock::new(std::time::Instant::now);
    START.elapsed()
}

#[derive(Clone, Debug, Default)]
pub enum Clock {
    /// The time since the program started.
    #[default]
    Real,
    /// A count of nanoseconds that jumps ahead whenever someone waits.
    Virtual(Arc<AtomicU64>),
}

impl Clock {
    pub fn new_virtual() -> Self {
        Self::Virtual(Arc::default())
    }

    pub fn now(&self) -> Duration {
        match self {
            Self::Real => uptime().saturating_sub(*EPOCH),
            Self::Virtual(nanos) => Duration::from_nanos(nanos.load(Ordering::Relaxed)),
        }
    }

    pub fn wait_for(&self, time: Duration) {
        self.wait_until(self.now() + time);
    }

    pub fn wait_until(&self, time: Duration) {
        match self {
            Self::Real => std::thread::sleep(time.saturating_sub(self.now())),
            Self::Virtual(nanos) => _ = nanos.fetch_max(time.as_nanos() as u64, Ordering::Relaxed),
        }
    }
}
