//! The whole image, with each of red, green and blue compared with the threshold.
//!
//! Scripts rely on these exact results.

use image::{Rgba, RgbaImage};

use super::grid::Sizing;
use crate::{
    content::{
        Bitmap,
        import::{
            analysis::ink::span,
            options::{Fit, Layout, Options},
            original::{COLUMNS, Original, ROWS},
        },
    },
    protocol::readerboard::Colour,
};

pub fn draw(original: &Original, index: usize, options: &Options) -> Bitmap {
    let sizing = Sizing::new((original.width, original.height), options);
    let is_banner = options.layout == Layout::Banner;
    let (image, left, top) = match original.pixel_art(options.columns()) {
        Some(frames) if is_banner || options.fit == Fit::Auto => (frames[index].clone(), 0, 0),
        _ => {
            let image = scaled(&original.frames[index].image, &sizing);
            let (left, top) = (
                if is_banner {
                    0
                } else {
                    (COLUMNS - image.width()) / 2
                },
                (ROWS - image.height()) / 2,
            );
            (image, left, top)
        }
    };
    let mut bitmap = Bitmap::blank(if is_banner { image.width() } else { COLUMNS } as usize);
    for (x, y, &pixel) in image.enumerate_pixels() {
        let [red, green, blue, alpha] = pixel.0;
        let levels = match () {
            _ if options.on_white => as_light(pixel),
            _ if original.is_silhouette() => [alpha; 3],
            _ => [red, green, blue],
        };
        let [red, green, blue] =
            levels.map(|level| u8::from(options.lights(level, x as usize, y as usize)));
        let colour = options.inverted_if_asked(Colour::from_bits(red | green << 1 | blue << 2));
        bitmap.set((left + x) as i32, (top + y) as i32, colour);
    }
    bitmap
}

/// The hue of ink on white paper, as bright as the ink is thick. Black and grey become white.
fn as_light(Rgba([red, green, blue, alpha]): Rgba<u8>) -> [u8; 3] {
    let levels = [red, green, blue].map(|level| level.saturating_add(u8::MAX - alpha));
    let (least, most) = span(levels);
    let (thickness, chroma) = (u8::MAX - least, most - least);
    levels.map(|level| {
        if chroma < thickness / 4 || level - least > chroma / 2 {
            thickness
        } else {
            0
        }
    })
}

fn scaled(
    image: &RgbaImage,
    &Sizing {
        size,
        kept,
        crop_at,
    }: &Sizing,
) -> RgbaImage {
    // The source pixels under one cell, each with how much of it the cell covers.
    let under = |cell: u32, cells: u32, kept: f64, length: u32| {
        let edge = |cell: u32| {
            let skipped = (1.0 - kept) * crop_at;
            (skipped + kept * f64::from(cell) / f64::from(cells)) * f64::from(length)
        };
        let (from, to) = (edge(cell), edge(cell + 1));
        let share =
            move |at: u32| (to.min(f64::from(at + 1)) - from.max(f64::from(at))) / (to - from);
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
