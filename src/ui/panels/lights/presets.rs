//! Named light states, applied in one click.

use eframe::egui::Ui;
use lucide_icons::Icon;

use super::why_no_lights;
use crate::{
    content::lights::Lights,
    engine::Playable,
    ids::PresetId,
    project::{Device, Outlet, Preset, unused_name},
    ui::{
        dialogs::RenameDialog,
        parts::presets,
        state::{
            app_state::AppState,
            chosen::ChosenDevices,
            commands::{NumberedShortcut, UiCommand},
        },
        widgets::{self, menu_item},
    },
};

fn rename(app: &mut AppState, id: PresetId, name: &str) {
    app.open(RenameDialog::new(name, move |project| {
        Some(&mut project.preset_mut(id)?.name)
    }));
}

/// The row of presets. One that is applied also goes into `built`, where it can be seen and
/// changed.
pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, built: &mut Lights) {
    ui.horizontal_wrapped(|ui| {
        for (index, preset) in chosen.project.presets.iter().enumerate() {
            // It is marked while the unit is told to show it, not while it is only in the builder.
            let shows = |unit: &Device| {
                app.live()
                    .claims_on((unit.id, Outlet::Lights))
                    .first()
                    .is_some_and(|claim| claim.playable == Playable::Lights(preset.lights.clone()))
            };
            let is_on =
                why_no_lights(chosen).is_none() && chosen.boards().all(|(unit, _)| shows(unit));
            let button = presets::button(ui, preset, is_on, "")
                .on_hover_text(NumberedShortcut::Preset.keys(ui.ctx(), index));
            let held = widgets::context_menu(&button, |ui| {
                let held = widgets::hold_entries(ui);
                ui.separator();
                actions(ui, app, preset, built);
                held
            });
            if let Some(options) = widgets::held_or_plain(held.flatten(), button.clicked()) {
                built.clone_from(&preset.lights);
                presets::apply(app, &chosen.recipients, preset, options);
            }
        }
        let manage = widgets::dropdown(ui, "Presets");
        widgets::menu(&manage, |ui| {
            if menu_item(ui, Icon::Plus, "Save as a new preset…", "").clicked() {
                save_new(app, chosen, built);
            }
            ui.separator();
            for preset in &chosen.project.presets {
                ui.menu_button(format!("Change “{}”", preset.name), |ui| {
                    widgets::menu_look(ui);
                    actions(ui, app, preset, built)
                });
            }
        });
    });
}

fn save_new(app: &mut AppState, chosen: &ChosenDevices, built: &Lights) {
    let names = chosen.project.presets.iter().map(|it| it.name.as_str());
    let name = unused_name("Preset", names);
    let id = app.edit("New preset", |project| {
        let id = PresetId(project.new_id());
        project.presets.push(Preset {
            id,
            name: name.clone(),
            lights: built.clone(),
        });
        id
    });
    rename(app, id, &name);
}

/// The menu entries that change, rename and delete a preset.
fn actions(ui: &mut Ui, app: &mut AppState, preset: &Preset, built: &Lights) {
    if menu_item(ui, Icon::Save, "Replace with the sequence below", "").clicked() {
        app.edit("Change preset", |project| {
            if let Some(preset) = project.preset_mut(preset.id) {
                preset.lights = built.clone();
            }
        });
    }
    if widgets::command_item(ui, UiCommand::Rename).clicked() {
        rename(app, preset.id, &preset.name);
    }
    if widgets::command_item(ui, UiCommand::Remove).clicked() {
        app.remove("Delete preset", &preset.name, |project| {
            project.presets.retain(|other| other.id != preset.id)
        });
    }
}
