//! Sets a logo's letters on the sign one by one, each in whole LEDs and with a dark column after it.

use super::grid::{Grid, even_lines};
use crate::{
    content::import::{
        analysis::{
            ink::{Dot, Hues, Ink},
            logo::{Line, Logo, median},
            rect::Rect,
            shapes::Shape,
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
struct Piece<'a> {
    shape: &'a Shape,
    is_letter: bool,
    top: usize,
    /// The edges of its rows, in the ink's pixels.
    rows: Vec<f32>,
    /// Its width in LEDs, if it kept its proportions.
    natural: f32,
    narrowest: usize,
    follows_space: bool,
}

impl Piece<'_> {
    fn width(&self, percent: usize) -> usize {
        let percent = if self.is_letter {
            percent
        } else {
            percent.clamp(85, 100)
        };
        ((self.natural * percent as f32 / 100.0).round() as usize).max(self.narrowest)
    }

    fn gap(&self, percent: usize) -> usize {
        match (self.follows_space, percent) {
            (false, _) => 1,
            (true, ..90) => 2 + usize::from(self.is_letter && percent >= 60),
            (true, _) => 3,
        }
    }
}

/// A logo's letters, and perhaps its mark, at a width that fits.
pub struct Lettering<'a> {
    pieces: Vec<Piece<'a>>,
    /// How wide the letters are, as a percentage of their natural width.
    pub percent: usize,
}

impl<'a> Lettering<'a> {
    /// The widest lettering that fits `columns`, if any does.
    pub fn new(logo: &'a Logo, with_mark: bool, columns: usize) -> Option<Self> {
        let marks =
            |mark: &'a Option<Shape>| mark.iter().filter(move |_| with_mark).map(mark_piece);
        let mut pieces: Vec<_> = marks(&logo.mark_before).collect();
        pieces.extend(logo.lines.iter().flat_map(letter_pieces));
        pieces.extend(marks(&logo.mark_after));
        let percent = WIDTHS
            .rev()
            .find(|&percent| width(&pieces, percent) <= columns)?;
        Some(Self { pieces, percent })
    }

    pub fn draw(&self, all: &Ink) -> Ink {
        let mut columns: Vec<[Dot; HEIGHT]> = Vec::new();
        let mut last_hue = Colour::OFF;
        for piece in &self.pieces {
            if !columns.is_empty() {
                columns.resize(columns.len() + piece.gap(self.percent), Default::default());
            }
            let ink = piece.shape.ink(all);
            let edges = even_lines(
                ink.area.left as f32,
                ink.area.right as f32,
                piece.width(self.percent),
            );
            let dots = Grid {
                columns: edges,
                rows: piece.rows.clone(),
            }
            .aligned(&ink)
            .sample(&ink);
            // A letter has one hue, and keeps its neighbour's where its colour lies between two.
            let hues = Hues::of(&ink, ink.area);
            last_hue = if hues.share(last_hue) > 0.2 {
                last_hue
            } else {
                hues.commonest()
            };
            let is_one_hue =
                piece.is_letter && (ink.area.aspect() < 1.0 || hues.share(last_hue) > 0.6);
            columns.extend((0..dots.area.width()).map(|x| {
                std::array::from_fn(|y| match dots.get(x, y.wrapping_sub(piece.top)) {
                    dot if is_one_hue => Dot {
                        hue: last_hue,
                        ..dot
                    },
                    dot => dot,
                })
            }));
        }
        Ink::from_fn(Rect::sized(columns.len(), HEIGHT), |x, y| columns[x][y])
    }
}

fn width(pieces: &[Piece<'_>], percent: usize) -> usize {
    let gaps: usize = pieces.iter().skip(1).map(|piece| piece.gap(percent)).sum();
    gaps + pieces
        .iter()
        .map(|piece| piece.width(percent))
        .sum::<usize>()
}

fn mark_piece(shape: &Shape) -> Piece<'_> {
    let bounds = shape.bounds;
    let rows = ((1.6 * HEIGHT as f32 / bounds.aspect()).round() as usize).clamp(HEIGHT - 2, HEIGHT);
    Piece {
        shape,
        is_letter: false,
        top: (HEIGHT - rows) / 2,
        rows: Grid::even(bounds, 1, rows).rows,
        natural: bounds.aspect() * rows as f32,
        narrowest: 1,
        follows_space: true,
    }
}

/// The edges of the sign's rows in a line. Small letters get five rows or more, which `a`, `e` and `s` need.
fn row_edges(line: &Line) -> Vec<f32> {
    let Rect { top, bottom, .. } = line.bounds;
    let (waist, baseline) = (line.waist(), line.baseline());
    let below = usize::from((bottom - baseline) * 7 > baseline - waist);
    let above = match (waist - top) * 100 / (baseline - waist) {
        0 => 0,
        1..25 => 1,
        _ => 2,
    };
    let zones = [
        (top, waist, above),
        (waist, baseline, HEIGHT - above - below),
        (baseline, bottom, below),
    ];
    let edges = zones
        .into_iter()
        .flat_map(|(from, to, rows)| even_lines(from as f32, to as f32, rows).into_iter().skip(1));
    std::iter::once(top as f32).chain(edges).collect()
}

fn letter_pieces(line: &Line) -> Vec<Piece<'_>> {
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
    let space = median(gaps.iter().copied()) as f32 * 1.3 + row_height * 0.8;
    let gaps_before = std::iter::once(usize::MAX).chain(gaps);
    let pieces = line.letters.iter().zip(gaps_before).map(|(shape, gap)| {
        let bounds = shape.bounds;
        let top = nearest_edge(bounds.top).min(HEIGHT - 1);
        let mut rows = edges[top..=nearest_edge(bounds.bottom).max(top + 1)].to_vec();
        let last = rows.len() - 1;
        (rows[0], rows[last]) = (bounds.top as f32, bounds.bottom as f32);
        let natural = bounds.width() as f32 / row_height;
        let narrowest = (2 * shape.stems() - 1).max(natural.min(6.0) as usize / 2);
        Piece {
            shape,
            is_letter: true,
            top,
            rows,
            natural,
            narrowest,
            follows_space: gap as f32 > space,
        }
    });
    pieces.collect()
}
