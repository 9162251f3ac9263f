//! The 64×8 pixels of a sign.

use std::fmt;

use serde::{Deserialize, Serialize, de::Error as _};

use crate::{
    content::Stripe,
    protocol::readerboard::{Board, Colour, HEIGHT, WIDTH},
};

/// Everything that the matrix can show.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Picture(pub [Stripe; WIDTH]);

impl Default for Picture {
    fn default() -> Self {
        Self::BLANK
    }
}

impl Picture {
    pub const BLANK: Self = Self([Stripe([0; 4]); WIDTH]);

    pub fn from_fn(mut colour: impl FnMut(i32, i32) -> Colour) -> Self {
        let mut picture = Self::BLANK;
        for (x, y) in Self::points() {
            picture.set(x, y, colour(x, y));
        }
        picture
    }

    /// A picture from a sign's read-back.
    pub fn from_planes(board: Board, planes: &[[u8; WIDTH]]) -> Self {
        let stripe = |x: usize| {
            Stripe(std::array::from_fn(|plane| {
                planes.get(plane).map_or(0, |plane| plane[x])
            }))
        };
        Self(std::array::from_fn(stripe)).on(board)
    }

    pub fn points() -> impl Iterator<Item = (i32, i32)> {
        (0..HEIGHT as i32).flat_map(|y| (0..WIDTH as i32).map(move |x| (x, y)))
    }

    pub fn contains(x: i32, y: i32) -> bool {
        (0..WIDTH as i32).contains(&x) && (0..HEIGHT as i32).contains(&y)
    }

    /// Off outside the matrix.
    pub fn get(&self, x: i32, y: i32) -> Colour {
        if Self::contains(x, y) {
            self.0[x as usize].colour(y as usize)
        } else {
            Colour::OFF
        }
    }

    /// Does nothing outside the matrix.
    pub fn set(&mut self, x: i32, y: i32, colour: Colour) {
        if Self::contains(x, y) {
            self.0[x as usize].set(y as usize, colour);
        }
    }

    pub fn flashes(&self) -> bool {
        self.0.iter().any(|stripe| stripe.flashing() != 0)
    }

    /// What `board` shows for this picture.
    pub fn on(&self, board: Board) -> Self {
        Self(self.0.map(|stripe| stripe.on(board)))
    }

    /// Eight rows of 64: `.` for off, else the colour's bits as a hex digit.
    pub fn rows(&self) -> [String; HEIGHT] {
        Stripe::rows(&self.0)
    }

    pub fn from_rows(rows: &[impl AsRef<str>]) -> Option<Self> {
        let mut picture = Self::BLANK;
        Stripe::read_rows(rows, &mut picture.0)?;
        Some(picture)
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.rows().join("\n"))
    }
}

impl Serialize for Picture {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.rows())
    }
}

impl<'de> Deserialize<'de> for Picture {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let rows = Vec::<String>::deserialize(from)?;
        Self::from_rows(&rows).ok_or_else(|| {
            D::Error::custom("a picture is 8 rows of 64 characters, each a dot or a hex digit")
        })
    }
}
