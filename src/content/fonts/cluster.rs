//! Puts the glyphs of one shaped letter together, and squeezes them into a sign's eight rows.

use super::{font::Glyph, pixel_font::PixelGlyph, raster::Raster};
use crate::protocol::readerboard::{HEIGHT, WIDTH};

/// Rows on each side of the baseline while a letter is put together.
const HALF: usize = 24;
/// A letter that loses this many rows is hard to read.
const CROWDED_FROM_ROWS: usize = 4;
const SPACE_ADVANCE: i32 = 2;
/// How far a mark may be moved to keep it clear of its letter.
const FURTHEST_NUDGE: i32 = 2;

/// A glyph where the shaper put it. Lengths are in pixels.
pub struct ShapedGlyph<'a> {
    pub raster: &'a Raster,
    pub x: f32,
    pub rise: f32,
    /// It takes no room of its own, as an accent does.
    pub is_mark: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LetterSpacing {
    /// The font was drawn as pixels, with its own gaps.
    AsDrawn,
    /// One dark column follows each glyph. At this size, the font's own gaps would round to none or two.
    Apart,
    /// The same, unless the glyph runs on into the next, as in Arabic.
    Joined,
}

/// A letter at its full height.
pub struct Cluster {
    rows: [u64; 2 * HALF],
    advance: i32,
}

/// A glyph that takes room, and the column on which its pen stands.
struct Anchor {
    shaped_x: f32,
    column: i32,
}

