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
        wire.rewire(
            &Plan {
                units: Vec::new(),
                ..plan.clone()
            },
            plan,
        );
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
        let mut spare = std::mem::take(&mut wire.units);
        let behind: Vec<_> = spare
            .iter_mut()
            .filter_map(|unit| Some(*unit.behind.take()?))
            .collect();
        spare.extend(behind);
        let mut unit = |plan: &UnitPlan| {
            let unchanged = |was: &UnitPlan| {
                // A board on USB changes speed by being told to.
                let same_line = was.route == plan.route
                    || (plan.model.board().is_some() && plan.address.is_none());
                was.is_same_device(plan) && was.model == plan.model && same_line
            };
            let kept = spare
                .iter()
                .position(|unit| unit.key == plan.id.0 && old.units.iter().any(unchanged));
            let fresh = || WiredDevice {
                key: plan.id.0,
                device: sim::device(plan.model, plan.address, plan.route.line),
                behind: None,
            };
            let mut unit = kept.map_or_else(fresh, |at| spare.swap_remove(at));
            if let Some(board) = unit.device::<SimBoard>() {
                board.screen.set_fonts(plan.fonts.clone());
                board.firmware = new.firmware;
                // A device that needs no pacing stands for a faster board.
                if kept.is_none() || old.unit(plan.id).is_some_and(|was| was.pace != plan.pace) {
                    board.limits.small_buffer = plan.pace.is_some();
                }
                board.settings.global = if plan.address.is_some() {
                    new.global
                } else {
                    board.settings.global
                };
            }
            unit
        };
        for plan in new.units.iter().filter(|plan| plan.route.switch.is_none()) {
            let mut made = unit(plan);
            if let Some(switch) = made.device::<SimSwitch>() {
                let child = new
                    .units
                    .iter()
                    .find(|child| child.route.switch == Some(switch.address));
                made.behind = child.map(|child| Box::new(unit(child)));
            }
            wire.units.push(made);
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

struct SimulatedPort {
    wire: SharedWire,
    clock: Clock,
}

impl SimulatedPort {
    fn wire(&self) -> io::Result<MutexGuard<'_, Wire>> {
        Some(self.wire.lock())
            .filter(|wire| !wire.unplugged)
            .ok_or(io::ErrorKind::BrokenPipe.into())
    }
}

impl Port for SimulatedPort {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.wire()?.write(bytes, self.clock.now());
        Ok(())
    }

    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        let until = self.clock.now() + wait;
        let next = self.wire()?.next_arrival();
        self.clock
            .wait_until(next.map_or(until, |next| (next + BATCHING).min(until)));
        Ok(self.wire()?.read(self.clock.now()))
    }

    fn set_line(&mut self, line: LineSettings) -> io::Result<()> {
        self.wire()?.set_line(line, self.clock.now());
        Ok(())
    }
}
