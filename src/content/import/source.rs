//! A file that was understood, and what can be made of it.

use std::sync::Arc;

use super::{
    commands,
    conversion::{
        artwork::Artwork,
        candidates::{self, Candidate, is_dark},
    },
    decoder,
    formats::{self, Format},
    options::{CellSize, Layout, Method, Options},
};
use crate::{
    content::{
        Bitmap, Frame,
        pixels::draw::{Area, Transform},
    },
    problem::{Problem, Result},
    protocol::readerboard::Colour,
};

/// How many frames a preview searches for a lit LED, evenly spread.
const SEARCHED_FRAMES: usize = 16;
const ALL_DARK: &str =
    "No LED is lit: nothing in the image is bright enough or stands out from its background.";

#[derive(Debug)]
pub enum Source {
    /// An image, which [`Options`] turn into LEDs.
    Artwork(Artwork),
    /// Sign commands, which say exactly what is lit.
    Commands(Vec<Frame>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pixels {
    Frames(Vec<Frame>),
    Banner(Bitmap),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Imported {
    pub pixels: Pixels,
    /// What the user may not expect, as sentences.
    pub notes: Vec<String>,
}

/// One frame of what [`Source::convert`] would give.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preview {
    /// As wide as the sign, unless it is a banner.
    pub bitmap: Bitmap,
    pub ms: u32,
    pub frame_count: usize,
    pub notes: Vec<String>,
}

impl Source {
    /// Recognises the format by content, whatever the file is called. An image is decoded in a child process.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        if let Some(format) = Format::of(bytes) {
            return Ok(Self::Artwork(decoder::decode(bytes, format)?.into()));
        }
        if let Some(frames) = commands::read(bytes) {
            return frames.map(Self::Commands);
        }
        let what = if bytes.is_empty() {
            "The file is empty."
        } else {
            "This is not an image that Signalbox can read."
        };
        let names = formats::NAMES;
        let advice = format!("Use a {names} file, or commands exported from Signalbox.");
        Err(Problem::new(what, advice))
    }

    /// One to five conversions that differ. The first has the options of [`Self::usual`] for [`Layout::Frames`].
    pub fn candidates(&self) -> Vec<Candidate> {
        match self {
            Self::Artwork(artwork) => candidates::all(artwork),
            Self::Commands(_) => vec![Candidate {
                is_best: true,
                ..Candidate::new("As exported", Options::default())
            }],
        }
    }

    /// The options that suit it best in `layout`.
    pub fn usual(&self, layout: Layout) -> Options {
        match self {
            Self::Artwork(artwork) => candidates::usual_as(artwork, layout),
            Self::Commands(_) => Options {
                layout,
                ..Options::default()
            },
        }
    }

    /// The size of its cells, if it looks like a sprite sheet.
    pub fn guess_cell_size(&self) -> Option<CellSize> {
        match self {
            Self::Artwork(artwork) => artwork.guessed_cell(),
            Self::Commands(_) => None,
        }
    }

    /// Fails only for a sprite sheet that cannot be cut as asked.
    pub fn convert(&self, options: &Options) -> Result<Imported> {
        let conversion = Conversion::new(self, options)?;
        let frames: Vec<TimedBitmap> = (0..conversion.frame_count())
            .map(|index| conversion.draw(index))
            .collect();
        let notes = conversion.notes(frames.iter().all(|frame| is_dark(&frame.bitmap)));
        let pixels = match (options.layout, frames.first()) {
            (Layout::Banner, Some(first)) => Pixels::Banner(first.bitmap.clone()),
            _ => Pixels::Frames(frames.iter().map(TimedBitmap::to_frame).collect()),
        };
        Ok(Imported { pixels, notes })
    }

    /// How many frames the file itself has, whatever the layout.
    pub fn frame_count(&self) -> usize {
        match self {
            Self::Artwork(artwork) => artwork.original.frames.len(),
            Self::Commands(frames) => frames.len(),
        }
    }

