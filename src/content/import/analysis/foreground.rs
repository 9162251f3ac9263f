//! Tells what an image shows from the ground around it.

use image::{Rgba, RgbaImage, imageops};

use super::{
    ground::{Ground, PAPER, Surround, edge},
    ink::{BLACK, Rgb, WHITE, least_channel, most_channel, over},
    rect::Rect,
};
use crate::content::import::{
    options::HALF,
    original::{Original, ROWS, at_most},
};

/// A pixel whose channels are all below this is dark ink.
const DARK: u8 = 100;
/// From this alpha, a pixel is part of the drawing and not of its smoothed edge.
const SOLID: u8 = 3 * (HALF / 2);
/// Frames of an animation that are searched for its bounds, evenly spread.
const SAMPLED_FRAMES: usize = 200;
/// The size of the copy that is converted: enough for clean edges, and quick enough for a slider.
const PIXELS: std::ops::Range<u32> = 16_000..160_000;
/// Wider than this, it is a logo rather than an icon.
const LOGO_ASPECT: f32 = 1.6;

/// What an image shows, without its margins.
#[derive(Debug)]
pub struct Foreground {
    ground: Ground,
    /// A photograph has none, and is taken whole.
    pub has_even_ground: bool,
    /// Holds all that differs from the ground, in every frame.
    pub bounds: Rect,
    /// The first frame within `bounds`.
    pub first: RgbaImage,
}

/// A ground, and the bounds of what stands on it.
#[derive(Clone, Copy)]
struct Outline {
    ground: Ground,
    bounds: Rect,
}

impl Outline {
    /// `None` if `area` holds nothing but the ground, in every frame that is looked at.
    fn on(ground: Ground, original: &Original, area: Rect) -> Option<Self> {
        let count = original.frames.len();
        let frames = (0..count).step_by(count.div_ceil(SAMPLED_FRAMES));
        let bounds = frames.filter_map(|index| ground.bounds(original.finest(index), area));
        let bounds = Rect::around(bounds)?;
        Some(Self { ground, bounds })
    }

    /// `None` if the image has no even ground.
    fn outermost(original: &Original) -> Option<Self> {
        let image = original.finest(0);
        let whole = Rect::of(image);
        let Surround { ground, share } = Surround::of(image, whole);
        if ground != Ground::Clear && share <= 0.5 {
            return None;
        }
        Self::on(ground, original, whole)
    }

    fn whole(original: &Original) -> Self {
        Self {
            ground: Ground::Solid(BLACK),
            bounds: Rect::of(original.finest(0)),
        }
    }

    /// A logo on a plate or in a frame has a second ground, just inside the first.
    fn on_plate(self, original: &Original) -> Option<Self> {
        let Self { ground, bounds } = self;
        let could_be_logo = bounds.aspect() > LOGO_ASPECT && bounds.height() > 2 * ROWS as usize;
        if !could_be_logo {
            return None;
        }
        let image = original.finest(0);
        let inside = bounds.inset(bounds.height() / 16 + 1);
        let plate = Surround::of(image, inside);
        let is_plate = plate.share >= 0.9 && ground.share_of(&edge(image, bounds)) < 0.5;
        if !is_plate {
            return None;
        }
        let logo = Self::on(plate.ground, original, inside)?;
        (logo.bounds.height() > inside.height() / 4).then_some(logo)
    }
}

impl Foreground {
    pub fn of(original: &Original) -> Self {
        let outermost = Outline::outermost(original);
        let has_even_ground = outermost.is_some();
        let outermost = outermost.unwrap_or_else(|| Outline::whole(original));
        let Outline { ground, bounds } = outermost.on_plate(original).unwrap_or(outermost);
        Self {
            ground,
            has_even_ground,
            bounds,
            first: cut_out(original, 0, bounds),
        }
    }

    /// Whether its ground is transparent.
    pub fn is_cut_out(&self) -> bool {
        self.ground == Ground::Clear
    }

    pub fn is_ground(&self, colour: Rgba<u8>) -> bool {
        self.ground.includes(colour)
    }

    /// The colour that stays dark.
    pub fn dark_colour(&self, on_white: bool) -> Rgb {
        match self.ground {
            Ground::Solid(colour) if self.ground.is_paper() == on_white => colour,
            _ if on_white => WHITE,
            _ => BLACK,
        }
    }

    /// Whether it was made for white paper, so that it would lose its ink or light its paper if taken as it is.
    pub fn is_on_white(&self) -> bool {
        if !self.is_cut_out() {
            return self.ground.is_paper();
        }
        let mut solid_pixels = 0;
        let mut dark_pixels = 0;
        // A left edge is a solid pixel that follows one that is not.
        let mut left_edges = 0;
        let mut white_left_edges = 0;
        for row in self.first.rows() {
            let mut follows_solid = false;
            for &pixel in row {
                let alpha = pixel[3];
                if alpha >= SOLID {
                    let on_paper = over(pixel, WHITE);
                    solid_pixels += 1;
                    dark_pixels += u32::from(most_channel(on_paper) < DARK + (u8::MAX - alpha));
                    if !follows_solid {
                        left_edges += 1;
                        white_left_edges += u32::from(least_channel(on_paper) >= PAPER);
                    }
                }
                follows_solid = alpha >= SOLID;
            }
        }
        let is_mostly_dark = dark_pixels * 3 > solid_pixels * 2;
        // White edges would be lost on paper, so a logo that has many was made for a dark ground.
        let shows_on_paper = white_left_edges * 4 < left_edges;
        is_mostly_dark || (self.bounds.aspect() > LOGO_ASPECT && shows_on_paper)
    }
}

/// A frame within `bounds`, resized for conversion. A small still is enlarged, to give its shapes smooth edges.
pub fn cut_out(original: &Original, index: usize, bounds: Rect) -> RgbaImage {
    let image = original.finest(index);
    let width = bounds.width() as u32;
    let height = bounds.height() as u32;
    let part =
        imageops::crop_imm(image, bounds.left as u32, bounds.top as u32, width, height).to_image();
    let factor = (PIXELS.start / (width * height)).isqrt();
    if factor >= 2 && height > ROWS && original.is_still() {
        return imageops::resize(&part, width * factor, height * factor, imageops::CatmullRom);
    }
    at_most(&part, PIXELS.end)
}
