//! Drawing operations of the pixel editor.

use crate::{
    content::{Bitmap, Picture},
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

    pub fn between(a: Point, b: Point) -> Self {
        Self {
            left: a.0.min(b.0),
            top: a.1.min(b.1),
            right: a.0.max(b.0),
            bottom: a.1.max(b.1),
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

/// The cells from `from` to `to`, each touching the last.
pub fn line(from: Point, to: Point) -> Vec<Point> {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let steps = dx.abs().max(dy.abs());
    let along = |start: i32, span: i32, step: i32| {
        start + (span as f32 * step as f32 / steps.max(1) as f32).round() as i32
    };
    (0..=steps)
        .map(|step| (along(from.0, dx, step), along(from.1, dy, step)))
        .collect()
}

pub fn rectangle(area: Area, filled: bool) -> Vec<Point> {
    shape(area, filled, |point| area.contains(point))
}

pub fn ellipse(area: Area, filled: bool) -> Vec<Point> {
    // Doubled coordinates put the centre on whole numbers; the slack rounds small ellipses and
    // lets long flat ones reach their ends.
    let offset = |at: i32, low: i32, high: i32| f64::from((2 * at - low - high).abs());
    let share = |offset: f64, size: i32| {
        if offset <= 1.0 {
            0.0
        } else {
            (offset / (f64::from(size) - 0.3)).powi(2)
        }
    };
    shape(area, filled, |(x, y)| {
        let across = share(offset(x, area.left, area.right), area.width());
        area.contains((x, y))
            && across + share(offset(y, area.top, area.bottom), area.height()) <= 1.0
    })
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
        let lit = |x: &usize| bitmap.0[*x].lit() != 0;
        let (left, right) = (
            (0..bitmap.width()).find(lit)?,
            (0..bitmap.width()).rfind(lit)?,
        );
        let rows = bitmap.0.iter().fold(0, |rows, stripe| rows | stripe.lit());
        Some(bitmap.copy(Area::between(
            (left as i32, rows.trailing_zeros() as i32),
            (right as i32, rows.ilog2() as i32),
        )))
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
        Clip::around_lit(self).map(|lit| {
            self.copy(Area {
                top: 0,
                bottom: Area::WHOLE.bottom,
                ..lit.area
            })
            .pixels
        })
    }

    /// The cells that have the colour of `start` and are joined to it by their sides.
    pub fn region(&self, start: Point) -> Vec<Point> {
        let colour = self.get(start.0, start.1);
        let mut seen = vec![[false; HEIGHT]; self.width()];
        let (mut found, mut waiting) = (Vec::new(), vec![start]);
        while let Some((x, y)) = waiting.pop() {
            if self.contains(x, y)
                && self.get(x, y) == colour
                && !std::mem::replace(&mut seen[x as usize][y as usize], true)
            {
                found.push((x, y));
                waiting.extend(neighbours((x, y)));
            }
        }
        found
    }

    pub fn copy(&self, area: Area) -> Clip {
        let at = |x, y| (area.left + x, area.top + y);
        let pixels = Self::from_fn(area.width() as usize, |x, y| match at(x, y) {
            point if area.contains(point) => self.get(point.0, point.1),
            _ => Colour::OFF,
        });
        Clip { area, pixels }
    }

    /// Dark pixels of the clip let the picture show through.
    pub fn paste(&mut self, clip: &Clip) {
        for (x, y) in clip
            .pixels
            .points()
            .filter(|&(x, y)| clip.pixels.get(x, y).is_lit())
        {
            self.set(clip.area.left + x, clip.area.top + y, clip.pixels.get(x, y));
        }
    }

    pub fn transform(&mut self, area: Area, transform: Transform) {
        let before = self.clone();
        for (x, y) in area.points() {
            let colour = match transform {
                Transform::FlipSideways => before.get(area.left + area.right - x, y),
                Transform::FlipVertically => before.get(x, area.top + area.bottom - y),
                Transform::Invert(colour) if !before.get(x, y).is_lit() => colour,
                Transform::Nudge { by, wrap } if wrap || area.contains((x - by.0, y - by.1)) => {
                    before.get(
                        area.left + (x - by.0 - area.left).rem_euclid(area.width()),
                        area.top + (y - by.1 - area.top).rem_euclid(area.height()),
                    )
                }
                Transform::Invert(_) | Transform::Nudge { .. } | Transform::Clear => Colour::OFF,
            };
            self.set(x, y, colour);
        }
    }
}
