//! Writes what is playing, so that the engine never waits for a disk.

use std::{thread::JoinHandle, time::Duration};

use super::Writing;
use crate::{
    bus::{Queue, Queued},
    problem::Problem,
};

enum WriterInput {
    Write(Writing),
    End,
}

impl Queued for WriterInput {
    fn supersedes(&self, older: &Self) -> bool {
        matches!((self, older), (Self::Write(new), Self::Write(old)) if new.memory == old.memory)
    }
}

/// Writes on a thread of its own, the newest only. Dropping it waits for that.
pub struct Writer {
    waiting: Queue<WriterInput>,
    thread: Option<JoinHandle<()>>,
}

impl Writer {
    /// `complain` is told when writing starts to fail.
    pub fn start(complain: impl Fn(Problem) + Send + 'static) -> Self {
        let waiting = Queue::default();
        let inbox = waiting.clone();
        let thread = std::thread::Builder::new()
            .name("resume".into())
            .spawn(move || write_all(&inbox, complain));
        Self {
            waiting,
            thread: thread.ok(),
        }
    }

    pub fn write(&self, writing: Writing) {
        self.waiting.post(WriterInput::Write(writing));
    }
}

fn write_all(inbox: &Queue<WriterInput>, complain: impl Fn(Problem)) {
    let mut was_failing = false;
    loop {
        for input in inbox.collect(Duration::MAX) {
            let WriterInput::Write(writing) = input else {
                return;
            };
            let outcome = writing.write();
            let is_failing = outcome.is_err();
            if let Err(problem) = outcome
                && !was_failing
            {
                complain(problem);
            }
            was_failing = is_failing;
        }
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.waiting.post(WriterInput::End);
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}
