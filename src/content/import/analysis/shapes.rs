//! Splits ink into the shapes that hang together.

use std::collections::BTreeSet;

use super::{
    ink::{Dot, InkMap},
    rect::Rect,
};
use crate::content::import::options::HALF;

/// Shorter letters have too few pixels to be told from specks.
pub const LEAST_LETTER_HEIGHT: usize = 7;
/// Even a very bold letter fills less of its convex hull than this. A dot, a bar or the hole of a letter fills more.
const MOST_LETTER_SOLIDITY: f32 = 0.88;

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
        let is_inked = |(x, y)| ink.get(x, y).level >= HALF;
        Self::all_of(ink.area.points().map(is_inked).collect(), ink.area)
    }

    /// `None` if there are no pixels.
    pub fn of_pixels(mut pixels: Vec<Rect>) -> Option<Self> {
        pixels.sort_unstable_by_key(|pixel| (pixel.top, pixel.left));
        let runs: Vec<Rect> = pixels
            .chunk_by(|a, b| a.top == b.top && a.right == b.left)
            .map(|run| run[0].union(run[run.len() - 1]))
            .collect();
        let bounds = Rect::around(runs.iter().copied())?;
        Some(Self { bounds, runs })
    }

    /// `unclaimed` says for each pixel of `area` whether it is inked.
    fn all_of(mut unclaimed: Vec<bool>, area: Rect) -> Vec<Self> {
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

    pub fn points(&self) -> impl Iterator<Item = (usize, usize)> {
        self.runs.iter().flat_map(|run| run.points())
    }

    /// Whether most of its pixels are inked there.
    pub fn is_lit_in(&self, ink: &InkMap) -> bool {
        let lit = self.points().filter(|&(x, y)| ink.get(x, y).level >= HALF);
        lit.count() * 2 > self.pixel_count()
    }

    /// Whether nearly all the columns that it has in `own_row` are inked in `row` of `ink`.
    pub fn is_row_lit_at(&self, own_row: usize, row: usize, ink: &InkMap) -> bool {
        let runs = self.runs.iter().filter(|run| run.top == own_row);
        let columns = runs.flat_map(|run| run.left..run.right);
        let lit = columns.clone().filter(|&x| ink.get(x, row).level >= HALF);
        lit.count() * 10 >= columns.count() * 8
    }

    /// How many rows have any of its pixels.
    pub fn inked_rows(&self) -> usize {
        let rows: BTreeSet<usize> = self.runs.iter().map(|run| run.top).collect();
        rows.len()
    }

    /// Whether it has a hole or a bay, as nearly every letter has.
    pub fn could_be_letter(&self) -> bool {
        let bounds = self.bounds;
        if bounds.height() < LEAST_LETTER_HEIGHT {
            return false;
        }
        // How far each row reaches, measured from the opposite side of the bounds.
        let mut to_the_right = vec![0; bounds.height()];
        let mut to_the_left = vec![0; bounds.height()];
        for run in &self.runs {
            let row = run.top - bounds.top;
            to_the_right[row] = to_the_right[row].max(run.right - bounds.left);
            to_the_left[row] = to_the_left[row].max(bounds.right - run.left);
        }
        let counted_twice = (bounds.width() * bounds.height()) as f32;
        let hull = sum_under_hull(&to_the_right) + sum_under_hull(&to_the_left) - counted_twice;
        self.stems() > 1 || (self.pixel_count() as f32) < hull * MOST_LETTER_SOLIDITY
    }

    /// Whether it has pixels beyond the outermost ones of `inner`, on all four sides.
    pub fn surrounds(&self, inner: &Self) -> bool {
        let bounds = inner.bounds;
        if !self.bounds.holds(bounds) {
            return false;
        }
        let is_beyond = |is_outermost: &dyn Fn(&Rect) -> bool,
                         lies_past: fn(&Rect, &Rect) -> bool| {
            let outermost = inner.runs.iter().find(|run| is_outermost(run));
            outermost.is_some_and(|end| self.runs.iter().any(|own| lies_past(own, end)))
        };
        let on_left = |own: &Rect, end: &Rect| own.top == end.top && own.left < end.left;
        let on_right = |own: &Rect, end: &Rect| own.top == end.top && own.right > end.right;
        let above = |own: &Rect, end: &Rect| own.top < end.top && own.shared_columns(*end) > 0.0;
        let below = |own: &Rect, end: &Rect| own.top > end.top && own.shared_columns(*end) > 0.0;
        is_beyond(&|run| run.left == bounds.left, on_left)
            && is_beyond(&|run| run.right == bounds.right, on_right)
            && is_beyond(&|run| run.top == bounds.top, above)
            && is_beyond(&|run| run.bottom == bounds.bottom, below)
    }

    /// The shapes that stand on its underline, if its lower half has one.
    pub fn above_underline(&self) -> Option<Vec<Self>> {
        let bounds = self.bounds;
        let least_length = (3 * bounds.height()).max(bounds.width() * 4 / 5);
        let lines = self.runs.iter().filter(|run| run.width() >= least_length);
        let line_top = lines.map(|run| run.top).min()?;
        if line_top <= bounds.middle() {
            return None;
        }
        // The row above the line may hold parts of its smoothed edge.
        let area = Rect {
            bottom: line_top - 1,
            ..bounds
        };
        let mut is_inked = vec![false; area.width() * area.height()];
        for (x, y) in self.points().filter(|&(x, y)| area.contains(x, y)) {
            is_inked[area.index_of(x, y)] = true;
        }
        Some(Self::all_of(is_inked, area))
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

/// The sum of `heights`, once each dip is filled up to a straight line between the peaks on either side.
fn sum_under_hull(heights: &[usize]) -> f32 {
    let height = |index: usize| heights[index] as f32;
    let slope = |from: usize, to: usize| (height(to) - height(from)) / (to - from) as f32;
    let mut peaks: Vec<usize> = Vec::new();
    for index in 0..heights.len() {
        while let [.., before, last] = peaks[..]
            && slope(before, last) <= slope(last, index)
        {
            peaks.pop();
        }
        peaks.push(index);
    }
    let between =
        |pair: &[usize]| (height(pair[0]) + height(pair[1])) / 2.0 * (pair[1] - pair[0]) as f32;
    let outer_halves = (height(0) + height(heights.len() - 1)) / 2.0;
    peaks.windows(2).map(between).sum::<f32>() + outer_halves
}
