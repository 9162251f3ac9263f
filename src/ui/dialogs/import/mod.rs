//! Brings an image in, by dialog, drop or paste.

mod part_picker;

use std::{
    path::PathBuf,
    sync::{Arc, mpsc::Receiver},
    time::Duration,
};

use eframe::egui::{Align2, ColorImage, Sense, Slider, TextStyle, Ui, Vec2, vec2};

use self::part_picker::{PartPicker, THUMBNAIL_SIDE};
use super::{Dialog, DialogFlow, FilePicker, accept_or_cancel, typed_path};
use crate::{
    content::{
        Bitmap, Picture, Speed,
        import::{
            Artwork, Candidate, CellSize, EXTENSIONS, Fit, ImagePart, Layout, Options, Pixels,
            Preview, Source,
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
/// It leaves room for two tiles beside it.
const PICKER: Vec2 = vec2(300.0, 150.0);

/// A file that was understood, with a first look at each way to convert it.
struct OpenedImage {
    source: Arc<Source>,
    tiles: Vec<CandidateTile>,
}

/// One way to convert an image, with its first frame.
struct CandidateTile {
    candidate: Candidate,
    bitmap: Bitmap,
}

impl OpenedImage {
    fn new(source: Arc<Source>) -> Self {
        let mut tiles = Vec::new();
        for candidate in source.candidates() {
            if let Ok(preview) = source.preview(0, &candidate.options) {
                let bitmap = preview.bitmap;
                tiles.push(CandidateTile { candidate, bitmap });
            }
        }
        Self { source, tiles }
    }

    /// The options of the best candidate, or else of the first.
    fn best_options(&self) -> Options {
        let best = self.tiles.iter().find(|tile| tile.candidate.is_best);
        best.or(self.tiles.first())
            .map(|tile| tile.candidate.options)
            .unwrap_or_default()
    }
}

/// The frame that the dialog's preview shows.
struct ShownFrame {
    index: usize,
    /// The options that it was made with.
    options: Options,
    since: Duration,
    preview: Result<Preview>,
}

impl ShownFrame {
    /// The index of the frame to show in its place, once the options change or its time is up.
    fn successor(&self, ui: &Ui, options: &Options) -> Option<usize> {
        if self.options != *options {
            return Some(0);
        }
        let preview = self.preview.as_ref().ok()?;
        if preview.frame_count <= 1 {
            return None;
        }
        let end = self.since + Duration::from_millis(preview.ms.into());
        ui.request_repaint_after(end.saturating_sub(now()));
        (now() >= end).then_some(self.index + 1)
    }

    /// A sentence that says what the import would make.
    fn summary(&self) -> String {
        let Ok(preview) = &self.preview else {
            return String::new();
        };
        if self.options.layout == Layout::Banner {
            let columns = count(preview.bitmap.width(), "column");
            format!("It makes a banner of {columns}.")
        } else {
            format!("It makes {}.", count(preview.frame_count, "frame"))
        }
    }
}

/// The image as it was read, from which each part is cut.
struct WholeImage {
    source: Arc<Source>,
    picker: PartPicker,
}

struct ImportDialog {
    name: String,
    /// Gives the image while a background task reads it, or cuts out a part.
    receiver: Option<Receiver<Result<OpenedImage>>>,
    /// `None` for sign commands, which have no part to choose.
    whole: Option<WholeImage>,
    /// The part that `image` is, or will be once `receiver` has given it.
    part: Option<ImagePart>,
    image: Option<Result<OpenedImage>>,
    options: Options,
    shown: Option<ShownFrame>,
    is_adjusting: bool,
}

impl ImportDialog {
    fn receive(&mut self, ui: &Ui) {
        let Some(image) = self.receiver.as_ref().and_then(|it| it.try_recv().ok()) else {
            return;
        };
        if let Ok(image) = &image {
            self.options = image.best_options();
            if self.whole.is_none()
                && let Source::Artwork(artwork) = &*image.source
            {
                let (width, height) = artwork.size();
                let size = vec2(width as f32, height as f32);
                let thumbnail = artwork.thumbnail(THUMBNAIL_SIDE);
                self.whole = Some(WholeImage {
                    source: image.source.clone(),
                    picker: PartPicker::new(ui.ctx(), &thumbnail, size),
                });
            }
        }
        self.receiver = None;
        self.shown = None;
        self.image = Some(image);
    }

    /// Converts the chosen part in the background. A box that moves meanwhile waits its turn.
    fn follow_picker(&mut self, app: &mut AppState) {
        let Some(whole) = &self.whole else { return };
        let part = whole.picker.part();
        if part == self.part || self.receiver.is_some() {
            return;
        }
        self.part = part;
        let source = whole.source.clone();
        self.receiver = Some(app.watch(move || match (&*source, part) {
            (Source::Artwork(artwork), Some(part)) => {
                let cropped = Source::Artwork(artwork.cropped(part)?);
                Ok(OpenedImage::new(cropped.into()))
            }
            _ => Ok(OpenedImage::new(source)),
        }));
    }
}

/// The image, with the way to choose a part of it and the way back.
fn part_picker(ui: &mut Ui, picker: &mut PartPicker) {
    picker.show(ui, PICKER);
    ui.horizontal(|ui| {
        if picker.part().is_none() {
            ui.weak("Drag a box to use only a part.");
        } else if ui.button("Use the whole image").clicked() {
            picker.clear();
        }
    });
}

fn start(app: &mut AppState, name: String, read: impl FnOnce() -> Result<Source> + Send + 'static) {
    let receiver = app.watch(|| read().map(|source| OpenedImage::new(source.into())));
    app.open(ImportDialog {
        name,
        receiver: Some(receiver),
        whole: None,
        part: None,
        image: None,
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

fn candidate_tiles(ui: &mut Ui, tiles: &[CandidateTile], options: &mut Options, board: Board) {
    ui.horizontal_wrapped(|ui| {
        for CandidateTile { candidate, bitmap } in tiles {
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

fn layout_row(ui: &mut Ui, source: &Source, options: &mut Options) {
    const USUAL_CELL: CellSize = CellSize {
        width: 8,
        height: 8,
    };
    // The size of a sheet's cells is only guessed once the user asks for a sheet.
    let sheet = match options.layout {
        Layout::Sheet(size) => Layout::Sheet(size),
        Layout::Frames | Layout::Banner => Layout::Sheet(USUAL_CELL),
    };
    let choices = [
        (Layout::Frames, "A picture"),
        (Layout::Banner, "A banner"),
        (sheet, "Frames from a sheet"),
    ];
    row(ui, "Import as", |ui| {
        let mut layout = options.layout;
        if widgets::segmented(ui, &mut layout, &choices) {
            if layout == sheet {
                layout = Layout::Sheet(source.guess_cell_size().unwrap_or(USUAL_CELL));
            }
            *options = source.usual(layout);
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

/// Draws the frame. One that is wider than the sign scrolls through it.
fn draw_preview(ui: &mut Ui, shown: &ShownFrame, board: Board) {
    let Ok(preview) = &shown.preview else {
        return leds::preview(ui, &Picture::BLANK, "Import preview");
    };
    let hidden_columns = preview.bitmap.width().saturating_sub(WIDTH);
    let step = Speed::USUAL.step();
    // It rests for a second at each end.
    let rest_steps = Speed::USUAL.get() as usize;
    let steps_so_far = (now() - shown.since).div_duration_f32(step) as usize;
    let step_in_pass = steps_so_far % (hidden_columns + 2 * rest_steps);
    let first_column = step_in_pass.saturating_sub(rest_steps).min(hidden_columns);
    if hidden_columns > 0 {
        ui.request_repaint_after(step);
    }
    let picture = preview.bitmap.window(first_column as i32).on(board);
    leds::preview(ui, &picture, "Import preview");
}

/// Converts every frame in the background, and adds the result to the library.
fn import(app: &mut AppState, name: String, source: Arc<Source>, options: Options) {
    let convert = move || source.convert(&options);
    app.spawn(convert, move |app, imported| {
        let body = match imported.map(|imported| imported.pixels) {
            Ok(Pixels::Frames(frames)) => ItemContent::Frames(frames),
            Ok(Pixels::Banner(columns)) => ItemContent::banner(columns),
            Err(problem) => return app.notices.problem(problem),
        };
        app.add_item("Import", &name, body);
    });
}

impl Dialog for ImportDialog {
    fn title(&self) -> String {
        format!("Import “{}”", widgets::shortened(&self.name, 48))
    }

    fn width(&self) -> f32 {
        768.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        self.receive(ui);
        let OpenedImage { source, tiles } = match &self.image {
            Some(Ok(image)) => image,
            Some(Err(problem)) => return widgets::problem(ui, problem),
            None => {
                leds::preview(ui, &Picture::BLANK, "Import preview");
                ui.weak("Reading the image…");
                return;
            }
        };

        let next_index = match &self.shown {
            Some(shown) => shown.successor(ui, &self.options),
            None => Some(0),
        };
        if let Some(index) = next_index {
            self.shown = Some(ShownFrame {
                index,
                options: self.options,
                since: now(),
                preview: source.preview(index, &self.options),
            });
            ui.request_repaint();
        }
        let Some(shown) = &self.shown else { return };
        let board = ChosenDevices::new(&app.project(), &app.workspace.selection).board();
        draw_preview(ui, shown, board);

        if let (Source::Artwork(artwork), Some(whole)) = (&**source, &mut self.whole) {
            let (width, height) = artwork.size();
            ui.weak(format!("{width}×{height} pixels. {}", shown.summary()));
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| part_picker(ui, &mut whole.picker));
                ui.vertical(|ui| candidate_tiles(ui, tiles, &mut self.options, board));
            });
            layout_row(ui, source, &mut self.options);
            if widgets::fold(ui, "Adjust", &mut self.is_adjusting) {
                adjustments(ui, &mut self.options);
            }
        } else {
            ui.weak(format!("Sign commands. {}", shown.summary()));
            ui.checkbox(&mut self.options.invert, "Invert the image");
        }
        match &shown.preview {
            Ok(preview) if preview.notes.is_empty() => {}
            Ok(preview) => widgets::note(ui, Tone::Warning, &preview.notes.join(" ")),
            Err(problem) => widgets::problem(ui, problem),
        }
        self.follow_picker(app);
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let why_not = match &self.shown {
            Some(_) if self.receiver.is_some() => Some("The part is being converted."),
            Some(shown) if shown.preview.is_ok() => None,
            _ => Some("There is no image to import."),
        };
        accept_or_cancel(ui, "Import", why_not, entered, || {
            if let Some(Ok(image)) = self.image.take() {
                import(app, self.name.clone(), image.source, self.options);
            }
        })
    }
}
