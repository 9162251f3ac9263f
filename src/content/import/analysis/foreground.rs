//! Tells what an image shows from the ground around it.

use image::{RgbaImage, imageops};

use super::{
    ground::{Ground, PAPER, edge},
    ink::{BLACK, Rgb, WHITE, over, span},
    rect::Rect,
};
use crate::content::import::{
    options::HALF,
    original::{Original, ROWS, at_most},
};

const DARK: u8 = 100;
/// Frames of an animation that are searched for its bounds, evenly spread.
const SAMPLED_FRAMES: usize = 200;
/// The size of the copy that is converted: enough for clean edges, and quick enough for a slider.
const PIXELS: std::ops::Range<u32> = 16_000..160_000;
/// Wider than this, it is a logo rather than an icon.
const LOGO_ASPECT: f32 = 1.6;

#[derive(Debug)]
pub struct Subject {
    ground: Ground,
    /// Holds all that differs from the ground, in every frame.
    pub bounds: Rect,
    /// The first frame within `bounds`.
    pub first: RgbaImage,
}

impl Subject {
    pub fn of(original: &Original) -> Self {
        let (image, count) = (original.finest(0), original.frames.len());
        let bounds_in = |ground: Ground, area: Rect| {
            let frames = (0..count).step_by(count.div_ceil(SAMPLED_FRAMES));
            frames
                .filter_map(|index| ground.bounds(original.finest(index), area))
                .reduce(Rect::union)
        };
        let whole = Rect::of(image);
        let (mut ground, mut bounds) = match Ground::around(image, whole) {
            (ground, share) if ground == Ground::Clear || share > 0.5 => bounds_in(ground, whole)
                .map_or((Ground::Solid(BLACK), whole), |bounds| (ground, bounds)),
            _ => (Ground::Solid(BLACK), whole),
        };
        // A logo on a plate or in a frame has a second ground, just inside the first.
        let inset = bounds.height() / 16 + 1;
        if bounds.aspect() > LOGO_ASPECT && bounds.height() > 2 * ROWS as usize {
            let Rect {
                left,
                top,
                right,
                bottom,
            } = bounds;
            let inside = Rect {
                left: left + inset,
                top: top + inset,
                right: right - inset,
                bottom: bottom - inset,
            };
            if let (plate, 0.9..) = Ground::around(image, inside)
                && ground.share_of(&edge(image, bounds)) < 0.5
                && let Some(within) =
                    bounds_in(plate, inside).filter(|within| within.height() > inside.height() / 4)
            {
                (ground, bounds) = (plate, within);
            }
        }
        Self {
            ground,
            bounds,
            first: cut_out(original, 0, bounds),
        }
    }

    /// Whether its ground is transparent.
    pub fn is_cut_out(&self) -> bool {
        self.ground == Ground::Clear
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
        let (mut solid, mut dark, mut outline, mut white_outline) = (0, 0, 0, 0);
        for row in self.first.rows() {
            let mut before = 0;
            for &pixel in row {
                let (least, most) = span(over(pixel, WHITE));
                if pixel[3] >= 3 * (HALF / 2) {
                    solid += 1;
                    dark += u32::from(most < DARK + (u8::MAX - pixel[3]));
                    outline += u32::from(before < 3 * (HALF / 2));
                    white_outline += u32::from(before < 3 * (HALF / 2) && least >= PAPER);
                }
                before = pixel[3];
            }
        }
        dark * 3 > solid * 2 || (self.bounds.aspect() > LOGO_ASPECT && white_outline * 4 < outline)
    }
}

/// A frame within `bounds`, resized for conversion. A small still is enlarged, to give its shapes smooth edges.
pub fn cut_out(original: &Original, index: usize, bounds: Rect) -> RgbaImage {
    let image = original.finest(index);
    let (width, height) = (bounds.width() as u32, bounds.height() as u32);
    let part =
        imageops::crop_imm(image, bounds.left as u32, bounds.top as u32, width, height).to_image();
    match (PIXELS.start / (width * height)).isqrt() {
        factor @ 2.. if height > ROWS && original.frames.len() == 1 => {
            imageops::resize(&part, width * factor, height * factor, imageops::CatmullRom)
        }
        _ => at_most(&part, PIXELS.end),
    }
}
