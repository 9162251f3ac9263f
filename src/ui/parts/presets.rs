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

pub fn apply(app: &mut AppState, to: &Recipients, preset: &Preset, terms: ClaimOptions) {
    app.send(to, Playable::Lights(preset.lights.clone()), terms);
}

/// On the chosen lights.
pub fn apply_by_number(app: &mut AppState, index: usize) {
    let project = app.project();
    let chosen = ChosenDevices::new(&project, &app.workspace.selection);
    if let Some(preset) = project
        .presets
        .get(index)
        .filter(|_| chosen.boards().next().is_some())
    {
        apply(app, &chosen.recipients, preset, ClaimOptions::PLAIN);
    }
}

/// In the colour of its first light.
pub fn button(ui: &mut Ui, preset: &Preset, selected: bool, keys: &str) -> Response {
    let first = preset.lights.steps.first().or(preset.lights.strobe.first());
    let ink = first.map_or(Color32::GRAY, |led| {
        lamps::tint(Lamp::lettered(led.code().into()))
    });
    let mark = widgets::icon(if preset.lights.mode == Mode::Flash {
        Icon::Zap
    } else {
        Icon::CircleDot
    })
    .color(ink);
    let button = Button::new((mark, preset.name.as_str())).selected(selected);
    ui.add(if keys.is_empty() {
        button
    } else {
        button.shortcut_text(keys)
    })
    .accessible_name(&preset.name)
}

/// The entries of a menu.
pub fn entries(ui: &mut Ui, app: &mut AppState, to: &Recipients) {
    for (index, preset) in app.project().presets.iter().enumerate() {
        let entry = button(
            ui,
            preset,
            false,
            &NumberedShortcut::Preset.keys(ui.ctx(), index),
        );
        if widgets::close_if_chosen(ui, entry).clicked() {
            apply(app, to, preset, ClaimOptions::PLAIN);
        }
    }
}
