//! Which wire goes to which pin of a unit's RS-485 connector.

use eframe::egui::{Color32, Rect, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::{
    project::Device,
    ui::{theme::palette, widgets},
};

#[derive(Clone, Copy)]
struct WireColour {
    name: &'static str,
    ink: Color32,
}

const ORANGE: WireColour = WireColour {
    name: "orange",
    ink: Color32::from_rgb(240, 135, 30),
};
const GREEN: WireColour = WireColour {
    name: "green",
    ink: Color32::from_rgb(40, 165, 80),
};
const BLUE: WireColour = WireColour {
    name: "blue",
    ink: Color32::from_rgb(50, 105, 225),
};
const BROWN: WireColour = WireColour {
    name: "brown",
    ink: Color32::from_rgb(135, 88, 50),
};

struct ConnectorPin {
    signal: &'static str,
    colour: WireColour,
    /// The wire is white, with stripes of its colour.
    is_striped: bool,
}

const fn solid(signal: &'static str, colour: WireColour) -> ConnectorPin {
    ConnectorPin {
        signal,
        colour,
        is_striped: false,
    }
}

const fn striped(signal: &'static str, colour: WireColour) -> ConnectorPin {
    ConnectorPin {
        signal,
        colour,
        is_striped: true,
    }
}

/// From pin 1.
const RJ45: &[ConnectorPin] = &[
    striped("Return data +", ORANGE),
    solid("Return data −", ORANGE),
    striped("Cable check", GREEN),
    solid("Data −", BLUE),
    striped("Data +", BLUE),
    solid("Cable check", GREEN),
    striped("Data ground", BROWN),
    solid("Return ground", BROWN),
];
const SIX_PIN: &[ConnectorPin] = &[
    striped("Cable check", GREEN),
    striped("Ground", BROWN),
    solid("Data −", BLUE),
    striped("Data +", BLUE),
    solid("Ground", BROWN),
    solid("Cable check", GREEN),
];

pub fn show(ui: &mut Ui, device: &Device) {
    let id = ui.scope_id().with(device.id);
    let mut six = ui.data(|data| data.get_temp(id)).unwrap_or(false);
    widgets::segmented(
        ui,
        &mut six,
        &[(false, "8-pin (RJ45)"), (true, "6-pin (6P6C)")],
    );
    ui.data_mut(|data| data.insert_temp(id, six));
    ui.spacing_mut().interact_size.y = 18.0;
    ui.spacing_mut().item_spacing.y = 2.0;
    let pins = if six { SIX_PIN } else { RJ45 };
    for (number, pin) in (1..).zip(pins) {
        ui.horizontal(|ui| {
            ui.monospace(format!("{number}"));
            wire(ui, pin);
            ui.label(pin.signal);
            let white = if pin.is_striped { "white and " } else { "" };
            widgets::from_right(ui, |ui| ui.weak(format!("{white}{}", pin.colour.name)));
        });
    }
}

fn wire(ui: &mut Ui, pin: &ConnectorPin) {
    let (wire, _) = ui.allocate_exact_size(vec2(56.0, 9.0), Sense::hover());
    let ink = pin.colour.ink;
    let ground = if pin.is_striped { Color32::WHITE } else { ink };
    let edge = Stroke::new(1.0, palette(ui).border);
    ui.painter()
        .rect(wire, 3, ground, edge, StrokeKind::Outside);
    if pin.is_striped {
        for index in 0..4 {
            let corner = wire.min + vec2(4.0 + 14.0 * index as f32, 0.0);
            let stripe = Rect::from_min_size(corner, vec2(6.0, 9.0));
            ui.painter().rect_filled(stripe, 0, ink);
        }
    }
}
