//! Devices that a script names by address and that the project lacks. The engine drives them beside the project's own.

use std::{sync::Arc, time::Duration};

use crate::{
    engine::{LiveState, Rank},
    ids::DeviceId,
    problem::{Problem, Result},
    project::{Device, Outlet, Project},
};

const MOST_GUESTS: usize = 64;
/// A guest that nothing holds or plays is let go this long after its last use, so that it stops taking turns on the line.
const STAY: Duration = Duration::from_secs(60);

struct Guest {
    device: Device,
    used: Duration,
}

pub(super) struct Guests {
    own: Arc<Project>,
    guests: Vec<Guest>,
    /// Ids count down from the top, where no project's are.
    last_id: u32,
    /// The project with its guests.
    pub project: Arc<Project>,
}

impl Guests {
    pub fn new(project: Arc<Project>) -> Self {
        Self {
            own: project.clone(),
            guests: Vec::new(),
            last_id: u32::MAX,
            project,
        }
    }

    pub fn own(&self) -> &Project {
        &self.own
    }

    /// A change to the buses or devices may put a real device in a guest's place, so it ends them all.
    pub fn follow(&mut self, project: Arc<Project>) {
        let places = |project: &Project| {
            Vec::from_iter(project.devices.iter().map(|it| (it.id, it.bus, it.address)))
        };
        if project.buses != self.own.buses || places(&project) != places(&self.own) {
            self.guests.clear();
        }
        self.own = project;
        self.join();
    }

    fn join(&mut self) {
        self.project = self.own.clone();
        for guest in &self.guests {
            Arc::make_mut(&mut self.project)
                .devices
                .push(guest.device.clone());
        }
    }

    pub fn add(&mut self, device: Device, now: Duration) -> Result<DeviceId> {
        let place = |it: &Device| (it.bus, it.name.clone(), it.behind);
        if let Some(known) = self
            .guests
            .iter_mut()
            .find(|guest| place(&guest.device) == place(&device))
        {
            let device = Device {
                id: known.device.id,
                ..device
            };
            let (id, is_changed) = (device.id, device != known.device);
            *known = Guest { device, used: now };
            if is_changed {
                self.join();
            }
            return Ok(id);
        }
        if self.guests.len() >= MOST_GUESTS {
            let what = format!(
                "Signalbox already drives {MOST_GUESTS} devices that are not in its project."
            );
            return Err(Problem::new(
                what,
                "Add them to the project, or wait a minute.",
            ));
        }
        self.last_id -= 1;
        self.guests.push(Guest {
            device: Device {
                id: DeviceId(self.last_id),
                ..device
            },
            used: now,
        });
        self.join();
        Ok(DeviceId(self.last_id))
    }

    pub fn keep(&mut self, id: DeviceId, now: Duration) {
        if let Some(guest) = self.guests.iter_mut().find(|guest| guest.device.id == id) {
            guest.used = now;
        }
    }

    /// Returns whether any left.
    pub fn drop_unused(&mut self, live: &LiveState, now: Duration) -> bool {
        let switches: Vec<_> = self
            .guests
            .iter()
            .filter_map(|guest| guest.device.behind)
            .collect();
        for Guest { device, used } in &mut self.guests {
            let outlets = [Outlet::Display, Outlet::Lights].into_iter();
            let mut claims = outlets.flat_map(|outlet| live.claims_on((device.id, outlet)));
            if switches.contains(&device.id)
                || claims.any(|claim| claim.goes_on || claim.slot.rank > Rank::Base)
            {
                *used = now;
            }
        }
        let any_left = self
            .guests
            .extract_if(.., |guest| now >= guest.used + STAY)
            .count()
            > 0;
        if any_left {
            self.join();
        }
        any_left
    }
}
