//! Copies items from another project's library.

use std::sync::Arc;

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

struct OtherProject {
    name: String,
    items: Vec<(Arc<Item>, bool)>,
}

pub fn choose(app: &mut AppState) {
    let picker = FilePicker::open(
        app,
        "Import from another project",
        &[file::EXTENSION],
        |app, path| {
            let name = files::name(&path.with_extension(""));
            app.spawn(
                move || file::open(&path),
                move |app, project| match project {
                    Ok(project) => app.open(OtherProject {
                        name,
                        items: project
                            .library
                            .into_iter()
                            .map(|item| (item, true))
                            .collect(),
                    }),
                    Err(problem) => app.notices.problem(problem),
                },
            );
        },
    );
    app.open(picker);
}

impl Dialog for OtherProject {
    fn title(&self) -> String {
        format!("Import from “{}”", widgets::shortened(&self.name, 32))
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        if self.items.is_empty() {
            return widgets::hint(ui, "Its library is empty.");
        }
        let mut all = self.items.iter().all(|(_, ticked)| *ticked);
        let is_for_all = ui.checkbox(&mut all, "All of them").changed();
        let project = app.project();
        let chosen = ChosenDevices::new(&project, &app.workspace.selection);
        for (item, ticked) in &mut self.items {
            *ticked = if is_for_all { all } else { *ticked };
            ui.horizontal(|ui| {
                let (rect, _) = ui.allocate_exact_size(vec2(200.0, 28.0), Sense::hover());
                if ui.is_rect_visible(rect) {
                    leds::thumbnail(ui, rect, &thumbnail(app, &chosen, item));
                }
                ui.checkbox(ticked, widgets::shortened(&item.name, 32));
            });
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let ticked: Vec<_> = self
            .items
            .iter()
            .filter(|(_, ticked)| *ticked)
            .map(|(item, _)| item)
            .collect();
        let label = format!("Import {}", count(ticked.len(), "item"));
        let why_not = ticked.is_empty().then_some("Tick an item first.");
        accept_or_cancel(ui, &label, why_not, entered, || {
            let last = app.edit("Import items", |project| {
                ticked
                    .iter()
                    .fold(None, |_, item| Some(project.import_item(item)))
            });
            if let Some(id) = last {
                app.open_item(id);
            }
        })
    }
}
