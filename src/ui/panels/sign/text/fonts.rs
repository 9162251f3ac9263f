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
    ui::{dialogs::FilePicker, state::app_state::AppState, widgets},
};

pub fn show(ui: &mut Ui, app: &mut AppState, sign: Option<&Device>) {
    let origin = sign
        .and_then(|sign| sign.fonts.as_ref())
        .map_or(FontSource::BuiltIn, |fonts| fonts.origin);
    let hint = match origin {
        FontSource::BuiltIn => {
            "Signalbox's own. Widths and positions are exact; the sign's letter shapes may differ a little."
        }
        FontSource::Files => "The firmware's, loaded from its .font files. The preview is exact.",
        FontSource::Sign => "The sign's own, as read from it. The preview is exact.",
    };
    widgets::hint(ui, hint);
    ui.horizontal_wrapped(|ui| {
        if let Some(sign) = sign
            && let Some(pages) = app.live().board(sign.id).and_then(|state| state.font_pages)
        {
            reading_progress(ui, app, sign, pages);
        } else {
            buttons(ui, app, sign, origin);
        }
    });
}

fn reading_progress(ui: &mut Ui, app: &mut AppState, sign: &Device, pages: usize) {
    widgets::progress(ui, pages as f32 / FontProbe::PAGES as f32, 100.0);
    ui.label(format!("{}% read", pages * 100 / FontProbe::PAGES));
    if ui.button("Cancel reading").clicked() {
        app.workspace
            .pending
            .retain(|(_, job)| *job != Job::ReadFonts(sign.id));
        app.order(Order::Ask(sign.bus, Request::Cancel));
    }
}

fn buttons(ui: &mut Ui, app: &mut AppState, sign: Option<&Device>, origin: FontSource) {
    let hint =
        "Prints every glyph and reads it back, then puts the picture back. It takes a few minutes.";
    let why_not = app.why_no_answer(sign);
    let read = widgets::button_unless(ui, Icon::ScanText, "Read fonts from sign", why_not)
        .on_hover_text(hint);
    let no_sign = sign
        .is_none()
        .then_some("Fonts are remembered for a sign. Choose one first.");
    let load = widgets::button_unless(ui, Icon::FolderOpen, "Load font files…", no_sign);
    let Some(&Device { id, bus, .. }) = sign else {
        return;
    };
    if read.clicked() {
        app.job(bus, Job::ReadFonts(id));
    }
    if load.clicked() {
        let title = "The firmware's folder of .font files";
        let picker = FilePicker::folder(app, title, move |app, path| load_from(app, id, path));
        app.open(picker);
    }
    if origin != FontSource::BuiltIn && ui.button("Use the built-in fonts").clicked() {
        app.edit_device("Use built-in fonts", id, |sign| sign.fonts = None);
    }
}

fn load_from(app: &mut AppState, sign: DeviceId, folder: std::path::PathBuf) {
    app.spawn(
        move || files::read_fonts(&folder),
        move |app, fonts| match fonts {
            Ok(fonts) => app.edit_device("Load fonts", sign, |sign| {
                sign.fonts = Some(Arc::new(fonts))
            }),
            Err(problem) => app.notices.problem(problem),
        },
    );
}
