//! Brings a font file in, with a preview to choose its size.

use std::{
    path::PathBuf,
    sync::{Arc, mpsc::Receiver},
};

use eframe::egui::{Slider, Ui};

use super::{FontSample, sample_row};
use crate::{
    content::{
        Picture,
        fonts::imported_font::MOST_ROWS_BELOW,
        import::{
            fonts::{self, FontImport, FontRequest, FontSizing},
            import_font,
        },
    },
    files,
    problem::{Problem, Result},
    ui::{
        dialogs::{FilePicker, accept_or_cancel},
        state::app_state::{AppState, Dialog, DialogFlow},
        widgets::{self, leds, row},
    },
};

/// A file and what was made of it.
struct Converted {
    file: Arc<Vec<u8>>,
    import: FontImport,
}

/// The font once its first preview has come.
struct OpenedFont {
    file: Arc<Vec<u8>>,
    is_scalable: bool,
    sizing: FontSizing,
    words: String,
    /// The last preview that was asked for.
    asked: FontRequest,
    sample: FontSample,
}

impl OpenedFont {
    fn new(Converted { file, import }: Converted) -> Self {
        let font = Arc::new(import.font);
        let mut opened = Self {
            file,
            is_scalable: import.is_scalable,
            sizing: import.sizing,
            sample: FontSample::new(&font.sample, &font),
            words: font.sample.clone(),
            asked: FontRequest::default(),
        };
        opened.asked = opened.request(true);
        opened
    }

    fn request(&self, is_preview: bool) -> FontRequest {
        FontRequest {
            sizing: Some(self.sizing),
            sample: Some(self.words.clone()),
            is_preview,
        }
    }

    fn convert(&self, app: &mut AppState, request: FontRequest) -> Receiver<Result<Converted>> {
        let file = self.file.clone();
        app.watch(move || convert(file, &request))
    }

    fn controls(&mut self, ui: &mut Ui) {
        sample_row(ui, &mut self.words);
        let mut slider = |label: &str, slider: Slider| {
            row(ui, label, |ui| widgets::slider(ui, label, slider));
        };
        let sizing = &mut self.sizing;
        if self.is_scalable {
            slider("Size", Slider::new(&mut sizing.size, FontSizing::SIZES));
            slider(
                "Weight",
                Slider::new(&mut sizing.weight, FontSizing::WEIGHTS),
            );
        }
        slider(
            "Baseline",
            Slider::new(&mut sizing.rows_below, 0..=MOST_ROWS_BELOW),
        );
    }
}

struct FontImportDialog {
    file_name: String,
    opened: Option<OpenedFont>,
    problem: Option<Problem>,
    /// One preview is made at a time, so that dragging a slider does not start a process for each step.
    coming_preview: Option<Receiver<Result<Converted>>>,
    coming_font: Option<Receiver<Result<Converted>>>,
}

fn convert(file: Arc<Vec<u8>>, request: &FontRequest) -> Result<Converted> {
    let import = import_font(&file, request)?;
    Ok(Converted { file, import })
}

pub fn choose(app: &mut AppState) {
    let picker = FilePicker::open(app, "Import a font", fonts::EXTENSIONS, file);
    app.open(picker);
}

pub fn file(app: &mut AppState, path: PathBuf) {
    let file_name = files::name(&path.with_extension(""));
    let first_look = FontRequest {
        is_preview: true,
        ..FontRequest::default()
    };
    let read = move || {
        convert(
            Arc::new(files::read(&path, fonts::SIZE_LIMIT)?),
            &first_look,
        )
    };
    let coming_preview = Some(app.watch(read));
    app.open(FontImportDialog {
        file_name,
        opened: None,
        problem: None,
        coming_preview,
        coming_font: None,
    });
}

impl FontImportDialog {
    /// Takes what a background task has finished. A failure becomes the dialog's problem.
    fn accept(&mut self, outcome: Result<Converted>) -> Option<Converted> {
        self.problem = outcome.as_ref().err().cloned();
        outcome.ok()
    }

    fn take_preview(&mut self) {
        let Some(outcome) = take_finished(&mut self.coming_preview) else {
            return;
        };
        let Some(converted) = self.accept(outcome) else {
            return;
        };
        match &mut self.opened {
            Some(opened) => opened.sample = OpenedFont::new(converted).sample,
            None => self.opened = Some(OpenedFont::new(converted)),
        }
    }

    fn add_to_project(&self, app: &mut AppState, import: FontImport) {
        let mut font = import.font;
        // The sizes of a bitmap font share one family name, so its file names it better.
        if font.name.is_empty() || !import.is_scalable {
            font.name = self.file_name.clone();
        }
        app.edit("Import font", |project| project.add_font(font));
    }
}

fn take_finished<T>(coming: &mut Option<Receiver<T>>) -> Option<T> {
    let finished = coming.as_ref()?.try_recv().ok()?;
    *coming = None;
    Some(finished)
}

impl Dialog for FontImportDialog {
    fn title(&self) -> String {
        format!("Import “{}”", widgets::shortened(&self.file_name, 40))
    }

    fn width(&self) -> f32 {
        536.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        self.take_preview();
        if let Some(opened) = &mut self.opened {
            opened.sample.show(ui);
            ui.add_enabled_ui(self.coming_font.is_none(), |ui| opened.controls(ui));
            let wanted = opened.request(true);
            if wanted != opened.asked && self.coming_preview.is_none() {
                opened.asked = wanted.clone();
                self.coming_preview = Some(opened.convert(app, wanted));
            }
        } else if self.problem.is_none() {
            leds::preview(ui, &Picture::BLANK, "Font preview");
            widgets::hint(ui, "Reading the font…");
        }
        if let Some(problem) = &self.problem {
            widgets::problem(ui, problem);
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        if let Some(outcome) = take_finished(&mut self.coming_font)
            && let Some(converted) = self.accept(outcome)
        {
            self.add_to_project(app, converted.import);
            return DialogFlow::Close;
        }
        let why_not = if self.coming_font.is_some() {
            Some("Its letters are being drawn.")
        } else if self.problem.is_some() {
            Some("The font cannot be used.")
        } else if self.opened.is_none() {
            Some("The font is still being read.")
        } else {
            None
        };
        let mut is_accepted = false;
        let flow = accept_or_cancel(ui, "Import", why_not, entered, || is_accepted = true);
        if self.coming_font.is_some() {
            ui.weak("Drawing every letter…");
        }
        if is_accepted && let Some(opened) = &self.opened {
            // The dialog stays until the font is whole, so that a failure is shown beside its cause.
            self.coming_font = Some(opened.convert(app, opened.request(false)));
            return DialogFlow::Stay;
        }
        flow
    }
}
