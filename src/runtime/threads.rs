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
    resume::{Memory, Writing},
    resume_writer::Writer,
    session_end::ExitTask,
    sources::{Run, Sources},
};
use crate::{
    bus::{BusThread, Clock, Event, Plan, Queue, Queued, Request, port::Transport},
    engine::{Order, Playable, Report},
    ids::{BusId, DeviceId},
    problem::Problem,
    project::{Bus, Project},
    sources::SourceReading,
};

/// Routine traffic wakes nobody, and the wall clock can jump, so no wait is longer.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

enum Input {
    Order(Order),
    /// The number tells a bus's thread from an earlier one that is still closing.
    Event(BusId, u64, Event),
    Reading(Run, SourceReading),
    Call(Call),
    Remember(Option<Memory>),
    /// From a thread that writes files, with whether it is news.
    Report(Report, bool),
    Quit,
}

impl Queued for Input {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Event(_, thread, event), Self::Event(_, other, older)) => {
                thread == other && event.supersedes(older)
            }
            (Self::Reading(run, _), Self::Reading(other, _)) => run == other,
            (
                Self::Order(Order::Send(to, Playable::Stroke(_))),
                Self::Order(Order::Send(before, Playable::Stroke(_))),
            ) => to == before,
            _ => false,
        }
    }

    fn is_expendable(&self) -> bool {
        matches!(self, Self::Event(.., event) if event.is_expendable())
    }

    fn can_wait(&self) -> bool {
        matches!(self, Self::Event(.., Event::Traffic(entry)) if entry.routine)
    }
}

/// Dropping it closes every port, waiting at most two seconds for a stuck one.
pub struct EngineThread {
    input: Queue<Input>,
    reports: Queue<Report>,
    has_ended: Arc<AtomicBool>,
    _quit: ExitTask,
}

/// However the thread ends, nobody is left waiting for a call.
struct Ending(Arc<AtomicBool>, Queue<Input>);

impl Drop for Ending {
    fn drop(&mut self) {
        self.0.store(true, Ordering::SeqCst);
        self.1.collect(Duration::ZERO);
    }
}

impl EngineThread {
    /// `wake` is called when there are reports that a person would see.
    pub fn start(project: Arc<Project>, wake: impl Fn() + Send + 'static) -> Self {
        let (input, reports) = (Queue::default(), Queue::default());
        let readings = input.clone();
        let sources = Sources::new(project.clone(), move |run, reading| {
            _ = readings.post(Input::Reading(run, reading))
        });
        let workers = Threads {
            input: input.clone(),
            open: HashMap::new(),
            closing: Vec::new(),
            started: 0,
            writer: None,
            logs: None,
        };
        let (host, outbox) = (Host::new(project, workers, real_moment()), reports.clone());
        let has_ended = Arc::<AtomicBool>::default();
        let ending = Ending(has_ended.clone(), input.clone());
        let thread = std::thread::Builder::new()
            .name("engine".into())
            .spawn(move || {
                let _ending = ending;
                run(host, sources, &outbox, wake);
            });
        let thread = thread.inspect_err(|error| {
            reports.post(Report::Trouble(Problem::new(
                format!("Nothing can be sent ({error})."),
                "Close some programs.",
            )));
        });
        let inbox = input.clone();
        let quit = ExitTask::new(move || {
            if let Ok(thread) = thread
                && inbox.post(Input::Quit)
            {
                _ = thread.join();
            }
        });
        Self {
            input,
            reports,
            has_ended,
            _quit: quit,
        }
    }

    /// Everything reported, after waiting up to `patience` for the first report.
    pub fn await_reports(&self, patience: Duration) -> Vec<Report> {
        self.reports.collect(patience).into()
    }
}

impl Runtime for EngineThread {
    fn order(&self, order: Order) {
        if !self.input.post(Input::Order(order)) {
            self.reports.post(Report::Trouble(overloaded()));
        }
    }

    fn reports(&self) -> Vec<Report> {
        self.await_reports(Duration::ZERO)
    }

