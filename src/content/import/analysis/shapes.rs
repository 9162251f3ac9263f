//! Splits ink into the shapes that hang together.

use super::{
    ink::{Dot, InkMap},
    rect::Rect,
};
use crate::content::import::options::HALF;

/// One or more connected areas of ink.
#[derive(Clone, Debug)]
pub struct InkShape {
    pub bounds: Rect,
    /// Its pixels, as rectangles that are one row high.
    runs: Vec<Rect>,
}

impl InkShape {
    /// Pixels that touch, even by a corner, are one shape.
    pub fn all_in(ink: &InkMap) -> Vec<Self> {
        let area = ink.area;
        let is_inked = |(x, y)| ink.get(x, y).level >= HALF;
        let mut unclaimed: Vec<bool> = area.points().map(is_inked).collect();
        let mut shapes = Vec::new();
        for (x, y) in area.points() {
            if unclaimed[area.index_of(x, y)] {
                shapes.push(Self::claim(&mut unclaimed, area, x, y));
            }
        }
        shapes
    }

    /// Takes the shape at `x` and `y` out of `unclaimed`, which has an entry for each pixel of `area`.
    fn claim(unclaimed: &mut [bool], area: Rect, x: usize, y: usize) -> Self {
        let mut shape = Self {
            bounds: Rect::pixel(x, y),
            runs: Vec::new(),
        };
        let mut seeds = vec![(x, y)];
        while let Some((x, y)) = seeds.pop() {
            let is_gap = |&x: &usize| !unclaimed[area.index_of(x, y)];
            if is_gap(&x) {
                continue;
            }
            let left = (area.left..x).rfind(is_gap).map_or(area.left, |x| x + 1);
            let right = (x..area.right).find(is_gap).unwrap_or(area.right);
            unclaimed[area.index_of(left, y)..area.index_of(right, y)].fill(false);

            let run = Rect::run(left, right, y);
            let neighbours = run.grown_in(area).points();
            seeds.extend(neighbours.filter(|&(x, y)| unclaimed[area.index_of(x, y)]));
            shape.bounds = shape.bounds.union(run);
            shape.runs.push(run);
        }
        shape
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
    pub fn ink(&self, all: &InkMap) -> InkMap {
        let bounds = self.bounds;

        let mut own = vec![false; bounds.width() * bounds.height()];
        for run in &self.runs {
            let start = bounds.index_of(run.left, run.top);
            own[start..start + run.width()].fill(true);
        }
        InkMap::from_fn(bounds, |x, y| {
            if own[bounds.index_of(x, y)] {
                all.get(x, y)
            } else {
                Dot::default()
            }
        })
    }
}

pub fn bounds_of(shapes: &[InkShape]) -> Option<Rect> {
    Rect::around(shapes.iter().map(|shape| shape.bounds))
}
