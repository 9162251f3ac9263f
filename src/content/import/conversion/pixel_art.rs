//! Images with one pixel for each LED.

use image::{Rgba, RgbaImage};

use crate::{
    content::{
        import::{
            analysis::{
                ground::Ground,
                ink::{BLACK, Dot, Ink, WHITE, contrast, nearest_hue, over, span},
                rect::Rect,
            },
            options::HALF,
            original::{COLUMNS, Original, ROWS},
        },
        pixels::export::{PANEL, PITCH, led_rgb},
    },
    protocol::readerboard::Colour,
};

/// The contrast from which a dim colour is lit, at the usual threshold.
const DIM: u8 = 48;
/// More shades of one hue than this come from smoothed edges, not from a palette.
const MOST_SHADES: usize = 8;

/// Bright pixels keep the colour that they have in a plain conversion, and dim ones get their nearest hue.
pub fn dots(image: &RgbaImage, on_white: bool) -> Ink {
    let area = Rect::of(image);
    let ground = match Ground::around(image, area) {
        _ if on_white => WHITE,
        (Ground::Solid(colour), 0.5..) if span(colour).1 < HALF / 2 => colour,
        _ => BLACK,
    };
    let is_bright = |dot: Dot| dot.level >= HALF;
    let plain = Ink::from_fn(area, |x, y| {
        let colour = over(image[(x as u32, y as u32)], ground);
        let [red, green, blue] = colour.map(|level| u8::from(level >= HALF));
        match Colour::from_bits(red | green << 1 | blue << 2) {
            _ if on_white => Dot {
                level: contrast(colour, ground),
                hue: nearest_hue(colour),
            },
            Colour::OFF => Dot {
                level: contrast(colour, ground).min(HALF - 1),
                hue: nearest_hue(colour),
            },
            hue => Dot {
                level: span(colour).1,
                hue,
            },
        }
    });
    let mut shades = [0_u128; 8];
    for dot in area
        .points()
        .map(|(x, y)| plain.get(x, y))
        .filter(|&dot| !is_bright(dot))
    {
        shades[usize::from(dot.hue.bits())] |= 1 << dot.level;
    }
    Ink::from_fn(area, |x, y| {
        let dot = plain.get(x, y);
        let is_smoothing = shades[usize::from(dot.hue.bits())].count_ones() as usize > MOST_SHADES
            && Rect::pixel(x, y)
                .grown_in(area)
                .points()
                .map(|(x, y)| plain.get(x, y))
                .any(|it| is_bright(it) && it.hue == dot.hue);
        let raised = (u16::from(dot.level) * u16::from(HALF) / u16::from(DIM)).min(255) as u8;
        if is_bright(dot) || is_smoothing {
            dot
        } else {
            Dot {
                level: raised,
                ..dot
            }
        }
    })
}

/// The pixels of a frame that Signalbox exported as round LEDs.
pub fn from_exported_leds(original: &Original, index: usize) -> Option<RgbaImage> {
    if original.width != COLUMNS * PITCH || original.height != ROWS * PITCH {
        return None;
    }
    let image = &original.frames[index].image;
    let pitch = image.width() / COLUMNS;
    let is_near =
        |x: u32, y: u32, colour, slack: u8| contrast(over(image[(x, y)], BLACK), colour) < slack;
    let mut pixels = RgbaImage::new(COLUMNS, ROWS);
    for (x, y, pixel) in pixels.enumerate_pixels_mut() {
        let (left, top) = (x * pitch, y * pitch);
        let bits = (0..8).find(|&bits| {
            is_near(
                left + pitch / 2,
                top + pitch / 2,
                led_rgb(Colour::from_bits(bits)),
                24,
            )
        })?;
        if !is_near(left, top, PANEL, HALF) {
            return None;
        }
        *pixel = Rgba([bits & 1, bits >> 1 & 1, bits >> 2, 1].map(|bit| bit * 255));
    }
    Some(pixels)
}
