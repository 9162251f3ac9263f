//! What no simulated unit may suffer from Signalbox: a lost byte, an error or a hang.

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use signalbox::{
    bus::port::SharedWire,
    ids::{BusId, DeviceId},
    project::Project,
    protocol::readerboard::BusFirmware,
};

#[derive(Default)]
pub struct Damage {
    /// Buses that the test itself has given noise or raw bytes.
    pub excused: BTreeSet<BusId>,
    /// Lost bytes, errors and hangs at the last [`Self::start_afresh`].
    earlier: BTreeMap<DeviceId, [u64; 3]>,
}

type Wires = BTreeMap<BusId, SharedWire>;

/// Each unit's counts, and whether it is now hung or shows an error.
fn counts(project: &Project, wires: &Wires, now: Duration) -> Vec<(BusId, DeviceId, [u64; 3], bool)> {
    let of_unit = |bus: BusId, id: DeviceId| {
        let mut wire = wires.get(&bus)?.lock();
        let unit = wire.board(id.0)?;
        // The published firmware's lights are reached through an error, which the same frame turns off.
        let errors = if unit.firmware == BusFirmware::Published { 0 } else { unit.errors };
        Some((bus, id, [unit.bytes_lost, errors, unit.hung], unit.is_hung(now) || unit.error_showing()))
    };
    project.devices.iter().filter_map(|device| of_unit(device.bus, device.id)).collect()
}

impl Damage {
    pub fn watch_for_noise(&mut self, wires: &Wires) {
        self.excused.extend(wires.iter().filter(|(_, wire)| wire.lock().faults.noise > 0.0).map(|(bus, _)| *bus));
    }

    pub fn check(&self, project: &Project, wires: &Wires, now: Duration) {
        for (bus, id, counts, is_stricken) in counts(project, wires, now) {
            if !self.excused.contains(&bus) {
                let earlier = self.earlier.get(&id).copied().unwrap_or_default();
                assert_eq!(counts, earlier, "{id:?}: lost bytes, errors and hangs, at {now:?}");
                assert!(!is_stricken, "{id:?} is hung or shows an error at {now:?}");
            }
        }
    }

    /// Forgives what has happened so far, and excuses nothing from now on.
    pub fn start_afresh(&mut self, project: &Project, wires: &Wires, now: Duration) {
        self.earlier = counts(project, wires, now).into_iter().map(|(_, id, counts, _)| (id, counts)).collect();
        self.excused.clear();
    }
}
