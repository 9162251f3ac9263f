//! Sets a logo's letters on the sign one by one, each in whole LEDs and with a dark column after it.

use super::grid::{Grid, even_lines};
use crate::{
    content::import::{
        analysis::{
            ink::{Dot, Hues, InkMap},
            letter_row::{LetterRow, median},
            logo::Logo,
            rect::Rect,
            shapes::InkShape,
        },
        original::ROWS,
    },
    protocol::readerboard::Colour,
};

const HEIGHT: usize = ROWS as usize;
/// Widths to try, as percentages of the natural one.
const WIDTHS: std::ops::RangeInclusive<usize> = 30..=115;
/// A mark is left out rather than make the letters narrower than this percentage.
pub const COMFORTABLE: usize = 72;
/// Narrower than this, they are better off scrolling.
pub const CRAMPED: usize = 55;

/// A letter or a mark, and where it goes.
struct LetteringPiece<'a> {
    shape: &'a InkShape,
    is_letter: bool,
    /// The first row of LEDs that it uses.
    top: usize,
    /// The edges of its rows, in the ink's pixels.
    rows: Vec<f32>,
    /// Its width in LEDs, if it kept its proportions.
    natural_width: f32,
    least_width: usize,
    follows_space: bool,
}

impl LetteringPiece<'_> {
    fn width(&self, percent: usize) -> usize {
        // A mark is never widened, and is narrowed only a little.
        let percent = if self.is_letter {
            percent
        } else {
            percent.clamp(85, 100)
        };
        ((self.natural_width * percent as f32 / 100.0).round() as usize).max(self.least_width)
    }

    /// How many dark columns go before it.
    fn gap(&self, percent: usize) -> usize {
        if !self.follows_space {
            return 1;
        }
        let wide_from_percent = if self.is_letter { 60 } else { 90 };
        if percent >= wide_from_percent { 3 } else { 2 }
    }

    /// One dot for each of its LEDs. `ink` is its own.
    fn sample(&self, ink: &InkMap, percent: usize) -> InkMap {
        let Rect { left, right, .. } = ink.area;
        let grid = Grid {
            columns: even_lines(left as f32, right as f32, self.width(percent)),
            rows: self.rows.clone(),
        };
        grid.aligned(ink).sample(ink)
    }
}

/// A logo's letters, and perhaps its mark, at a width that fits.
pub struct Lettering<'a> {
    ink: &'a InkMap,
    pieces: Vec<LetteringPiece<'a>>,
    /// How wide the letters are, as a percentage of their natural width.
    pub percent: usize,
}

impl<'a> Lettering<'a> {
    /// The widest lettering that fits `columns`, if any does.
    pub fn new(logo: &'a Logo, with_mark: bool, columns: usize) -> Option<Self> {
        let mut pieces: Vec<LetteringPiece<'a>> = Vec::new();
        if with_mark {
            pieces.extend(logo.mark_before.as_ref().map(mark_piece));
        }
        pieces.extend(logo.lines.iter().flat_map(letter_pieces));
        if with_mark {
            pieces.extend(logo.mark_after.as_ref().map(mark_piece));
        }
        let percent = WIDTHS
            .rev()
            .find(|&percent| width(&pieces, percent) <= columns)?;
        Some(Self {
            ink: &logo.ink,
            pieces,
            percent,
        })
    }

    pub fn draw(&self) -> InkMap {
        let mut columns: Vec<[Dot; HEIGHT]> = Vec::new();
        let mut last_hue = Colour::OFF;
        for piece in &self.pieces {
            if !columns.is_empty() {
                columns.resize(columns.len() + piece.gap(self.percent), Default::default());
            }
            let ink = piece.shape.ink(self.ink);
            let dots = piece.sample(&ink, self.percent);

            // A letter keeps its neighbour's hue where its colour lies between two.
            let hues = Hues::of(&ink, ink.area);
            if hues.share(last_hue) <= 0.2 {
                last_hue = hues.commonest();
            }
            // A wide shape may be several letters that touch, each in its own hue.
            let has_one_hue =
                piece.is_letter && (ink.area.aspect() < 1.0 || hues.share(last_hue) > 0.6);

            for x in 0..dots.area.width() {
                let mut column: [Dot; HEIGHT] =
                    std::array::from_fn(|y| dots.get(x, y.wrapping_sub(piece.top)));
                if has_one_hue {
                    column.iter_mut().for_each(|dot| dot.hue = last_hue);
                }
                columns.push(column);
            }
        }
        InkMap::from_fn(Rect::sized(columns.len(), HEIGHT), |x, y| columns[x][y])
    }
}

