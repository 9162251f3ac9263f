//! How much each pixel stands out from the ground, and in which of the sign's hues.

use image::{Rgba, RgbaImage};

use super::rect::Rect;
use crate::protocol::readerboard::Colour;

pub type Rgb = [u8; 3];
pub const BLACK: Rgb = [0; 3];
pub const WHITE: Rgb = [255; 3];
/// From this contrast, a pixel has the full level unless a stronger one is near it.
const FULL_CONTRAST: u8 = 112;
/// Below this, a difference is the noise of a JPEG file or a scan.
pub const NOISE: u8 = 40;

/// A pixel or an LED, before the threshold decides whether it is lit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dot {
    pub level: u8,
    pub hue: Colour,
}

/// A dot for each pixel of an area.
#[derive(Clone, Debug)]
pub struct InkMap {
    pub area: Rect,
    dots: Vec<Dot>,
}

impl InkMap {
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
        ink.scale_to_nearby_peaks();
        ink
    }

    /// Divides the area into square blocks, and scales each level by the peak of its block and the eight around it.
    fn scale_to_nearby_peaks(&mut self) {
        let area = self.area;
        let side = (area.height().min(area.width()) / 20).max(2);
        let blocks = Rect::sized(area.width().div_ceil(side), area.height().div_ceil(side));
        let block_of = |x: usize, y: usize| blocks.index_of(x / side, y / side);

        let mut peaks: Vec<u8> = vec![0; blocks.width() * blocks.height()];
        for ((x, y), dot) in area.points().zip(&self.dots) {
            let peak = &mut peaks[block_of(x, y)];
            *peak = dot.level.max(*peak);
        }

        let highest_peak = peaks.iter().copied().max().unwrap_or_default();
        let least_peak = highest_peak.clamp(NOISE, FULL_CONTRAST);
        let peak_near = |(x, y)| {
            let neighbourhood = Rect::pixel(x, y).grown_in(blocks).points();
            let near = neighbourhood.map(|(x, y)| peaks[blocks.index_of(x, y)]);
            near.fold(least_peak, u8::max)
        };
        let nearby_peaks: Vec<u8> = blocks.points().map(peak_near).collect();

        for ((x, y), dot) in area.points().zip(&mut self.dots) {
            dot.level = relative_to(dot.level, nearby_peaks[block_of(x, y)]);
        }
    }

    /// With the strongest dot at the full level, so that the finest drawing lights something.
    pub fn brightened(mut self) -> Self {
        let most = self.dots.iter().map(|dot| dot.level).fold(NOISE, u8::max);
        for dot in &mut self.dots {
            dot.level = relative_to(dot.level, most);
        }
        self
    }

    /// `x` and `y` are inside its area.
    pub fn set(&mut self, x: usize, y: usize, dot: Dot) {
        self.dots[self.area.index_of(x, y)] = dot;
    }

    /// Blank outside its area.
    pub fn get(&self, x: usize, y: usize) -> Dot {
        if self.area.contains(x, y) {
            self.dots[self.area.index_of(x, y)]
        } else {
            Dot::default()
        }
    }
}

/// `level` on a scale on which `peak` is 255.
fn relative_to(level: u8, peak: u8) -> u8 {
    (u16::from(level) * 255 / u16::from(peak)) as u8
}

/// How a pixel looks in front of `ground`. Its colours are already multiplied by its alpha.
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

pub fn least_channel([red, green, blue]: Rgb) -> u8 {
    red.min(green).min(blue)
}

pub fn most_channel([red, green, blue]: Rgb) -> u8 {
    red.max(green).max(blue)
}

/// How far a colour is from grey.
pub fn chroma(colour: Rgb) -> u8 {
    most_channel(colour) - least_channel(colour)
}

/// A difference in hue counts for more than one in brightness.
pub fn contrast(colour: Rgb, ground: Rgb) -> u8 {
    let difference = [
        colour[0].abs_diff(ground[0]),
        colour[1].abs_diff(ground[1]),
        colour[2].abs_diff(ground[2]),
    ];
    most_channel(difference).saturating_add(chroma(difference) / 2)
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
    let most = i32::from(most_channel(colour));
    let chroma = i32::from(chroma(colour));
    let is_pale = chroma < 32 || chroma * 10 < most * 3;
    if is_pale {
        return Colour::WHITE;
    }
    let [red, green, blue] = colour.map(i32::from);
    let degrees = if most == red {
        (360 + 60 * (green - blue) / chroma) % 360
    } else if most == green {
        120 + 60 * (blue - red) / chroma
    } else {
        240 + 60 * (red - green) / chroma
    };
    ENDS.iter()
        .find(|(end, _)| degrees < *end)
        .map_or(Colour::RED, |(_, hue)| *hue)
}

/// How much of each hue some pixels have. Faint ones hardly count, since an edge is mixed with the ground.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hues([f32; 8]);

impl Hues {
    pub fn of(ink: &InkMap, area: Rect) -> Self {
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
