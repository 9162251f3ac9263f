use std::{fmt, sync::Arc, time::Duration};

use serde::{Deserialize, Serialize, de::Error as _};

use crate::protocol::readerboard::{Board, Colour, HEIGHT, WIDTH};

/// One column as its red, green, blue and flash planes; bit 0 is the top row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stripe(pub [u8; 4]);

impl Stripe {
    /// The rows in `rows` lit in `colour`.
    pub fn of(rows: u8, colour: Colour) -> Self {
        Self(std::array::from_fn(|plane| if colour.bits() >> plane & 1 == 1 { rows } else { 0 }))
    }

    /// The rows in `rows` from `top`, and the others from this stripe.
    pub fn under(self, top: Self, rows: u8) -> Self {
        Self(std::array::from_fn(|plane| self.0[plane] & !rows | top.0[plane] & rows))
    }

    pub fn lit(self) -> u8 {
        let [red, green, blue, flash] = self.0;
        red | green | blue | flash
    }

    /// A one-colour sign lights every pixel steadily, which counts as red.
    pub fn on(self, board: Board) -> Self {
        if board.is_rgb() { self } else { Self([self.lit(), 0, 0, 0]) }
    }

    pub(super) fn rows(stripes: &[Self]) -> [String; HEIGHT] {
        let digit = |colour: Colour| char::from(b".123456789abcdef"[usize::from(colour.bits())]);
        std::array::from_fn(|row| stripes.iter().map(|stripe| digit(stripe.colour(row))).collect())
    }

    /// Fills dark `stripes` from rows of their length.
    pub(super) fn read_rows(rows: &[impl AsRef<str>], stripes: &mut [Self]) -> Option<()> {
        if rows.len() != HEIGHT || rows.iter().any(|row| row.as_ref().len() != stripes.len()) {
            return None;
        }
        for (y, row) in rows.iter().enumerate() {
            for (stripe, digit) in stripes.iter_mut().zip(row.as_ref().chars()).filter(|cell| cell.1 != '.') {
                let bits = digit.to_digit(16)? as u8;
                for plane in 0..4 {
                    stripe.0[plane] |= (bits >> plane & 1) << y;
                }
            }
        }
        Some(())
    }

    pub fn colour(self, row: usize) -> Colour {
        let [red, green, blue, flash] = self.0;
        Colour::from_bits(red >> row & 1 | (green >> row & 1) << 1 | (blue >> row & 1) << 2 | (flash >> row & 1) << 3)
    }
}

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
        let stripe = |x: usize| Stripe(std::array::from_fn(|plane| planes.get(plane).map_or(0, |plane| plane[x])));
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
        if Self::contains(x, y) { self.0[x as usize].colour(y as usize) } else { Colour::OFF }
    }

    /// Does nothing outside the matrix.
    pub fn set(&mut self, x: i32, y: i32, colour: Colour) {
        if Self::contains(x, y) {
            let stripe = &mut self.0[x as usize];
            *stripe = stripe.under(Stripe::of(0xFF, colour), 1 << y);
        }
    }

    pub fn flashes(&self) -> bool {
        self.0.iter().any(|stripe| stripe.0[3] != 0)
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
        Stripe::read_rows(rows, &mut picture.0).map(|()| picture)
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
        Self::from_rows(&Vec::<String>::deserialize(from)?)
            .ok_or_else(|| D::Error::custom("a picture is 8 rows of 64 characters, each a dot or a hex digit"))
    }
}

/// One picture of an animation. Undo history shares the pixels of frames that did not change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Frame {
    pub ms: u32,
    #[serde(rename = "rows")]
    pub picture: Arc<Picture>,
}

impl Frame {
    pub const USUAL_MS: u32 = 200;
    pub const MS_RANGE: std::ops::RangeInclusive<u32> = 10..=3_600_000;
    /// Frames in one animation.
    pub const LIMIT: usize = 20_000;

    pub fn new(picture: Picture) -> Self {
        Self { ms: Self::USUAL_MS, picture: Arc::new(picture) }
    }

    pub fn duration(&self) -> Duration {
        Duration::from_millis(self.ms.clamp(*Self::MS_RANGE.start(), *Self::MS_RANGE.end()).into())
    }

    /// Which frame a looping animation shows after `elapsed`, and how much longer it stays.
    pub fn playing(frames: &[Self], elapsed: Duration) -> Option<(usize, Duration)> {
        let cycle: Duration = frames.iter().map(Self::duration).sum();
        let mut into = Duration::from_nanos(elapsed.as_nanos().checked_rem(cycle.as_nanos())? as u64);
        for (index, frame) in frames.iter().enumerate() {
            match into.checked_sub(frame.duration()) {
                Some(rest) => into = rest,
                None => return Some((index, frame.duration() - into)),
            }
        }
        None
    }
}
