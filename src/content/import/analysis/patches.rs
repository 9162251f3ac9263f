//! Splits an image into patches of one colour, such as a band and each letter on it.

use image::{Rgba, RgbaImage};

use super::{rect::Rect, shapes::InkShape};

/// Neighbouring pixels that differ by no more than this are inside a patch, and not on its edge.
const EVEN: u8 = 16;
/// A pixel that is this close to a patch's colour belongs to it.
const SAME_COLOUR: u8 = 70;
/// Anything smaller is noise.
const LEAST_PIXELS: usize = 6;

/// Pixels of one colour, or of a smooth gradient, that hang together.
#[derive(Clone, Debug)]
pub struct Patch {
    pub shape: InkShape,
    /// The mean of its pixels.
    pub colour: Rgba<u8>,
    /// The result of [`InkShape::could_be_letter`].
    pub could_be_letter: bool,
}

/// A pixel that has joined a patch, and whose neighbours may follow.
struct Member {
    x: usize,
    y: usize,
    /// The patch's colour near this pixel. It follows a gradient, but not an edge.
    local_colour: Rgba<u8>,
}

impl Patch {
    /// The smoothed edges between patches, and lines that are nothing but edge, belong to none.
    pub fn all_in(image: &RgbaImage) -> Vec<Self> {
        let area = Rect::of(image);
        let mut is_taken = vec![false; area.width() * area.height()];
        let mut patches = Vec::new();
        for (x, y) in area.points() {
            if is_taken[area.index_of(x, y)] || !is_even_at(image, x, y) {
                continue;
            }
            let members = flood(image, &mut is_taken, x, y);
            if members.len() >= LEAST_PIXELS {
                patches.extend(Self::of(image, members));
            }
        }
        patches
    }

    fn of(image: &RgbaImage, members: Vec<Member>) -> Option<Self> {
        let mean = |channel: usize| {
            let levels = members.iter().map(|it| pixel(image, it.x, it.y)[channel]);
            (levels.map(usize::from).sum::<usize>() / members.len()) as u8
        };
        let colour = Rgba([0, 1, 2, 3].map(mean));
        let pixels = members.iter().map(|it| Rect::pixel(it.x, it.y));
        Some(Self::new(InkShape::of_pixels(pixels.collect())?, colour))
    }

    pub fn new(shape: InkShape, colour: Rgba<u8>) -> Self {
        let could_be_letter = shape.could_be_letter();
        Self {
            shape,
            colour,
            could_be_letter,
        }
    }

    pub fn bounds(&self) -> Rect {
        self.shape.bounds
    }

    pub fn has_colour_of(&self, other: &Self) -> bool {
        difference(self.colour, other.colour) <= SAME_COLOUR
    }
}

/// Takes the pixels of the patch that is at `x` and `y`.
fn flood(image: &RgbaImage, is_taken: &mut [bool], x: usize, y: usize) -> Vec<Member> {
    let area = Rect::of(image);
    let local_colour = pixel(image, x, y);
    is_taken[area.index_of(x, y)] = true;
    let mut members = vec![Member { x, y, local_colour }];
    let mut next = 0;
    while let Some(&Member { x, y, local_colour }) = members.get(next) {
        next += 1;
        let beside = [
            (x.wrapping_sub(1), y),
            (x + 1, y),
            (x, y.wrapping_sub(1)),
            (x, y + 1),
        ];
        for (x, y) in beside {
            if !area.contains(x, y) || is_taken[area.index_of(x, y)] {
                continue;
            }
            let colour = pixel(image, x, y);
            if difference(colour, local_colour) > SAME_COLOUR {
                continue;
            }
            is_taken[area.index_of(x, y)] = true;
            let local_colour = if is_even_at(image, x, y) {
                colour
            } else {
                local_colour
            };
            members.push(Member { x, y, local_colour });
        }
    }
    members
}

fn pixel(image: &RgbaImage, x: usize, y: usize) -> Rgba<u8> {
    image[(x as u32, y as u32)]
}

/// Whether the two by two pixels from `x` and `y` have one colour.
fn is_even_at(image: &RgbaImage, x: usize, y: usize) -> bool {
    let own = pixel(image, x, y);
    let is_alike = |x: usize, y: usize| difference(pixel(image, x, y), own) <= EVEN;
    Rect::of(image).contains(x + 1, y + 1)
        && is_alike(x + 1, y)
        && is_alike(x, y + 1)
        && is_alike(x + 1, y + 1)
}

fn difference(Rgba(a): Rgba<u8>, Rgba(b): Rgba<u8>) -> u8 {
    let red_or_green = a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1]));
    let blue_or_alpha = a[2].abs_diff(b[2]).max(a[3].abs_diff(b[3]));
    red_or_green.max(blue_or_alpha)
}
