//! What the worker of a bus is told of its devices.

use super::{Bus, Device, Project};
use crate::{
    bus::{Feature, Plan, Route, UnitPlan},
    problem::Result,
};

impl Project {
    /// The address that a device is spoken to by.
    pub fn address_in_use(&self, device: &Device) -> Option<u8> {
        device.address.filter(|_| {
            self.bus(device.bus)
                .is_some_and(|bus| device.needs_address(bus))
        })
    }

    /// Says why a sign or light cannot do something on its line.
    pub fn check(&self, unit: &Device, feature: Feature) -> Result<()> {
        self.bus(unit.bus)
            .map_or(Ok(()), |bus| self.plan(bus).check(unit.id, feature))
    }

    pub fn plan(&self, bus: &Bus) -> Plan {
        let unit = |device: &Device| {
            let switch = device
                .behind
                .and_then(|switch| self.device(switch)?.address);
            let line = device
                .model
                .fixed_line()
                .or(device.line)
                .unwrap_or(bus.line);
            let factory = UnitPlan::new(
                device.id,
                device.model,
                self.address_in_use(device),
                Route { switch, line },
            );
            UnitPlan {
                letters: device.letters(),
                fonts: device.fonts(),
                pace: factory.pace.filter(|_| device.paced),
                polled: device.polled,
                ..factory
            }
        };
        Plan {
            wiring: bus.wiring,
            line: bus.line,
            global: bus.global,
            firmware: bus.firmware,
            units: self.devices_on(bus.id).map(unit).collect(),
        }
    }
}
