//! An image, what was found in it, and its conversion.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use image::{RgbaImage, imageops};

use super::{lettering::Lettering, pixel_art, plain, sizing::ImageFit};
use crate::{
    content::{
        Bitmap,
        import::{
            analysis::{
                foreground::{Foreground, cut_out},
                ink::InkMap,
                logo::Logo,
                sheet,
            },
            options::{CellSize, Layout, Method, Options},
            original::{COLUMNS, Original, ROWS},
            part::ImagePart,
        },
    },
    problem::Result,
    protocol::readerboard::Colour,
};

/// What was found in the first frame.
#[derive(Debug)]
struct FirstFrame {
    ink: InkMap,
    logo: Option<Logo>,
    /// How many letters stand out from the ground by themselves.
    inked_letters: usize,
}

/// A sprite sheet's cells, as the frames of an animation.
#[derive(Debug)]
struct CutSheet {
    cell: CellSize,
    frames: Arc<Artwork>,
}

/// An image. What is found in it is kept, so that converting again with other options is quick.
#[derive(Debug)]
pub struct Artwork {
    pub(in crate::content::import) original: Original,
    foreground: OnceLock<Box<Foreground>>,
    /// Without and with [`Options::on_white`].
    first: Box<[OnceLock<FirstFrame>; 2]>,
    guessed_cell: OnceLock<Option<CellSize>>,
    last_cut: Mutex<Option<CutSheet>>,
}

impl From<Original> for Artwork {
    fn from(original: Original) -> Self {
        Self {
            original,
            foreground: OnceLock::new(),
            first: Default::default(),
            guessed_cell: OnceLock::new(),
            last_cut: Mutex::default(),
        }
    }
}

impl Artwork {
    pub fn still(image: RgbaImage) -> Result<Self> {
        Original::still(image).map(Self::from)
    }

    pub fn size(&self) -> (u32, u32) {
        (self.original.width, self.original.height)
    }

    /// A part of the image, as an image of its own.
    pub fn cropped(&self, part: ImagePart) -> Result<Self> {
        part.cut_from(&self.original).map(Self::from)
    }

    /// The first frame with no side longer than this. Its colours are multiplied by their alpha.
    pub fn thumbnail(&self, longest_side: u32) -> RgbaImage {
        let image = &self.original.fine;
        let divisor = image.width().max(image.height()).div_ceil(longest_side);
        let reduced = |length: u32| length.div_ceil(divisor);
        imageops::thumbnail(image, reduced(image.width()), reduced(image.height()))
    }

    /// Whether it is a logo made for white paper, which [`Options::on_white`] suits. Pixel art is taken as it is.
    pub fn is_on_white(&self) -> bool {
        if self.original.pixel_art(Bitmap::WIDEST as u32).is_some() {
            return self.original.is_silhouette() && self.foreground().is_on_white();
        }
        let foreground = self.foreground();
        let letters = |on_white| self.first(on_white).inked_letters;
        foreground.is_on_white() || (foreground.is_cut_out() && letters(true) > letters(false))
    }

    pub(super) fn foreground(&self) -> &Foreground {
        self.foreground
            .get_or_init(|| Foreground::of(&self.original).into())
    }

    fn first(&self, on_white: bool) -> &FirstFrame {
        self.first[usize::from(on_white)].get_or_init(|| {
            let foreground = self.foreground();
            let ink = InkMap::new(&foreground.first, foreground.dark_colour(on_white));
            let is_large_still =
                self.original.is_still() && foreground.bounds.height() > ROWS as usize;
            if !is_large_still {
                return FirstFrame {
                    ink,
                    logo: None,
                    inked_letters: 0,
                };
            }
            let in_ink = Logo::in_ink(&ink);
            let inked_letters = in_ink.as_ref().map_or(0, Logo::letter_count);
            // The flat colours of pixel art are patches too, but it is taken as it is.
            let in_patches = match self.original.pixel_art(Bitmap::WIDEST as u32) {
                Some(_) => None,
                None => Logo::in_patches(foreground, &ink),
            };
            let logo = match (in_ink, in_patches) {
                (Some(in_ink), Some(in_patches)) if in_patches.is_clearer_than(&in_ink) => {
                    Some(in_patches)
                }
                (in_ink, in_patches) => in_ink.or(in_patches),
            };
            FirstFrame {
                ink,
                logo,
                inked_letters,
            }
        })
    }