    /// One of the file's own frames. `index` is below [`Self::frame_count`].
    pub fn frame(&self, index: usize, options: &Options) -> Frame {
        let options = &Options {
            layout: Layout::Frames,
            ..*options
        };
        let conversion = Conversion {
            source: self,
            cells: None,
            options,
        };
        conversion.draw(index).to_frame()
    }

    pub fn frames(&self, options: &Options) -> Vec<Frame> {
        (0..self.frame_count())
            .map(|index| self.frame(index, options))
            .collect()
    }

    /// Quick enough to follow a slider. `index` wraps round after the last frame.
    pub fn preview(&self, index: usize, options: &Options) -> Result<Preview> {
        let conversion = Conversion::new(self, options)?;
        let frame_count = conversion.frame_count();
        let TimedBitmap { bitmap, ms } = conversion.draw(index % frame_count);
        let mut searched = (0..frame_count).step_by(frame_count.div_ceil(SEARCHED_FRAMES));
        let is_all_dark =
            is_dark(&bitmap) && searched.all(|index| is_dark(&conversion.draw(index).bitmap));
        let notes = conversion.notes(is_all_dark);
        Ok(Preview {
            bitmap,
            ms,
            frame_count,
            notes,
        })
    }
}

struct TimedBitmap {
    bitmap: Bitmap,
    ms: u32,
}

impl TimedBitmap {
    fn to_frame(&self) -> Frame {
        Frame {
            ms: self.ms,
            picture: Arc::new(self.bitmap.window(0)),
        }
    }
}

/// A source and its options, with the sheet, if there is one, already cut.
struct Conversion<'a> {
    source: &'a Source,
    cells: Option<Arc<Artwork>>,
    options: &'a Options,
}

impl<'a> Conversion<'a> {
    fn new(source: &'a Source, options: &'a Options) -> Result<Self> {
        let cells = match (source, options.layout) {
            (Source::Artwork(artwork), Layout::Sheet(cell)) => Some(artwork.cut(cell)?),
            (Source::Commands(_), Layout::Sheet(_)) => {
                return Err(Problem::new(
                    "Sign commands cannot be cut into frames.",
                    "Use an image for that.",
                ));
            }
            _ => None,
        };
        Ok(Self {
            source,
            cells,
            options,
        })
    }

    fn frame_count(&self) -> usize {
        match &self.cells {
            Some(cells) => cells.original.frames.len(),
            None if self.options.layout == Layout::Banner => 1,
            None => self.source.frame_count(),
        }
    }

    fn draw(&self, index: usize) -> TimedBitmap {
        match self.source {
            Source::Artwork(artwork) => {
                let artwork = self.cells.as_deref().unwrap_or(artwork);
                TimedBitmap {
                    bitmap: artwork.draw(index, self.options),
                    ms: artwork.original.frames[index].ms,
                }
            }
            Source::Commands(frames) => {
                let mut bitmap = Bitmap::from(&*frames[index].picture);
                if self.options.invert {
                    bitmap.transform(Area::WHOLE, Transform::Invert(Colour::WHITE));
                }
                let ms = frames[index].ms;
                TimedBitmap { bitmap, ms }
            }
        }
    }

    fn notes(&self, is_all_dark: bool) -> Vec<String> {
        let mut notes = Vec::new();
        if let Source::Artwork(artwork) = self.source {
            let artwork = self.cells.as_deref().unwrap_or(artwork);
            notes.clone_from(&artwork.original.notes);
            if artwork.lettering(self.options).is_some()
                && artwork.exact_dots(0, self.options).is_none()
                && let Some(logo) = artwork.logo(self.options.on_white)
            {
                if logo.has_mark() && self.options.method == Method::Lettering {
                    notes.push("The mark is left out, to give the lettering room.".into());
                }
                if logo.has_more {
                    notes.push("Small print or ornament around the lettering is left out.".into());
                }
            }
        }
        if self.options.layout != Layout::Frames && self.source.frame_count() > 1 {
            notes.push("Only the first frame of the animation is used.".into());
        }
        if is_all_dark {
            notes.push(ALL_DARK.into());
        }
        notes
    }
}
