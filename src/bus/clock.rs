use std::{
    sync::{
        Arc, LazyLock,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);

/// Time since the program started, or a time that jumps ahead whenever someone waits.
#[derive(Clone, Debug, Default)]
pub enum Clock {
    #[default]
    Real,
    Virtual(Arc<AtomicU64>),
}

impl Clock {
    pub fn new_virtual() -> Self {
        Self::Virtual(Arc::default())
    }

    pub fn now(&self) -> Duration {
        match self {
            Self::Real => EPOCH.elapsed(),
            Self::Virtual(nanos) => Duration::from_nanos(nanos.load(Ordering::Relaxed)),
        }
    }

    pub fn wait_until(&self, time: Duration) {
        match self {
            Self::Real => std::thread::sleep(time.saturating_sub(self.now())),
            Self::Virtual(nanos) => _ = nanos.fetch_max(time.as_nanos() as u64, Ordering::Relaxed),
        }
    }
}