    pub(in crate::content::import) fn logo(&self, on_white: bool) -> Option<&Logo> {
        self.first(on_white).logo.as_ref()
    }

    /// The lettering as `options` ask for it, if there is some and it fits.
    pub(in crate::content::import) fn lettering(&self, options: &Options) -> Option<Lettering<'_>> {
        let with_mark = match options.method {
            Method::Plain | Method::Trimmed => return None,
            Method::Lettering => false,
            Method::MarkAndLettering => true,
        };
        let logo = self.logo(options.on_white)?;
        Lettering::new(logo, with_mark, options.columns() as usize)
    }

    pub(in crate::content::import) fn guessed_cell(&self) -> Option<CellSize> {
        *self
            .guessed_cell
            .get_or_init(|| sheet::guess(&self.original))
    }

    pub(in crate::content::import) fn cut(&self, cell: CellSize) -> Result<Arc<Self>> {
        let mut last_cut = self.last_cut.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(last) = &*last_cut
            && last.cell == cell
        {
            return Ok(last.frames.clone());
        }
        let frames = Arc::new(Self::from(sheet::cut(&self.original, cell)?));
        *last_cut = Some(CutSheet {
            cell,
            frames: frames.clone(),
        });
        Ok(frames)
    }

    /// The frame's dots, if it has one pixel for each LED.
    pub(in crate::content::import) fn exact_dots(
        &self,
        index: usize,
        options: &Options,
    ) -> Option<InkMap> {
        if !options.is_sized_automatically() {
            return None;
        }
        if let Some(frames) = self.original.pixel_art(options.columns()) {
            return Some(pixel_art::dots(&frames[index], options.on_white));
        }
        let image = pixel_art::from_exported_leds(&self.original, index)?;
        Some(pixel_art::dots(&image, false))
    }

    /// Converts one frame. The result is as wide as the sign, unless it is a banner.
    pub(in crate::content::import) fn draw(&self, index: usize, options: &Options) -> Bitmap {
        if options.method == Method::Plain {
            return plain::draw(&self.original, index, options);
        }
        let exact = self.exact_dots(index, options);
        let is_centred = exact.is_none();
        let dots = exact.unwrap_or_else(|| match self.lettering(options) {
            Some(lettering) => lettering.draw(),
            None => self.trimmed(index, options),
        });
        let width = if options.layout == Layout::Banner {
            dots.area.width()
        } else {
            COLUMNS as usize
        };
        let margin = |room: usize, used: usize| if is_centred { (room - used) / 2 } else { 0 };
        let left = margin(width, dots.area.width());
        let top = margin(ROWS as usize, dots.area.height());
        let mut bitmap = Bitmap::blank(width);
        for (x, y) in dots.area.points() {
            let dot = dots.get(x, y);
            let colour = if options.lights(dot.level, x, y) {
                dot.hue
            } else {
                Colour::OFF
            };
            let colour = options.inverted_if_asked(colour);
            bitmap.set((left + x) as i32, (top + y) as i32, colour);
        }
        bitmap
    }

    /// The dots of a frame's whole foreground.
    fn trimmed(&self, index: usize, options: &Options) -> InkMap {
        if index == 0 {
            return self.fitted(&self.first(options.on_white).ink, options);
        }
        let foreground = self.foreground();
        let image = cut_out(&self.original, index, foreground.bounds);
        let ink = InkMap::new(&image, foreground.dark_colour(options.on_white));
        self.fitted(&ink, options)
    }

    /// Reduces `ink` to one dot for each LED.
    fn fitted(&self, ink: &InkMap, options: &Options) -> InkMap {
        let width = ink.area.width() as u32;
        let height = ink.area.height() as u32;
        let mut fit = ImageFit::new(width, height, options);
        if options.is_sized_automatically() {
            let is_unreduced = self.original.is_unreduced(self.original.finest(0));
            if is_unreduced && width <= options.columns() && height <= ROWS {
                return ink.clone();
            }
            // Rows are so few that a somewhat narrowed picture reads better than a lower one.
            fit.down.leds = (fit.down.leds * 3 / 2).min(ROWS);
        }
        let grid = fit.grid(ink.area);
        if self.original.is_still() {
            grid.aligned(ink).sample(ink).brightened()
        } else {
            // Lines that followed the ink would make an animation tremble.
            grid.sample(ink)
        }
    }
}