    fn handle(&self) -> Option<Handle> {
        let (input, has_ended) = (self.input.clone(), self.has_ended.clone());
        Some(Handle(Arc::new(move |call| {
            input.post(Input::Call(call));
            if has_ended.load(Ordering::SeqCst) {
                input.collect(Duration::ZERO);
            }
        })))
    }

    fn wall_clock(&self) -> Timestamp {
        Timestamp::now()
    }

    fn remember(&self, memory: Option<Memory>) {
        self.input.post(Input::Remember(memory));
    }
}

fn run(mut host: Host<Threads>, mut sources: Sources, reports: &Queue<Report>, wake: impl Fn()) {
    let mut next = Duration::ZERO;
    loop {
        for input in host
            .workers
            .input
            .collect(next.saturating_sub(Clock::Real.now()).min(LONGEST_WAIT))
        {
            match input {
                Input::Quit => {
                    host.quit(real_moment());
                    return host.workers.finish_closing();
                }
                Input::Call(call) => host.call(call, real_moment()),
                Input::Remember(memory) => host.remember(memory),
                Input::Report(report, is_news) => host.report(report, is_news),
                Input::Order(order) => {
                    sources.order(order, &mut host, real_moment());
                    host.tick(real_moment());
                }
                Input::Reading(run, reading) => {
                    sources.take(run, reading, &mut host, real_moment())
                }
                Input::Event(bus, thread, event) => {
                    if host
                        .workers
                        .open
                        .get(&bus)
                        .is_some_and(|(current, _)| *current == thread)
                    {
                        host.event(bus, event, real_moment());
                    }
                }
            }
        }
        next = host.settle(real_moment());
        host.workers.finish_closing();
        let mut has_news = false;
        for (report, is_news) in host.reports.drain(..) {
            reports.post(report);
            has_news |= is_news;
        }
        if has_news {
            wake();
        }
    }
}

struct Threads {
    input: Queue<Input>,
    open: HashMap<BusId, (u64, BusThread)>,
    /// They close side by side.
    closing: Vec<BusThread>,
    started: u64,
    writer: Option<Writer>,
    logs: Option<LogThread>,
}

impl Threads {
    fn finish_closing(&mut self) {
        BusThread::close(std::mem::take(&mut self.closing));
    }
}

impl Workers for Threads {
    fn open(&mut self, bus: &Bus, plan: Plan, transport: Option<Transport>) {
        self.finish_closing();
        self.started += 1;
        let (input, id, thread) = (self.input.clone(), bus.id, self.started);
        let sink = Arc::new(move |event| _ = input.post(Input::Event(id, thread, event)));
        let transport =
            transport.unwrap_or_else(|| Transport::named(&bus.port, bus.usb.clone(), &plan));
        self.open
            .insert(id, (thread, BusThread::start(transport, plan, sink)));
    }

    fn close(&mut self, bus: BusId) {
        self.closing
            .extend(self.open.remove(&bus).map(|(_, thread)| thread));
    }

    fn ask(&mut self, bus: BusId, request: Request) -> bool {
        self.open
            .get(&bus)
            .is_none_or(|(_, thread)| thread.ask(request))
    }

    fn wall_clock(&self) -> Timestamp {
        Timestamp::now()
    }

    fn write(&mut self, writing: Writing) {
        let input = self.input.clone();
        let start = || {
            Writer::start(move |problem| {
                _ = input.post(Input::Report(Report::Trouble(problem), true))
            })
        };
        self.writer.get_or_insert_with(start).write(writing);
    }

    fn log(&mut self, scale: DeviceId, work: LogWork) -> Vec<(Report, bool)> {
        let input = self.input.clone();
        let start = || {
            LogThread::start(move |report, is_news| _ = input.post(Input::Report(report, is_news)))
        };
        Vec::from_iter(
            self.logs
                .get_or_insert_with(start)
                .post(scale, work)
                .map(|it| (Report::Trouble(it), true)),
        )
    }
}
