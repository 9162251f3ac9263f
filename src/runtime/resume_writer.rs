//! Writes what is playing, so that the engine never waits for a disk.

use std::{thread::JoinHandle, time::Duration};

use super::resume::Writing;
use crate::{
    bus::{Queue, Queued},
    problem::Problem,
};

/// Writes on a thread of its own, the newest only. Dropping it waits for that.
pub(super) struct Writer {
    /// `None` ends the thread.
    waiting: Queue<Option<Writing>>,
    thread: Option<JoinHandle<()>>,
}

impl Queued for Option<Writing> {
    fn supersedes(&self, older: &Self) -> bool {
        self.is_some() && older.is_some()
    }
}

impl Writer {
    /// `complain` is told when writing starts to fail.
    pub fn start(complain: impl Fn(Problem) + Send + 'static) -> Self {
        let waiting = Queue::<Option<Writing>>::default();
        let inbox = waiting.clone();
        let run = move || {
            let mut was_failing = false;
            let writings = std::iter::repeat_with(|| inbox.collect(Duration::MAX)).flatten();
            for writing in writings.map_while(|writing| writing) {
                let failure = writing.write().err();
                if let (false, Some(problem)) = (
                    std::mem::replace(&mut was_failing, failure.is_some()),
                    failure,
                ) {
                    complain(problem);
                }
            }
        };
        Self {
            waiting,
            thread: std::thread::Builder::new()
                .name("resume".into())
                .spawn(run)
                .ok(),
        }
    }

    pub fn write(&self, writing: Writing) {
        self.waiting.post(Some(writing));
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.waiting.post(None);
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}
