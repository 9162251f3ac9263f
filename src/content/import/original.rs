//! A decoded image or animation, kept small enough to convert again whenever an option changes.

use image::{RgbaImage, imageops};

use super::options::HALF;
use crate::{
    content::{Bitmap, Frame},
    problem::{Problem, Result},
    protocol::readerboard::{HEIGHT, WIDTH},
};

pub const COLUMNS: u32 = WIDTH as u32;
pub const ROWS: u32 = HEIGHT as u32;
/// How many pixels of a frame are kept for each LED, in each direction.
const DETAIL: u32 = 4;
/// When its frames come to more pixels than this, an animation keeps less detail.
const WORKING_PIXEL_LIMIT: usize = 100_000_000;
/// How many pixels of the first frame are kept: enough for a small logo on a large page.
const FINE_PIXELS: u32 = 4_000_000;

/// The colours of all its images are already multiplied by their alpha.
#[derive(Debug)]
pub struct Original {
    /// The size in the file. The images that are kept may be smaller.
    pub width: u32,
    pub height: u32,
    /// Reduced copies of the frames, all of one size.
    pub frames: Vec<TimedImage>,
    /// The first frame, at full size unless that is huge.
    pub fine: RgbaImage,
    /// Each way to read the frames as pixel art that would fit a banner, the least enlarged first.
    pub pixel_art: Vec<PixelArt>,
    pub has_transparency: bool,
    /// Whether any opaque pixel is bright.
    pub has_light: bool,
    /// What the file holds that could not be read.
    pub notes: Vec<String>,
}

#[derive(Debug)]
pub struct TimedImage {
    pub image: RgbaImage,
    pub ms: u32,
}

/// Frames that are made of squares of one colour.
#[derive(Debug)]
pub struct PixelArt {
    /// The side of a square, in the file's pixels.
    pub enlargement: u32,
    /// With one pixel for each square.
    pub frames: Vec<RgbaImage>,
}

