//! The connected buses: what their devices last reported, and the requests on their way to them.

use std::{collections::BTreeMap, sync::Arc};

use super::{QueuedReport, live::LiveState, moment::Moment, orders::Report};
use crate::{
    bus::{Event, Feature, Job, Link, Plan, Request, not_connected, port::Transport},
    content::{render::SignProfile, sound::Sound},
    ids::{BusId, DeviceId},
    project::{Bus, Project},
    protocol::ricelake::Reading,
};

/// What the engine's owner must do, in order.
#[derive(Debug)]
pub enum Instruction {
    Open {
        bus: Bus,
        plan: Plan,
        /// Set if its port is open already.
        transport: Option<Transport>,
    },
    Close(BusId),
    Ask(BusId, Request),
    Tell(QueuedReport),
}

#[derive(Debug)]
pub struct Buses {
    pub project: Arc<Project>,
    pub live: LiveState,
    pub moment: Moment,
    pub instructions: Vec<Instruction>,
    /// Those about to be disconnected, whose devices must not be left showing a value as if it were up to date.
    pub closing: Vec<BusId>,
    open: BTreeMap<BusId, OpenBus>,
    profiles: BTreeMap<DeviceId, SignProfile>,
}

/// A bus as it was when its worker was last told of it.
#[derive(Clone, Debug)]
struct OpenBus {
    bus: Bus,
    plan: Plan,
}

impl Buses {
    pub fn new(project: Arc<Project>, moment: Moment) -> Self {
        Self {
            project,
            live: LiveState::default(),
            moment,
            instructions: Vec::new(),
            closing: Vec::new(),
            open: BTreeMap::new(),
            profiles: BTreeMap::new(),
        }
    }

    /// `None` for a device that is no sign.
    pub fn profile(&self, sign: DeviceId) -> Option<&SignProfile> {
        self.profiles.get(&sign)
    }

    /// Follows the project, the models that signs have turned out to be, and their looks. Returns whether any profile has changed.
    pub fn update_profiles(&mut self) -> bool {
        let mut has_changed = false;
        for device in &self.project.devices {
            let profile = self.live.sign_profile(device, &self.project);
            if profile.as_ref() == self.profiles.get(&device.id) {
                continue;
            }
            has_changed = true;
            match profile {
                Some(profile) => self.profiles.insert(device.id, profile),
                None => self.profiles.remove(&device.id),
            };
        }
        has_changed
    }

    pub fn tell(&mut self, report: Report) {
        let is_news = self.live.apply(&report);
        self.instructions
            .push(Instruction::Tell(QueuedReport { report, is_news }));
    }

    /// A job for a port that is not open fails at once.
    pub fn ask(&mut self, bus: BusId, request: Request) {
        match request {
            _ if self.open.contains_key(&bus) => {
                self.instructions.push(Instruction::Ask(bus, request))
            }
            Request::Job(job) => {
                self.tell(Report::Bus(bus, Event::Finished(job, Err(not_connected()))))
            }
            _ => {}
        }
    }

    /// Plays it once on those of `devices` that can, and that are within reach.
    pub fn sound(&mut self, devices: &[DeviceId], sound: &Sound) {
        for (&bus, open) in &self.open {
            if matches!(self.live.link(bus), Link::Retrying(_)) {
                continue;
            }
            for &device in devices {
                if open.plan.check(device, Feature::of_sound(sound)).is_ok() {
                    let job = Job::Sound(device, sound.clone());
                    self.instructions
                        .push(Instruction::Ask(bus, Request::Job(job)));
                }
            }
        }
    }

    pub fn connected(&self) -> Vec<BusId> {
        self.open.keys().copied().collect()
    }

    /// Returns the devices that start with nothing to show.
    pub fn connect(&mut self, id: BusId, transport: Option<Transport>) -> Vec<DeviceId> {
        if self.open.contains_key(&id) {
            self.ask(id, Request::RetryNow);
            return Vec::new();
        }
        let Some(bus) = self.project.bus(id) else {
            return Vec::new();
        };
        let plan = self.project.plan(bus);
        self.instructions.push(Instruction::Open {
            bus: bus.clone(),
            plan: plan.clone(),
            transport,
        });
        self.open.insert(
            id,
            OpenBus {
                bus: bus.clone(),
                plan,
            },
        );
        self.devices_on(id)
    }

    pub fn disconnect(&mut self, bus: BusId) {
        if self.open.remove(&bus).is_some() {
            self.instructions.push(Instruction::Close(bus));
            self.tell(Report::Bus(bus, Event::Link(Link::Closed)));
        }
    }

    /// Brings the open buses into line with the project. Returns the devices that start with nothing to show.
    pub fn replan(&mut self) -> Vec<DeviceId> {
        let project = self.project.clone();
        let mut fresh = Vec::new();
        for (id, old) in self.open.clone() {
            let has_same_port = |bus: &&Bus| bus.port == old.bus.port && bus.usb == old.bus.usb;
            let Some(bus) = project.bus(id).filter(has_same_port) else {
                self.disconnect(id);
                fresh.extend(self.connect(id, None));
                continue;
            };
            let plan = project.plan(bus);
            if plan == old.plan {
                continue;
            }
            for unit in &plan.units {
                if !old.plan.units.iter().any(|was| was.is_same_device(unit)) {
                    fresh.push(unit.id);
                }
            }
            self.open.insert(
                id,
                OpenBus {
                    bus: bus.clone(),
                    plan: plan.clone(),
                },
            );
            self.ask(id, Request::Replan(plan));
        }
        self.profiles
            .retain(|&sign, _| project.device(sign).is_some());
        fresh
    }

    pub fn devices_on(&self, bus: BusId) -> Vec<DeviceId> {
        self.project
            .devices_on(bus)
            .map(|device| device.id)
            .collect()
    }

    pub fn is_closing(&self, device: DeviceId) -> bool {
        self.closing
            .iter()
            .any(|&bus| self.project.devices_on(bus).any(|it| it.id == device))
    }

    /// The scale's fresh reading, for showing on `device`.
    pub fn reading(&self, scale: DeviceId, device: DeviceId) -> Option<Reading> {
        if self.is_closing(scale) || self.is_closing(device) {
            return None;
        }
        self.live.weighing(scale)?.fresh(self.moment.now)
    }
}
