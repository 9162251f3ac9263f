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

/// A port that takes longer than this to close, after its last frame, is left to the operating system.
const CLOSING_TIME: Duration = Duration::from_secs(2);
/// A whole colour picture, with the published firmware's padding.
const LONGEST_FRAME: usize = 1100;
const LOOK_AGAIN: Duration = Duration::from_millis(2);

/// Dropping it asks the thread to end, and does not wait.
pub struct BusThread {
    requests: Queue<Request>,
    stop: Arc<AtomicBool>,
    thread: Option<Arc<JoinHandle<()>>>,
    closing_time: Duration,
}

/// A thread that has been asked to end, and whose port may not be free yet.
#[derive(Clone)]
pub struct ClosingPort {
    thread: Option<Arc<JoinHandle<()>>>,
    deadline: Duration,
}

impl ClosingPort {
    /// Whether the port is free, or has been given up on.
    pub fn is_over(&self) -> bool {
        let has_ended = self
            .thread
            .as_ref()
            .is_none_or(|thread| thread.is_finished());
        has_ended || Clock::Real.now() >= self.deadline
    }

    pub fn wait(&self) {
        while !self.is_over() {
            Clock::Real.wait_until(Clock::Real.now() + LOOK_AGAIN);
        }
    }
}

impl BusThread {
    /// The port is opened once the `earlier` ones have closed, since it may be one of them.
    pub fn start(transport: Transport, plan: Plan, sink: Sink, earlier: Vec<ClosingPort>) -> Self {
        let frame_times = plan
            .units
            .iter()
            .map(|unit| unit.route.line.wire_time(LONGEST_FRAME));
        let closing_time = CLOSING_TIME + frame_times.max().unwrap_or_default();
        let requests = Queue::default();
        let worker = Worker::new(transport, plan, Clock::Real, sink.clone());
        let stop = worker.stop_flag();

        let inbox = requests.clone();
        let spawned = std::thread::Builder::new()
            .name("bus".into())
            .spawn(move || {
                for port in earlier {
                    port.wait();
                }
                work(worker, &inbox);
            });
        if let Err(error) = &spawned {
            let problem = Problem::new(
                format!("The connection cannot start ({error})."),
                "Close some programs.",
            );
            sink(Event::Link(Link::Retrying(problem)));
        }
        Self {
            requests,
            stop,
            thread: spawned.ok().map(Arc::new),
            closing_time,
        }
    }

    /// Returns false if too much is waiting already.
    pub fn ask(&self, request: Request) -> bool {
        self.requests.post(request)
    }

    /// Whether the thread has ended without being asked to, which only a fault can cause.
    pub fn has_died(&self) -> bool {
        self.thread
            .as_ref()
            .is_some_and(|thread| thread.is_finished())
    }

    pub fn close(self) -> ClosingPort {
        ClosingPort {
            thread: self.thread.clone(),
            deadline: Clock::Real.now() + self.closing_time,
        }
    }
}

impl Drop for BusThread {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        // Any request wakes the thread.
        self.requests.post(Request::Cancel);
    }
}

fn work(mut worker: Worker, inbox: &Queue<Request>) {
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
}
