//! What lies around and behind the thing that an image shows.

use image::{Rgba, RgbaImage};

use super::{
    ink::{NOISE, Rgb, contrast, over, span},
    rect::Rect,
};
use crate::content::import::options::HALF;

/// JPEG files and scans are not quite white.
pub const PAPER: u8 = 215;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    Clear,
    Solid(Rgb),
}

impl Ground {
    /// What the edge of `area` mostly is, and what share of the edge that is.
    pub fn around(image: &RgbaImage, area: Rect) -> (Self, f32) {
        let edge = edge(image, area);
        let median = |channel: usize| {
            let mut levels: Vec<u8> = edge.iter().map(|pixel| pixel[channel]).collect();
            *levels.select_nth_unstable(edge.len() / 2).1
        };
        // A drawing that was cut out closely touches much of its edge.
        let ground = if Self::Clear.share_of(&edge) > 0.02 {
            Self::Clear
        } else {
            Self::Solid([0, 1, 2].map(median))
        };
        (ground, ground.share_of(&edge))
    }

    pub fn share_of(self, pixels: &[Rgba<u8>]) -> f32 {
        pixels.iter().filter(|&&pixel| self.holds(pixel)).count() as f32 / pixels.len() as f32
    }

    pub fn holds(self, pixel: Rgba<u8>) -> bool {
        match self {
            Self::Clear => pixel[3] < HALF / 2,
            Self::Solid(colour) => contrast(over(pixel, colour), colour) < NOISE,
        }
    }

    pub fn is_paper(self) -> bool {
        matches!(self, Self::Solid(colour) if span(colour).0 >= PAPER)
    }

    /// Around all in `area` that is not this ground.
    pub fn bounds(self, image: &RgbaImage, area: Rect) -> Option<Rect> {
        let differs = |x: usize, y: usize| !self.holds(image[(x as u32, y as u32)]);
        let row = |y: usize| {
            let left = (area.left..area.right).find(|&x| differs(x, y))?;
            let last = (left..area.right).rfind(|&x| differs(x, y))?;
            Some(Rect {
                left,
                top: y,
                right: last + 1,
                bottom: y + 1,
            })
        };
        (area.top..area.bottom).filter_map(row).reduce(Rect::union)
    }
}

pub fn edge(image: &RgbaImage, area: Rect) -> Vec<Rgba<u8>> {
    let sides = [
        Rect {
            bottom: area.top + 1,
            ..area
        },
        Rect {
            top: area.bottom - 1,
            ..area
        },
        Rect {
            right: area.left + 1,
            ..area
        },
        Rect {
            left: area.right - 1,
            ..area
        },
    ];
    sides
        .into_iter()
        .flat_map(Rect::points)
        .map(|(x, y)| image[(x as u32, y as u32)])
        .collect()
}
