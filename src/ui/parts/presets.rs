//! Light presets, wherever they are offered.

use eframe::egui::{Button, Color32, Response, Ui};
use lucide_icons::Icon;

use crate::{
    bus::Recipients,
    content::lights::Mode,
    engine::{ClaimOptions, Playable},
    project::{Lamp, Preset},
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices, commands::NumberedShortcut},
        widgets::{self, lamps},
    },
};

pub fn apply(app: &mut AppState, to: &Recipients, preset: &Preset, options: ClaimOptions) {
    app.send(to, Playable::Lights(preset.lights.clone()), options);
}

/// Applies the preset at `index` to the chosen lights.
pub fn apply_by_number(app: &mut AppState, index: usize) {
    let project = app.project();
    let chosen = ChosenDevices::new(&project, &app.workspace.selection);
    let has_lights = chosen.boards().next().is_some();
    if has_lights && let Some(preset) = project.presets.get(index) {
        apply(app, &chosen.recipients, preset, ClaimOptions::PLAIN);
    }
}

/// A preset's button, with a mark in the colour of its first light.
pub fn button(ui: &mut Ui, preset: &Preset, selected: bool, keys: &str) -> Response {
    let first = preset.lights.steps.first().or(preset.lights.strobe.first());
    let ink = first.map_or(Color32::GRAY, |led| {
        lamps::tint(Lamp::lettered(led.code().into()))
    });
    let icon = match preset.lights.mode {
        Mode::Flash => Icon::Zap,
        Mode::Steady => Icon::CircleDot,
    };
    let mark = widgets::icon(icon).color(ink);
    let mut button = Button::new((mark, preset.name.as_str())).selected(selected);
    if !keys.is_empty() {
        button = button.shortcut_text(keys);
    }
    ui.add(button).accessible_name(&preset.name)
}

/// A menu entry for each preset, which applies it to `to`.
pub fn entries(ui: &mut Ui, app: &mut AppState, to: &Recipients) {
    for (index, preset) in app.project().presets.iter().enumerate() {
        let keys = NumberedShortcut::Preset.keys(ui.ctx(), index);
        let entry = button(ui, preset, false, &keys);
        if widgets::close_if_chosen(ui, entry).clicked() {
            apply(app, to, preset, ClaimOptions::PLAIN);
        }
    }
}
