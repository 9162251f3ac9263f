//! The engine on a thread of its own, so that shows and links go on whatever the window does.

use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use jiff::Timestamp;

use super::{
    call::{Call, Handle},
    host::{Host, Runtime, Workers, overloaded, real_moment},
    logs::{LogThread, LogWork},
    resume::{Memory, Writer, Writing},
    session_end::ExitTask,
    sources::{Run, Sources},
};
use crate::{
    bus::{BusThread, Clock, ClosingPort, Event, Plan, Queue, Queued, Request, port::Transport},
    engine::{Order, QueuedReport, Report},
    ids::{BusId, DeviceId},
    problem::{Problem, Result},
    project::{Bus, Project},
    sources::SourceReading,
};

/// Routine traffic wakes nobody, and the wall clock can jump, so no wait is longer.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

enum EngineInput {
    Order(Order),
    /// `thread` tells a bus's thread from an earlier one that is still closing.
    Event {
        bus: BusId,
        thread: u64,
        event: Event,
    },
    Reading(Run, SourceReading),
    Call(Call),
    Remember(Memory),
    /// From a thread that writes files.
    Report(QueuedReport),
    Quit,
}

impl Queued for EngineInput {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (
                Self::Event { thread, event, .. },
                Self::Event {
                    thread: other,
                    event: older,
                    ..
                },
            ) => thread == other && event.supersedes(older),
            (Self::Reading(run, _), Self::Reading(other, _)) => run == other,
            _ => false,
        }
    }

    fn is_expendable(&self) -> bool {
        matches!(self, Self::Event { event, .. } if event.is_expendable())
    }

    fn can_wait(&self) -> bool {
        matches!(self, Self::Event { event: Event::Traffic(entry), .. } if entry.routine)
    }
}

/// Dropping it closes every port. It waits for the frame that is on its way, and two seconds more for a stuck port.
pub struct EngineThread {
    input: Queue<EngineInput>,
    reports: Queue<Report>,
    health: Arc<Health>,
    _quit: ExitTask,
}

#[derive(Default)]
struct Health {
    has_ended: AtomicBool,
    has_dead_port: AtomicBool,
}

/// However the engine's thread ends, this says so, and leaves nobody waiting for a call.
struct EndGuard {
    health: Arc<Health>,
    input: Queue<EngineInput>,
}

impl Drop for EndGuard {
    fn drop(&mut self) {
        self.health.has_ended.store(true, Ordering::SeqCst);
        self.input.collect(Duration::ZERO);
    }
}

impl EngineThread {
    /// `wake` is called when there are reports that a person would see.
    pub fn start(project: Arc<Project>, wake: impl Fn() + Send + 'static) -> Self {
        let input: Queue<EngineInput> = Queue::default();
        let reports: Queue<Report> = Queue::default();
        let health: Arc<Health> = Arc::default();

        let readings = input.clone();
        let sources = Sources::new(project.clone(), move |run, reading| {
            readings.post(EngineInput::Reading(run, reading));
        });
        let workers = ThreadWorkers::new(input.clone(), health.clone());
        let host = Host::new(project, workers, real_moment());
        let outbox = reports.clone();
        let guard = EndGuard {
            health: health.clone(),
            input: input.clone(),
        };
        let thread = std::thread::Builder::new()
            .name("engine".into())
            .spawn(move || {
                let _guard = guard;
                run(host, sources, &outbox, wake);
            });
        if let Err(error) = &thread {
            let problem = Problem::new(
                format!("Nothing can be sent ({error})."),
                "Close some programs.",
            );
            reports.post(Report::Trouble(problem));
        }

        let inbox = input.clone();
        let quit = ExitTask::new(move || {
            if let Ok(thread) = thread
                && inbox.post(EngineInput::Quit)
            {
                _ = thread.join();
            }
        });
        Self {
            input,
            reports,
            health,
            _quit: quit,
        }
    }

    /// Everything reported, after waiting up to `patience` for the first report.
    pub fn await_reports(&self, patience: Duration) -> Vec<Report> {
        self.reports.collect(patience).into()
    }

    /// Fails once the engine's thread or a port's has died. Only starting again mends that.
    pub fn check_alive(&self) -> Result<()> {
        if self.health.has_ended.load(Ordering::SeqCst) {
            return Err(died("Signalbox's engine"));
        }
        if self.health.has_dead_port.load(Ordering::SeqCst) {
            return Err(died("The work on a port"));
        }
        Ok(())
    }
}

fn died(what: &str) -> Problem {
    Problem::new(
        format!("{what} has stopped because of a fault in Signalbox."),
        "Start Signalbox again.",
    )
}

fn post_call(call: Call, input: &Queue<EngineInput>, health: &Health) {
    input.post(EngineInput::Call(call));
    if health.has_ended.load(Ordering::SeqCst) {
        input.collect(Duration::ZERO);
    }
}

impl Runtime for EngineThread {
    fn order(&self, order: Order) {
        if !self.input.post(EngineInput::Order(order)) {
            self.reports.post(Report::Trouble(overloaded()));
        }
    }

