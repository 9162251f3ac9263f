//! The engine in this process, for a port that no running Signalbox holds.

use std::{sync::Arc, time::Duration};

use tokio::sync::oneshot::error::TryRecvError;

use crate::{
    bus::{Link, Plan, UnitPlan},
    cli::{Failure, Outcome, is_interrupted, watch_for_interruption},
    engine::{LiveState, Order},
    ids::{BusId, DeviceId},
    problem::Problem,
    project::{Bus, Device, Project, ScriptDevice},
    protocol::Model,
    remote::{self, Reply, Request},
    runtime::{EngineThread, Runtime},
};

pub const BUS: BusId = BusId(u32::MAX);
/// A script's units all have lower ids.
const SWITCH: DeviceId = DeviceId(u32::MAX - 1);
/// Most replies come at once or with a report. For the others, the wait doubles from the first to the longest.
const FIRST_WAIT: Duration = Duration::from_millis(1);
const LONGEST_WAIT: Duration = Duration::from_millis(50);

/// Dropping it finishes the command that is on its way, and closes the port.
pub struct OwnEngine {
    engine: EngineThread,
    project: Arc<Project>,
    live: LiveState,
}

impl OwnEngine {
    /// Returns once the port is open.
    pub fn start(port: &str, plan: &Plan, script: ScriptDevice) -> Outcome<Self> {
        watch_for_interruption();
        let project = Arc::new(project_of(port, plan, script));
        let engine = EngineThread::start(project.clone(), || {});
        engine.order(Order::Connect(BUS));
        let mut own = Self {
            engine,
            project,
            live: LiveState::default(),
        };
        while !own.live.is_open(BUS) {
            own.wait(LONGEST_WAIT)?;
        }
        Ok(own)
    }

    /// For a unit that has turned out to be another model.
    pub fn set_model(&mut self, model: Model, is_paced: bool) {
        let project = Arc::make_mut(&mut self.project);
        for device in project
            .devices
            .iter_mut()
            .filter(|device| device.model.board().is_some())
        {
            device.model = model;
            device.paced = is_paced;
            if let Some(script) = &mut device.script {
                script.is_model_guessed = false;
            }
        }
        self.engine.order(Order::Project(self.project.clone()));
    }

    pub fn ask(&mut self, request: Request) -> Outcome<Reply> {
        let (call, mut reply) = remote::call(request);
        self.engine.call(call);
        let mut patience = FIRST_WAIT;
        loop {
            self.wait(patience)?;
            match reply.try_recv() {
                Ok(outcome) => return Ok(outcome?),
                Err(TryRecvError::Empty) => patience = (patience * 2).min(LONGEST_WAIT),
                Err(TryRecvError::Closed) => {
                    return Err(
                        Problem::new("The command was not carried out.", "Try again.").into(),
                    );
                }
            }
        }
    }

    /// Waits up to `patience` for a report. A port that fails is not waited for.
    pub fn wait(&mut self, patience: Duration) -> Outcome {
        for report in self.engine.await_reports(patience) {
            self.live.apply(&report);
        }
        self.engine.check_alive()?;
        match self.live.link(BUS) {
            Link::Retrying(problem) => Err(problem.clone().into()),
            _ if is_interrupted() => Err(Failure::Interrupted),
            _ => Ok(()),
        }
    }
}

/// A project of one bus, whose worker gets the same plan.
fn project_of(port: &str, plan: &Plan, script: ScriptDevice) -> Project {
    let mut project = Project::default();
    project.buses.push(Bus {
        line: plan.line,
        global: plan.global,
        firmware: plan.firmware,
        ..Bus::new(BUS, port, port, plan.wiring)
    });
    if let Some(address) = plan.units.iter().find_map(|unit| unit.route.switch) {
        project.devices.push(Device::new(
            SWITCH,
            "Switch",
            BUS,
            Model::Switch,
            Some(address),
        ));
    }
    project
        .devices
        .extend(plan.units.iter().map(|unit| device_of(unit, script)));
    project
}

fn device_of(unit: &UnitPlan, script: ScriptDevice) -> Device {
    let name = match unit.address {
        Some(address) => format!("Address {address}"),
        None => "The unit".into(),
    };
    let mut device = Device::new(unit.id, &name, BUS, unit.model, unit.address);
    device.behind = unit.route.switch.map(|_| SWITCH);
    device.line = Some(unit.route.line);
    device.paced = unit.pace.is_some();
    device.polled = false;
    device.fonts = Some(unit.fonts.clone());
    device.script = Some(script);
    device
}
