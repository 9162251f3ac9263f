//! Pixels of any size and depth to LEDs.

use std::sync::Arc;

use image::{Rgba, RgbaImage};

use super::ink;
use crate::{
    content::{Frame, Picture},
    problem::{Problem, Result},
    protocol::readerboard::{Colour, HEIGHT, WIDTH},
};

const COLUMNS: u32 = WIDTH as u32;
const ROWS: u32 = HEIGHT as u32;
const HALF: u8 = 128;
/// Working pixels kept for each LED, in each direction, so that options can change without decoding again.
const DETAIL: f64 = 4.0;
const WORKING_PIXEL_LIMIT: usize = 100_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fit {
    /// Pixel for pixel if the image or its pixel art fits, otherwise as `Fit`.
    #[default]
    Auto,
    /// All of the image, centred.
    Fit,
    /// Fills the sign and cuts off the rest.
    Crop,
    Stretch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub fit: Fit,
    /// Which part a crop keeps, from 0 (top or left) to 1.
    pub crop_at: f32,
    /// The least brightness that lights an LED.
    pub threshold: u8,
    pub dither: bool,
    pub invert: bool,
    /// White is the ground and stays dark; what is printed on it lights up.
    pub on_white: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { fit: Fit::Auto, crop_at: 0.5, threshold: HALF, dither: false, invert: false, on_white: false }
    }
}

/// A decoded image or animation, with its colours already multiplied by their alpha.
#[derive(Debug)]
pub struct Artwork {
    size: (u32, u32),
    frames: Vec<(RgbaImage, u32)>,
    /// Each enlargement that would fit and that every frame so far is made of, with the frames at 1:1.
    pixel_art: Vec<(u32, Vec<RgbaImage>)>,
    has_transparency: bool,
    has_light: bool,
}

impl Artwork {
    pub(super) fn new(width: u32, height: u32) -> Result<Self> {
        if width == 0 || height == 0 {
            return Err(Problem::new("The image has no pixels.", "Save it again, or choose another."));
        }
        let least = width.div_ceil(COLUMNS).max(height.div_ceil(ROWS));
        let most = if least == 1 { 1 } else { width.min(height) };
        let factors = (least..=most).filter(|&factor| width.is_multiple_of(factor) && height.is_multiple_of(factor));
        Ok(Self {
            size: (width, height),
            frames: Vec::new(),
            pixel_art: factors.map(|factor| (factor, Vec::new())).collect(),
            has_transparency: false,
            has_light: false,
        })
    }

    pub fn still(image: RgbaImage) -> Result<Self> {
        let mut artwork = Self::new(image.width(), image.height())?;
        artwork.push(image, Frame::USUAL_MS);
        Ok(artwork)
    }

    pub fn size(&self) -> (u32, u32) {
        self.size
    }

    /// How many times enlarged the image is, if it goes in pixel for pixel.
    pub fn enlargement(&self) -> Option<u32> {
        self.pixel_art.first().map(|(factor, _)| *factor)
    }

    /// Whether it is a logo made for white paper, which [`Options::on_white`] suits. Pixel art is taken as it is.
    pub fn is_on_white(&self) -> bool {
        self.pixel_art.is_empty() && self.frames.first().is_some_and(|(image, _)| ink::is_printed(image))
    }

    pub(super) fn frame_count(&self) -> usize {
        self.frames.len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.frames.first().is_some_and(|(first, _)| first.len() / 4 * self.frames.len() > WORKING_PIXEL_LIMIT)
    }

    pub(super) fn push(&mut self, mut image: RgbaImage, ms: u32) {
        for pixel in image.chunks_exact_mut(4) {
            let alpha = pixel[3];
            self.has_transparency |= alpha < HALF;
            self.has_light |= alpha >= HALF && (pixel[0] | pixel[1] | pixel[2]) >= HALF;
            if alpha != u8::MAX {
                for channel in &mut pixel[..3] {
                    *channel = ((u16::from(*channel) * u16::from(alpha) + 127) / 255) as u8;
                }
            }
        }
        let (width, height) = self.size;
        self.pixel_art.retain_mut(|(factor, frames)| {
            let factor = *factor;
            let corner = |x: u32, y: u32| image[(x - x % factor, y - y % factor)];
            frames.push(RgbaImage::from_fn(width / factor, height / factor, |x, y| corner(x * factor, y * factor)));
            image.enumerate_pixels().all(|(x, y, pixel)| *pixel == corner(x, y))
        });
        let scale = DETAIL * (f64::from(COLUMNS) / f64::from(width)).max(f64::from(ROWS) / f64::from(height));
        if scale < 1.0 {
            let scaled = |length: u32| (f64::from(length) * scale).round().max(1.0) as u32;
            image = image::imageops::thumbnail(&image, scaled(width), scaled(height));
        }
        self.frames.push((image, ms));
    }

