//! Named light states, applied in one click.

use eframe::egui::{Button, Color32, Popup, RichText, Ui};
use lucide_icons::Icon;

use super::{apply, why_no_lights};
use crate::{
    content::lights::{Lights, Mode},
    ids::PresetId,
    project::{Lamp, Preset, unused_name},
    ui::{
        chosen::Chosen,
        desk::Desk,
        dialogs::Rename,
        widgets::{self, lamps, menu_item},
    },
};

fn rename(desk: &mut Desk, id: PresetId, name: &str) {
    desk.open(Rename::new(name, move |project| Some(&mut project.preset_mut(id)?.name)));
}

/// A preset also goes into the builder, where it can be seen and changed.
pub fn show(ui: &mut Ui, desk: &mut Desk, chosen: &Chosen, built: &mut Lights) {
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
                    apply(desk, chosen, built);
                }
            }
            button.context_menu(|ui| actions(ui, desk, preset, built));
        }
        let manage = widgets::dropdown(ui, "Presets");
        Popup::menu(&manage).show(|ui| {
            widgets::menu_look(ui);
            if menu_item(ui, Icon::Plus, "Save as a new preset…", "").clicked() {
                let name = unused_name("Preset", chosen.project.presets.iter().map(|preset| preset.name.as_str()));
                let id = desk.edit("New preset", |project| {
                    let id = PresetId(project.new_id());
                    project.presets.push_mut(Preset { id, name: name.clone(), lights: built.clone() }).id
                });
                rename(desk, id, &name);
            }
            ui.separator();
            for preset in &chosen.project.presets {
                ui.menu_button(format!("Change “{}”", preset.name), |ui| actions(ui, desk, preset, built));
            }
        });
    });
}

fn actions(ui: &mut Ui, desk: &mut Desk, preset: &Preset, built: &Lights) {
    widgets::menu_look(ui);
    if menu_item(ui, Icon::Save, "Replace with the sequence below", "").clicked() {
        desk.edit("Change preset", |project| project.preset_mut(preset.id).map(|preset| preset.lights = built.clone()));
    }
    if menu_item(ui, Icon::TextCursorInput, "Rename…", "").clicked() {
        rename(desk, preset.id, &preset.name);
    }
    if menu_item(ui, Icon::Trash2, "Delete", "").clicked() {
        desk.remove("Delete preset", &preset.name, |project| project.presets.retain(|other| other.id != preset.id));
    }
}
