//! The trait that every source implements, and the thread that it runs on.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{self, RecvTimeoutError},
    },
    time::Duration,
};

use crate::{
    bus::Clock,
    engine::{SourceState, SourceStatus},
    problem::{Problem, Result},
    project::sources::SourceValues,
};

pub(super) trait Watcher {
    /// Tells `feed` what it finds, and returns how long to wait before the next look.
    fn look(&mut self, feed: &Feed) -> Duration;

    /// The user wants the next look to start afresh.
    fn refresh(&mut self) {}
}

/// The whole state of a source, so a newer reading replaces any older one.
#[derive(Clone, Debug, PartialEq)]
pub struct SourceReading {
    pub state: SourceState,
    /// With `None`, every value is unknown.
    pub values: Option<SourceValues>,
    /// When the values become unknown.
    pub until: Option<Duration>,
}

impl SourceReading {
    pub fn unknown(status: SourceStatus) -> Self {
        Self {
            state: SourceState {
                status,
                last_good: None,
            },
            values: None,
            until: None,
        }
    }

    /// Values that have just arrived.
    pub(super) fn good(values: SourceValues, life: Option<Duration>) -> Self {
        let now = Clock::Real.now();
        let state = SourceState {
            status: SourceStatus::Working,
            last_good: Some(now),
        };
        Self {
            state,
            values: Some(values),
            until: life.map(|life| now + life),
        }
    }
}

/// Holds a source's latest reading, and passes each change on to the runtime.
#[derive(Clone)]
pub(super) struct Feed {
    last: Arc<Mutex<SourceReading>>,
    sink: Arc<dyn Fn(SourceReading) + Send + Sync>,
}

impl Feed {
    /// Applies `change` to the reading, and passes the reading on if it is different afterwards.
    pub fn change(&self, change: impl FnOnce(&mut SourceReading)) {
        let mut reading = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let before = reading.clone();
        change(&mut reading);
        if *reading != before {
            (self.sink)(reading.clone());
        }
    }
}

/// Dropping it ends the thread once its current [`Watcher::look`] returns, and does not wait for that.
pub struct SourceThread(mpsc::SyncSender<()>);

impl SourceThread {
    pub(super) fn start(
        make: impl FnOnce() -> Box<dyn Watcher> + Send + 'static,
        sink: impl Fn(SourceReading) + Send + Sync + 'static,
    ) -> Result<Self> {
        let feed = Feed {
            last: Arc::new(Mutex::new(SourceReading::unknown(SourceStatus::Starting))),
            sink: Arc::new(sink),
        };
        let (sender, refreshes) = mpsc::sync_channel(1);
        let run = move || {
            // A fault in a library must not leave the last values standing.
            let outcome = catch_unwind(AssertUnwindSafe(|| watch(&mut *make(), &feed, &refreshes)));
            if outcome.is_err() {
                let problem = Problem::new(
                    "This source stopped because of a fault.",
                    "Open the project again.",
                );
                feed.change(|reading| {
                    *reading = SourceReading::unknown(SourceStatus::Failing(problem))
                });
            }
        };
        spawn("source", run)?;
        Ok(Self(sender))
    }

    pub fn refresh(&self) {
        _ = self.0.try_send(());
    }
}

fn watch(watcher: &mut dyn Watcher, feed: &Feed, refreshes: &mpsc::Receiver<()>) {
    loop {
        let wait = watcher.look(feed);
        match refreshes.recv_timeout(wait) {
            Ok(()) => watcher.refresh(),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

pub(super) fn spawn(name: &str, run: impl FnOnce() + Send + 'static) -> Result<()> {
    let started = std::thread::Builder::new().name(name.into()).spawn(run);
    started.map(drop).map_err(|error| {
        Problem::new(
            format!("It cannot be started ({error})."),
            "Close some programs.",
        )
    })
}
