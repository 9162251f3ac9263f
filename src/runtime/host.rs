//! Carries out what the engine decides.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use jiff::Timestamp;

use super::{
    call::{Call, Handle, Running},
    logs::LogWork,
    resume::{Memory, PlayingWatcher, Resumed, Writing},
    script_devices::ScriptDevices,
};
use crate::{
    bus::{Answer, Clock, Event, Job, Link, Plan, Request, port::Transport},
    engine::{Engine, Instruction, LiveState, Moment, Order, QueuedReport, Report},
    ids::{BusId, DeviceId},
    problem::{Problem, Result},
    project::{Bus, Device, LogRequest, Project},
};

/// A running engine, as the window sees it.
pub trait Runtime {
    fn order(&self, order: Order);
    fn call(&self, call: Call);
    /// Everything reported since this was last called.
    fn reports(&self) -> Vec<Report>;
    /// `None` for an engine that has no thread of its own.
    fn handle(&self) -> Option<Handle>;
    fn wall_clock(&self) -> Timestamp;
    /// Keeps what is playing in `memory` from now on.
    fn remember(&self, memory: Memory);

    /// Plays what `memory` holds for `project`, and goes on remembering there. Returns what was resumed, in words.
    fn resume(&self, memory: Memory, project: &Project) -> Result<Option<String>> {
        let resumed = Resumed::from_memory(&memory, project, self.wall_clock());
        let words = resumed.map(|resumed| {
            let words = resumed.words();
            for order in resumed.orders {
                self.order(order);
            }
            words
        });
        self.remember(memory);
        words
    }
}

#[expect(
    clippy::disallowed_methods,
    reason = "This is where the wall clock is read."
)]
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

/// What does the engine's I/O: a worker for each open bus, and the writers of files.
pub(super) trait Workers {
    fn open(&mut self, bus: &Bus, plan: Plan, transport: Option<Transport>);
    fn close(&mut self, bus: BusId);
    /// Returns false if too much is waiting already.
    fn ask(&mut self, bus: BusId, request: Request) -> bool;
    /// Must not keep the engine waiting for a disk.
    fn write(&mut self, writing: Writing);
    /// Nor must this. Returns the reports that it has at once, and gives later ones to [`Host::report`].
    fn log(&mut self, scale: DeviceId, work: LogWork) -> Vec<QueuedReport>;
}

struct FinishedJob {
    bus: BusId,
    job: Job,
    answer: Result<Answer>,
}

pub(super) struct Host<W> {
    pub engine: Engine,
    pub workers: W,
    pub reports: Vec<QueuedReport>,
    logs: BTreeMap<DeviceId, LogRequest>,
    script_devices: ScriptDevices,
    /// The calls that have not finished yet.
    calls: Vec<Call>,
    /// The jobs that have finished since the calls were last run.
    finished_jobs: Vec<FinishedJob>,
    watcher: Option<PlayingWatcher>,
}

