//! The conductor on a thread of its own, so that shows and links go on whatever the window does.

use std::{collections::HashMap, sync::Arc, thread::JoinHandle, time::Duration};

use super::{Action, Engine, Moment, Order, Playable, Report, weight_log::WeightLog};
use crate::{
    bus::{BusThread, Clock, Event, Queue, Queued, port::Transport},
    ids::{BusId, DeviceId},
    problem::Problem,
    project::Project,
};

/// Routine traffic wakes nobody, and the wall clock can jump, so no wait is longer.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

enum Input {
    Order(Order),
    /// The number tells a bus's thread from an earlier one that is still closing.
    Event(BusId, u64, Event),
    Quit,
}

impl Queued for Input {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Event(_, thread, event), Self::Event(_, other, older)) => thread == other && event.supersedes(older),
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

/// Dropping it closes every port, waiting at most a second for a stuck one.
pub struct EngineThread {
    input: Queue<Input>,
    reports: Queue<Report>,
    thread: Option<JoinHandle<()>>,
}

impl EngineThread {
    /// `wake` is called when there are reports that a person would see.
    pub fn start(project: Arc<Project>, wake: impl Fn() + Send + 'static) -> Self {
        let (input, reports) = (Queue::default(), Queue::default());
        let hub = EngineLoop {
            engine: Engine::new(project, Moment::real()),
            input: input.clone(),
            reports: reports.clone(),
            buses: HashMap::new(),
            threads_started: 0,
            logs: HashMap::new(),
            has_news: false,
        };
        let thread = std::thread::Builder::new().name("engine".into()).spawn(move || hub.run(wake));
        let thread = thread.inspect_err(|error| {
            reports
                .post(Report::Trouble(Problem::new(format!("Nothing can be sent ({error})."), "Close some programs.")));
        });
        Self { input, reports, thread: thread.ok() }
    }

    pub fn order(&self, order: Order) {
        if !self.input.post(Input::Order(order)) {
            self.reports.post(Report::Trouble(overloaded()));
        }
    }

    /// Everything reported, after waiting up to `patience` for the first report.
    pub fn reports(&self, patience: Duration) -> impl Iterator<Item = Report> + use<> {
        self.reports.collect(patience).into_iter()
    }
}

impl Drop for EngineThread {
    fn drop(&mut self) {
        if let (true, Some(thread)) = (self.input.post(Input::Quit), self.thread.take()) {
            _ = thread.join();
        }
    }
}

fn overloaded() -> Problem {
    Problem::new("Too much is waiting to be sent, so the last command was dropped.", "Wait, then try again.")
}

struct EngineLoop {
    engine: Engine,
    input: Queue<Input>,
    reports: Queue<Report>,
    buses: HashMap<BusId, (u64, BusThread)>,
    threads_started: u64,
    logs: HashMap<DeviceId, WeightLog>,
    has_news: bool,
}

impl EngineLoop {
    fn run(mut self, wake: impl Fn()) {
        let mut next = Duration::ZERO;
        loop {
            for input in self.input.collect(next.saturating_sub(Clock::Real.now()).min(LONGEST_WAIT)) {
                match input {
                    Input::Quit => return BusThread::close(self.buses.into_values().map(|(_, bus)| bus).collect()),
                    Input::Order(Order::Log(scale, request)) => self.set_log(scale, request),
                    Input::Order(order) => {
                        // A tick after each order keeps what is sent in the order in which it was asked for.
                        self.engine.order(order);
                        self.tick();
                    }
                    Input::Event(bus, thread, event) => self.event(bus, thread, event),
                }
            }
            next = self.tick();
            if std::mem::take(&mut self.has_news) {
                wake();
            }
        }
    }

    fn tell(&mut self, report: Report, is_news: bool) {
        self.reports.post(report);
        self.has_news |= is_news;
    }

    fn set_log(&mut self, scale: DeviceId, request: Option<super::LogRequest>) {
        self.logs.remove(&scale);
        let path = request.as_ref().map(|request| request.path.clone());
        match request.map(WeightLog::open) {
            Some(Ok(log)) => _ = self.logs.insert(scale, log),
            Some(Err(problem)) => self.tell(Report::Trouble(problem), true),
            None => {}
        }
        self.tell(Report::Logging(scale, path.filter(|_| self.logs.contains_key(&scale))), true);
    }

    fn event(&mut self, bus: BusId, thread: u64, event: Event) {
        if self.buses.get(&bus).is_none_or(|(current, _)| *current != thread) {
            return;
        }
        if let Event::Scale(scale, weighing) = &event
            && let Some(Err(problem)) = self.logs.get_mut(scale).map(|log| log.add(weighing, Moment::real()))
        {
            self.tell(Report::Trouble(problem.about("Logging has stopped")), true);
            self.set_log(*scale, None);
        }
        self.engine.event(bus, event);
    }

    fn tick(&mut self) -> Duration {
        let next = self.engine.tick(Moment::real());
        for action in self.engine.actions() {
            match action {
                Action::Open { bus, port, usb, plan } => {
                    self.threads_started += 1;
                    let (input, thread) = (self.input.clone(), self.threads_started);
                    let sink = Arc::new(move |event| _ = input.post(Input::Event(bus, thread, event)));
                    self.buses.insert(bus, (thread, BusThread::start(Transport::named(&port, usb, &plan), plan, sink)));
                }
                Action::Close(bus) => {
                    BusThread::close(self.buses.remove(&bus).map(|(_, bus)| bus).into_iter().collect())
                }
                Action::Ask(bus, request) => {
                    if self.buses.get(&bus).is_some_and(|(_, bus)| !bus.ask(request)) {
                        self.tell(Report::Trouble(overloaded()), true);
                    }
                }
                Action::Tell(report, is_news) => self.tell(report, is_news),
            }
        }
        next
    }
}