impl Original {
    /// It has no frames until they are pushed.
    pub fn new(width: u32, height: u32) -> Result<Self> {
        if width == 0 || height == 0 {
            return Err(Problem::new(
                "The image has no pixels.",
                "Save it again, or choose another.",
            ));
        }
        let possible = possible_enlargements(width, height).map(|enlargement| PixelArt {
            enlargement,
            frames: Vec::new(),
        });
        Ok(Self {
            width,
            height,
            frames: Vec::new(),
            fine: RgbaImage::default(),
            pixel_art: possible.collect(),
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

    /// The frames with one pixel for each LED, if it is pixel art that fits `columns`.
    pub fn pixel_art(&self, columns: u32) -> Option<&[RgbaImage]> {
        let fits = |art: &&PixelArt| self.width / art.enlargement <= columns;
        Some(&self.pixel_art.iter().find(fits)?.frames)
    }

    /// Whether it is a dark drawing on a transparent ground.
    pub fn is_silhouette(&self) -> bool {
        self.has_transparency && !self.has_light
    }

    pub fn is_still(&self) -> bool {
        self.frames.len() == 1
    }

    /// Whether one of its images was kept at the size that it has in the file.
    pub fn is_unreduced(&self, image: &RgbaImage) -> bool {
        image.dimensions() == (self.width, self.height)
    }

    /// The most detailed copy of a frame. Those of one animation have one size.
    pub fn finest(&self, index: usize) -> &RgbaImage {
        if self.is_still() {
            &self.fine
        } else {
            &self.frames[index].image
        }
    }

    /// Adds a frame at the file's size, whose colours are not yet multiplied by their alpha.
    pub fn push(&mut self, image: RgbaImage, ms: u32) {
        self.push_within(WORKING_PIXEL_LIMIT, image, ms);
    }

    fn push_within(&mut self, pixel_limit: usize, mut image: RgbaImage, ms: u32) {
        self.multiply_by_alpha(&mut image);
        self.pixel_art.retain_mut(|art| art.try_push(&image));
        if self.frames.is_empty() {
            self.fine = at_most(&image, FINE_PIXELS);
        }

        let image = self.reduced(image);
        let frame_pixels = image.len() / 4;
        self.frames.push(TimedImage { image, ms });

        let has_detail_to_spare = frame_pixels > (COLUMNS * DETAIL * ROWS * DETAIL) as usize;
        if has_detail_to_spare && frame_pixels * (self.frames.len() - 1) > pixel_limit {
            self.halve_frames();
        }
    }

    /// Also notes whether the image has transparency and light.
    fn multiply_by_alpha(&mut self, image: &mut RgbaImage) {
        for pixel in image.as_chunks_mut::<4>().0 {
            let [red, green, blue, alpha] = *pixel;
            self.has_transparency |= alpha < HALF;
            self.has_light |= alpha >= HALF && (red | green | blue) >= HALF;
            if alpha == 0 {
                *pixel = [0; 4];
            } else if alpha != u8::MAX {
                let times_alpha = |level: u8| ((level as u16 * alpha as u16 + 127) / 255) as u8;
                *pixel = [
                    times_alpha(red),
                    times_alpha(green),
                    times_alpha(blue),
                    alpha,
                ];
            }
        }
    }

    /// The frame at the size in which frames are kept.
    fn reduced(&self, image: RgbaImage) -> RgbaImage {
        let (width, height) = match self.frames.first() {
            Some(first) => first.image.dimensions(),
            None => {
                let across = f64::from(COLUMNS) / f64::from(self.width);
                let down = f64::from(ROWS) / f64::from(self.height);
                let scale = (f64::from(DETAIL) * across.max(down)).min(1.0);
                let scaled = |length: u32| (f64::from(length) * scale).round().max(1.0) as u32;
                (scaled(self.width), scaled(self.height))
            }
        };
        if image.dimensions() == (width, height) {
            image
        } else {
            imageops::thumbnail(&image, width, height)
        }
    }

    fn halve_frames(&mut self) {
        for TimedImage { image, .. } in &mut self.frames {
            let width = image.width().div_ceil(2);
            let height = image.height().div_ceil(2);
            *image = imageops::thumbnail(image, width, height);
        }
    }
}

impl PixelArt {
    /// Adds the frame, if it too is made of such squares.
    fn try_push(&mut self, image: &RgbaImage) -> bool {
        let side = self.enlargement;
        if !is_made_of_squares(image, side) {
            return false;
        }
        let corner = |x: u32, y: u32| image[(x * side, y * side)];
        let small = RgbaImage::from_fn(image.width() / side, image.height() / side, corner);
        self.frames.push(small);
        true
    }
}

/// The whole factors by which an image of this size could be reduced to fit a banner.
fn possible_enlargements(width: u32, height: u32) -> impl Iterator<Item = u32> {
    let least = width
        .div_ceil(Bitmap::WIDEST as u32)
        .max(height.div_ceil(ROWS));
    let fits_the_sign = width <= COLUMNS && height <= ROWS;
    let most = if fits_the_sign { 1 } else { width.min(height) };
    (least..=most)
        .filter(move |&factor| width.is_multiple_of(factor) && height.is_multiple_of(factor))
}

/// Whether each square of `side` pixels has one colour. `side` divides the width and the height.
fn is_made_of_squares(image: &RgbaImage, side: u32) -> bool {
    let side = side as usize;
    let row_bytes = 4 * image.width() as usize;
    let repeats = |bytes: &[u8], every: usize| bytes[every..] == bytes[..bytes.len() - every];

    let mut bands = image.as_raw().chunks_exact(side * row_bytes);
    bands.all(|band| {
        let mut tops_of_squares = band[..row_bytes].chunks_exact(4 * side);
        repeats(band, row_bytes) && tops_of_squares.all(|top| repeats(top, 4))
    })
}

/// A copy with no more than about so many pixels.
pub fn at_most(image: &RgbaImage, pixels: u32) -> RgbaImage {
    let scale = (f64::from(pixels) / f64::from(image.width()) / f64::from(image.height())).sqrt();
    let scaled = |length: u32| ((f64::from(length) * scale).round() as u32).clamp(1, pixels);
    if scale < 1.0 {
        imageops::thumbnail(image, scaled(image.width()), scaled(image.height()))
    } else {
        image.clone()
    }
}

/// Undoes the multiplication of colours by their alpha.
pub fn divided_by_alpha(mut image: RgbaImage) -> RgbaImage {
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

#[cfg(test)]
mod tests {
    use image::Rgba;

    use super::*;

    #[test]
    fn a_long_animation_keeps_every_frame_with_less_detail() {
        let mut original = Original::new(202, 202).unwrap();
        for level in 0..10 {
            let frame = RgbaImage::from_pixel(202, 202, Rgba([level, 0, 0, 255]));
            original.push_within(200_000, frame, 50);
        }
        assert_eq!(original.frames.len(), 10);
        for (level, frame) in (0..).zip(&original.frames) {
            assert_eq!(
                frame.image,
                RgbaImage::from_pixel(101, 101, Rgba([level, 0, 0, 255]))
            );
        }
    }
}
