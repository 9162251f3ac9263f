//! Carries out what the engine decides.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use jiff::Timestamp;

use super::{
    call::{Call, Handle, Heard, Running},
    guests::Guests,
    logs::LogWork,
    resume::{Keeper, Memory, Writing},
};
use crate::{
    bus::{Clock, Event, Link, Plan, Request, port::Transport},
    engine::{Action, Engine, LiveState, Moment, Order, Report},
    ids::{BusId, DeviceId},
    problem::{Problem, Result},
    project::{Bus, Device, LogRequest, Project},
};

/// A running engine, as the window sees it.
pub trait Runtime {
    fn order(&self, order: Order);
    /// Everything reported since the last call.
    fn reports(&self) -> Vec<Report>;
    /// `None` for an engine that has no thread of its own.
    fn handle(&self) -> Option<Handle>;
    fn wall_clock(&self) -> Timestamp;
    /// Keeps what is playing in `memory` from now on. With none, what was kept is forgotten.
    fn remember(&self, memory: Option<Memory>);

    /// Plays what `memory` holds for `project`, and goes on remembering there. Returns what was resumed, in words.
    fn resume(&self, memory: Memory, project: &Project) -> Option<String> {
        let resumed = memory
            .recall(project, self.wall_clock())
            .unwrap_or_default();
        let words = resumed.words();
        for order in resumed.orders {
            self.order(order);
        }
        self.remember(Some(memory));
        words
    }
}

pub fn real_moment() -> Moment {
    Moment::new(Clock::Real.now(), &jiff::ZonedDateTime::now())
}

pub(super) fn overloaded() -> Problem {
    Problem::new(
        "Too much is waiting to be sent, so the last command was dropped.",
        "Wait, then try again.",
    )
}

/// A waiting call has deadlines of its own, so it is run at least this often.
const CALL_SPACING: Duration = Duration::from_secs(1);

/// One worker for each open bus, and the rest of the world.
pub(super) trait Workers {
    fn open(&mut self, bus: &Bus, plan: Plan, transport: Option<Transport>);
    fn close(&mut self, bus: BusId);
    /// Returns false if too much is waiting already.
    fn ask(&mut self, bus: BusId, request: Request) -> bool;
    fn wall_clock(&self) -> Timestamp;
    /// Must not keep the engine waiting for a disk.
    fn write(&mut self, writing: Writing);
    /// Nor must this. Returns the reports that it has at once, and gives later ones to [`Host::report`].
    fn log(&mut self, scale: DeviceId, work: LogWork) -> Vec<(Report, bool)>;
}

pub(super) struct Host<W> {
    pub engine: Engine,
    pub workers: W,
    /// Each with whether a person would see the difference.
    pub reports: Vec<(Report, bool)>,
    logs: BTreeMap<DeviceId, LogRequest>,
    guests: Guests,
    /// Those that wait.
    calls: Vec<Call>,
    heard: Heard,
    keeper: Option<Keeper>,
}

impl<W: Workers> Host<W> {
    pub fn new(project: Arc<Project>, workers: W, moment: Moment) -> Self {
        let (reports, logs, calls, heard, keeper) = Default::default();
        let guests = Guests::new(project.clone());
        Self {
            engine: Engine::new(project, moment),
            workers,
            reports,
            logs,
            guests,
            calls,
            heard,
            keeper,
        }
    }

    /// Call [`Self::tick`] after each, so that things are sent in the order in which they were asked for.
    pub fn order(&mut self, order: Order, moment: Moment) {
        match order {
            Order::Log(scale, request) => {
                self.log(scale, request.map_or(LogWork::End, LogWork::Start))
            }
            Order::ResumeLog(scale, request) => self.log(scale, LogWork::Resume(request)),
            Order::Project(project) => {
                self.guests.follow(project);
                self.engine.order(Order::Project(self.project()), moment);
            }
            order => self.engine.order(order, moment),
        }
    }

    pub fn call(&mut self, mut call: Call, moment: Moment) {
        if !call(self, moment) {
            self.calls.push(call);
        }
    }

    pub fn remember(&mut self, memory: Option<Memory>) {
        let old = std::mem::replace(&mut self.keeper, memory.map(Keeper::new));
        if let (Some(old), None) = (old, &self.keeper) {
            self.workers.write(old.forget());
        }
    }

