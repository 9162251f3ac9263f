//! Brings an image in, by dialog, drop or paste.

use std::{path::PathBuf, sync::mpsc::Receiver, time::Duration};

use eframe::egui::{Align2, ColorImage, Sense, Slider, TextStyle, Ui, vec2};

use super::{Dialog, DialogFlow, FilePicker, accept_or_cancel, typed_path};
use crate::{
    content::{
        Bitmap, Picture, Speed,
        import::{
            Artwork, Candidate, CellSize, EXTENSIONS, Fit, Layout, Options, Pixels, Preview, Source,
        },
    },
    files,
    problem::{Problem, Result, count},
    project::ItemContent,
    protocol::readerboard::{Board, WIDTH},
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices, clock::now},
        theme::palette,
        widgets::{self, Tone, leds, row},
    },
};

const TILE: [f32; 2] = [214.0, 54.0];

/// A file that was understood, with a first look at each way to convert it.
struct Read {
    source: Source,
    candidates: Vec<(Candidate, Bitmap)>,
}

struct Import {
    name: String,
    coming: Receiver<Result<Read>>,
    read: Option<Result<Read>>,
    options: Options,
    /// The frame on show, the options that it was made with, and since when.
    shown: Option<(usize, Options, Duration, Result<Preview>)>,
    is_adjusting: bool,
}

fn start(app: &mut AppState, name: String, read: impl FnOnce() -> Result<Source> + Send + 'static) {
    let coming = app.watch(|| {
        let source = read()?;
        let look = |candidate: Candidate| {
            Some((
                source.preview(0, &candidate.options).ok()?.bitmap,
                candidate,
            ))
        };
        let candidates = source
            .candidates()
            .into_iter()
            .filter_map(look)
            .map(|(bitmap, it)| (it, bitmap))
            .collect();
        Ok(Read { source, candidates })
    });
    app.open(Import {
        name,
        coming,
        read: None,
        options: Options::default(),
        shown: None,
        is_adjusting: false,
    });
}

pub fn choose(app: &mut AppState) {
    let picker = FilePicker::open(app, "Import an image", EXTENSIONS, file);
    app.open(picker);
}

pub fn file(app: &mut AppState, path: PathBuf) {
    start(app, files::name(&path.with_extension("")), move || {
        files::read_image(&path)
    });
}

pub fn pasted_image(app: &mut AppState, image: &ColorImage) {
    let pixels = image
        .pixels
        .iter()
        .flat_map(|pixel| pixel.to_srgba_unmultiplied())
        .collect();
    let image = image::RgbaImage::from_raw(image.width() as u32, image.height() as u32, pixels)
        .unwrap_or_default();
    start(app, "Pasted image".into(), || {
        Artwork::still(image).map(Source::Artwork)
    });
}

/// A file copied in a file manager comes as its path; anything else may be exported commands.
pub fn pasted_text(app: &mut AppState, text: String) {
    match typed_path(text.lines().next().unwrap_or_default()) {
        path if path.is_absolute() && path.is_file() => file(app, path),
        _ => start(app, "Pasted picture".into(), move || {
            let advice = "Copy an image, an image file or exported commands. For words, use the text stamp or the Text tab.";
            Source::read(text.as_bytes())
                .map_err(|_| Problem::new("The clipboard holds no picture.", advice))
        }),
    }
}

fn candidates(ui: &mut Ui, all: &[(Candidate, Bitmap)], options: &mut Options, board: Board) {
    ui.horizontal_wrapped(|ui| {
        for (candidate, bitmap) in all {
            let (rect, response) = ui.allocate_exact_size(TILE.into(), Sense::click());
            widgets::tile(
                ui,
                &response,
                &candidate.title,
                candidate.options == *options,
            );
            let inner = rect.shrink2(vec2(7.0, 5.0));
            leds::thumbnail(
                ui,
                inner.with_max_y(inner.top() + 28.0),
                &bitmap.window(0).on(board),
            );
            let font = TextStyle::Small.resolve(ui.style());
            ui.painter().text(
                inner.left_bottom(),
                Align2::LEFT_BOTTOM,
                &candidate.title,
                font,
                palette(ui).text,
            );
            if response.clicked() {
                *options = candidate.options;
            }
        }
    });
}

fn layout(ui: &mut Ui, source: &Source, options: &mut Options) {
    let mut layout = options.layout;
    let usual = || {
        source.guess_cell_size().unwrap_or(CellSize {
            width: 8,
            height: 8,
        })
    };
    let sheet = if let Layout::Sheet(_) = layout {
        layout
    } else {
        Layout::Sheet(CellSize {
            width: 0,
            height: 0,
        })
    };
    row(ui, "Import as", |ui| {
        if widgets::segmented(
            ui,
            &mut layout,
            &[
                (Layout::Frames, "A picture"),
                (Layout::Banner, "A banner"),
                (sheet, "Frames from a sheet"),
            ],
        ) {
            *options = source.usual(if layout == sheet {
                Layout::Sheet(usual())
            } else {
                layout
            });
        }
        if let Layout::Sheet(size) = &mut options.layout {
            ui.weak("each");
            widgets::parsed(ui, "Size of a frame", 80.0, size, |text| text.parse().ok());
        }
    });
}

