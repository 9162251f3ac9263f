//! What every source is, and the thread that it runs on.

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
    values::value::Value,
};

pub(super) trait Watcher {
    /// Tells `feed` what it finds, and returns how long to wait before the next look.
    fn look(&mut self, feed: &Feed) -> Duration;

    /// The user wants the next look to start afresh.
    fn refresh(&mut self) {}
}

/// All that a source has to say, so a newer one replaces any older.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub state: SourceState,
    /// In the order of `Source::values`. Those that are left out are unknown.
    pub values: Vec<Option<Value>>,
    /// The end of their life.
    pub until: Option<Duration>,
}

impl Reading {
    pub fn unknown(status: SourceStatus) -> Self {
        Self {
            state: SourceState {
                status,
                last_good: None,
            },
            values: Vec::new(),
            until: None,
        }
    }

    /// Values that have just arrived.
    pub(super) fn good(values: Vec<Option<Value>>, life: Option<Duration>) -> Self {
        let now = Clock::Real.now();
        let state = SourceState {
            status: SourceStatus::Working,
            last_good: Some(now),
        };
        Self {
            state,
            values,
            until: life.map(|life| now + life),
        }
    }
}

#[derive(Clone)]
pub(super) struct Feed {
    last: Arc<Mutex<Reading>>,
    sink: Arc<dyn Fn(Reading) + Send + Sync>,
}

impl Feed {
    /// Passes the reading on, if this makes a difference to it.
    pub fn change(&self, change: impl FnOnce(&mut Reading)) {
        let mut reading = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let before = reading.clone();
        change(&mut reading);
        if *reading != before {
            (self.sink)(reading.clone());
        }
    }
}

/// Dropping it ends the thread after its present look, and does not wait for that.
pub struct SourceThread(mpsc::SyncSender<()>);

impl SourceThread {
    pub(super) fn start(
        make: impl FnOnce() -> Box<dyn Watcher> + Send + 'static,
        sink: impl Fn(Reading) + Send + Sync + 'static,
    ) -> Result<Self> {
        let feed = Feed {
            last: Arc::new(Mutex::new(Reading::unknown(SourceStatus::Starting))),
            sink: Arc::new(sink),
        };
        let (sender, refreshes) = mpsc::sync_channel(1);
        let run = move || {
            // A fault in a library must not leave the last values standing.
            if catch_unwind(AssertUnwindSafe(|| watch(&mut *make(), &feed, &refreshes))).is_err() {
                let problem = Problem::new(
                    "This source stopped because of a fault.",
                    "Open the project again.",
                );
                feed.change(|reading| *reading = Reading::unknown(SourceStatus::Failing(problem)));
            }
        };
        spawn("source", run).map(|()| Self(sender))
    }

    pub fn refresh(&self) {
        _ = self.0.try_send(());
    }
}

fn watch(watcher: &mut dyn Watcher, feed: &Feed, refreshes: &mpsc::Receiver<()>) {
    loop {
        match refreshes.recv_timeout(watcher.look(feed)) {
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
