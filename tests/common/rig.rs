//! A simulation, with what tests ask of it.

use std::{
    sync::{Arc, MutexGuard},
    time::Duration,
};

use jiff::civil::DateTime;
use signalbox::{
    bus::{
        Answer, BoardState, Delivery, Event, Job, Request,
        traffic::{Direction, TrafficEntry},
    },
    content::Picture,
    engine::{LiveState, Moment, Order, OutletId, Playable, QueuedReport, Report},
    ids::{BusId, DeviceId},
    problem::{Problem, Result},
    project::{Home, Outlet, Project},
    runtime::{Memory, Resumed, Simulation},
    sim::{SimBoard, Wire},
};

use super::damage::Damage;

pub struct Rig {
    pub project: Arc<Project>,
    pub now: Duration,
    /// Kept only while it is `Some`.
    pub traffic: Option<Vec<TrafficEntry>>,
    pub finished: Vec<(Job, Result<Answer>)>,
    pub troubles: Vec<Problem>,
    /// Reports that would have woken the window.
    pub wakes: u64,
    pub on_report: Box<dyn FnMut(&Report)>,
    pub damage: Damage,
    simulation: Simulation,
    home: Option<tempfile::TempDir>,
}

fn memory_in(home: &tempfile::TempDir) -> Memory {
    Memory::of(&Home(home.path().into()), "project".as_ref())
}

pub fn seconds(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

impl Drop for Rig {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.check_units();
        }
    }
}

impl Rig {
    /// Fails on any lost byte, error or hang, except on a bus that the test gave noise or raw bytes.
    pub fn check_units(&self) {
        self.damage.check(&self.project, &self.simulation);
    }

    pub fn forgive(&mut self) {
        self.damage.start_afresh(&self.project, &self.simulation);
    }

    /// Connects every bus. No time has passed, so the wires can still be given faults.
    pub fn new(project: Project) -> Self {
        let project = Arc::new(project);
        let mut rig = Self {
            simulation: Simulation::new(project.clone()),
            project,
            now: Duration::ZERO,
            traffic: Some(Vec::new()),
            finished: Vec::new(),
            troubles: Vec::new(),
            wakes: 0,
            home: None,
            damage: Damage::default(),
            on_report: Box::new(|_| {}),
        };
        for bus in &rig.project.clone().buses {
            rig.order(Order::Connect(bus.id));
        }
        rig
    }

    pub fn live(&self) -> &LiveState {
        self.simulation.live()
    }

    pub fn moment(&self) -> Moment {
        self.simulation.moment()
    }

    pub fn local(&self) -> DateTime {
        self.simulation.moment().local
    }

    pub fn wire(&self, bus: BusId) -> MutexGuard<'_, Wire> {
        self.simulation.wire(bus).unwrap().lock()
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
        if let Order::Ask(bus, Request::Job(Job::Raw(..))) = order {
            self.damage.excused.insert(bus);
        }
        self.simulation.order(order);
        self.take_reports();
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Project)) {
        change(Arc::make_mut(&mut self.project));
        self.order(Order::Project(self.project.clone()));
    }

    /// Keeps what is playing in a folder of its own from now on.
    pub fn remember(&mut self) {
        let home = tempfile::tempdir().unwrap();
        self.simulation.remember(memory_in(&home));
        self.home = Some(home);
    }

    /// Kills Signalbox, and starts it again after `down` seconds.
    pub fn crash(&mut self, down: f64) {
        self.simulation.crash();
        self.simulation.sleep(seconds(down));
        self.now = self.moment().now;
        let memory = memory_in(self.home.as_ref().expect("it remembers"));
        let resumed = Resumed::from_memory(&memory, &self.project, self.moment().wall).unwrap();
        for order in resumed.orders {
            self.order(order);
        }
        self.simulation.remember(memory);
        for bus in &self.project.clone().buses {
            self.order(Order::Connect(bus.id));
        }
    }

    pub fn dark_time(&self, sign: DeviceId) -> Duration {
        self.unit(sign, |unit| unit.dark_time())
    }

    pub fn send(&mut self, to: DeviceId, act: Playable) {
        self.order(Order::Send(to.into(), act));
    }

    /// Runs until nothing is on its way to the unit, and says how its content stands.
    pub fn settle(&mut self, id: DeviceId) -> Delivery {
        self.run(0.01);
        self.until(90.0, |rig| {
            [Outlet::Display, Outlet::Lights]
                .iter()
                .all(|&outlet| rig.has_settled((id, outlet)))
        });
        self.state(id).content
    }

    fn has_settled(&self, outlet: OutletId) -> bool {
        let Some(progress) = self.live().progress(outlet) else {
            return true;
        };
        let asked = self
            .live()
            .claims_on(outlet)
            .first()
            .and_then(|claim| claim.ticket);
        let has_gone_out =
            asked <= Some(progress.ticket) || matches!(progress.delivery, Delivery::Failed(_));
        has_gone_out && !progress.delivery.is_pending()
    }

    pub fn job(&mut self, bus: BusId, job: Job) -> Result<Answer> {
        self.finished.clear();
        self.order(Order::Ask(bus, Request::Job(job.clone())));
        assert!(
            self.until(600.0, |rig| rig
                .finished
                .iter()
                .any(|(done, _)| *done == job)),
            "{job:?} never ended"
        );
        self.finished.pop().unwrap().1
    }

    /// Takes the frames that were asked for since the last call.
    pub fn sent(&mut self) -> Vec<Vec<u8>> {
        let entries = self
            .traffic
            .replace(Vec::new())
            .unwrap_or_default()
            .into_iter();
        entries
            .filter(|entry| entry.direction == Direction::Sent && !entry.routine)
            .map(|entry| entry.bytes.into())
            .collect()
    }

    fn take_reports(&mut self) {
        for QueuedReport { report, is_news } in self.simulation.take_reports() {
            self.wakes += u64::from(is_news);
            (self.on_report)(&report);
            match (report, &mut self.traffic) {
                (Report::Bus(_, Event::Traffic(entry)), Some(all)) => all.push(entry),
                (Report::Bus(_, Event::Finished(job, answer)), _) => {
                    self.finished.push((job, answer))
                }
                (Report::Trouble(problem), _) => self.troubles.push(problem),
                _ => {}
            }
        }
    }

    pub fn run(&mut self, time: f64) {
        self.until(time, |_| false);
    }

    /// Returns whether `holds` came true within `limit` seconds.
    pub fn until(&mut self, limit: f64, mut holds: impl FnMut(&Self) -> bool) -> bool {
        self.damage.watch_for_noise(&self.project, &self.simulation);
        let (end, mut standing_still) = (self.now + seconds(limit), 0);
        while !holds(self) {
            let goes_on = self.simulation.step(end);
            let before = std::mem::replace(&mut self.now, self.simulation.moment().now);
            self.take_reports();
            if !goes_on {
                return holds(self);
            }
            standing_still = if self.now > before {
                0
            } else {
                standing_still + 1
            };
            assert!(standing_still < 10_000, "something spins at {before:?}");
        }
        true
    }
}
