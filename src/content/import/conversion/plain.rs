//! The whole image, with each of red, green and blue compared with the threshold.
//!
//! Scripts rely on these exact results.

use image::{Rgba, RgbaImage};

use super::sizing::{AxisFit, ImageFit};
use crate::{
    content::{
        Bitmap,
        import::{
            analysis::ink::{Rgb, chroma, least_channel},
            options::{Fit, Layout, Options},
            original::{COLUMNS, Original, ROWS},
        },
    },
    protocol::readerboard::Colour,
};

pub fn draw(original: &Original, index: usize, options: &Options) -> Bitmap {
    let is_banner = options.layout == Layout::Banner;
    let pixel_art = if is_banner || options.fit == Fit::Auto {
        original.pixel_art(options.columns())
    } else {
        None
    };
    let image = match pixel_art {
        Some(frames) => frames[index].clone(),
        None => {
            let fit = ImageFit::new(original.width, original.height, options);
            scaled(&original.frames[index].image, &fit)
        }
    };

    let width = if is_banner { image.width() } else { COLUMNS };
    // Pixel art stays at the top left, and anything else is centred.
    let margin = |room: u32, used: u32| match pixel_art {
        Some(_) => 0,
        None => (room - used) / 2,
    };
    let left = margin(width, image.width());
    let top = margin(ROWS, image.height());

    let mut bitmap = Bitmap::blank(width as usize);
    for (x, y, &pixel) in image.enumerate_pixels() {
        let [red, green, blue] = levels(pixel, original, options)
            .map(|level| u8::from(options.lights(level, x as usize, y as usize)));
        let colour = options.inverted_if_asked(Colour::from_bits(red | green << 1 | blue << 2));
        bitmap.set((left + x) as i32, (top + y) as i32, colour);
    }
    bitmap
}

/// What is compared with the threshold.
fn levels(pixel: Rgba<u8>, original: &Original, options: &Options) -> Rgb {
    let [red, green, blue, alpha] = pixel.0;
    if options.on_white {
        as_light(pixel)
    } else if original.is_silhouette() {
        [alpha; 3]
    } else {
        [red, green, blue]
    }
}

/// The hue of ink on white paper, as bright as the ink is thick. Black and grey become white.
fn as_light(Rgba([red, green, blue, alpha]): Rgba<u8>) -> Rgb {
    let on_paper = [red, green, blue].map(|level| level.saturating_add(u8::MAX - alpha));
    let least = least_channel(on_paper);
    let thickness = u8::MAX - least;
    let chroma = chroma(on_paper);
    let is_grey = chroma < thickness / 4;
    on_paper.map(|level| {
        let is_in_hue = level - least > chroma / 2;
        if is_grey || is_in_hue { thickness } else { 0 }
    })
}

/// One pixel for each LED, which is the mean of the pixels under it.
fn scaled(image: &RgbaImage, fit: &ImageFit) -> RgbaImage {
    RgbaImage::from_fn(fit.across.leds, fit.down.leds, |column, row| {
        let mut sums = [0.0; 4];
        for y in pixels_under(row, fit.down, image.height()) {
            for x in pixels_under(column, fit.across, image.width()) {
                for (sum, level) in sums.iter_mut().zip(image[(x.pixel, y.pixel)].0) {
                    *sum += f64::from(level) * y.share * x.share;
                }
            }
        }
        Rgba(sums.map(|level| level.round() as u8))
    })
}

/// A column or row of pixels, and the share of one LED that it fills.
struct PixelShare {
    pixel: u32,
    share: f64,
}

/// `length` is the image's, in the direction of `fit`.
fn pixels_under(led: u32, fit: AxisFit, length: u32) -> impl Iterator<Item = PixelShare> {
    let edge = |led: u32| {
        (fit.skipped + fit.kept * f64::from(led) / f64::from(fit.leds)) * f64::from(length)
    };
    let from = edge(led);
    let to = edge(led + 1);
    let pixels = from as u32..(to.ceil() as u32).min(length);
    pixels.map(move |pixel| {
        let covered = to.min(f64::from(pixel + 1)) - from.max(f64::from(pixel));
        let share = covered / (to - from);
        PixelShare { pixel, share }
    })
}