    /// Has what is playing written if that is due by `limit`. Returns when to call again.
    fn keep(&mut self, now: Duration, limit: Duration) -> Duration {
        let Some(keeper) = &mut self.keeper else {
            return Duration::MAX;
        };
        let wall = self.workers.wall_clock();
        let due = keeper.due(now, wall);
        if due > limit {
            return due;
        }
        let logs = self
            .logs
            .iter()
            .map(|(&scale, request)| (scale, request.clone()))
            .collect();
        if let Some(writing) = keeper.look(&self.engine, self.guests.own(), logs, (now, wall)) {
            self.workers.write(writing);
        }
        Duration::MAX
    }

    /// Closes every port. What was playing until now is what will be resumed.
    pub fn quit(&mut self, moment: Moment) {
        self.keep(moment.now, Duration::MAX);
        self.keeper = None;
        self.calls.clear();
        self.carry_out(Order::DisconnectAll, moment);
    }

    /// Like [`Self::tick`], for when every event that has arrived has been taken.
    pub fn settle(&mut self, moment: Moment) -> Duration {
        if self.guests.drop_unused(self.engine.live(), moment.now) {
            self.engine.order(Order::Project(self.project()), moment);
        }
        let mut next = self.tick(moment);
        for call in std::mem::take(&mut self.calls) {
            self.call(call, moment);
        }
        self.heard.forget_answers();
        if !self.calls.is_empty() {
            next = next.min(moment.now + CALL_SPACING);
        }
        next.min(self.keep(moment.now, moment.now))
    }

    fn log(&mut self, scale: DeviceId, work: LogWork) {
        // Known at once, so that a slow disk does not drop it from what is resumed.
        if let LogWork::Start(request) | LogWork::Resume(request) = &work {
            self.note_log(scale, Some(request));
        }
        for (report, is_news) in self.workers.log(scale, work) {
            self.report(report, is_news);
        }
    }

    fn note_log(&mut self, scale: DeviceId, request: Option<&LogRequest>) {
        let before = match request {
            Some(request) => self.logs.insert(scale, request.clone()),
            None => self.logs.remove(&scale),
        };
        if let (Some(keeper), true) = (&mut self.keeper, before.as_ref() != request) {
            keeper.note_change();
        }
    }

    pub fn report(&mut self, report: Report, is_news: bool) {
        match (&report, &mut self.keeper) {
            (Report::Logging(scale, state), _) => {
                self.note_log(*scale, state.as_ref().map(|state| &state.request))
            }
            (Report::Claims(_) | Report::Playing(_), Some(keeper)) => keeper.note_change(),
            _ => {}
        }
        self.reports.push((report, is_news));
    }

    pub fn event(&mut self, bus: BusId, event: Event, moment: Moment) {
        if let Event::Scale(scale, weighing) = &event
            && self.logs.contains_key(scale)
        {
            self.log(*scale, LogWork::Add(weighing.clone(), moment));
        }
        self.heard.note(bus, &event);
        if !matches!(event, Event::Mark(_)) {
            self.engine.event(bus, event);
        }
    }

    /// Returns when to call again.
    pub fn tick(&mut self, moment: Moment) -> Duration {
        let next = self.engine.tick(moment);
        for action in self.engine.actions() {
            match action {
                Action::Open(bus, plan, transport) => {
                    // A call that comes before the worker's first word must not take the port for closed.
                    self.engine.event(bus.id, Event::Link(Link::Opening));
                    self.workers.open(&bus, plan, transport);
                }
                Action::Close(bus) => self.workers.close(bus),
                Action::Ask(bus, request) => {
                    if !self.workers.ask(bus, request) {
                        self.reports.push((Report::Trouble(overloaded()), true));
                    }
                }
                Action::Tell(report, is_news) => self.report(report, is_news),
            }
        }
        next
    }
}

impl<W: Workers> Running for Host<W> {
    fn project(&self) -> Arc<Project> {
        self.guests.project.clone()
    }

    fn live(&self) -> &LiveState {
        self.engine.live()
    }

    fn carry_out(&mut self, order: Order, moment: Moment) {
        self.order(order, moment);
        self.tick(moment);
    }

    fn add_guest(&mut self, device: Device, moment: Moment) -> Result<DeviceId> {
        let id = self.guests.add(device, moment.now)?;
        self.engine.order(Order::Project(self.project()), moment);
        self.tick(moment);
        Ok(id)
    }

    fn keep_guest(&mut self, id: DeviceId, moment: Moment) {
        self.guests.keep(id, moment.now);
    }

    fn is_guest(&self, id: DeviceId) -> bool {
        self.guests.own().device(id).is_none()
    }

    fn heard(&mut self) -> &mut Heard {
        &mut self.heard
    }
}
