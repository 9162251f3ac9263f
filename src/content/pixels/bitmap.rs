//! Pixels that are eight rows high and of any width: an icon, a line of text, a banner.

use std::fmt;

use serde::{Deserialize, Serialize, de::Error as _};

use crate::{
    content::{Picture, Stripe},
    protocol::readerboard::{Board, Colour, HEIGHT},
};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Bitmap(pub Vec<Stripe>);

impl Bitmap {
    /// The widest that a user can draw or import.
    pub const WIDEST: usize = 4096;

    pub fn blank(width: usize) -> Self {
        Self(vec![Stripe::default(); width])
    }

    pub fn from_fn(width: usize, mut colour: impl FnMut(i32, i32) -> Colour) -> Self {
        let mut bitmap = Self::blank(width);
        for (x, y) in bitmap.points() {
            bitmap.set(x, y, colour(x, y));
        }
        bitmap
    }

    pub fn width(&self) -> usize {
        self.0.len()
    }

    pub fn points(&self) -> impl Iterator<Item = (i32, i32)> + use<> {
        let width = self.width() as i32;
        (0..HEIGHT as i32).flat_map(move |y| (0..width).map(move |x| (x, y)))
    }

    pub fn contains(&self, x: i32, y: i32) -> bool {
        (0..self.width() as i32).contains(&x) && (0..HEIGHT as i32).contains(&y)
    }

    /// Off outside the bitmap.
    pub fn get(&self, x: i32, y: i32) -> Colour {
        if self.contains(x, y) {
            self.0[x as usize].colour(y as usize)
        } else {
            Colour::OFF
        }
    }

    /// Does nothing outside the bitmap.
    pub fn set(&mut self, x: i32, y: i32, colour: Colour) {
        if self.contains(x, y) {
            self.0[x as usize].set(y as usize, colour);
        }
    }

    /// What `board` shows for these pixels.
    pub fn on(&self, board: Board) -> Self {
        Self(self.0.iter().map(|stripe| stripe.on(board)).collect())
    }

    /// The 64 columns from column `left`. Those outside the bitmap are dark.
    pub fn window(&self, left: i32) -> Picture {
        let stripe = |x: i32| {
            usize::try_from(x)
                .ok()
                .and_then(|x| self.0.get(x))
                .copied()
                .unwrap_or_default()
        };
        Picture(std::array::from_fn(|x| stripe(left + x as i32)))
    }

    /// `width` columns from `left` on, dark where they are outside it.
    pub fn part(&self, left: i32, width: usize) -> Self {
        let stripe = |x: i32| {
            let column = usize::try_from(x).ok().and_then(|x| self.0.get(x));
            column.copied().unwrap_or_default()
        };
        Self((left..left + width as i32).map(stripe).collect())
    }

    /// Eight rows: `.` for off, else the colour's bits as a hex digit.
    pub fn rows(&self) -> [String; HEIGHT] {
        Stripe::rows(&self.0)
    }

    /// The eight rows must be equally long.
    pub fn from_rows(rows: &[impl AsRef<str>]) -> Option<Self> {
        let width = rows.first()?.as_ref().len();
        if width > Self::WIDEST {
            return None;
        }
        let mut bitmap = Self::blank(width);
        Stripe::read_rows(rows, &mut bitmap.0)?;
        Some(bitmap)
    }
}

impl From<&Picture> for Bitmap {
    fn from(picture: &Picture) -> Self {
        Self(picture.0.into())
    }
}

impl fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.rows().join("\n"))
    }
}

impl Serialize for Bitmap {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.rows())
    }
}

impl<'de> Deserialize<'de> for Bitmap {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let rows = Vec::<String>::deserialize(from)?;
        Self::from_rows(&rows).ok_or_else(|| {
            let widest = Self::WIDEST;
            D::Error::custom(format!(
                "pixels are 8 equal rows of at most {widest} dots and hex digits"
            ))
        })
    }
}
