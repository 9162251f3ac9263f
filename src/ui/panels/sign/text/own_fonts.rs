//! The project's own fonts, and the two ways to add one.

use std::sync::Arc;

use eframe::egui::{Sense, Ui, vec2};
use lucide_icons::Icon;

use crate::{
    content::fonts::project_font::{BuiltInFont, ProjectFont},
    project::Project,
    ui::{
        dialogs::{
            RenameDialog,
            fonts::{FontSample, import, letters::LetterEditor},
        },
        state::app_state::AppState,
        theme::{CONTROL_HEIGHT, FACE},
        widgets::{self, leds},
    },
};

pub fn show(ui: &mut Ui, app: &mut AppState, project: &Project) {
    for font in &project.fonts {
        ui.push_id(font.id, |ui| ui.horizontal(|ui| font_row(ui, app, font)));
    }
    ui.horizontal(|ui| {
        let import = widgets::button(ui, Icon::FolderOpen, "Import a font…")
            .on_hover_text("A TTF, OTF or BDF file, in any script");
        if import.clicked() {
            import::choose(app);
        }
        widgets::menu(&widgets::dropdown(ui, "Draw letters"), |ui| {
            for base in BuiltInFont::ALL {
                let label = format!("Start from {}", base.title());
                if widgets::menu_item(ui, Icon::Pencil, &label, "").clicked() {
                    let font = ProjectFont::new(&format!("My {}", base.title()), base);
                    app.open(LetterEditor::new(Arc::new(font)));
                }
            }
        });
    });
}

fn font_row(ui: &mut Ui, app: &mut AppState, font: &Arc<ProjectFont>) {
    let (place, _) = ui.allocate_exact_size(vec2(120.0, CONTROL_HEIGHT), Sense::hover());
    let sample = FontSample::new(font.sample_words(), font);
    ui.painter().rect_filled(place, 4, FACE);
    leds::dots(ui, place.shrink(4.0), &sample.bitmap);
    let name = widgets::shortened(&font.name, 32);
    ui.label(&name);

    let id = font.id;
    widgets::from_right(ui, |ui| {
        if widgets::icon_button(ui, Icon::Trash2, &format!("Delete {name}")).clicked() {
            app.edit("Delete font", |project| {
                project.fonts.retain(|it| it.id != id)
            });
        }
        if widgets::icon_button(ui, Icon::TextCursorInput, &format!("Rename {name}")).clicked() {
            app.open(RenameDialog::new(&font.name, move |project| {
                Some(&mut project.font_mut(id)?.name)
            }));
        }
        if widgets::icon_button(ui, Icon::Pencil, &format!("Edit letters of {name}")).clicked() {
            app.open(LetterEditor::new(font.clone()));
        }
    });
}
