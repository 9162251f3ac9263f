//! A decoded image or animation, kept small enough to convert again whenever an option changes.

use image::{RgbaImage, imageops};

use super::options::HALF;
use crate::{
    content::{Bitmap, Frame},
    problem::{Problem, Result},
    protocol::readerboard::{HEIGHT, WIDTH},
};

pub(super) const COLUMNS: u32 = WIDTH as u32;
pub(super) const ROWS: u32 = HEIGHT as u32;
/// Working pixels kept for each LED, in each direction.
const DETAIL: f64 = 4.0;
const WORKING_PIXEL_LIMIT: usize = 100_000_000;
/// Pixels kept of the first frame, enough for a small logo on a large page.
const FINE_PIXELS: u32 = 4_000_000;

/// Its colours are already multiplied by their alpha.
#[derive(Debug)]
pub struct Original {
    pub(super) size: (u32, u32),
    pub(super) frames: Vec<(RgbaImage, u32)>,
    /// The first frame, at full size unless that is huge.
    pub(super) fine: RgbaImage,
    /// Each enlargement that would fit a banner and that every frame so far is made of, with the frames at 1:1.
    pixel_art: Vec<(u32, Vec<RgbaImage>)>,
    has_transparency: bool,
    has_light: bool,
    /// What the file holds that could not be read.
    pub(super) notes: Vec<String>,
}

impl Original {
    pub(super) fn new(width: u32, height: u32) -> Result<Self> {
        if width == 0 || height == 0 {
            return Err(Problem::new(
                "The image has no pixels.",
                "Save it again, or choose another.",
            ));
        }
        let least = width
            .div_ceil(Bitmap::WIDEST as u32)
            .max(height.div_ceil(ROWS));
        let most = if width <= COLUMNS && height <= ROWS {
            1
        } else {
            width.min(height)
        };
        let factors = (least..=most)
            .filter(|&factor| width.is_multiple_of(factor) && height.is_multiple_of(factor));
        Ok(Self {
            size: (width, height),
            frames: Vec::new(),
            fine: RgbaImage::default(),
            pixel_art: factors.map(|factor| (factor, Vec::new())).collect(),
            has_transparency: false,
            has_light: false,
            notes: Vec::new(),
        })
    }

    pub fn still(image: RgbaImage) -> Result<Self> {
        let mut original = Self::new(image.width(), image.height())?;
        original.push(image, Frame::USUAL_MS);
        Ok(original)
    }

    /// The enlargement and the frames at 1:1, if it goes pixel for pixel into `columns`.
    pub(super) fn pixel_art(&self, columns: u32) -> Option<&(u32, Vec<RgbaImage>)> {
        self.pixel_art
            .iter()
            .find(|(factor, _)| self.size.0 / factor <= columns)
    }

    /// Whether it is a dark drawing on a transparent ground.
    pub(super) fn is_silhouette(&self) -> bool {
        self.has_transparency && !self.has_light
    }

    /// The most detailed copy of a frame. Those of one animation have one size.
    pub(super) fn finest(&self, index: usize) -> &RgbaImage {
        if self.frames.len() == 1 {
            &self.fine
        } else {
            &self.frames[index].0
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.frames
            .first()
            .is_some_and(|(first, _)| first.len() / 4 * self.frames.len() > WORKING_PIXEL_LIMIT)
    }

    pub(super) fn push(&mut self, mut image: RgbaImage, ms: u32) {
        for pixel in image.chunks_exact_mut(4) {
            let alpha = pixel[3];
            self.has_transparency |= alpha < HALF;
            self.has_light |= alpha >= HALF && (pixel[0] | pixel[1] | pixel[2]) >= HALF;
            if alpha == 0 {
                pixel.copy_from_slice(&[0; 4]);
            } else if alpha != u8::MAX {
                for channel in &mut pixel[..3] {
                    *channel = ((u16::from(*channel) * u16::from(alpha) + 127) / 255) as u8;
                }
            }
        }
        let (width, height) = self.size;
        self.pixel_art.retain_mut(|&mut (factor, ref mut frames)| {
            let is_enlarged = is_made_of_squares(&image, factor);
            if is_enlarged {
                frames.push(RgbaImage::from_fn(
                    width / factor,
                    height / factor,
                    |x, y| image[(x * factor, y * factor)],
                ));
            }
            is_enlarged
        });
        if self.frames.is_empty() {
            self.fine = at_most(&image, FINE_PIXELS);
        }
        let scale = DETAIL
            * (f64::from(COLUMNS) / f64::from(width)).max(f64::from(ROWS) / f64::from(height));
        if scale < 1.0 {
            let scaled = |length: u32| (f64::from(length) * scale).round().max(1.0) as u32;
            image = imageops::thumbnail(&image, scaled(width), scaled(height));
        }
        self.frames.push((image, ms));
    }
}

/// Whether each square of `side` pixels has one colour. `side` divides the width and the height.
fn is_made_of_squares(image: &RgbaImage, side: u32) -> bool {
    let (side, row) = (side as usize, 4 * image.width() as usize);
    let repeats = |bytes: &[u8], every: usize| bytes[every..] == bytes[..bytes.len() - every];
    let mut bands = image.as_raw().chunks_exact(side * row);
    bands.all(|band| {
        repeats(band, row)
            && band[..row]
                .chunks_exact(4 * side)
                .all(|top| repeats(top, 4))
    })
}

/// A copy with no more than about so many pixels.
pub(super) fn at_most(image: &RgbaImage, pixels: u32) -> RgbaImage {
    let scale = (f64::from(pixels) / f64::from(image.width()) / f64::from(image.height())).sqrt();
    let scaled = |length: u32| ((f64::from(length) * scale).round() as u32).clamp(1, pixels);
    if scale < 1.0 {
        imageops::thumbnail(image, scaled(image.width()), scaled(image.height()))
    } else {
        image.clone()
    }
}

/// Back from colours that are multiplied by their alpha.
pub(super) fn divided_by_alpha(mut image: RgbaImage) -> RgbaImage {
    for pixel in image.chunks_exact_mut(4) {
        if let [colour @ .., alpha @ 1..=254] = pixel {
            let alpha = u16::from(*alpha);
            for channel in colour {
                *channel = ((u16::from(*channel) * 255 + alpha / 2) / alpha).min(255) as u8;
            }
        }
    }
    image
}