fn width(pieces: &[LetteringPiece<'_>], percent: usize) -> usize {
    let gaps: usize = pieces.iter().skip(1).map(|piece| piece.gap(percent)).sum();
    let widths: usize = pieces.iter().map(|piece| piece.width(percent)).sum();
    gaps + widths
}

fn mark_piece(shape: &InkShape) -> LetteringPiece<'_> {
    let bounds = shape.bounds;
    // A wide mark gives up a row or two, so that it takes fewer columns.
    let rows = ((1.6 * HEIGHT as f32 / bounds.aspect()).round() as usize).clamp(HEIGHT - 2, HEIGHT);
    LetteringPiece {
        shape,
        is_letter: false,
        top: (HEIGHT - rows) / 2,
        rows: Grid::even(bounds, 1, rows).rows,
        natural_width: bounds.aspect() * rows as f32,
        least_width: 1,
        follows_space: true,
    }
}

/// The edges of the sign's rows in a line. Small letters get five rows or more, which `a`, `e` and `s` need.
fn row_edges(line: &LetterRow) -> Vec<f32> {
    let Rect { top, bottom, .. } = line.bounds;
    let waist = line.waist();
    let baseline = line.baseline();
    let small_letter_height = baseline - waist;
    let has_descenders = (bottom - baseline) * 7 > small_letter_height;
    let rows_below = usize::from(has_descenders);
    let ascender_percent = (waist - top) * 100 / small_letter_height;
    let rows_above = match ascender_percent {
        0 => 0,
        1..25 => 1,
        _ => 2,
    };

    let mut edges = vec![top as f32];
    let mut add_rows = |from: usize, to: usize, rows: usize| {
        edges.extend(&even_lines(from as f32, to as f32, rows)[1..]);
    };
    add_rows(top, waist, rows_above);
    add_rows(waist, baseline, HEIGHT - rows_above - rows_below);
    add_rows(baseline, bottom, rows_below);
    edges
}

fn letter_pieces(line: &LetterRow) -> Vec<LetteringPiece<'_>> {
    let edges = row_edges(line);
    let row_height = edges[HEIGHT / 2 + 1] - edges[HEIGHT / 2];
    let nearest_edge = |y: usize| {
        let distance = |edge: &usize| (edges[*edge] - y as f32).abs();
        (0..=HEIGHT)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or_default()
    };
    let gaps: Vec<_> = line
        .letters
        .windows(2)
        .map(|two| two[1].bounds.left.saturating_sub(two[0].bounds.right))
        .collect();
    // A gap that is wider than this parts two words. Each line starts a word.
    let space = median(gaps.iter().copied()) as f32 * 1.3 + row_height * 0.8;
    let gaps_before = std::iter::once(usize::MAX).chain(gaps);
    let pieces = line.letters.iter().zip(gaps_before).map(|(shape, gap)| {
        let bounds = shape.bounds;
        let top = nearest_edge(bounds.top).min(HEIGHT - 1);
        let mut rows = edges[top..=nearest_edge(bounds.bottom).max(top + 1)].to_vec();
        let last = rows.len() - 1;
        rows[0] = bounds.top as f32;
        rows[last] = bounds.bottom as f32;
        let natural_width = bounds.width() as f32 / row_height;
        let stems_and_gaps = 2 * shape.stems() - 1;
        let least_width = stems_and_gaps.max(natural_width.min(6.0) as usize / 2);
        LetteringPiece {
            shape,
            is_letter: true,
            top,
            rows,
            natural_width,
            least_width,
            follows_space: gap as f32 > space,
        }
    });
    pieces.collect()
}
