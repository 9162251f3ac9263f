//! What the worker of a bus is told of its devices.

use std::time::Duration;

use crate::{
    bus::{Feature, PUBLISHED_FRAMING, Plan, Route, UnitPlan},
    content::{render::SignProfile, sign::line_speed::LineSpeed},
    problem::Result,
    project::{Bus, Device, Project},
    protocol::readerboard::{Board, BusFirmware, LONGEST_PUBLISHED_TEXT},
};

impl Project {
    /// The address that a device is spoken to by.
    pub fn address_in_use(&self, device: &Device) -> Option<u8> {
        let bus = self.bus(device.bus)?;
        if device.needs_address(bus) {
            device.address
        } else {
            None
        }
    }

    /// How content is rendered for a sign that is driven as a `board`.
    pub fn sign_profile(&self, sign: &Device, board: Board) -> SignProfile {
        let is_published = self.address_in_use(sign).is_some()
            && self
                .bus(sign.bus)
                .is_some_and(|bus| bus.firmware == BusFirmware::Published);
        let mut profile = SignProfile::of(board);
        profile.fonts = sign.fonts();
        profile.project_fonts = self.fonts.clone();
        if let Some(bus) = self.bus(sign.bus) {
            profile.line = line_speed(sign, board, bus, is_published);
        }
        if is_published {
            profile.text_limit = LONGEST_PUBLISHED_TEXT;
        }
        profile
    }

    /// Says why a sign or light cannot do something on its line.
    pub fn check(&self, unit: &Device, feature: Feature) -> Result<()> {
        self.bus(unit.bus)
            .map_or(Ok(()), |bus| self.plan(bus).check(unit.id, feature))
    }

    pub fn plan(&self, bus: &Bus) -> Plan {
        Plan {
            wiring: bus.wiring,
            line: bus.line,
            global: bus.global,
            firmware: bus.firmware,
            units: self
                .devices_on(bus.id)
                .map(|device| self.unit_plan(device, bus))
                .collect(),
        }
    }

    fn unit_plan(&self, device: &Device, bus: &Bus) -> UnitPlan {
        let route = Route {
            switch: device
                .behind
                .and_then(|switch| self.device(switch)?.address),
            line: device
                .model
                .fixed_line()
                .or(device.line)
                .unwrap_or(bus.line),
        };
        let mut unit = UnitPlan::new(device.id, device.model, self.address_in_use(device), route);
        unit.letters = device.letters();
        unit.fonts = device.fonts();
        unit.polled = device.polled;
        unit.repeats = device.repeat;
        if let Some(script) = device.script {
            unit.asks_identity = script.asks_identity;
            if script.is_model_guessed {
                unit.pace = unit.pace.or(Board::Rgb2024.spec().pace);
            }
        }
        if !device.paced {
            unit.pace = None;
        }
        unit
    }
}

/// `is_published` says that the sign is on RS-485 with the firmware as published.
fn line_speed(sign: &Device, board: Board, bus: &Bus, is_published: bool) -> LineSpeed {
    let mut speed = LineSpeed {
        byte_time: sign.line.unwrap_or(bus.line).wire_time(1),
        command_time: Duration::ZERO,
    };
    if sign.paced
        && let Some(pace) = board.spec().pace
    {
        speed.byte_time = speed.byte_time.max(pace.time_for(1));
        speed.command_time = board.spec().drawing;
    }
    if is_published {
        speed.command_time += speed.byte_time * PUBLISHED_FRAMING as u32;
    }
    speed
}
