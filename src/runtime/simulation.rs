//! The real engine and workers on a virtual clock, with simulated devices. Each bus has its own time, as its thread
//! would.

use std::{
    cell::RefCell,
    collections::{BTreeMap, VecDeque},
    rc::Rc,
    sync::{Arc, mpsc},
    time::Duration,
};

use jiff::{Timestamp, ZonedDateTime, tz::TimeZone};

use super::{
    Running,
    call::{Call, Handle},
    host::{Host, Runtime, Workers},
    logs::{LogWork, Logs},
    resume::{Memory, Writing},
};
use crate::{
    bus::{
        Clock, Event, Plan, Request, Worker,
        port::{SharedWire, Transport},
    },
    engine::{LiveState, Moment, Order, QueuedReport, Report},
    ids::{BusId, DeviceId},
    project::{Bus, Project},
};

/// Monday 4 January 2027 at 08:00 UTC.
const USUAL_START: Timestamp = Timestamp::constant(1_799_049_600, 0);

struct SimulatedBus {
    worker: Worker,
    clock: Clock,
    due: Duration,
    inbox: mpsc::Receiver<(Duration, Event)>,
    events: VecDeque<(Duration, Event)>,
}

struct SimulatedWorkers {
    /// The moment at which `now` was zero.
    start: Moment,
    now: Duration,
    /// How far the wall clock has been put forward.
    ahead: Duration,
    running: BTreeMap<BusId, SimulatedBus>,
    wires: BTreeMap<BusId, SharedWire>,
    by_port: BTreeMap<String, SharedWire>,
    logs: Logs,
}

impl SimulatedWorkers {
    fn new(start: Moment) -> Self {
        Self {
            start,
            now: Duration::ZERO,
            ahead: Duration::ZERO,
            running: BTreeMap::new(),
            wires: BTreeMap::new(),
            by_port: BTreeMap::new(),
            logs: Logs::default(),
        }
    }

    fn moment(&self) -> Moment {
        let mut moment = self.start.at(self.now + self.ahead);
        moment.now = self.now;
        moment
    }
}

impl Workers for SimulatedWorkers {
    fn open(&mut self, bus: &Bus, plan: Plan, _: Option<Transport>) {
        let wire = self
            .by_port
            .get(&bus.port)
            .or(self.wires.get(&bus.id))
            .cloned();
        let wire = wire.unwrap_or_else(|| SharedWire::of(&plan));
        self.wires.insert(bus.id, wire.clone());
        let clock = Clock::new_virtual();
        let (sender, inbox) = mpsc::channel();
        clock.wait_until(self.now);
        let time = clock.clone();
        let sink = Arc::new(move |event| _ = sender.send((time.now(), event)));
        let worker = Worker::new(Transport::Simulated(wire), plan, clock.clone(), sink);
        self.running.insert(
            bus.id,
            SimulatedBus {
                worker,
                clock,
                due: self.now,
                inbox,
                events: VecDeque::new(),
            },
        );
    }

    fn close(&mut self, bus: BusId) {
        if let Some(running) = self.running.remove(&bus) {
            running.worker.finish();
        }
    }

    fn ask(&mut self, bus: BusId, request: Request) -> bool {
        if let Some(running) = self.running.get_mut(&bus) {
            running.clock.wait_until(self.now);
            running.worker.take(request);
            running.due = running.clock.now();
        }
        true
    }

    fn write(&mut self, writing: Writing) {
        _ = writing.write();
    }

    fn log(&mut self, scale: DeviceId, work: LogWork) -> Vec<QueuedReport> {
        self.logs.take(scale, work)
    }
}

pub struct Simulation {
    host: Host<SimulatedWorkers>,
    due: Duration,
}

impl Simulation {
    /// Starts on a Monday morning in UTC.
    pub fn new(project: Arc<Project>) -> Self {
        Self::starting_at(project, &ZonedDateTime::new(USUAL_START, TimeZone::UTC))
    }

    /// Runs from `start`, in its time zone.
    pub fn starting_at(project: Arc<Project>, start: &ZonedDateTime) -> Self {
        let moment = Moment::new(Duration::ZERO, start);
        Self {
            host: Host::new(project, SimulatedWorkers::new(moment), moment),
            due: Duration::ZERO,
        }
    }

