//! What no simulated unit may suffer from Signalbox: a lost byte, an error or a hang.

use std::collections::{BTreeMap, BTreeSet};

use signalbox::{
    ids::{BusId, DeviceId},
    project::Project,
    protocol::readerboard::BusFirmware,
    runtime::Simulation,
};

#[derive(Default)]
pub struct Damage {
    /// Buses that the test itself has given noise or raw bytes.
    pub excused: BTreeSet<BusId>,
    /// Lost bytes, errors and hangs at the last [`Self::start_afresh`].
    earlier: BTreeMap<DeviceId, [u64; 3]>,
}

/// Each unit's counts, and whether it is now hung or shows an error.
fn counts(project: &Project, simulation: &Simulation) -> Vec<(BusId, DeviceId, [u64; 3], bool)> {
    let of_unit = |bus: BusId, id: DeviceId| {
        let mut wire = simulation.wire(bus)?.lock();
        let unit = wire.board(id.0)?;
        // The published firmware's lights are reached through an error, which the same frame turns off.
        let errors = if unit.firmware == BusFirmware::Published {
            0
        } else {
            unit.errors
        };
        Some((
            bus,
            id,
            [unit.bytes_lost, errors, unit.hung],
            unit.is_hung(simulation.moment().now) || unit.error_showing(),
        ))
    };
    project
        .devices
        .iter()
        .filter_map(|device| of_unit(device.bus, device.id))
        .collect()
}

impl Damage {
    pub fn watch_for_noise(&mut self, project: &Project, simulation: &Simulation) {
        let is_noisy = |bus: &BusId| {
            simulation
                .wire(*bus)
                .is_some_and(|wire| wire.lock().faults.noise > 0.0)
        };
        self.excused
            .extend(project.buses.iter().map(|bus| bus.id).filter(is_noisy));
    }

    pub fn check(&self, project: &Project, simulation: &Simulation) {
        let now = simulation.moment().now;
        for (bus, id, counts, is_stricken) in counts(project, simulation) {
            if !self.excused.contains(&bus) {
                let earlier = self.earlier.get(&id).copied().unwrap_or_default();
                assert_eq!(
                    counts, earlier,
                    "{id:?}: lost bytes, errors and hangs, at {now:?}"
                );
                assert!(!is_stricken, "{id:?} is hung or shows an error at {now:?}");
            }
        }
    }

    /// Forgives what has happened so far, and excuses nothing from now on.
    pub fn start_afresh(&mut self, project: &Project, simulation: &Simulation) {
        self.earlier = counts(project, simulation)
            .into_iter()
            .map(|(_, id, counts, _)| (id, counts))
            .collect();
        self.excused.clear();
    }
}
