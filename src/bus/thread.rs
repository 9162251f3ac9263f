//! A worker on a thread of its own.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread::JoinHandle,
    time::Duration,
};

use super::{Clock, Event, Link, Plan, Queue, Request, Sink, Worker, port::Transport};
use crate::problem::Problem;

/// A port that takes longer than this to close is left to the operating system.
const CLOSING_TIME: Duration = Duration::from_secs(2);

/// Dropping it asks the thread to end, and does not wait.
pub struct BusThread {
    requests: Queue<Request>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl BusThread {
    pub fn start(transport: Transport, plan: Plan, sink: Sink) -> Self {
        let requests = Queue::default();
        let mut worker = Worker::new(transport, plan, Clock::Real, sink.clone());
        let (inbox, stop) = (requests.clone(), worker.stop_flag());
        let run = move || {
            while !worker.is_stopped() {
                let next = worker.step();
                for request in inbox.collect(next.saturating_sub(Clock::Real.now())) {
                    worker.take(request);
                }
            }
            for request in inbox.collect(Duration::ZERO) {
                worker.take(request);
            }
            worker.finish();
        };
        let thread = std::thread::Builder::new()
            .name("bus".into())
            .spawn(run)
            .inspect_err(|error| {
                let problem = Problem::new(
                    format!("The connection cannot start ({error})."),
                    "Close some programs.",
                );
                sink(Event::Link(Link::Retrying(problem)));
            });
        Self {
            requests,
            stop,
            thread: thread.ok(),
        }
    }

    /// Returns false if too much is waiting already.
    pub fn ask(&self, request: Request) -> bool {
        self.requests.post(request)
    }

    fn signal(&self) {
        self.stop.store(true, Ordering::Relaxed);
        self.requests.post(Request::Cancel);
    }

    /// Waits briefly for the ports to be free.
    pub fn close(threads: Vec<Self>) {
        for thread in &threads {
            thread.signal();
        }
        let deadline = Clock::Real.now() + CLOSING_TIME;
        let running = |bus: &Self| {
            bus.thread
                .as_ref()
                .is_some_and(|thread| !thread.is_finished())
        };
        while threads.iter().any(running) && Clock::Real.now() < deadline {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

impl Drop for BusThread {
    fn drop(&mut self) {
        self.signal();
    }
}
