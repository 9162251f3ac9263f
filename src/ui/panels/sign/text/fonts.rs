//! Which glyph shapes a sign's previews use, and the two ways to make them exact.

use std::sync::Arc;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    bus::{Job, Request},
    content::fonts::{font::FontSource, font_probe::FontProbe},
    engine::Order,
    files,
    ids::DeviceId,
    project::Device,
    ui::{
        dialogs::FilePicker,
        state::app_state::AppState,
        widgets::{self, Explain},
    },
};

pub fn show(ui: &mut Ui, app: &mut AppState, sign: Option<&Device>) {
    let origin = sign
        .and_then(|sign| sign.fonts.as_ref())
        .map_or(FontSource::BuiltIn, |fonts| fonts.origin);
    widgets::hint(
        ui,
        match origin {
            FontSource::BuiltIn => {
                "Signalbox's own. Widths and positions are exact; the sign's letter shapes may differ a little."
            }
            FontSource::Files => {
                "The firmware's, loaded from its .font files. The preview is exact."
            }
            FontSource::Sign => "The sign's own, as read from it. The preview is exact.",
        },
    );
    ui.horizontal_wrapped(|ui| {
        if let Some((sign, pages)) = sign.and_then(|sign| Some((sign, app.live().board(sign.id)?.font_pages?))) {
            widgets::progress(ui, pages as f32 / FontProbe::PAGES as f32, 100.0);
            ui.label(format!("{}% read", pages * 100 / FontProbe::PAGES));
            if ui.button("Cancel reading").clicked() {
                app.workspace.pending.retain(|(_, job)| *job != Job::ReadFonts(sign.id));
                app.order(Order::Ask(sign.bus, Request::Cancel));
            }
            return;
        }
        let read = ui.unless(app.why_no_answer(sign), |ui| widgets::button(ui, Icon::ScanText, "Read fonts from sign"));
        let read = read
            .on_hover_text("Prints every glyph and reads it back, then puts the picture back. It takes a few minutes.");
        let no_sign = sign.is_none().then_some("Fonts are remembered for a sign. Choose one first.");
        let load = ui.unless(no_sign, |ui| widgets::button(ui, Icon::FolderOpen, "Load font files…"));
        let Some(&Device { id, bus, .. }) = sign else { return };
        if read.clicked() {
            app.job(bus, Job::ReadFonts(id));
        }
        if load.clicked() {
            let picker = FilePicker::folder(app, "The firmware's folder of .font files", move |app, path| {
                load_from(app, id, path)
            });
            app.open(picker);
        }
        if origin != FontSource::BuiltIn && ui.button("Use the built-in fonts").clicked() {
            app.edit("Use built-in fonts", |project| project.device_mut(id).map(|sign| sign.fonts = None));
        }
    });
}

fn load_from(app: &mut AppState, sign: DeviceId, folder: std::path::PathBuf) {
    app.spawn(
        move || files::read_fonts(&folder),
        move |app, fonts| match fonts {
            Ok(fonts) => {
                _ = app.edit("Load fonts", |project| {
                    project
                        .device_mut(sign)
                        .map(|sign| sign.fonts = Some(Arc::new(fonts)))
                })
            }
            Err(problem) => app.notices.problem(problem),
        },
    );
}
