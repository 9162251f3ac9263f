//! The simulator behind the same interface as a real port.

use std::{
    io,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use super::interface::Port;
use crate::{
    bus::{Clock, Plan, Tamper, UnitPlan},
    ids::DeviceId,
    problem::{Problem, Result},
    protocol::LineSettings,
    sim::{self, SimBoard, SimScale, SimSwitch, Wire, WiredDevice},
};

/// Like a USB adapter, the port hands bytes over in batches.
const BATCHING: Duration = Duration::from_millis(20);

#[derive(Clone, Debug)]
pub struct SharedWire(Arc<Mutex<Wire>>);

impl SharedWire {
    /// A wire with the devices of `plan` on it, each under its id.
    pub fn of(plan: &Plan) -> Self {
        let wire = Self(Arc::new(Mutex::new(Wire::new(Vec::new()))));
        let empty = Plan {
            units: Vec::new(),
            ..plan.clone()
        };
        wire.rewire(&empty, plan);
        wire
    }

    pub fn lock(&self) -> MutexGuard<'_, Wire> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Devices that are the same in both plans keep their state.
    pub(in crate::bus) fn rewire(&self, old: &Plan, new: &Plan) {
        let mut wire = self.lock();
        if wire.keeps_units {
            return;
        }
        wire.faults.two_wire = new.wiring.is_shared();
        let mut rewiring = Rewiring {
            old,
            new,
            spare: take_all_units(&mut wire),
        };
        for plan in new.units.iter().filter(|plan| plan.route.switch.is_none()) {
            let mut unit = rewiring.unit_for(plan);
            if let Some(switch) = unit.device::<SimSwitch>() {
                let behind = new
                    .units
                    .iter()
                    .find(|other| other.route.switch == Some(switch.address));
                unit.behind = behind.map(|plan| Box::new(rewiring.unit_for(plan)));
            }
            wire.units.push(unit);
        }
    }

    pub(in crate::bus) fn tamper(&self, device: DeviceId, tamper: Tamper, now: Duration) {
        let mut wire = self.lock();
        match tamper {
            Tamper::Load { pounds } if let Some(scale) = wire.device::<SimScale>(device.0) => {
                scale.load(pounds, now)
            }
            Tamper::AskForAccess(cts) if let Some(switch) = wire.device::<SimSwitch>(device.0) => {
                switch.cts = cts
            }
            _ => {}
        }
    }

    pub(super) fn open(&self, line: LineSettings, clock: Clock) -> Result<Box<dyn Port>> {
        let mut wire = self.lock();
        if wire.unplugged {
            return Err(Problem::new(
                "The simulated cable is unplugged.",
                "Plug it in again.",
            ));
        }
        wire.open(line, clock.now());
        Ok(Box::new(SimulatedPort {
            wire: self.clone(),
            clock,
        }))
    }
}

/// Empties the wire, and returns its units with those that were behind a switch.
fn take_all_units(wire: &mut Wire) -> Vec<WiredDevice> {
    let mut units = std::mem::take(&mut wire.units);
    let behind: Vec<WiredDevice> = units
        .iter_mut()
        .filter_map(|unit| Some(*unit.behind.take()?))
        .collect();
    units.extend(behind);
    units
}

/// Makes the units of a new plan, and reuses those of the old one where it can.
struct Rewiring<'a> {
    old: &'a Plan,
    new: &'a Plan,
    /// The old units that have not been reused yet.
    spare: Vec<WiredDevice>,
}

impl Rewiring<'_> {
    fn unit_for(&mut self, plan: &UnitPlan) -> WiredDevice {
        let reused = self.take_unchanged(plan);
        let is_new = reused.is_none();
        let mut unit = reused.unwrap_or_else(|| WiredDevice {
            key: plan.id.0,
            device: sim::device(plan.model, plan.address, plan.route.line),
            behind: None,
        });
        if let Some(board) = unit.device::<SimBoard>() {
            self.set_up_board(board, plan, is_new);
        }
        unit
    }

    /// The old unit for `plan`, if it is still the same device on the same line.
    fn take_unchanged(&mut self, plan: &UnitPlan) -> Option<WiredDevice> {
        // A board on USB changes speed by being told to, so another speed does not make it another device.
        let is_board_on_usb = plan.model.board().is_some() && plan.address.is_none();
        let is_unchanged = |was: &UnitPlan| {
            let is_same_line = was.route == plan.route || is_board_on_usb;
            was.is_same_device(plan) && was.model == plan.model && is_same_line
        };
        if !self.old.units.iter().any(is_unchanged) {
            return None;
        }
        let at = self.spare.iter().position(|unit| unit.key == plan.id.0)?;
        Some(self.spare.swap_remove(at))
    }

    fn set_up_board(&self, board: &mut SimBoard, plan: &UnitPlan, is_new: bool) {
        board.screen.set_fonts(plan.fonts.clone());
        board.firmware = self.new.firmware;
        // A device that needs no pacing stands for a faster board.
        let has_new_pace = self
            .old
            .unit(plan.id)
            .is_some_and(|was| was.pace != plan.pace);
        if is_new || has_new_pace {
            board.limits.small_buffer = plan.pace.is_some();
        }
        if plan.address.is_some() {
            board.settings.global = self.new.global;
        }
    }
}

struct SimulatedPort {
    wire: SharedWire,
    clock: Clock,
}

impl SimulatedPort {
    fn wire(&self) -> io::Result<MutexGuard<'_, Wire>> {
        let wire = self.wire.lock();
        if wire.unplugged {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        Ok(wire)
    }
}

impl Port for SimulatedPort {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.wire()?.write(bytes, self.clock.now());
        Ok(())
    }

    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        let until = self.clock.now() + wait;
        let wake_at = match self.wire()?.next_arrival() {
            Some(arrival) => (arrival + BATCHING).min(until),
            None => until,
        };
        self.clock.wait_until(wake_at);
        Ok(self.wire()?.read(self.clock.now()))
    }

    fn set_line(&mut self, line: LineSettings) -> io::Result<()> {
        self.wire()?.set_line(line, self.clock.now());
        Ok(())
    }
}
