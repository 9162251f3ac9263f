//! An image, what was found in it, and its conversion.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use image::RgbaImage;

use super::{grid::Sizing, lettering::Lettering, pixel_art, plain};
use crate::{
    content::{
        Bitmap,
        import::{
            analysis::{
                foreground::{Subject, cut_out},
                ink::Ink,
                logo::Logo,
                rect::Rect,
                sheet,
            },
            options::{CellSize, Fit, Layout, Method, Options},
            original::{COLUMNS, Original, ROWS},
        },
    },
    problem::Result,
    protocol::readerboard::Colour,
};

type Analysed = (Ink, Option<Logo>);

/// What is found is kept, so that converting again with other options is quick.
#[derive(Debug)]
pub struct Artwork {
    pub(in crate::content::import) original: Original,
    subject: OnceLock<Box<Subject>>,
    /// The first frame's ink and logo, without and with [`Options::on_white`].
    first: Box<[OnceLock<Analysed>; 2]>,
    guessed_cell: OnceLock<Option<CellSize>>,
    /// The frames that it was last cut into.
    sheet: Mutex<Option<(CellSize, Arc<Artwork>)>>,
}

impl From<Original> for Artwork {
    fn from(original: Original) -> Self {
        Self {
            original,
            subject: OnceLock::new(),
            first: Default::default(),
            guessed_cell: OnceLock::new(),
            sheet: Mutex::default(),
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

    /// Whether it is a logo made for white paper, which [`Options::on_white`] suits. Pixel art is taken as it is.
    pub fn is_on_white(&self) -> bool {
        let letters = |on_white| self.logo(on_white).map_or(0, Logo::letter_count);
        match self.original.pixel_art(Bitmap::WIDEST as u32) {
            Some(_) => self.original.is_silhouette() && self.subject().is_on_white(),
            None => {
                self.subject().is_on_white()
                    || (self.subject().is_cut_out() && letters(true) > letters(false))
            }
        }
    }

    pub(super) fn subject(&self) -> &Subject {
        self.subject
            .get_or_init(|| Subject::of(&self.original).into())
    }

    fn first(&self, on_white: bool) -> &Analysed {
        self.first[usize::from(on_white)].get_or_init(|| {
            let subject = self.subject();
            let ink = Ink::new(&subject.first, subject.dark_colour(on_white));
            let is_large_still =
                self.original.frames.len() == 1 && subject.bounds.height() > ROWS as usize;
            let logo = is_large_still.then(|| Logo::find(&ink)).flatten();
            (ink, logo)
        })
    }

    pub(in crate::content::import) fn logo(&self, on_white: bool) -> Option<&Logo> {
        self.first(on_white).1.as_ref()
    }

    /// The lettering as `options` ask for it, if there is some and it fits.
    pub(in crate::content::import) fn lettering(&self, options: &Options) -> Option<Lettering<'_>> {
        let with_mark = match options.method {
            Method::Plain | Method::Trimmed => return None,
            method => method == Method::MarkAndLettering,
        };
        Lettering::new(
            self.logo(options.on_white)?,
            with_mark,
            options.columns() as usize,
        )
    }

    pub(in crate::content::import) fn guessed_cell(&self) -> Option<CellSize> {
        *self
            .guessed_cell
            .get_or_init(|| sheet::guess(&self.original))
    }

    pub(in crate::content::import) fn cut(&self, cell: CellSize) -> Result<Arc<Self>> {
        let mut last = self.sheet.lock().unwrap_or_else(PoisonError::into_inner);
        match &*last {
            Some((size, frames)) if *size == cell => Ok(frames.clone()),
            _ => Ok(last
                .insert((cell, Arc::new(sheet::cut(&self.original, cell)?.into())))
                .1
                .clone()),
        }
    }

    /// The frame's dots, if it has one pixel for each LED.
    pub(in crate::content::import) fn exact_dots(
        &self,
        index: usize,
        options: &Options,
    ) -> Option<Ink> {
        match self.original.pixel_art(options.columns()) {
            _ if options.uses_fit() && options.fit != Fit::Auto => None,
            Some(frames) => Some(pixel_art::dots(&frames[index], options.on_white)),
            None => pixel_art::from_exported_leds(&self.original, index)
                .map(|image| pixel_art::dots(&image, false)),
        }
    }

    /// As wide as the sign, unless it is a banner.
    pub(in crate::content::import) fn draw(&self, index: usize, options: &Options) -> Bitmap {
        if options.method == Method::Plain {
            return plain::draw(&self.original, index, options);
        }
        let exact = self.exact_dots(index, options);
        let is_centred = exact.is_none();
        let dots = exact.unwrap_or_else(|| match self.lettering(options) {
            Some(lettering) => lettering.draw(&self.first(options.on_white).0),
            None => self.trimmed(index, options),
        });
        let width = if options.layout == Layout::Banner {
            dots.area.width()
        } else {
            COLUMNS as usize
        };
        let margin = |room: usize, used: usize| if is_centred { (room - used) / 2 } else { 0 };
        let (left, top) = (
            margin(width, dots.area.width()),
            margin(ROWS as usize, dots.area.height()),
        );
        let mut bitmap = Bitmap::blank(width);
        for (x, y) in dots.area.points() {
            let dot = dots.get(x, y);
            let colour = if options.lights(dot.level, x, y) {
                dot.hue
            } else {
                Colour::OFF
            };
            bitmap.set(
                (left + x) as i32,
                (top + y) as i32,
                options.inverted_if_asked(colour),
            );
        }
        bitmap
    }

    fn trimmed(&self, index: usize, options: &Options) -> Ink {
        let subject = self.subject();
        let later = (index > 0).then(|| {
            Ink::new(
                &cut_out(&self.original, index, subject.bounds),
                subject.dark_colour(options.on_white),
            )
        });
        let ink = later
            .as_ref()
            .unwrap_or_else(|| &self.first(options.on_white).0);
        let Rect {
            right: width,
            bottom: height,
            ..
        } = ink.area;
        let is_automatic = !options.uses_fit() || options.fit == Fit::Auto;
        let is_whole_size = self.original.is_unreduced(self.original.finest(0));
        if is_automatic
            && is_whole_size
            && width <= options.columns() as usize
            && height <= ROWS as usize
        {
            return ink.clone();
        }
        let mut sizing = Sizing::new((width as u32, height as u32), options);
        if is_automatic {
            // Rows are so few that a somewhat narrowed picture reads better than a lower one.
            sizing.size.1 = (sizing.size.1 * 3 / 2).min(ROWS);
        }
        let grid = sizing.grid(ink.area);
        // Lines that followed the ink would make an animation tremble.
        if self.original.frames.len() > 1 {
            grid.sample(ink)
        } else {
            grid.aligned(ink).sample(ink).brightened()
        }
    }
}
