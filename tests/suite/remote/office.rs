//! A small project on the virtual clock, asked as a door would ask it.

use std::{cell::RefCell, rc::Rc, sync::Arc, time::Duration};

use signalbox::{
    bus::{Wiring, port::SIMULATED},
    content::{Frame, Picture},
    engine::{ClaimOptions, Order, Playable},
    ids::{BusId, DeviceId, GroupId, ShowId},
    project::{Group, ItemContent, Project, Step, StepContent, Target},
    protocol::{
        Model,
        readerboard::{Board, Transition},
    },
    remote::{
        self, DeviceFilter, Outcome, Place, Receipt, Reply, Request, SendContent, SendRequest, Wait,
    },
    runtime::Simulation,
};

use crate::common::samples::noise;

pub const BOARD: Board = Board::Mono2024;

pub fn mono(seed: u64) -> Picture {
    noise(seed).on(BOARD)
}

pub fn named(name: &str) -> Place {
    Place::Named(name.into(), DeviceFilter::Any)
}

/// As the flags are written. Empty is not given.
pub fn terms(stay: &str, key: &str, alert: bool) -> ClaimOptions {
    remote::claim_options(stay.parse().ok(), key.parse().ok(), alert)
}

pub struct Office {
    pub simulation: Rc<RefCell<Simulation>>,
    pub project: Arc<Project>,
    pub cable: BusId,
    pub bus: BusId,
    /// On the cable.
    pub hall: DeviceId,
    pub door: DeviceId,
    pub light: DeviceId,
    pub scale: DeviceId,
    /// Pictures 1 and 2 on the hall's sign, five seconds each.
    pub show: ShowId,
}

impl Office {
    pub fn new() -> Self {
        let mut project = Project::default();
        let cable = project.add_bus("Cable", SIMULATED, Wiring::Direct);
        let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
        let hall = project
            .add_device("Hall", cable, Model::Board(BOARD), None)
            .id;
        let door = project
            .add_device("Door", bus, Model::Board(BOARD), Some(3))
            .id;
        let light = project
            .add_device("Light", bus, Model::Board(Board::Busylight2024), Some(5))
            .id;
        let scale = project.add_device("Scale", bus, Model::Scale, Some(65)).id;
        let id = GroupId(project.new_id());
        project.groups.push(Group {
            id,
            name: "Signs".into(),
            devices: vec![hall, door],
        });
        let items = [1, 2].map(|seed| {
            project.add_item("Noise", ItemContent::Frames(vec![Frame::new(mono(seed))]))
        });
        let show = project.add_show("Loop", Some(Target::Device(hall)));
        show.steps = items
            .map(|item| Step::new(StepContent::Item(item), 5000, Transition::None))
            .into();
        let (show, project) = (show.id, Arc::new(project));
        let simulation = Rc::new(RefCell::new(Simulation::new(project.clone())));
        let office = Self {
            simulation,
            project,
            cable,
            bus,
            hall,
            door,
            light,
            scale,
            show,
        };
        office.connect();
        office
    }

    pub fn connect(&self) {
        self.order(Order::Connect(self.cable));
        self.order(Order::Connect(self.bus));
        self.run(3.0);
    }

    pub fn order(&self, order: Order) {
        self.simulation.borrow_mut().order(order);
    }

    pub fn now(&self) -> Duration {
        self.simulation.borrow().moment().now
    }

    pub fn run(&self, seconds: f64) {
        let end = self.now() + Duration::from_secs_f64(seconds);
        while self.simulation.borrow_mut().step(end) {}
    }

    /// Returns a function that gives the reply once there is one.
    pub fn start(&self, request: Request) -> impl FnMut() -> Option<Outcome> + use<> {
        // Whatever a door is given has been through JSON.
        let (call, mut reply) =
            remote::call(serde_json::from_value(serde_json::json!(request)).unwrap());
        self.simulation.borrow_mut().call(call);
        move || reply.try_recv().ok()
    }

    pub fn ask(&self, request: Request) -> Outcome {
        let mut reply = self.start(request);
        let outcome = (0..20_000).find_map(|_| reply().or_else(|| (self.run(0.01), None).1));
        outcome.expect("no reply")
    }

    pub fn send_subject(
        &self,
        to: Place,
        what: SendContent,
        terms: ClaimOptions,
    ) -> Outcome<Receipt> {
        match self.ask(Request::Send(SendRequest {
            to,
            what,
            options: terms,
            wait: Wait::Outcome,
        }))? {
            Reply::Sent(receipt) => Ok(receipt),
            other => panic!("{other:?}"),
        }
    }

    pub fn send(&self, to: &str, what: Playable, terms: ClaimOptions) -> Outcome<Receipt> {
        self.send_subject(named(to), SendContent::Given(what), terms)
    }

    pub fn release(&self, from: &str, key: &str) -> usize {
        match self.ask(Request::Release {
            from: named(from),
            key: key.parse().ok(),
        }) {
            Ok(Reply::Released(count)) => count,
            other => panic!("{other:?}"),
        }
    }

    pub fn picture(&self, sign: DeviceId) -> Picture {
        let (simulation, bus) = (
            self.simulation.borrow(),
            self.project.device(sign).unwrap().bus,
        );
        simulation
            .wire(bus)
            .unwrap()
            .lock()
            .board(sign.0)
            .unwrap()
            .picture(self.now())
    }

    pub fn lit(&self) -> String {
        let wire = self.simulation.borrow().wire(self.bus).unwrap().clone();
        wire.lock()
            .board(self.light.0)
            .unwrap()
            .lights(self.now())
            .lit
            .replace('_', "")
    }

    pub fn bytes_written(&self, bus: BusId) -> u64 {
        self.simulation
            .borrow()
            .wire(bus)
            .unwrap()
            .lock()
            .bytes_written
    }

    /// The different pictures that a sign shows whole, in order.
    pub fn watch(&self, sign: DeviceId, seconds: u32) -> Vec<u64> {
        let mut seen = Vec::new();
        for _ in 0..seconds * 2 {
            self.run(0.5);
            seen.extend((0..10).find(|&seed| mono(seed) == self.picture(sign)));
        }
        seen.dedup();
        seen
    }
}
