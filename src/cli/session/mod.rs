//! A command's devices, and the engine that drives them: the running Signalbox's, or one in this process.

mod boards;
mod own_engine;

use std::{cell::RefCell, rc::Rc, time::Duration};

use own_engine::OwnEngine;

use super::{
    Failure, Outcome, is_interrupted,
    target::{PortArgs, PortHolder, TargetArgs},
    watch_for_interruption, wrong_call,
};
use crate::{
    bus::{Answer, Clock, Job, Plan, Recipients, Wiring},
    engine::{ClaimOptions, Playable},
    ids::{BusId, DeviceId},
    project::ScriptDevice,
    protocol::{LineSettings, Model, dss},
    remote::{
        Awaited, Client, FoundDevice, Place, Receipt, Reply, Request, ScriptUnit, SendContent,
        SendRequest, UnitState, Wait, misunderstood,
    },
};

pub use boards::{BoardNeeds, OpenBoard, warn_of_other_model, with_board};

/// The first or only device of a plan.
pub const FIRST: DeviceId = DeviceId(0);
/// How often a command that holds a display looks for Ctrl-C.
const GLANCE: Duration = Duration::from_millis(100);
const NOT_A_BOARD: ScriptDevice = ScriptDevice {
    asks_identity: false,
    is_model_guessed: false,
};

enum SessionEngine {
    Own(Box<OwnEngine>),
    Running(Rc<RefCell<Client>>),
}

pub struct Session {
    engine: SessionEngine,
    bus: BusId,
    place: Place,
    units: Vec<FoundDevice>,
    options: ClaimOptions,
}

/// For devices that are neither signs nor lights.
pub fn open(target: &TargetArgs, plan: &Plan) -> Outcome<Session> {
    Session::open(target, plan, NOT_A_BOARD)
}

pub fn for_switches(port: &PortArgs) -> Outcome<Session> {
    let nobody = Place::Chosen(Recipients::default());
    match &port.held {
        Some(held) => Ok(Session::through(held, nobody)),
        None => Session::own(
            port,
            &Plan::new(Wiring::Rs485, dss::LINE, Vec::new()),
            NOT_A_BOARD,
        ),
    }
}

impl Session {
    fn open(target: &TargetArgs, plan: &Plan, script: ScriptDevice) -> Outcome<Self> {
        let mut session = match &target.port.held {
            Some(held) => {
                let described = plan.units.first().map(|unit| {
                    let is_line_given =
                        target.baud.is_some() || unit.route.line != LineSettings::default();
                    ScriptUnit {
                        model: unit.model,
                        line: is_line_given.then_some(unit.route.line),
                        paced: !target.no_pacing,
                        skips_identity: !script.asks_identity,
                    }
                });
                Self::through(held, target.place(held.bus, held.kind, described))
            }
            None => Self::own(&target.port, plan, script)?,
        };
        session.options = target.options.clone();
        session.find()?;
        Ok(session)
    }

    fn through(held: &PortHolder, place: Place) -> Self {
        Self {
            engine: SessionEngine::Running(held.client.clone()),
            bus: held.bus,
            place,
            units: Vec::new(),
            options: ClaimOptions::PLAIN,
        }
    }

    fn own(port: &PortArgs, plan: &Plan, script: ScriptDevice) -> Outcome<Self> {
        let Some(name) = &port.port else {
            let advice = "Add --port; `signalctl ports` lists them. While Signalbox runs, most commands take --device NAME.";
            return Err(wrong_call("No port was given.", advice));
        };
        let devices = plan.units.iter().map(|unit| unit.id).collect();
        Ok(Self {
            engine: SessionEngine::Own(Box::new(OwnEngine::start(name, plan, script)?)),
            bus: own_engine::BUS,
            place: Place::Chosen(Recipients {
                devices,
                everyone: false,
            }),
            units: Vec::new(),
            options: ClaimOptions::PLAIN,
        })
    }

