//! Devices that a script names by address and that the project lacks. The engine drives them beside the project's own.

use std::{sync::Arc, time::Duration};

use crate::{
    engine::{LiveState, Rank},
    ids::DeviceId,
    problem::{Problem, Result},
    project::{Device, Outlet, Project},
};

const MOST_DEVICES: usize = 64;
/// One that nothing holds or plays is let go this long after its last use, so that it stops taking turns on the line.
const UNUSED_FOR: Duration = Duration::from_secs(60);

struct AddedDevice {
    device: Device,
    last_used: Duration,
}

pub(super) struct ScriptDevices {
    own_project: Arc<Project>,
    added: Vec<AddedDevice>,
    /// Ids count down from the top, where no project's are.
    last_id: u32,
    /// The project with the added devices.
    pub project: Arc<Project>,
}

impl ScriptDevices {
    pub fn new(project: Arc<Project>) -> Self {
        Self {
            own_project: project.clone(),
            added: Vec::new(),
            last_id: u32::MAX,
            project,
        }
    }

    pub fn own_project(&self) -> &Project {
        &self.own_project
    }

    /// A change to the buses or devices may put a real device in an added one's place, so it ends them all.
    pub fn follow(&mut self, project: Arc<Project>) {
        let place = |device: &Device| (device.id, device.bus, device.address);
        let has_same_places = project.devices.iter().map(place).eq(self
            .own_project
            .devices
            .iter()
            .map(place));
        if project.buses != self.own_project.buses || !has_same_places {
            self.added.clear();
        }
        self.own_project = project;
        self.rebuild_project();
    }

    fn rebuild_project(&mut self) {
        self.project = self.own_project.clone();
        for added in &self.added {
            Arc::make_mut(&mut self.project)
                .devices
                .push(added.device.clone());
        }
    }

    /// It replaces one of the same name on the same bus, and keeps that one's id.
    pub fn add(&mut self, mut device: Device, now: Duration) -> Result<DeviceId> {
        let is_same = |other: &Device| {
            other.bus == device.bus && other.name == device.name && other.behind == device.behind
        };
        let known = self.added.iter().position(|added| is_same(&added.device));
        if known.is_none() && self.added.len() >= MOST_DEVICES {
            let what = format!(
                "Signalbox already drives {MOST_DEVICES} devices that are not in its project."
            );
            return Err(Problem::new(
                what,
                "Add them to the project, or wait a minute.",
            ));
        }

        if let Some(index) = known {
            device.id = self.added[index].device.id;
            self.added[index] = AddedDevice {
                device: device.clone(),
                last_used: now,
            };
        } else {
            self.last_id -= 1;
            device.id = DeviceId(self.last_id);
            self.added.push(AddedDevice {
                device: device.clone(),
                last_used: now,
            });
        }
        self.rebuild_project();
        Ok(device.id)
    }

    pub fn note_use(&mut self, id: DeviceId, now: Duration) {
        if let Some(added) = self.added.iter_mut().find(|added| added.device.id == id) {
            added.last_used = now;
        }
    }

    /// Returns whether any were dropped.
    pub fn drop_unused(&mut self, live: &LiveState, now: Duration) -> bool {
        let switches: Vec<DeviceId> = self
            .added
            .iter()
            .filter_map(|added| added.device.behind)
            .collect();
        for AddedDevice { device, last_used } in &mut self.added {
            let outlets = [Outlet::Display, Outlet::Lights, Outlet::Brightness].into_iter();
            let mut claims = outlets.flat_map(|outlet| live.claims_on((device.id, outlet)));
            if switches.contains(&device.id)
                || claims.any(|claim| claim.goes_on || claim.slot.rank > Rank::Base)
            {
                *last_used = now;
            }
        }
        let count_before = self.added.len();
        self.added
            .retain(|added| now < added.last_used + UNUSED_FOR);
        let any_dropped = self.added.len() < count_before;
        if any_dropped {
            self.rebuild_project();
        }
        any_dropped
    }
}
