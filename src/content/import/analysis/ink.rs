//! How much each pixel stands out from the ground, and in which of the sign's hues.

use image::{Rgba, RgbaImage};

use super::rect::Rect;
use crate::protocol::readerboard::Colour;

pub type Rgb = [u8; 3];
pub const BLACK: Rgb = [0; 3];
pub const WHITE: Rgb = [255; 3];
/// A contrast that counts in full where nothing near it has more.
const ENOUGH: u8 = 112;
/// Below this, a difference is the noise of a JPEG file or a scan.
pub const NOISE: u8 = 40;

/// A pixel or an LED, before the threshold decides whether it is lit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dot {
    pub level: u8,
    pub hue: Colour,
}

#[derive(Clone, Debug)]
pub struct Ink {
    pub area: Rect,
    dots: Vec<Dot>,
}

impl Ink {
    pub fn from_fn(area: Rect, mut dot: impl FnMut(usize, usize) -> Dot) -> Self {
        Self {
            area,
            dots: area.points().map(|(x, y)| dot(x, y)).collect(),
        }
    }

    /// Each pixel is measured against the strongest near it, so a dim shape is lit but a shadow on a bright one is not.
    pub fn new(image: &RgbaImage, ground: Rgb) -> Self {
        let area = Rect::of(image);
        let dot = |&pixel: &Rgba<u8>| {
            let colour = over(pixel, ground);
            Dot {
                level: contrast(colour, ground),
                hue: nearest_hue(colour),
            }
        };
        let mut ink = Self {
            area,
            dots: image.pixels().map(dot).collect(),
        };
        let block = (area.height().min(area.width()) / 20).max(2);
        let blocks = Rect::sized(area.width().div_ceil(block), area.height().div_ceil(block));
        let block_at = |x: usize, y: usize| y / block * blocks.width() + x / block;
        let mut peaks = vec![0; blocks.width() * blocks.height()];
        for ((x, y), dot) in area.points().zip(&ink.dots) {
            peaks[block_at(x, y)] = dot.level.max(peaks[block_at(x, y)]);
        }
        let least = peaks
            .iter()
            .copied()
            .max()
            .unwrap_or_default()
            .clamp(NOISE, ENOUGH);
        let peak_near = |(x, y)| {
            Rect::pixel(x, y)
                .grown_in(blocks)
                .points()
                .map(|(x, y)| peaks[y * blocks.width() + x])
                .fold(least, u8::max)
        };
        let full: Vec<u8> = blocks.points().map(peak_near).collect();
        for ((x, y), dot) in area.points().zip(&mut ink.dots) {
            dot.level = (u16::from(dot.level) * 255 / u16::from(full[block_at(x, y)])) as u8;
        }
        ink
    }

    /// With the strongest dot at the full level, so that the finest drawing lights something.
    pub fn brightened(mut self) -> Self {
        let most = self.dots.iter().map(|dot| dot.level).fold(NOISE, u8::max);
        for dot in &mut self.dots {
            dot.level = (u16::from(dot.level) * 255 / u16::from(most)) as u8;
        }
        self
    }

    /// Blank outside its area.
    pub fn get(&self, x: usize, y: usize) -> Dot {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.area;
        let is_inside = x >= left && x < right && y >= top && y < bottom;
        if is_inside {
            self.dots[(y - top) * (right - left) + x - left]
        } else {
            Dot::default()
        }
    }
}

/// `pixel` is multiplied by its alpha.
pub fn over(Rgba([red, green, blue, alpha]): Rgba<u8>, ground: Rgb) -> Rgb {
    let mixed = |level: u8, under: u8| {
        level.saturating_add((u16::from(under) * u16::from(255 - alpha) / 255) as u8)
    };
    [
        mixed(red, ground[0]),
        mixed(green, ground[1]),
        mixed(blue, ground[2]),
    ]
}

/// The least and the most of red, green and blue.
pub fn span([red, green, blue]: Rgb) -> (u8, u8) {
    (red.min(green).min(blue), red.max(green).max(blue))
}

/// A difference in hue counts for more than one in brightness.
pub fn contrast(colour: Rgb, ground: Rgb) -> u8 {
    let (least, most) = span([
        colour[0].abs_diff(ground[0]),
        colour[1].abs_diff(ground[1]),
        colour[2].abs_diff(ground[2]),
    ]);
    most.saturating_add((most - least) / 2)
}

/// Black, grey and pale colours give white.
pub fn nearest_hue(colour: Rgb) -> Colour {
    /// Where each hue ends on the colour wheel, in degrees. Eyes put these nearer to yellow and cyan than halfway.
    const ENDS: [(i32, Colour); 6] = [
        (24, Colour::RED),
        (70, Colour::YELLOW),
        (160, Colour::GREEN),
        (198, Colour::CYAN),
        (260, Colour::BLUE),
        (334, Colour::MAGENTA),
    ];
    let (least, most) = span(colour);
    let (chroma, [red, green, blue]) = (i32::from(most - least), colour.map(i32::from));
    if chroma < 32 || chroma * 10 < i32::from(most) * 3 {
        return Colour::WHITE;
    }
    let degrees = match i32::from(most) {
        most if most == red => (360 + 60 * (green - blue) / chroma) % 360,
        most if most == green => 120 + 60 * (blue - red) / chroma,
        _ => 240 + 60 * (red - green) / chroma,
    };
    ENDS.iter()
        .find(|(end, _)| degrees < *end)
        .map_or(Colour::RED, |(_, hue)| *hue)
}

/// How much of each hue some pixels have. Faint ones hardly count, since an edge is mixed with the ground.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hues([f32; 8]);

impl Hues {
    pub fn of(ink: &Ink, area: Rect) -> Self {
        let mut hues = Self::default();
        for dot in area.points().map(|(x, y)| ink.get(x, y)) {
            hues.0[usize::from(dot.hue.bits())] += f32::from(dot.level).powi(3);
        }
        hues
    }

    pub fn share(&self, hue: Colour) -> f32 {
        self.0[usize::from(hue.bits())] / self.0.iter().sum::<f32>().max(1.0)
    }

    pub fn commonest(&self) -> Colour {
        let amount = |hue: &Colour| self.0[usize::from(hue.bits())];
        Colour::LIT
            .into_iter()
            .max_by(|a, b| amount(a).total_cmp(&amount(b)))
            .unwrap_or(Colour::WHITE)
    }
}
