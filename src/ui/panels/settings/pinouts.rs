//! The RS-485 connectors.

use eframe::egui::{Color32, Rect, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::{
    project::Device,
    ui::{theme::palette, widgets},
};

const ORANGE: (&str, Color32) = ("orange", Color32::from_rgb(240, 135, 30));
const GREEN: (&str, Color32) = ("green", Color32::from_rgb(40, 165, 80));
const BLUE: (&str, Color32) = ("blue", Color32::from_rgb(50, 105, 225));
const BROWN: (&str, Color32) = ("brown", Color32::from_rgb(135, 88, 50));

/// From pin 1: the signal, the wire's colour, and whether it is striped with white.
type Pin = (&'static str, (&'static str, Color32), bool);

const RJ45: [Pin; 8] = [
    ("Return data +", ORANGE, true),
    ("Return data −", ORANGE, false),
    ("Cable check", GREEN, true),
    ("Data −", BLUE, false),
    ("Data +", BLUE, true),
    ("Cable check", GREEN, false),
    ("Data ground", BROWN, true),
    ("Return ground", BROWN, false),
];
const SIX_PIN: [Pin; 6] = [
    ("Cable check", GREEN, true),
    ("Ground", BROWN, true),
    ("Data −", BLUE, false),
    ("Data +", BLUE, true),
    ("Ground", BROWN, false),
    ("Cable check", GREEN, false),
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
    for (number, &(signal, (name, ink), striped)) in
        (1..).zip(if six { &SIX_PIN[..] } else { &RJ45[..] })
    {
        ui.horizontal(|ui| {
            ui.monospace(format!("{number}"));
            let (wire, _) = ui.allocate_exact_size(vec2(56.0, 9.0), Sense::hover());
            ui.painter().rect(
                wire,
                3,
                if striped { Color32::WHITE } else { ink },
                Stroke::new(1.0, palette(ui).border),
                StrokeKind::Outside,
            );
            for stripe in (0..4).filter(|_| striped) {
                ui.painter().rect_filled(
                    Rect::from_min_size(
                        wire.min + vec2(4.0 + 14.0 * stripe as f32, 0.0),
                        vec2(6.0, 9.0),
                    ),
                    0,
                    ink,
                );
            }
            ui.label(signal);
            widgets::from_right(ui, |ui| {
                ui.weak(format!("{}{name}", if striped { "white and " } else { "" }))
            });
        });
    }
}