impl<W: Workers> Host<W> {
    pub fn new(project: Arc<Project>, workers: W, moment: Moment) -> Self {
        Self {
            engine: Engine::new(project.clone(), moment),
            workers,
            reports: Vec::new(),
            logs: BTreeMap::new(),
            script_devices: ScriptDevices::new(project),
            calls: Vec::new(),
            finished_jobs: Vec::new(),
            watcher: None,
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
                self.script_devices.follow(project);
                self.engine.order(Order::Project(self.project()), moment);
            }
            order => self.engine.order(order, moment),
        }
    }

    pub fn call(&mut self, mut call: Call, moment: Moment) {
        let is_finished = call(self, moment);
        if !is_finished {
            self.calls.push(call);
        }
    }

    pub fn remember(&mut self, memory: Memory) {
        self.watcher = Some(PlayingWatcher::new(memory));
    }

    /// Has what is playing written if that is due by `limit`. Returns when to call again.
    fn record_playing(&mut self, moment: Moment, limit: Duration) -> Duration {
        let Some(watcher) = &mut self.watcher else {
            return Duration::MAX;
        };
        let due = watcher.due(moment);
        if due > limit {
            return due;
        }
        let project = self.script_devices.own_project();
        if let Some(writing) = watcher.look(&self.engine, project, &self.logs, moment) {
            self.workers.write(writing);
        }
        Duration::MAX
    }

    /// Closes every port. What was playing until now is what will be resumed.
    pub fn quit(&mut self, moment: Moment) {
        self.record_playing(moment, Duration::MAX);
        self.watcher = None;
        self.calls.clear();
        self.carry_out(Order::DisconnectAll, moment);
    }

    /// Like [`Self::tick`], for when every event that has arrived has been taken.
    pub fn settle(&mut self, moment: Moment) -> Duration {
        if self
            .script_devices
            .drop_unused(self.engine.live(), moment.now)
        {
            self.engine.order(Order::Project(self.project()), moment);
        }
        let mut next = self.tick(moment);
        for call in std::mem::take(&mut self.calls) {
            self.call(call, moment);
        }
        self.finished_jobs.clear();
        if !self.calls.is_empty() {
            next = next.min(moment.now + CALL_SPACING);
        }
        next.min(self.record_playing(moment, moment.now))
    }

    fn log(&mut self, scale: DeviceId, work: LogWork) {
        // Known at once, so that a slow disk does not drop it from what is resumed.
        if let LogWork::Start(request) | LogWork::Resume(request) = &work {
            self.note_log(scale, Some(request));
        }
        for report in self.workers.log(scale, work) {
            self.report(report);
        }
    }

    fn note_log(&mut self, scale: DeviceId, request: Option<&LogRequest>) {
        let before = match request {
            Some(request) => self.logs.insert(scale, request.clone()),
            None => self.logs.remove(&scale),
        };
        if before.as_ref() != request {
            self.note_playing_changed();
        }
    }

    fn note_playing_changed(&mut self) {
        if let Some(watcher) = &mut self.watcher {
            watcher.note_change();
        }
    }

    pub fn report(&mut self, queued: QueuedReport) {
        match &queued.report {
            Report::Logging(scale, state) => {
                self.note_log(*scale, state.as_ref().map(|state| &state.request))
            }
            Report::Claims(_) | Report::Playing(_) => self.note_playing_changed(),
            _ => {}
        }
        self.reports.push(queued);
    }

    pub fn event(&mut self, bus: BusId, event: Event, moment: Moment) {
        match &event {
            Event::Scale(scale, weighing) if self.logs.contains_key(scale) => {
                self.log(*scale, LogWork::Add(weighing.clone(), moment));
            }
            Event::Finished(job, answer) => {
                self.finished_jobs.push(FinishedJob {
                    bus,
                    job: job.clone(),
                    answer: answer.clone(),
                });
            }
            _ => {}
        }
        self.engine.event(bus, event);
    }

    /// Returns when to call again.
    pub fn tick(&mut self, moment: Moment) -> Duration {
        let next = self.engine.tick(moment);
        for instruction in self.engine.instructions() {
            match instruction {
                Instruction::Open {
                    bus,
                    plan,
                    transport,
                } => {
                    // A call that comes before the worker's first word must not take the port for closed.
                    self.engine.event(bus.id, Event::Link(Link::Opening));
                    self.workers.open(&bus, plan, transport);
                }
                Instruction::Close(bus) => self.workers.close(bus),
                Instruction::Ask(bus, request) => {
                    if !self.workers.ask(bus, request) {
                        self.report(QueuedReport::news(Report::Trouble(overloaded())));
                    }
                }
                Instruction::Tell(report) => self.report(report),
            }
        }
        next
    }
}

impl<W: Workers> Running for Host<W> {
    fn project(&self) -> Arc<Project> {
        self.script_devices.project.clone()
    }

    fn live(&self) -> &LiveState {
        self.engine.live()
    }

    fn carry_out(&mut self, order: Order, moment: Moment) {
        self.order(order, moment);
        self.tick(moment);
    }

    fn add_script_device(&mut self, device: Device, moment: Moment) -> Result<DeviceId> {
        let id = self.script_devices.add(device, moment.now)?;
        self.engine.order(Order::Project(self.project()), moment);
        self.tick(moment);
        Ok(id)
    }

    fn note_use(&mut self, id: DeviceId, moment: Moment) {
        self.script_devices.note_use(id, moment.now);
    }

    fn take_answer(&mut self, bus: BusId, job: &Job) -> Option<Result<Answer>> {
        let index = self
            .finished_jobs
            .iter()
            .position(|finished| finished.bus == bus && finished.job == *job)?;
        Some(self.finished_jobs.remove(index).answer)
    }
}