    /// Ends the engine and starts another, as opening a project does. Time and plugged-in devices go on.
    pub fn restart(&mut self, project: Arc<Project>) {
        self.host.quit(self.moment());
        self.replace_engine(project);
    }

    /// Starts the same project again, as after `kill -9`: the old engine gets no last word, and every
    /// device stays as it was.
    pub fn crash(&mut self) {
        let wires = std::mem::take(&mut self.host.workers.wires);
        self.replace_engine(self.host.project());
        self.host.workers.wires = wires;
    }

    pub fn remember(&mut self, memory: Memory) {
        self.host.remember(memory);
        self.due = self.host.settle(self.moment());
    }

    fn replace_engine(&mut self, project: Arc<Project>) {
        let moment = self.moment();
        let old = &mut self.host.workers;
        let workers = SimulatedWorkers {
            now: old.now,
            ahead: old.ahead,
            by_port: std::mem::take(&mut old.by_port),
            ..SimulatedWorkers::new(old.start)
        };
        self.host = Host::new(project, workers, moment);
        self.due = moment.now;
    }

    /// Puts devices on a port of this name. Any other port has those that its plan lists.
    pub fn plug_in(&mut self, port: &str, wire: SharedWire) {
        self.host.workers.by_port.insert(port.into(), wire);
    }

    /// The wire of a bus that has been connected.
    pub fn wire(&self, bus: BusId) -> Option<&SharedWire> {
        self.host.workers.wires.get(&bus)
    }

    pub fn wires(&self) -> impl Iterator<Item = &SharedWire> {
        self.host.workers.wires.values()
    }

    pub fn moment(&self) -> Moment {
        self.host.workers.moment()
    }

    pub fn live(&self) -> &LiveState {
        self.host.engine.live()
    }

    pub fn order(&mut self, order: Order) {
        self.host.order(order, self.moment());
        self.due = self.host.settle(self.moment());
    }

    pub fn call(&mut self, call: Call) {
        self.host.call(call, self.moment());
        self.due = self.host.settle(self.moment());
    }

    pub fn put_clock_forward(&mut self, time: Duration) {
        self.host.workers.ahead += time;
    }

    /// Lets time pass with nothing done, as when the computer sleeps.
    pub fn sleep(&mut self, time: Duration) {
        self.host.workers.now += time;
    }

    pub fn take_reports(&mut self) -> Vec<QueuedReport> {
        std::mem::take(&mut self.host.reports)
    }

    /// Goes to the next thing that happens, and does it. Returns false if it has come to `end` first.
    pub fn step(&mut self, end: Duration) -> bool {
        let workers = &mut self.host.workers;
        let mut next = self.due;
        for running in workers.running.values_mut() {
            running.events.extend(running.inbox.try_iter());
            next = next.min(running.events.front().map_or(running.due, |(at, _)| *at));
        }
        workers.now = workers.now.max(next.min(end));
        if next > end {
            return false;
        }
        let now = workers.now;
        let mut arrived = Vec::new();
        for (&bus, running) in &mut workers.running {
            while let Some((_, event)) = running.events.pop_front_if(|(at, _)| *at <= now) {
                arrived.push((bus, event));
            }
        }
        if !arrived.is_empty() || self.due <= now {
            let moment = self.moment();
            for (bus, event) in arrived {
                self.host.event(bus, event, moment);
            }
            self.due = self.host.settle(moment);
        }
        for running in self
            .host
            .workers
            .running
            .values_mut()
            .filter(|running| running.due <= now)
        {
            running.clock.wait_until(now);
            running.due = running.worker.step().max(running.clock.now());
        }
        true
    }
}

impl Runtime for Rc<RefCell<Simulation>> {
    fn order(&self, order: Order) {
        self.borrow_mut().order(order);
    }

    fn call(&self, call: Call) {
        self.borrow_mut().call(call);
    }

    fn reports(&self) -> Vec<Report> {
        self.borrow_mut()
            .take_reports()
            .into_iter()
            .map(|queued| queued.report)
            .collect()
    }

    fn handle(&self) -> Option<Handle> {
        None
    }

    fn wall_clock(&self) -> Timestamp {
        self.borrow().moment().wall
    }

    fn remember(&self, memory: Memory) {
        self.borrow_mut().remember(memory);
    }
}
