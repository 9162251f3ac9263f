//! Rectangles of pixels.

use image::RgbaImage;

/// Pixels from `left` and `top` up to but not including `right` and `bottom`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub left: usize,
    pub top: usize,
    pub right: usize,
    pub bottom: usize,
}

impl Rect {
    pub fn sized(width: usize, height: usize) -> Self {
        Self {
            left: 0,
            top: 0,
            right: width,
            bottom: height,
        }
    }

    pub fn of(image: &RgbaImage) -> Self {
        Self::sized(image.width() as usize, image.height() as usize)
    }

    pub fn pixel(x: usize, y: usize) -> Self {
        Self {
            left: x,
            top: y,
            right: x + 1,
            bottom: y + 1,
        }
    }

    /// The part of row `y` from `left` up to but not including `right`.
    pub fn run(left: usize, right: usize, y: usize) -> Self {
        Self {
            left,
            top: y,
            right,
            bottom: y + 1,
        }
    }

    /// The smallest that holds all of `rects`.
    pub fn around(rects: impl IntoIterator<Item = Self>) -> Option<Self> {
        rects.into_iter().reduce(Self::union)
    }

    pub fn width(self) -> usize {
        self.right - self.left
    }

    pub fn height(self) -> usize {
        self.bottom - self.top
    }

    /// The middle column.
    pub fn centre(self) -> usize {
        (self.left + self.right) / 2
    }

    /// The middle row.
    pub fn middle(self) -> usize {
        (self.top + self.bottom) / 2
    }

    /// Its width divided by its height.
    pub fn aspect(self) -> f32 {
        self.width() as f32 / self.height() as f32
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// The share of the narrower one's columns that both have.
    pub fn shared_columns(self, other: Self) -> f32 {
        let left = self.left.max(other.left);
        let right = self.right.min(other.right);
        let shared = right.saturating_sub(left);
        shared as f32 / self.width().min(other.width()) as f32
    }

    /// The share of the shorter one's rows that both have.
    pub fn shared_rows(self, other: Self) -> f32 {
        let top = self.top.max(other.top);
        let bottom = self.bottom.min(other.bottom);
        let shared = bottom.saturating_sub(top);
        shared as f32 / self.height().min(other.height()) as f32
    }

    pub fn points(self) -> impl Iterator<Item = (usize, usize)> {
        (self.top..self.bottom).flat_map(move |y| (self.left..self.right).map(move |x| (x, y)))
    }

    pub fn contains(self, x: usize, y: usize) -> bool {
        (self.left..self.right).contains(&x) && (self.top..self.bottom).contains(&y)
    }

    pub fn holds(self, other: Self) -> bool {
        self.union(other) == self
    }

    /// Whether it has a side in common with `outer`.
    pub fn reaches_edge_of(self, outer: Self) -> bool {
        self.left == outer.left
            || self.top == outer.top
            || self.right == outer.right
            || self.bottom == outer.bottom
    }

    /// Where a pixel is in a list of [`Self::points`].
    pub fn index_of(self, x: usize, y: usize) -> usize {
        (y - self.top) * self.width() + x - self.left
    }

    /// With `margin` pixels fewer on each side.
    pub fn inset(self, margin: usize) -> Self {
        Self {
            left: self.left + margin,
            top: self.top + margin,
            right: self.right - margin,
            bottom: self.bottom - margin,
        }
    }

    /// With `margin` pixels more on each side, though none before the first row or column.
    pub fn with_margin(self, margin: usize) -> Self {
        Self {
            left: self.left.saturating_sub(margin),
            top: self.top.saturating_sub(margin),
            right: self.right + margin,
            bottom: self.bottom + margin,
        }
    }

    /// With a pixel more on each side, as far as it stays in `limit`.
    pub fn grown_in(self, limit: Self) -> Self {
        Self {
            left: self.left.saturating_sub(1).max(limit.left),
            top: self.top.saturating_sub(1).max(limit.top),
            right: (self.right + 1).min(limit.right),
            bottom: (self.bottom + 1).min(limit.bottom),
        }
    }
}
