//! Named light states, applied in one click.

use eframe::egui::{Button, Color32, Popup, RichText, Ui};
use lucide_icons::Icon;

use super::{apply, why_no_lights};
use crate::{
    content::lights::{Lights, Mode},
    ids::PresetId,
    project::{Lamp, Preset, unused_name},
    ui::{
        app_state::AppState,
        chosen::ChosenDevices,
        dialogs::Rename,
        widgets::{self, lamps, menu_item},
    },
};

fn rename(app: &mut AppState, id: PresetId, name: &str) {
    app.open(Rename::new(name, move |project| Some(&mut project.preset_mut(id)?.name)));
}

/// A preset also goes into the builder, where it can be seen and changed.
pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, built: &mut Lights) {
    ui.horizontal_wrapped(|ui| {
        for preset in &chosen.project.presets {
            let first = preset.lights.steps.first().or(preset.lights.strobe.first());
            let ink = first.map_or(Color32::GRAY, |led| lamps::tint(Lamp::lettered(led.code().into())));
            let mark: RichText =
                widgets::icon(if preset.lights.mode == Mode::Flash { Icon::Zap } else { Icon::CircleDot }).color(ink);
            let button = ui
                .add(Button::new((mark, preset.name.as_str())).selected(preset.lights == *built))
                .accessible_name(&preset.name);
            if button.clicked() {
                built.clone_from(&preset.lights);
                if why_no_lights(chosen).is_none() {
                    apply(app, chosen, built);
                }
            }
            button.context_menu(|ui| actions(ui, app, preset, built));
        }
        let manage = widgets::dropdown(ui, "Presets");
        Popup::menu(&manage).show(|ui| {
            widgets::menu_look(ui);
            if menu_item(ui, Icon::Plus, "Save as a new preset…", "").clicked() {
                let name = unused_name("Preset", chosen.project.presets.iter().map(|preset| preset.name.as_str()));
                let id = app.edit("New preset", |project| {
                    let id = PresetId(project.new_id());
                    project.presets.push_mut(Preset { id, name: name.clone(), lights: built.clone() }).id
                });
                rename(app, id, &name);
            }
            ui.separator();
            for preset in &chosen.project.presets {
                ui.menu_button(format!("Change “{}”", preset.name), |ui| actions(ui, app, preset, built));
            }
        });
    });
}

fn actions(ui: &mut Ui, app: &mut AppState, preset: &Preset, built: &Lights) {
    widgets::menu_look(ui);
    if menu_item(ui, Icon::Save, "Replace with the sequence below", "").clicked() {
        app.edit("Change preset", |project| project.preset_mut(preset.id).map(|preset| preset.lights = built.clone()));
    }
    if menu_item(ui, Icon::TextCursorInput, "Rename…", "").clicked() {
        rename(app, preset.id, &preset.name);
    }
    if menu_item(ui, Icon::Trash2, "Delete", "").clicked() {
        app.remove("Delete preset", &preset.name, |project| project.presets.retain(|other| other.id != preset.id));
    }
}