fn adjustments(ui: &mut Ui, options: &mut Options) {
    if options.uses_fit() {
        let fits = [
            (Fit::Auto, "Automatic"),
            (Fit::Fit, "Fit"),
            (Fit::Crop, "Crop"),
            (Fit::Stretch, "Stretch"),
        ];
        row(ui, "Size", |ui| {
            widgets::segmented(ui, &mut options.fit, &fits);
            if options.fit == Fit::Crop {
                widgets::slider(
                    ui,
                    "Part to keep",
                    Slider::new(&mut options.crop_at, 0.0..=1.0).show_value(false),
                );
            }
        });
    }
    row(ui, "Threshold", |ui| {
        widgets::slider(
            ui,
            "Threshold",
            Slider::new(&mut options.threshold, 1..=255),
        );
        ui.weak("Lower lights more LEDs.");
    });
    row(ui, "", |ui| {
        ui.checkbox(&mut options.on_white, "White is background")
            .on_hover_text("For a logo on white: only its ink lights up");
        ui.checkbox(&mut options.dither, "Dither")
            .on_hover_text("Shows shades as patterns");
        ui.checkbox(&mut options.invert, "Invert the image");
    });
}

/// A banner moves through the sign, and a picture stands.
fn preview(ui: &mut Ui, preview: &Preview, since: Duration, board: Board) {
    let (hidden, step) = (
        preview.bitmap.width().saturating_sub(WIDTH),
        Speed::USUAL.step(),
    );
    // It rests for a second at each end.
    let rest = Speed::USUAL.get() as usize;
    let steps = (now() - since).div_duration_f32(step) as usize % (hidden + 2 * rest);
    if hidden > 0 {
        ui.request_repaint_after(step);
    }
    leds::preview(
        ui,
        &preview
            .bitmap
            .window(steps.saturating_sub(rest).min(hidden) as i32)
            .on(board),
        "Import preview",
    );
}

impl Dialog for Import {
    fn title(&self) -> String {
        format!("Import “{}”", widgets::shortened(&self.name, 48))
    }

    fn width(&self) -> f32 {
        672.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        if let Ok(read) = self.coming.try_recv() {
            let all = read
                .iter()
                .flat_map(|read| &read.candidates)
                .map(|(candidate, _)| candidate);
            self.options = all
                .min_by_key(|candidate| !candidate.is_best)
                .map(|best| best.options)
                .unwrap_or_default();
            self.read = Some(read);
        }
        let Read {
            source,
            candidates: all,
        } = match &self.read {
            Some(Ok(read)) => read,
            Some(Err(problem)) => return widgets::problem(ui, problem),
            None => {
                leds::preview(ui, &Picture::BLANK, "Import preview");
                ui.weak("Reading the image…");
                return;
            }
        };
        let next = match &self.shown {
            Some((_, options, ..)) if *options != self.options => Some(0),
            Some((index, _, since, Ok(shown))) if shown.frame_count > 1 => {
                let end = *since + Duration::from_millis(shown.ms.into());
                ui.request_repaint_after(end.saturating_sub(now()));
                (now() >= end).then_some(index + 1)
            }
            Some(_) => None,
            None => Some(0),
        };
        if let Some(index) = next {
            self.shown = Some((
                index,
                self.options,
                now(),
                source.preview(index, &self.options),
            ));
            ui.request_repaint();
        }
        let board = ChosenDevices::new(&app.project(), &app.workspace.selection).board();
        let Some((.., since, shown)) = &self.shown else {
            return;
        };
        match shown {
            Ok(shown) => preview(ui, shown, *since, board),
            Err(_) => leds::preview(ui, &Picture::BLANK, "Import preview"),
        }
        let made = shown
            .as_ref()
            .map_or(String::new(), |shown| match self.options.layout {
                Layout::Banner => format!(
                    "It makes a banner of {}.",
                    count(shown.bitmap.width(), "column")
                ),
                _ => format!("It makes {}.", count(shown.frame_count, "frame")),
            });
        if let Source::Artwork(artwork) = source {
            ui.weak(format!(
                "{}×{} pixels. {made}",
                artwork.size().0,
                artwork.size().1
            ));
            if all.len() > 1 {
                candidates(ui, all, &mut self.options, board);
            }
            layout(ui, source, &mut self.options);
            if widgets::fold(ui, "Adjust", &mut self.is_adjusting) {
                adjustments(ui, &mut self.options);
            }
        } else {
            ui.weak(format!("Sign commands. {made}"));
            ui.checkbox(&mut self.options.invert, "Invert the image");
        }
        match shown {
            Ok(shown) if shown.notes.is_empty() => {}
            Ok(shown) => widgets::note(ui, Tone::Warning, &shown.notes.join(" ")),
            Err(problem) => widgets::problem(ui, problem),
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let why_not =
            (!matches!(self.shown, Some((.., Ok(_))))).then_some("There is no image to import.");
        accept_or_cancel(ui, "Import", why_not, entered, || {
            let Some(Ok(Read { source, .. })) = self.read.take() else {
                return;
            };
            let (name, options) = (self.name.clone(), self.options);
            app.spawn(
                move || source.convert(&options),
                move |app, imported| match imported.map(|imported| imported.pixels) {
                    Ok(Pixels::Frames(frames)) => {
                        app.add_item("Import", &name, ItemContent::Frames(frames))
                    }
                    Ok(Pixels::Banner(columns)) => {
                        app.add_item("Import", &name, ItemContent::banner(columns))
                    }
                    Err(problem) => app.notices.problem(problem),
                },
            );
        })
    }
}
