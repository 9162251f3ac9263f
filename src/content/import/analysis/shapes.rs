//! Splits ink into the shapes that hang together.

use super::{
    ink::{Dot, Ink},
    rect::Rect,
};
use crate::content::import::options::HALF;

/// One or more connected areas of ink.
#[derive(Clone, Debug)]
pub struct Shape {
    pub bounds: Rect,
    /// Each is one row high.
    runs: Vec<Rect>,
}

impl Shape {
    pub fn all_in(ink: &Ink) -> Vec<Self> {
        let area = ink.area;
        let mut open: Vec<bool> = area
            .points()
            .map(|(x, y)| ink.get(x, y).level >= HALF)
            .collect();
        let at = |x: usize, y: usize| (y - area.top) * area.width() + x - area.left;
        let mut shapes = Vec::new();
        for start in area.points() {
            if !open[at(start.0, start.1)] {
                continue;
            }
            let mut shape = Self {
                bounds: Rect::pixel(start.0, start.1),
                runs: Vec::new(),
            };
            let mut seeds = vec![start];
            while let Some((x, y)) = seeds.pop() {
                if open[at(x, y)] {
                    let left = (area.left..x)
                        .rfind(|&x| !open[at(x, y)])
                        .map_or(area.left, |x| x + 1);
                    let right = (x..area.right)
                        .find(|&x| !open[at(x, y)])
                        .unwrap_or(area.right);
                    let run = Rect {
                        left,
                        top: y,
                        right,
                        bottom: y + 1,
                    };
                    open[at(left, y)..at(right, y)].fill(false);
                    seeds.extend(run.grown_in(area).points().filter(|&(x, y)| open[at(x, y)]));
                    shape.bounds = shape.bounds.union(run);
                    shape.runs.push(run);
                }
            }
            shapes.push(shape);
        }
        shapes
    }

    pub fn joined(mut self, other: Self) -> Self {
        self.absorb(other);
        self
    }

    pub fn absorb(&mut self, other: Self) {
        self.bounds = self.bounds.union(other.bounds);
        self.runs.extend(other.runs);
    }

    pub fn pixel_count(&self) -> usize {
        self.runs.iter().map(|run| run.width()).sum()
    }

    /// The most upright strokes that a row crosses, not counting what only a few rows do.
    pub fn stems(&self) -> usize {
        let mut counts = vec![0; self.bounds.height()];
        for run in &self.runs {
            counts[run.top - self.bounds.top] += 1;
        }
        counts.sort_unstable();
        counts[counts.len() * 3 / 4].max(1)
    }

    /// Its own ink, without that of neighbours which reach into its bounds.
    pub fn ink(&self, all: &Ink) -> Ink {
        let bounds = self.bounds;
        let at = |x: usize, y: usize| (y - bounds.top) * bounds.width() + x - bounds.left;
        let mut own = vec![false; bounds.width() * bounds.height()];
        for run in &self.runs {
            own[at(run.left, run.top)..at(run.right, run.top)].fill(true);
        }
        Ink::from_fn(bounds, |x, y| {
            if own[at(x, y)] {
                all.get(x, y)
            } else {
                Dot::default()
            }
        })
    }
}
