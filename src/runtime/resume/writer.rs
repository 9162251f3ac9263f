//! Writes what is playing, so that the engine never waits for a disk.

use std::{thread::JoinHandle, time::Duration};

use super::Writing;
use crate::{
    bus::{Queue, Queued},
    problem::Problem,
};

/// Once a full disk has room again, the old record must not stay there.
const RETRY_AFTER: Duration = Duration::from_secs(5);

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
    let mut failed: Option<Writing> = None;
    loop {
        let was_failing = failed.is_some();
        let mut inputs = inbox.collect(if was_failing {
            RETRY_AFTER
        } else {
            Duration::MAX
        });
        if let Some(writing) = failed.take() {
            inputs.push_front(WriterInput::Write(writing));
        }
        for input in inputs {
            let WriterInput::Write(writing) = input else {
                return;
            };
            failed = None;
            if let Err(problem) = writing.write() {
                failed = Some(writing);
                if !was_failing {
                    complain(problem);
                }
            }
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