    fn call(&self, call: Call) {
        post_call(call, &self.input, &self.health);
    }

    fn reports(&self) -> Vec<Report> {
        self.await_reports(Duration::ZERO)
    }

    fn handle(&self) -> Option<Handle> {
        let input = self.input.clone();
        let health = self.health.clone();
        Some(Handle(Arc::new(move |call| {
            post_call(call, &input, &health)
        })))
    }

    fn wall_clock(&self) -> Timestamp {
        real_moment().wall
    }

    fn remember(&self, memory: Memory) {
        self.input.post(EngineInput::Remember(memory));
    }
}

fn run(
    mut host: Host<ThreadWorkers>,
    mut sources: Sources,
    reports: &Queue<Report>,
    wake: impl Fn(),
) {
    let mut next = Duration::ZERO;
    loop {
        let wait = next.saturating_sub(Clock::Real.now()).min(LONGEST_WAIT);
        for input in host.workers.input.collect(wait) {
            match input {
                EngineInput::Quit => {
                    host.quit(real_moment());
                    return host.workers.wait_for_ports();
                }
                EngineInput::Call(call) => host.call(call, real_moment()),
                EngineInput::Remember(memory) => host.remember(memory),
                EngineInput::Report(report) => host.report(report),
                EngineInput::Order(order) => {
                    sources.order(order, &mut host, real_moment());
                    host.tick(real_moment());
                }
                EngineInput::Reading(run, reading) => {
                    sources.take(run, reading, &mut host, real_moment())
                }
                EngineInput::Event { bus, thread, event } => {
                    if host.workers.is_current(bus, thread) {
                        host.event(bus, event, real_moment());
                    }
                }
            }
        }
        next = host.settle(real_moment());
        host.workers.look_after_ports();

        let mut has_news = false;
        for queued in host.reports.drain(..) {
            reports.post(queued.report);
            has_news |= queued.is_news;
        }
        if has_news {
            wake();
        }
    }
}

struct NumberedThread {
    number: u64,
    thread: BusThread,
}

struct ThreadWorkers {
    input: Queue<EngineInput>,
    health: Arc<Health>,
    open: HashMap<BusId, NumberedThread>,
    /// They close side by side, while the engine goes on.
    closing: Vec<ClosingPort>,
    threads_started: u64,
    writer: Option<Writer>,
    logs: Option<LogThread>,
}

impl ThreadWorkers {
    fn new(input: Queue<EngineInput>, health: Arc<Health>) -> Self {
        Self {
            input,
            health,
            open: HashMap::new(),
            closing: Vec::new(),
            threads_started: 0,
            writer: None,
            logs: None,
        }
    }

    fn is_current(&self, bus: BusId, thread: u64) -> bool {
        self.open
            .get(&bus)
            .is_some_and(|open| open.number == thread)
    }

    fn look_after_ports(&mut self) {
        self.closing.retain(|port| !port.is_over());
        let any_died = self.open.values().any(|open| open.thread.has_died());
        if any_died && !self.health.has_dead_port.swap(true, Ordering::SeqCst) {
            self.reporter()(QueuedReport::news(Report::Trouble(died(
                "The work on a port",
            ))));
        }
    }

    fn wait_for_ports(&self) {
        for port in &self.closing {
            port.wait();
        }
    }

    /// A way for another thread to report through the engine.
    fn reporter(&self) -> impl Fn(QueuedReport) + Send + 'static {
        let input = self.input.clone();
        move |report| {
            input.post(EngineInput::Report(report));
        }
    }
}

impl Workers for ThreadWorkers {
    fn open(&mut self, bus: &Bus, plan: Plan, transport: Option<Transport>) {
        self.threads_started += 1;
        let number = self.threads_started;
        let id = bus.id;
        let input = self.input.clone();
        let sink = Arc::new(move |event| {
            input.post(EngineInput::Event {
                bus: id,
                thread: number,
                event,
            });
        });
        let transport =
            transport.unwrap_or_else(|| Transport::named(&bus.port, bus.usb.clone(), &plan));
        let thread = BusThread::start(transport, plan, sink, self.closing.clone());
        self.open.insert(id, NumberedThread { number, thread });
    }

    fn close(&mut self, bus: BusId) {
        if let Some(open) = self.open.remove(&bus) {
            self.closing.push(open.thread.close());
        }
    }

    fn ask(&mut self, bus: BusId, request: Request) -> bool {
        self.open
            .get(&bus)
            .is_none_or(|open| open.thread.ask(request))
    }

    fn write(&mut self, writing: Writing) {
        let report = self.reporter();
        let complain = move |problem| report(QueuedReport::news(Report::Trouble(problem)));
        self.writer
            .get_or_insert_with(|| Writer::start(complain))
            .write(writing);
    }

    fn log(&mut self, scale: DeviceId, work: LogWork) -> Vec<QueuedReport> {
        let report = self.reporter();
        let logs = self.logs.get_or_insert_with(|| LogThread::start(report));
        match logs.post(scale, work) {
            Some(problem) => vec![QueuedReport::news(Report::Trouble(problem))],
            None => Vec::new(),
        }
    }
}
