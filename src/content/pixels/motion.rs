//! Turns a picture, or a part of it, into the frames of a loop.

use std::sync::Arc;

use super::draw::{Area, Point};
use crate::{
    content::{Frame, Picture, Speed},
    problem::{Problem, Result},
    protocol::readerboard::{Colour, HEIGHT, WIDTH},
};

/// A bounce moves at least this far. Something too wide for that goes past the edges.
const LEAST_BOUNCE: i32 = 8;
/// Type on shows anything wider than this a part at a time.
const WIDEST_LETTER: usize = 8;
/// Type on leaves the whole picture up for as long as this many letters take.
const PAUSE_AFTER_TYPING: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    Up,
    Down,
    Bounce,
    Blink,
    CycleColours,
    TypeOn,
}

type Pixel = (Point, Colour);

impl Motion {
    /// In the order of the variants: each with its title, and how many steps of the speed a frame lasts,
    /// so that one speed suits them all.
    const TABLE: [(Self, &str, u32); 8] = [
        (Self::Left, "Travel left", 1),
        (Self::Right, "Travel right", 1),
        (Self::Up, "Travel up", 3),
        (Self::Down, "Travel down", 3),
        (Self::Bounce, "Bounce", 1),
        (Self::Blink, "Blink", 10),
        (Self::CycleColours, "Cycle colours", 5),
        (Self::TypeOn, "Type on", 4),
    ];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::TABLE.iter().map(|row| row.0)
    }

    pub fn title(self) -> &'static str {
        Self::TABLE[self as usize].1
    }

    /// One loop of what is lit in `area`, over the rest of `picture`. What leaves by one edge enters by the other.
    pub fn frames(self, picture: &Picture, area: Area, speed: Speed) -> Result<Vec<Frame>> {
        let pixels = Picture::points()
            .filter(|&point| area.contains(point))
            .map(|(x, y)| ((x, y), picture.get(x, y)));
        let moving: Vec<Pixel> = pixels.filter(|(_, colour)| colour.is_lit()).collect();
        if moving.is_empty() {
            return Err(Problem::new(
                "There is nothing lit to animate.",
                "Draw something, or select a lit part.",
            ));
        }
        let rest = Picture::from_fn(|x, y| {
            if area.contains((x, y)) {
                Colour::OFF
            } else {
                picture.get(x, y)
            }
        });
        let ms = (1000 * Self::TABLE[self as usize].2 + speed.get() / 2) / speed.get();
        let frame = |pixels: Vec<Pixel>| {
            let mut picture = rest;
            for ((x, y), colour) in pixels {
                picture.set(x, y, colour);
            }
            Frame {
                ms,
                picture: Arc::new(picture),
            }
        };
        let mut frames: Vec<_> = self.steps(moving).into_iter().map(frame).collect();
        if let (Self::TypeOn, Some(last)) = (self, frames.last_mut()) {
            last.ms *= PAUSE_AFTER_TYPING;
        }
        Ok(frames)
    }

    fn steps(self, pixels: Vec<Pixel>) -> Vec<Vec<Pixel>> {
        match self {
            Self::Left => travel(&pixels, (-1, 0), WIDTH),
            Self::Right => travel(&pixels, (1, 0), WIDTH),
            Self::Up => travel(&pixels, (0, -1), HEIGHT),
            Self::Down => travel(&pixels, (0, 1), HEIGHT),
            Self::Bounce => bounce(&pixels),
            Self::Blink => vec![pixels, Vec::new()],
            Self::CycleColours => cycle_colours(&pixels),
            Self::TypeOn => type_on(&pixels),
        }
    }
}

fn travel(pixels: &[Pixel], (dx, dy): Point, steps: usize) -> Vec<Vec<Pixel>> {
    let wrapped = |(x, y): Point, by: i32| {
        (
            (x + dx * by).rem_euclid(WIDTH as i32),
            (y + dy * by).rem_euclid(HEIGHT as i32),
        )
    };
    (0..steps as i32)
        .map(|by| {
            pixels
                .iter()
                .map(|&(at, colour)| (wrapped(at, by), colour))
                .collect()
        })
        .collect()
}

/// To the left edge, to the right edge, and back to the start.
fn bounce(pixels: &[Pixel]) -> Vec<Vec<Pixel>> {
    let columns = pixels.iter().map(|((x, _), _)| *x);
    let (least, most) = (
        -columns.clone().min().unwrap_or(0),
        WIDTH as i32 - 1 - columns.max().unwrap_or(0),
    );
    let beyond = (LEAST_BOUNCE - (most - least) + 1).max(0) / 2;
    let (least, most) = (least - beyond, most + beyond);
    let offsets = (least + 1..=0)
        .rev()
        .chain(least..most)
        .chain((1..=most).rev());
    offsets
        .map(|by| {
            pixels
                .iter()
                .map(|&((x, y), colour)| ((x + by, y), colour))
                .collect()
        })
        .collect()
}

fn cycle_colours(pixels: &[Pixel]) -> Vec<Vec<Pixel>> {
    let turned = |colour: Colour, by: usize| {
        let place = Colour::LIT
            .iter()
            .position(|&lit| lit == colour.with_flash(false))
            .unwrap_or_default();
        Colour::LIT[(place + by) % Colour::LIT.len()].with_flash(colour.flashes())
    };
    (0..Colour::LIT.len())
        .map(|by| {
            pixels
                .iter()
                .map(|&(at, colour)| (at, turned(colour, by)))
                .collect()
        })
        .collect()
}

/// From nothing, a letter at a time. Dark columns part the letters.
fn type_on(pixels: &[Pixel]) -> Vec<Vec<Pixel>> {
    let lit: Vec<_> = (0..WIDTH as i32)
        .filter(|&column| pixels.iter().any(|((x, _), _)| *x == column))
        .collect();
    let letters = lit
        .chunk_by(|left, right| left + 1 == *right)
        .flat_map(|run| {
            let parts = run.len().div_ceil(WIDEST_LETTER);
            run.chunks(run.len().div_ceil(parts))
        });
    let ends = [-1]
        .into_iter()
        .chain(letters.filter_map(|columns| columns.last().copied()));
    ends.map(|end| {
        pixels
            .iter()
            .copied()
            .filter(|((x, _), _)| *x <= end)
            .collect()
    })
    .collect()
}
