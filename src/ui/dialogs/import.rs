//! Brings an image in, by dialog, drop or paste.

use std::{path::PathBuf, sync::mpsc::Receiver, time::Duration};

use eframe::egui::{ColorImage, Slider, Ui};

use super::{Dialog, FilePicker, Flow, accept_or_cancel, typed_path};
use crate::{
    content::{
        Frame, Picture,
        import::{Artwork, Fit, Options, Source},
    },
    files,
    problem::{Problem, Result, count},
    ui::{
        app_state::AppState,
        chosen::ChosenDevices,
        clock::now,
        widgets::{self, leds, row},
    },
};

const EXTENSIONS: &[&str] = &["png", "gif", "bmp", "jpg", "jpeg", "webp", "ico", "pbm", "pgm", "ppm", "bin", "txt"];

/// A logo's lettering often covers less than half of an LED.
const THIN_INK: u8 = 96;

struct Import {
    name: String,
    coming: Receiver<Result<Source>>,
    source: Option<Result<Source>>,
    options: Options,
    /// The frame on show, and until when.
    playing: (usize, Duration),
}

fn start(app: &mut AppState, name: String, read: impl FnOnce() -> Result<Source> + Send + 'static) {
    let coming = app.watch(read);
    app.open(Import { name, coming, source: None, options: Options::default(), playing: (usize::MAX, Duration::ZERO) });
}

pub fn choose(app: &mut AppState) {
    let picker = FilePicker::open(app, "Import an image", EXTENSIONS, file);
    app.open(picker);
}

pub fn file(app: &mut AppState, path: PathBuf) {
    start(app, files::name(&path.with_extension("")), move || files::read_image(&path));
}

pub fn pasted_image(app: &mut AppState, image: &ColorImage) {
    let pixels = image.pixels.iter().flat_map(|pixel| pixel.to_srgba_unmultiplied()).collect();
    let image = image::RgbaImage::from_raw(image.width() as u32, image.height() as u32, pixels).unwrap_or_default();
    start(app, "Pasted image".into(), || Artwork::still(image).map(Source::Artwork));
}

/// A file copied in a file manager comes as its path; anything else may be exported commands.
pub fn pasted_text(app: &mut AppState, text: String) {
    match typed_path(text.lines().next().unwrap_or_default()) {
        path if path.is_absolute() && path.is_file() => file(app, path),
        _ => start(app, "Pasted picture".into(), move || {
            let advice =
                "Copy an image, an image file or exported commands. For words, use the text stamp or the Text tab.";
            Source::read(text.as_bytes()).map_err(|_| Problem::new("The clipboard holds no picture.", advice))
        }),
    }
}

fn describe(source: &Source) -> String {
    let frames = count(source.frame_count(), "frame");
    match source {
        Source::Commands(_) => format!("Sign commands, {frames}."),
        Source::Artwork(artwork) => {
            let (width, height) = artwork.size();
            let fit = match artwork.enlargement() {
                Some(1) => "It fits pixel for pixel.".into(),
                Some(factor) => format!("It is pixel art enlarged {factor} times, and comes back exactly."),
                None => "It is larger than the sign's 64×8.".to_owned(),
            };
            format!("{width}×{height}, {frames}. {fit}")
        }
    }
}

fn options(ui: &mut Ui, options: &mut Options, is_artwork: bool) {
    if is_artwork {
        let fits = [(Fit::Auto, "Automatic"), (Fit::Fit, "Fit"), (Fit::Crop, "Crop"), (Fit::Stretch, "Stretch")];
        row(ui, "Size", |ui| widgets::segmented(ui, &mut options.fit, &fits));
        if options.fit == Fit::Crop {
            row(ui, "Part to keep", |ui| {
                widgets::slider(ui, "Part to keep", Slider::new(&mut options.crop_at, 0.0..=1.0).show_value(false))
            });
        }
        row(ui, "Threshold", |ui| {
            widgets::slider(ui, "Threshold", Slider::new(&mut options.threshold, 1..=255));
            ui.weak("Lower lights more LEDs.");
        });
    }
    row(ui, "", |ui| {
        if is_artwork {
            ui.checkbox(&mut options.on_white, "White is background")
                .on_hover_text("For a logo on white: only its ink lights up");
            ui.checkbox(&mut options.dither, "Dither").on_hover_text("Shows shades as patterns");
        }
        ui.checkbox(&mut options.invert, "Invert the image");
    });
}

impl Dialog for Import {
    fn title(&self) -> String {
        format!("Import “{}”", widgets::shortened(&self.name, 48))
    }

    fn width(&self) -> f32 {
        660.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        if let Ok(source) = self.coming.try_recv() {
            self.options.on_white = matches!(&source, Ok(Source::Artwork(artwork)) if artwork.is_on_white());
            if self.options.on_white {
                self.options.threshold = THIN_INK;
            }
            self.source = Some(source);
        }
        let source = match &self.source {
            Some(Ok(source)) => source,
            Some(Err(problem)) => return widgets::problem(ui, problem),
            None => {
                leds::preview(ui, &Picture::BLANK, "Import preview");
                ui.weak("Reading the image…");
                return;
            }
        };
        let (index, until) = &mut self.playing;
        let is_due = now() >= *until;
        *index = index.wrapping_add(usize::from(is_due)) % source.frame_count().max(1);
        let frame: Frame = source.frame(*index, &self.options);
        if is_due {
            *until = now() + frame.duration();
        }
        if source.frame_count() > 1 {
            ui.request_repaint_after(until.saturating_sub(now()));
        }
        let board = ChosenDevices::new(&app.project(), &app.workspace.selection).board();
        leds::preview(ui, &frame.picture.on(board), "Import preview");
        ui.weak(describe(source));
        options(ui, &mut self.options, matches!(source, Source::Artwork(_)));
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> Flow {
        let why_not = (!matches!(self.source, Some(Ok(_)))).then_some("There is no image to import.");
        accept_or_cancel(ui, "Import", why_not, entered, || {
            if let Some(Ok(source)) = self.source.take() {
                let (name, options) = (self.name.clone(), self.options);
                app.spawn(
                    move || source.frames(&options),
                    move |app, frames| app.add_item("Import", &name, crate::project::Body::Frames(frames)),
                );
            }
        })
    }
}
