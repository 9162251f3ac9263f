//! The engine on a virtual clock, to see what devices would show. It opens no port.

use std::{sync::Arc, time::Duration};

use jiff::ZonedDateTime;

use super::Simulation;
use crate::{
    bus::ShownLights,
    content::Picture,
    engine::{LiveState, Moment, Order},
    ids::DeviceId,
    project::Project,
};

pub struct Rehearsal {
    simulation: Simulation,
}

impl Rehearsal {
    /// Connects the simulated twins of `devices`, which are ready at once, and of no others.
    pub fn new(project: &Project, devices: &[DeviceId], start: &ZonedDateTime) -> Self {
        let mut project = project.clone();
        for device in &mut project.devices {
            device.read_back = false;
        }
        let buses: Vec<_> = devices
            .iter()
            .filter_map(|&id| Some(project.device(id)?.bus))
            .collect();
        let mut simulation = Simulation::starting_at(Arc::new(project), start);
        for bus in buses {
            simulation.order(Order::Connect(bus));
        }
        Self { simulation }
    }

    pub fn order(&mut self, order: Order) {
        self.simulation.order(order);
    }

    /// Runs until `elapsed` has passed since its start.
    pub fn run_until(&mut self, elapsed: Duration) {
        while self.simulation.step(elapsed) {
            self.simulation.take_reports();
        }
    }

    pub fn live(&self) -> &LiveState {
        self.simulation.live()
    }

    pub fn moment(&self) -> Moment {
        self.simulation.moment()
    }

    pub fn picture(&self, sign: DeviceId) -> Picture {
        let screen = self
            .live()
            .board(sign)
            .and_then(|state| state.screen.as_ref());
        screen.map_or(Picture::BLANK, |screen| {
            screen.picture_at(self.moment().now)
        })
    }

    pub fn lights(&self, unit: DeviceId) -> ShownLights {
        self.live()
            .board(unit)
            .map(|state| state.lights.clone())
            .unwrap_or_default()
    }
}
