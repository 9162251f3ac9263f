//! Images with one pixel for each LED.

use image::{Rgba, RgbaImage};

use crate::{
    content::{
        import::{
            analysis::{
                ground::{Ground, Surround},
                ink::{BLACK, Dot, InkMap, Rgb, WHITE, contrast, most_channel, nearest_hue, over},
                rect::Rect,
            },
            options::HALF,
            original::{COLUMNS, Original, ROWS},
        },
        pixels::export::{PANEL, PITCH, led_rgb, pure_rgb},
    },
    protocol::readerboard::Colour,
};

/// The contrast from which a dim colour is lit, at the usual threshold.
const DIM: u8 = 48;
/// More shades of one hue than this come from smoothed edges, not from a palette.
const MOST_SHADES: usize = 8;
/// Below this contrast, a pixel counts as the colour of an exported LED.
const LED_TOLERANCE: u8 = 24;

/// Bright pixels keep the colour that they have in a plain conversion, and dim ones get their nearest hue.
pub fn dots(image: &RgbaImage, on_white: bool) -> InkMap {
    let ground = if on_white { WHITE } else { dark_ground(image) };
    let ink = InkMap::from_fn(Rect::of(image), |x, y| {
        let colour = over(image[(x as u32, y as u32)], ground);
        let hue = nearest_hue(colour);
        let level = contrast(colour, ground);
        if on_white {
            return Dot { level, hue };
        }
        let level = level.min(HALF - 1);
        bright_dot(colour).unwrap_or(Dot { level, hue })
    });
    with_dim_colours_raised(&ink)
}

/// The colour of most of the image's edge if that is dark, or else black.
fn dark_ground(image: &RgbaImage) -> Rgb {
    let Surround { ground, share } = Surround::of(image, Rect::of(image));
    match ground {
        Ground::Solid(colour) if share >= 0.5 && most_channel(colour) < HALF / 2 => colour,
        Ground::Solid(_) | Ground::Clear => BLACK,
    }
}

/// `None` for a colour that a plain conversion leaves dark.
fn bright_dot(colour: Rgb) -> Option<Dot> {
    let [red, green, blue] = colour.map(|level| u8::from(level >= HALF));
    let hue = Colour::from_bits(red | green << 1 | blue << 2);
    let level = most_channel(colour);
    hue.is_lit().then_some(Dot { level, hue })
}

/// Raises dim colours so that they are lit, unless they only smooth the edge of a bright one.
fn with_dim_colours_raised(ink: &InkMap) -> InkMap {
    let area = ink.area;
    let is_bright = |dot: Dot| dot.level >= HALF;

    // For each hue, a bit for each dim level that it has.
    let mut shades = [0_u128; 8];
    for (x, y) in area.points() {
        let dot = ink.get(x, y);
        if !is_bright(dot) {
            shades[usize::from(dot.hue.bits())] |= 1 << dot.level;
        }
    }
    let is_smoothing = |x: usize, y: usize| {
        let hue = ink.get(x, y).hue;
        let has_many_shades = shades[usize::from(hue.bits())].count_ones() as usize > MOST_SHADES;
        let neighbourhood = Rect::pixel(x, y).grown_in(area).points();
        let mut neighbours = neighbourhood.map(|(x, y)| ink.get(x, y));
        has_many_shades && neighbours.any(|it| is_bright(it) && it.hue == hue)
    };

    InkMap::from_fn(area, |x, y| {
        let mut dot = ink.get(x, y);
        if !is_bright(dot) && !is_smoothing(x, y) {
            dot.level = (u16::from(dot.level) * u16::from(HALF) / u16::from(DIM)).min(255) as u8;
        }
        dot
    })
}

/// The pixels of a frame that Signalbox exported as round LEDs.
pub fn from_exported_leds(original: &Original, index: usize) -> Option<RgbaImage> {
    if original.width != COLUMNS * PITCH || original.height != ROWS * PITCH {
        return None;
    }
    let image = &original.frames[index].image;
    let pitch = image.width() / COLUMNS;
    let contrast_at = |x: u32, y: u32, colour: Rgb| contrast(over(image[(x, y)], BLACK), colour);
    let mut pixels = RgbaImage::new(COLUMNS, ROWS);
    for (x, y, pixel) in pixels.enumerate_pixels_mut() {
        let left = x * pitch;
        let top = y * pitch;
        let has_panel_in_corner = contrast_at(left, top, PANEL) < HALF;
        if !has_panel_in_corner {
            return None;
        }
        let is_at_centre = |&colour: &Colour| {
            contrast_at(left + pitch / 2, top + pitch / 2, led_rgb(colour)) < LED_TOLERANCE
        };
        let colour = (0..8).map(Colour::from_bits).find(is_at_centre)?;
        let [red, green, blue] = pure_rgb(colour);
        *pixel = Rgba([red, green, blue, 255]);
    }
    Some(pixels)
}
