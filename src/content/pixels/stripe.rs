//! One column of the matrix, of which pictures and bitmaps are made.

use crate::protocol::readerboard::{Board, Colour, HEIGHT};

/// One column as its red, green, blue and flash planes; bit 0 is the top row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stripe(pub [u8; 4]);

impl Stripe {
    /// The rows in `rows` lit in `colour`.
    pub fn of(rows: u8, colour: Colour) -> Self {
        Self(std::array::from_fn(|plane| {
            if colour.bits() >> plane & 1 == 1 {
                rows
            } else {
                0
            }
        }))
    }

    /// This stripe, with its pixels in `rows` replaced by those of `top`.
    pub fn under(self, top: Self, rows: u8) -> Self {
        Self(std::array::from_fn(|plane| {
            self.0[plane] & !rows | top.0[plane] & rows
        }))
    }

    pub fn set(&mut self, row: usize, colour: Colour) {
        *self = self.under(Self::of(0xFF, colour), 1 << row);
    }

    /// The rows that have red, green or blue.
    pub fn coloured(self) -> u8 {
        self.0[0] | self.0[1] | self.0[2]
    }

    pub fn flashing(self) -> u8 {
        self.0[3]
    }

    pub fn lit(self) -> u8 {
        self.coloured() | self.flashing()
    }

    /// The same colours, flashing in `rows` only. A pixel that has no colour never flashes.
    pub fn with_flashing(self, rows: u8) -> Self {
        let [red, green, blue, _] = self.0;
        Self([red, green, blue, rows & self.coloured()])
    }

    /// A one-colour sign lights every pixel steadily, which counts as red.
    pub fn on(self, board: Board) -> Self {
        if board.is_rgb() {
            self
        } else {
            Self([self.lit(), 0, 0, 0])
        }
    }

    pub(super) fn rows(stripes: &[Self]) -> [String; HEIGHT] {
        let digit = |colour: Colour| char::from(b".123456789abcdef"[usize::from(colour.bits())]);
        std::array::from_fn(|row| {
            stripes
                .iter()
                .map(|stripe| digit(stripe.colour(row)))
                .collect()
        })
    }

    /// Fills dark `stripes` from rows of their length.
    pub(super) fn read_rows(rows: &[impl AsRef<str>], stripes: &mut [Self]) -> Option<()> {
        if rows.len() != HEIGHT || rows.iter().any(|row| row.as_ref().len() != stripes.len()) {
            return None;
        }
        for (y, row) in rows.iter().enumerate() {
            for (stripe, digit) in stripes.iter_mut().zip(row.as_ref().chars()) {
                if digit == '.' {
                    continue;
                }
                let bits = digit.to_digit(16)? as u8;
                for plane in 0..4 {
                    stripe.0[plane] |= (bits >> plane & 1) << y;
                }
            }
        }
        Some(())
    }

    pub fn colour(self, row: usize) -> Colour {
        let [red, green, blue, flash] = self.0.map(|rows| rows >> row & 1);
        Colour::from_bits(red | green << 1 | blue << 2 | flash << 3)
    }
}
