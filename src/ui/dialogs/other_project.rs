//! Copies items from another project's library.

use std::{path::PathBuf, sync::Arc};

use eframe::egui::{Sense, Ui, vec2};

use super::{Dialog, DialogFlow, accept_or_cancel, file::FilePicker};
use crate::{
    files,
    problem::count,
    project::{Item, file},
    ui::{
        parts::thumbnails::thumbnail,
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets::{self, leds},
    },
};

struct ImportItemsDialog {
    project_name: String,
    items: Vec<OfferedItem>,
}

struct OfferedItem {
    item: Arc<Item>,
    is_ticked: bool,
}

/// Asks for a project file, and then which of its items to copy.
pub fn choose(app: &mut AppState) {
    let title = "Import from another project";
    let picker = FilePicker::open(app, title, &[file::EXTENSION], offer_items);
    app.open(picker);
}

fn offer_items(app: &mut AppState, path: PathBuf) {
    let project_name = files::name(&path.with_extension(""));
    let read = move || file::open(&path);
    app.spawn(read, move |app, project| match project {
        Ok(project) => {
            let offer = |item| OfferedItem {
                item,
                is_ticked: true,
            };
            let items = project.library.into_iter().map(offer).collect();
            app.open(ImportItemsDialog {
                project_name,
                items,
            });
        }
        Err(problem) => app.notices.problem(problem),
    });
}

impl Dialog for ImportItemsDialog {
    fn title(&self) -> String {
        format!(
            "Import from “{}”",
            widgets::shortened(&self.project_name, 32)
        )
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        if self.items.is_empty() {
            return widgets::hint(ui, "Its library is empty.");
        }
        let mut all = self.items.iter().all(|offered| offered.is_ticked);
        if ui.checkbox(&mut all, "All of them").changed() {
            for offered in &mut self.items {
                offered.is_ticked = all;
            }
        }
        let project = app.project();
        let chosen = ChosenDevices::new(&project, &app.workspace.selection);
        for OfferedItem { item, is_ticked } in &mut self.items {
            ui.horizontal(|ui| {
                let (rect, _) = ui.allocate_exact_size(vec2(200.0, 28.0), Sense::hover());
                if ui.is_rect_visible(rect) {
                    leds::thumbnail(ui, rect, &thumbnail(app, &chosen, item));
                }
                ui.checkbox(is_ticked, widgets::shortened(&item.name, 32));
            });
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let ticked: Vec<_> = self
            .items
            .iter()
            .filter(|offered| offered.is_ticked)
            .map(|offered| &offered.item)
            .collect();
        let label = format!("Import {}", count(ticked.len(), "item"));
        let why_not = ticked.is_empty().then_some("Tick an item first.");
        accept_or_cancel(ui, &label, why_not, entered, || {
            let last = app.edit("Import items", |project| {
                let mut last = None;
                for item in &ticked {
                    last = Some(project.import_item(item));
                }
                last
            });
            if let Some(id) = last {
                app.open_item(id);
            }
        })
    }
}
