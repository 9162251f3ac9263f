//! What lies around and behind the thing that an image shows.

use image::{Rgba, RgbaImage};

use super::{
    ink::{NOISE, Rgb, contrast, least_channel, over},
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

/// What lies along the edge of an area.
pub struct Surround {
    /// What the edge mostly is.
    pub ground: Ground,
    /// How much of the edge is that ground, from 0 to 1.
    pub share: f32,
}

impl Surround {
    pub fn of(image: &RgbaImage, area: Rect) -> Self {
        /// It is low because a drawing that was cut out closely touches much of its edge.
        const LEAST_CLEAR_SHARE: f32 = 0.02;

        let edge = edge(image, area);
        let median = |channel: usize| {
            let mut levels: Vec<u8> = edge.iter().map(|pixel| pixel[channel]).collect();
            let (_, median, _) = levels.select_nth_unstable(edge.len() / 2);
            *median
        };
        let ground = if Ground::Clear.share_of(&edge) > LEAST_CLEAR_SHARE {
            Ground::Clear
        } else {
            Ground::Solid([0, 1, 2].map(median))
        };
        let share = ground.share_of(&edge);
        Self { ground, share }
    }
}

impl Ground {
    pub fn share_of(self, pixels: &[Rgba<u8>]) -> f32 {
        pixels.iter().filter(|&&pixel| self.includes(pixel)).count() as f32 / pixels.len() as f32
    }

    pub fn includes(self, pixel: Rgba<u8>) -> bool {
        match self {
            Self::Clear => pixel[3] < HALF / 2,
            Self::Solid(colour) => contrast(over(pixel, colour), colour) < NOISE,
        }
    }

    pub fn is_paper(self) -> bool {
        matches!(self, Self::Solid(colour) if least_channel(colour) >= PAPER)
    }

    /// The bounds of everything in `area` that is not this ground.
    pub fn bounds(self, image: &RgbaImage, area: Rect) -> Option<Rect> {
        let differs = |x: usize, y: usize| !self.includes(image[(x as u32, y as u32)]);
        let row = |y: usize| {
            let left = (area.left..area.right).find(|&x| differs(x, y))?;
            let last = (left..area.right).rfind(|&x| differs(x, y))?;
            Some(Rect::run(left, last + 1, y))
        };
        Rect::around((area.top..area.bottom).filter_map(row))
    }
}

/// The pixels along the four sides of `area`.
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
