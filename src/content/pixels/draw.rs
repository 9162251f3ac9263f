//! Drawing operations of the pixel editor.

use crate::{
    content::{Bitmap, Picture, Stripe},
    protocol::readerboard::{Colour, HEIGHT, WIDTH},
};

/// Column and row. It may lie outside the matrix.
pub type Point = (i32, i32);

/// A rectangle of cells that includes both corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Area {
    pub const WHOLE: Self = Self {
        left: 0,
        top: 0,
        right: WIDTH as i32 - 1,
        bottom: HEIGHT as i32 - 1,
    };

    pub fn between((x1, y1): Point, (x2, y2): Point) -> Self {
        Self {
            left: x1.min(x2),
            top: y1.min(y2),
            right: x1.max(x2),
            bottom: y1.max(y2),
        }
    }

    pub fn width(self) -> i32 {
        self.right - self.left + 1
    }

    pub fn height(self) -> i32 {
        self.bottom - self.top + 1
    }

    pub fn contains(self, (x, y): Point) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    pub fn moved(self, (dx, dy): Point) -> Self {
        Self {
            left: self.left + dx,
            top: self.top + dy,
            right: self.right + dx,
            bottom: self.bottom + dy,
        }
    }

    pub fn points(self) -> impl Iterator<Item = Point> {
        (self.top..=self.bottom).flat_map(move |y| (self.left..=self.right).map(move |x| (x, y)))
    }
}

/// The cells from one point to the other, each touching the last.
pub fn line((x1, y1): Point, (x2, y2): Point) -> Vec<Point> {
    let steps = (x2 - x1).abs().max((y2 - y1).abs());
    let along = |from: i32, to: i32, step: i32| {
        let moved = (to - from) as f32 * step as f32 / steps.max(1) as f32;
        from + moved.round() as i32
    };
    (0..=steps)
        .map(|step| (along(x1, x2, step), along(y1, y2, step)))
        .collect()
}

pub fn rectangle(area: Area, filled: bool) -> Vec<Point> {
    shape(area, filled, |point| area.contains(point))
}

pub fn ellipse(area: Area, filled: bool) -> Vec<Point> {
    shape(area, filled, |(x, y)| {
        let across = squared_share_of_radius(x, area.left, area.right);
        let down = squared_share_of_radius(y, area.top, area.bottom);
        area.contains((x, y)) && across + down <= 1.0
    })
}

/// One term of the equation of an ellipse that reaches from `low` to `high`.
fn squared_share_of_radius(at: i32, low: i32, high: i32) -> f64 {
    /// Makes small ellipses look round.
    const SHRINK: f64 = 0.3;
    // Lengths are doubled, so that the centre is a whole number.
    let from_centre = (2 * at - low - high).abs();
    // The middle cells count as the centre, so that a long flat ellipse reaches its ends.
    if from_centre <= 1 {
        return 0.0;
    }
    let radius = f64::from(high - low + 1) - SHRINK;
    (f64::from(from_centre) / radius).powi(2)
}

fn shape(area: Area, filled: bool, inside: impl Fn(Point) -> bool) -> Vec<Point> {
    let on_edge = |point| neighbours(point).into_iter().any(|next| !inside(next));
    area.points()
        .filter(|&point| inside(point) && (filled || on_edge(point)))
        .collect()
}

fn neighbours((x, y): Point) -> [Point; 4] {
    [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
}

/// Pixels lifted from a picture, with where they are now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clip {
    pub area: Area,
    /// The pixels, from the top left.
    pub pixels: Bitmap,
}

impl Clip {
    /// The lit part of a bitmap, or `None` for a blank one.
    pub fn around_lit(bitmap: &Bitmap) -> Option<Self> {
        let is_lit = |stripe: &Stripe| stripe.lit() != 0;
        let lit_rows = bitmap.0.iter().fold(0, |rows, stripe| rows | stripe.lit());
        let area = Area {
            left: bitmap.0.iter().position(is_lit)? as i32,
            right: bitmap.0.iter().rposition(is_lit)? as i32,
            top: lit_rows.trailing_zeros() as i32,
            bottom: lit_rows.checked_ilog2()? as i32,
        };
        Some(bitmap.copy(area))
    }

    /// Where the pixels lie within `pixels`.
    pub fn own_area(&self) -> Area {
        self.area.moved((-self.area.left, -self.area.top))
    }
}

/// A change to every pixel of an area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transform {
    FlipSideways,
    FlipVertically,
    /// Lit pixels go dark and dark ones take this colour.
    Invert(Colour),
    Nudge {
        by: Point,
        wrap: bool,
    },
    Clear,
}

impl Picture {
    pub fn paint(&mut self, points: impl IntoIterator<Item = Point>, colour: Colour) {
        for (x, y) in points {
            self.set(x, y, colour);
        }
    }
}

impl Bitmap {
    pub fn area(&self) -> Area {
        Area {
            right: self.width() as i32 - 1,
            ..Area::WHOLE
        }
    }

    pub fn paint(&mut self, points: impl IntoIterator<Item = Point>, colour: Colour) {
        for (x, y) in points {
            self.set(x, y, colour);
        }
    }

    /// Its columns from the first lit one to the last.
    pub fn trimmed(&self) -> Option<Self> {
        let lit = Clip::around_lit(self)?.area;
        let full_height = Area {
            left: lit.left,
            right: lit.right,
            ..Area::WHOLE
        };
        Some(self.copy(full_height).pixels)
    }

    /// The cells that have the colour of `start` and are joined to it by their sides.
    pub fn region(&self, start: Point) -> Vec<Point> {
        let colour = self.get(start.0, start.1);
        let mut seen = vec![[false; HEIGHT]; self.width()];
        let mut found = Vec::new();
        let mut waiting = vec![start];
        while let Some((x, y)) = waiting.pop() {
            let belongs = self.contains(x, y) && self.get(x, y) == colour;
            if belongs && !seen[x as usize][y as usize] {
                seen[x as usize][y as usize] = true;
                found.push((x, y));
                waiting.extend(neighbours((x, y)));
            }
        }
        found
    }

    pub fn copy(&self, area: Area) -> Clip {
        let pixels = Self::from_fn(area.width() as usize, |x, y| {
            if y < area.height() {
                self.get(area.left + x, area.top + y)
            } else {
                Colour::OFF
            }
        });
        Clip { area, pixels }
    }

    /// Dark pixels of the clip let the picture show through.
    pub fn paste(&mut self, clip: &Clip) {
        for (x, y) in clip.pixels.points() {
            let colour = clip.pixels.get(x, y);
            if colour.is_lit() {
                self.set(clip.area.left + x, clip.area.top + y, colour);
            }
        }
    }

    pub fn transform(&mut self, area: Area, transform: Transform) {
        let before = self.clone();
        for (x, y) in area.points() {
            let colour = match transform {
                Transform::FlipSideways => before.get(area.left + area.right - x, y),
                Transform::FlipVertically => before.get(x, area.top + area.bottom - y),
                Transform::Invert(colour) if !before.get(x, y).is_lit() => colour,
                Transform::Nudge { by: (dx, dy), wrap }
                    if wrap || area.contains((x - dx, y - dy)) =>
                {
                    let from_x = area.left + (x - dx - area.left).rem_euclid(area.width());
                    let from_y = area.top + (y - dy - area.top).rem_euclid(area.height());
                    before.get(from_x, from_y)
                }
                Transform::Invert(_) | Transform::Nudge { .. } | Transform::Clear => Colour::OFF,
            };
            self.set(x, y, colour);
        }
    }
}
