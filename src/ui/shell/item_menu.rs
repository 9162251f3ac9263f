//! What can be done with a library item.

use std::sync::Arc;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    content::layout::{Layout, Region},
    engine::{ClaimOptions, Playable},
    project::{Item, ItemContent},
    ui::{
        dialogs::{ExportDialog, RenameDialog},
        state::{app_state::AppState, chosen::ChosenDevices, commands::UiCommand},
        widgets,
    },
};

const COMMANDS: [UiCommand; 3] = [UiCommand::Rename, UiCommand::Duplicate, UiCommand::Remove];

pub fn run(app: &mut AppState, item: &Item, command: UiCommand) {
    let id = item.id;
    match command {
        UiCommand::Rename => app.open(RenameDialog::new(&item.name, move |project| {
            Some(&mut project.item_mut(id)?.name)
        })),
        UiCommand::Duplicate => app.add_item("Duplicate", &item.name, item.content.clone()),
        UiCommand::Remove => app.remove("Delete", &item.name, |project| {
            project.library.retain(|other| other.id != id)
        }),
        _ => {}
    }
}

/// `with_keys` is for a row of the library, where the keys work.
pub fn entries(
    ui: &mut Ui,
    app: &mut AppState,
    chosen: &ChosenDevices,
    item: &Arc<Item>,
    with_keys: bool,
) {
    if widgets::menu_item_unless(
        ui,
        Icon::SendHorizontal,
        "Send to the sign",
        app.why_no_send(chosen),
    )
    .clicked()
    {
        app.send(
            &chosen.recipients,
            Playable::of(item, item.transition()),
            ClaimOptions::PLAIN,
        );
    }
    if item.layout().is_none()
        && let Some(region) = item.as_region()
        && widgets::menu_item(ui, Icon::Columns3, "Add something beside it", "")
            .on_hover_text("An icon, a value, a bar or a chart")
            .clicked()
    {
        make_layout(app, item, region);
    }
    if widgets::menu_item(ui, Icon::Download, "Export…", "").clicked() {
        app.open(ExportDialog::of_item(app, chosen, item));
    }
    let entry = if with_keys {
        widgets::command_item_with_keys
    } else {
        widgets::command_item
    };
    for command in COMMANDS {
        if entry(ui, command).clicked() {
            run(app, item, command);
        }
    }
}

/// The open item's name, which opens its menu.
pub fn name_button(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, item: &Arc<Item>) {
    let button =
        widgets::dropdown(ui, &widgets::shortened(&item.name, 24)).accessible_name("Item menu");
    widgets::menu(&button, |ui| entries(ui, app, chosen, item, false));
}

/// It stays the same item, so the playlists and rules that have it change with it.
fn make_layout(app: &mut AppState, item: &Item, region: Region) {
    let layout = Layout {
        regions: vec![region],
    };
    app.edit("Add something beside it", |project| {
        if let Some(item) = project.item_mut(item.id) {
            item.content = ItemContent::Layout(layout);
        }
    });
    app.open_item(item.id);
}
