//! The engine and its buses on a virtual clock. Each bus has its own time, as its thread would.

use std::{
    collections::{BTreeMap, VecDeque},
    sync::{Arc, Mutex, MutexGuard},
    time::Duration,
};

use jiff::civil::{DateTime, date};
use signalbox::{
    bus::{
        Answer, BoardState, Clock, Delivery, Event, Job, Request, Worker,
        port::{SharedWire, Transport},
        traffic::{Direction, TrafficEntry},
    },
    content::Picture,
    engine::{Action, Engine, LiveState, Moment, Order, Playable, Report},
    ids::{BusId, DeviceId},
    problem::Result,
    project::Project,
    sim::{SimBoard, Wire},
};

/// A Monday morning.
const DAWN: DateTime = date(2027, 1, 4).at(8, 0, 0, 0);

struct Running {
    worker: Worker,
    clock: Clock,
    due: Duration,
    events: Arc<Mutex<VecDeque<(Duration, Event)>>>,
}

pub struct Rig {
    pub project: Arc<Project>,
    pub now: Duration,
    /// Kept only while it is `Some`.
    pub traffic: Option<Vec<TrafficEntry>>,
    pub finished: Vec<(Job, Result<Answer>)>,
    /// Reports that would have woken the window.
    pub wakes: u64,
    pub on_report: Box<dyn FnMut(&Report)>,
    engine: Engine,
    due: Duration,
    buses: BTreeMap<BusId, Running>,
    wires: BTreeMap<BusId, SharedWire>,
}

pub fn seconds(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

impl Rig {
    /// Connects every bus. No time has passed, so the wires can still be given faults.
    pub fn new(project: Project) -> Self {
        let project = Arc::new(project);
        let mut rig = Self {
            engine: Engine::new(project.clone(), Moment { now: Duration::ZERO, local: DAWN }),
            wires: project.buses.iter().map(|bus| (bus.id, SharedWire::of(&project.plan(bus)))).collect(),
            project,
            now: Duration::ZERO,
            traffic: Some(Vec::new()),
            finished: Vec::new(),
            wakes: 0,
            on_report: Box::new(|_| {}),
            due: Duration::ZERO,
            buses: BTreeMap::new(),
        };
        rig.project.clone().buses.iter().for_each(|bus| rig.order(Order::Connect(bus.id)));
        rig
    }

    pub fn live(&self) -> &LiveState {
        self.engine.live()
    }

    pub fn local(&self) -> DateTime {
        DAWN + self.now
    }

    pub fn wire(&self, bus: BusId) -> MutexGuard<'_, Wire> {
        self.wires[&bus].lock()
    }

    pub fn wire_of(&self, device: DeviceId) -> MutexGuard<'_, Wire> {
        self.wire(self.project.device(device).unwrap().bus)
    }

    /// Looks at, or meddles with, the simulated unit itself.
    pub fn unit<T>(&self, id: DeviceId, look: impl FnOnce(&mut SimBoard) -> T) -> T {
        look(self.wire_of(id).board(id.0).unwrap())
    }

    pub fn picture(&self, id: DeviceId) -> Picture {
        self.unit(id, |unit| unit.picture(self.now))
    }

    pub fn lit(&self, id: DeviceId) -> String {
        self.unit(id, |unit| unit.lights(self.now).lit.replace('_', ""))
    }

    pub fn state(&self, id: DeviceId) -> BoardState {
        self.live().board(id).cloned().unwrap_or_default()
    }

    pub fn order(&mut self, order: Order) {
        self.engine.order(order);
        self.tick();
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Project)) {
        change(Arc::make_mut(&mut self.project));
        self.order(Order::Project(self.project.clone()));
    }

    pub fn send(&mut self, to: DeviceId, act: Playable) {
        self.order(Order::Send(to.into(), act));
    }

    /// Runs until nothing is on its way to the unit, and says how its content stands.
    pub fn settle(&mut self, id: DeviceId) -> Delivery {
        self.run(0.01);
        self.until(90.0, |rig| !rig.state(id).content.is_pending() && !rig.state(id).lights_delivery.is_pending());
        self.state(id).content
    }

    pub fn job(&mut self, bus: BusId, job: Job) -> Result<Answer> {
        self.finished.clear();
        self.order(Order::Ask(bus, Request::Job(job.clone())));
        assert!(self.until(600.0, |rig| rig.finished.iter().any(|(done, _)| *done == job)), "{job:?} never ended");
        self.finished.pop().unwrap().1
    }

    /// Takes the frames that were asked for since the last call.
    pub fn sent(&mut self) -> Vec<Vec<u8>> {
        let entries = self.traffic.replace(Vec::new()).unwrap_or_default().into_iter();
        entries
            .filter(|entry| entry.direction == Direction::Sent && !entry.routine)
            .map(|entry| entry.bytes.into())
            .collect()
    }

    fn tick(&mut self) {
        self.due = self.engine.tick(Moment { now: self.now, local: self.local() });
        for action in self.engine.actions() {
            match action {
                Action::Open { bus, plan, .. } => {
                    let (clock, events) = (Clock::new_virtual(), Arc::<Mutex<VecDeque<_>>>::default());
                    clock.wait_until(self.now);
                    let (time, inbox) = (clock.clone(), events.clone());
                    let sink = Arc::new(move |event| inbox.lock().unwrap().push_back((time.now(), event)));
                    let worker = Worker::new(Transport::Simulated(self.wires[&bus].clone()), plan, clock.clone(), sink);
                    self.buses.insert(bus, Running { worker, clock, due: self.now, events });
                }
                Action::Close(bus) => self.buses.remove(&bus).unwrap().worker.finish(),
                Action::Ask(bus, request) => {
                    let running = self.buses.get_mut(&bus).unwrap();
                    running.clock.wait_until(self.now);
                    running.worker.take(request);
                    running.due = running.clock.now();
                }
                Action::Tell(report, is_news) => {
                    self.wakes += u64::from(is_news);
                    (self.on_report)(&report);
                    match report {
                        Report::Bus(_, Event::Traffic(entry)) => {
                            self.traffic.iter_mut().for_each(|all| all.push(entry.clone()))
                        }
                        Report::Bus(_, Event::Finished(job, answer)) => self.finished.push((job, answer)),
                        _ => {}
                    }
                }
            }
        }
    }

    pub fn run(&mut self, time: f64) {
        self.until(time, |_| false);
    }

    /// Returns whether `holds` came true within `limit` seconds.
    pub fn until(&mut self, limit: f64, mut holds: impl FnMut(&Self) -> bool) -> bool {
        let (end, mut standing_still) = (self.now + seconds(limit), 0);
        while !holds(self) {
            let of_bus = |running: &Running| running.events.lock().unwrap().front().map_or(running.due, |(at, _)| *at);
            let next = self.buses.values().map(of_bus).fold(self.due, Duration::min).max(self.now);
            if next > end {
                self.now = end;
                return holds(self);
            }
            standing_still = if next > self.now { 0 } else { standing_still + 1 };
            assert!(standing_still < 10_000, "something spins at {next:?}");
            self.now = next;
            let mut heard = false;
            for (&bus, running) in &mut self.buses {
                while let Some((_, event)) = running.events.lock().unwrap().pop_front_if(|(at, _)| *at <= next) {
                    self.engine.event(bus, event);
                    heard = true;
                }
            }
            if heard || self.due <= next {
                self.tick();
            }
            for running in self.buses.values_mut().filter(|running| running.due <= next) {
                running.clock.wait_until(next);
                running.due = running.worker.step().max(running.clock.now());
            }
        }
        true
    }
}