impl Cluster {
    pub fn of(glyphs: &[ShapedGlyph<'_>], spacing: LetterSpacing) -> Self {
        let mut cluster = Self {
            rows: [0; 2 * HALF],
            advance: 0,
        };
        let has_base = glyphs.iter().any(|glyph| !glyph.is_mark);
        let (marks, bases): (Vec<_>, Vec<_>) = glyphs.iter().partition(|it| it.is_mark && has_base);
        let anchors: Vec<Anchor> = bases
            .iter()
            .map(|base| cluster.add_base(base, spacing))
            .collect();
        for mark in marks {
            let distance = |anchor: &&Anchor| (anchor.shaped_x - mark.x).abs() as i32;
            if let Some(anchor) = anchors.iter().min_by_key(distance) {
                cluster.add_mark(mark, anchor);
            }
        }
        cluster
    }

    fn add_base(&mut self, glyph: &ShapedGlyph<'_>, spacing: LetterSpacing) -> Anchor {
        let raster = glyph.raster;
        let left = i32::from(raster.left);
        let advance = i32::from(raster.advance);
        let margin = match spacing {
            LetterSpacing::AsDrawn => left.max(0),
            LetterSpacing::Apart | LetterSpacing::Joined => 0,
        };
        let column = self.advance + margin;
        self.draw(raster, column, whole(glyph.rise));

        self.advance += match spacing {
            LetterSpacing::AsDrawn => advance - left.min(0),
            _ if raster.rows.is_empty() && glyph.is_mark => 0,
            _ if raster.rows.is_empty() => SPACE_ADVANCE,
            LetterSpacing::Joined if raster.reaches_right => {
                raster.width().min(advance - left).max(1)
            }
            LetterSpacing::Apart | LetterSpacing::Joined => raster.width() + 1,
        };
        Anchor {
            shaped_x: glyph.x,
            column: column - left,
        }
    }

    fn add_mark(&mut self, mark: &ShapedGlyph<'_>, anchor: &Anchor) {
        let raster = mark.raster;
        let wanted = anchor.column + whole(mark.x - anchor.shaped_x) + i32::from(raster.left);
        let column = wanted.min(self.width() - raster.width()).max(0);

        // Rounding often makes a mark touch its letter, and then it cannot be told from it.
        let rise = whole(mark.rise);
        let is_above = i32::from(raster.top) + rise > 1;
        let away = if is_above { 1 } else { -1 };
        let is_clear = |rise: &i32| {
            !self.overlaps(raster, column, *rise) && !self.overlaps(raster, column, rise - away)
        };
        let nudged = (0..=FURTHEST_NUDGE)
            .map(|by| rise + by * away)
            .find(is_clear);
        self.draw(raster, column, nudged.unwrap_or(rise));
    }

    fn draw(&mut self, raster: &Raster, column: i32, rise: i32) {
        for (y, bits) in placed_rows(raster, column, rise) {
            self.rows[y] |= bits;
        }
    }

    fn overlaps(&self, raster: &Raster, column: i32, rise: i32) -> bool {
        placed_rows(raster, column, rise).any(|(y, bits)| self.rows[y] & bits != 0)
    }

    fn width(&self) -> i32 {
        let all_rows = self.rows.iter().fold(0, |all, row| all | row);
        (u64::BITS - all_rows.leading_zeros()) as i32
    }

    /// Rows from the baseline to its top.
    pub fn height(&self) -> usize {
        let dark = self.rows[..HALF].iter().take_while(|&&row| row == 0);
        HALF - dark.count()
    }

    /// Rows from the baseline to its bottom.
    pub fn depth(&self) -> usize {
        let dark = self.rows[HALF..].iter().rev().take_while(|&&row| row == 0);
        HALF - dark.count()
    }

    /// In eight rows, of which `rows_below` are under the baseline.
    pub fn glyph(&self, rows_below: usize) -> PixelGlyph {
        let rows_above = HEIGHT - rows_below;
        let above = &self.rows[HALF - self.height().max(rows_above)..HALF];
        let below = &self.rows[HALF..HALF + self.depth().max(rows_below)];
        let rows = if rows_below == 0 {
            squeezed([above, below].concat(), HEIGHT)
        } else {
            let upper = squeezed(above.to_vec(), rows_above);
            [upper, squeezed(below.to_vec(), rows_below)].concat()
        };

        let column = |x: i32| (0..HEIGHT).map(|y| ((rows[y] >> x & 1) as u8) << y).sum();
        let glyph = Glyph {
            columns: (0..self.width()).map(column).collect(),
            advance: self.advance.clamp(self.width(), WIDTH as i32) as u8,
        };
        PixelGlyph {
            glyph,
            crowded: above.len() + below.len() >= HEIGHT + CROWDED_FROM_ROWS,
        }
    }
}

/// A damaged font can ask for any distance.
fn whole(pixels: f32) -> i32 {
    (pixels.round() as i32).clamp(-100, 100)
}

/// The index and the bits of each of the raster's rows that falls inside a cluster.
fn placed_rows(raster: &Raster, column: i32, rise: i32) -> impl Iterator<Item = (usize, u64)> {
    let first = HALF as i32 - i32::from(raster.top) - rise;
    (first..).zip(&raster.rows).filter_map(move |(y, &bits)| {
        let y = usize::try_from(y).ok().filter(|&y| y < 2 * HALF)?;
        Some((y, u64::from(bits).checked_shl(column as u32)?))
    })
}

/// Takes out the inner rows that are missed least, until `height` are left. A single row left holds them all.
fn squeezed(mut rows: Vec<u64>, height: usize) -> Vec<u64> {
    /// The gap under an accent is worth about as much as a pixel or two.
    const DARK_ROW: u32 = 5;
    if height == 1 {
        return vec![rows.iter().fold(0, |all, row| all | row)];
    }
    while rows.len() > height {
        let loss = |&y: &usize| {
            if rows[y] == 0 && rows[y - 1] != 0 && rows[y + 1] != 0 {
                return DARK_ROW;
            }
            let lost = rows[y] & !rows[y - 1] & !rows[y + 1];
            let closed = !rows[y] & rows[y - 1] & rows[y + 1];
            let unlike = (rows[y] ^ rows[y - 1]).min(rows[y] ^ rows[y + 1]);
            3 * (lost | closed).count_ones() + u32::from(unlike != 0)
        };
        let least_missed = (1..rows.len() - 1).min_by_key(loss);
        rows.remove(least_missed.unwrap_or(0));
    }
    rows
}