    pub(super) fn frame(&self, index: usize, options: &Options) -> Frame {
        let (working, ms) = &self.frames[index];
        let (image, left, top) = match (options.fit, self.pixel_art.first()) {
            (Fit::Auto, Some((_, frames))) => (frames[index].clone(), 0, 0),
            _ => {
                let image = self.scaled(working, options);
                let (left, top) = ((COLUMNS - image.width()) / 2, (ROWS - image.height()) / 2);
                (image, left, top)
            }
        };
        // A dark drawing on a transparent ground would otherwise show nothing.
        let silhouette = self.has_transparency && !self.has_light;
        let mut picture = Picture::BLANK;
        for (x, y, &pixel) in image.enumerate_pixels() {
            let [red, green, blue, alpha] = pixel.0;
            let threshold = if options.dither { dithered(options.threshold, x, y) } else { options.threshold };
            let levels = match () {
                _ if options.on_white => ink::as_light(pixel),
                _ if silhouette => [alpha; 3],
                _ => [red, green, blue],
            };
            let [red, green, blue] = levels.map(|level| u8::from(level >= threshold.max(1)));
            let colour = match Colour::from_bits(red | green << 1 | blue << 2) {
                Colour::OFF if options.invert => Colour::WHITE,
                _ if options.invert => Colour::OFF,
                colour => colour,
            };
            picture.set((left + x) as i32, (top + y) as i32, colour);
        }
        Frame { ms: *ms, picture: Arc::new(picture) }
    }

    fn scaled(&self, image: &RgbaImage, options: &Options) -> RgbaImage {
        let (width, height) = (f64::from(self.size.0), f64::from(self.size.1));
        let (across, down) = (f64::from(COLUMNS) / width, f64::from(ROWS) / height);
        let (size, kept) = match options.fit {
            Fit::Auto | Fit::Fit => {
                let scaled = |length: f64| (length * across.min(down)).round().max(1.0) as u32;
                ((scaled(width), scaled(height)), (1.0, 1.0))
            }
            Fit::Crop => ((COLUMNS, ROWS), (across / across.max(down), down / across.max(down))),
            Fit::Stretch => ((COLUMNS, ROWS), (1.0, 1.0)),
        };
        // The source pixels under one cell, each with how much of it the cell covers.
        let under = |cell: u32, cells: u32, kept: f64, length: u32| {
            let edge = |cell: u32| {
                let skipped = (1.0 - kept) * f64::from(options.crop_at.clamp(0.0, 1.0));
                (skipped + kept * f64::from(cell) / f64::from(cells)) * f64::from(length)
            };
            let (from, to) = (edge(cell), edge(cell + 1));
            let share = move |at: u32| (to.min(f64::from(at + 1)) - from.max(f64::from(at))) / (to - from);
            (from as u32..(to.ceil() as u32).min(length)).map(move |at| (at, share(at)))
        };
        RgbaImage::from_fn(size.0, size.1, |column, row| {
            let mut sum = [0.0; 4];
            for (y, tall) in under(row, size.1, kept.1, image.height()) {
                for (x, wide) in under(column, size.0, kept.0, image.width()) {
                    for (sum, level) in sum.iter_mut().zip(image[(x, y)].0) {
                        *sum += f64::from(level) * tall * wide;
                    }
                }
            }
            Rgba(sum.map(|level| level.round() as u8))
        })
    }
}

/// An ordered pattern, which unlike error diffusion does not shimmer from frame to frame.
fn dithered(threshold: u8, x: u32, y: u32) -> u8 {
    const BAYER: [[i32; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
    (i32::from(threshold) - 120 + 16 * BAYER[y as usize % 4][x as usize % 4]).clamp(1, 255) as u8
}