    /// Whether what is sent stops with this command.
    pub fn has_own_engine(&self) -> bool {
        matches!(self.engine, SessionEngine::Own(_))
    }

    fn ask(&mut self, request: Request) -> Outcome<Reply> {
        match &mut self.engine {
            SessionEngine::Own(engine) => engine.ask(request),
            SessionEngine::Running(client) => Ok(client.borrow_mut().ask(&request)?),
        }
    }

    fn find(&mut self) -> Outcome {
        let Reply::Found(units) = self.ask(Request::Find(self.place.clone()))? else {
            return Err(misunderstood().into());
        };
        self.units = units;
        Ok(())
    }

    /// For a unit that has turned out to be another model.
    fn set_model(&mut self, model: Model, is_paced: bool) -> Outcome {
        if let SessionEngine::Own(engine) = &mut self.engine {
            engine.set_model(model, is_paced);
        } else if let Place::Wired(wired) = &mut self.place
            && let Some(described) = &mut wired.described
        {
            described.model = model;
        }
        self.find()
    }

    pub fn units(&self) -> Vec<DeviceId> {
        self.units.iter().map(|unit| unit.id).collect()
    }

    pub fn only_unit(&self) -> Outcome<DeviceId> {
        match &self.units[..] {
            [unit] => Ok(unit.id),
            _ => Err(wrong_call(
                "Only one unit can be asked at a time.",
                "Name one device.",
            )),
        }
    }

    fn await_unit(&mut self, unit: DeviceId, awaited: Awaited) -> Outcome<UnitState> {
        match self.ask(Request::Await(unit, awaited))? {
            Reply::State(state) => Ok(state),
            _ => Err(misunderstood().into()),
        }
    }

    /// Waits until it is so of every unit, and returns the first one's state.
    pub fn wait_for(&mut self, mut awaited: Awaited) -> Outcome<UnitState> {
        // The running Signalbox puts back by itself what a job disturbed.
        if awaited == Awaited::Recovery && !self.has_own_engine() {
            awaited = Awaited::Reading;
        }
        let mut first: Option<UnitState> = None;
        for unit in self.units() {
            let state = self.await_unit(unit, awaited)?;
            first.get_or_insert(state);
        }
        Ok(first.unwrap_or_default())
    }

    pub fn job(&mut self, job: Job) -> Outcome<Answer> {
        let unit = self
            .units
            .iter()
            .find(|unit| Some(unit.id) == job.device())
            .cloned();
        // A sign on USB may be starting.
        if let Some(unit) = &unit
            && unit.model.board().is_some()
            && unit.address.is_none()
        {
            self.await_unit(unit.id, Awaited::Identity)?;
        }
        let bus = unit.map_or(self.bus, |unit| unit.bus.id);
        match self.ask(Request::Job(bus, job))? {
            Reply::Answer(answer) => Ok(answer),
            _ => Err(misunderstood().into()),
        }
    }

    pub fn send(&mut self, what: Playable, wait: Wait) -> Outcome<Receipt> {
        let request = SendRequest {
            to: self.place.clone(),
            what: SendContent::Given(what),
            options: self.options.clone(),
            wait,
        };
        match self.ask(Request::Send(request))? {
            Reply::Sent(receipt) => Ok(receipt),
            _ => Err(misunderstood().into()),
        }
    }

    /// Keeps its devices driven for `time`, or until Ctrl-C.
    pub fn stay(&mut self, time: Duration) -> Outcome {
        watch_for_interruption();
        let end = Clock::Real.now() + time;
        while Clock::Real.now() < end && !is_interrupted() {
            Clock::Real.wait_until(end.min(Clock::Real.now() + GLANCE));
            // This keeps a device that the project lacks from being let go, and notices a lost port.
            match self.find() {
                Err(Failure::Interrupted) => break,
                outcome => outcome?,
            }
        }
        Ok(())
    }
}
