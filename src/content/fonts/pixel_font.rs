//! The glyphs that Signalbox draws where a sign has none.
//!
//! Alphabets come from misc-fixed 6×10, whose letters are as large as the sign's own once two spare rows are taken out.
//! Chinese and Japanese come from Boutique Bitmap 7×7.

use std::convert::Infallible;

use embedded_graphics::{image::GetPixel, pixelcolor::BinaryColor, prelude::*};
use embedded_graphics_unicodefonts::MONO_6X10;
use u8g2_fonts::{
    FontRenderer,
    fonts::u8g2_font_boutique_bitmap_7x7_t_all,
    types::{FontColor, VerticalPosition},
};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use super::{
    accents::{self, Rows, row, shortened, width},
    font::Glyph,
};
use crate::protocol::readerboard::HEIGHT;

static BOUTIQUE: FontRenderer = FontRenderer::new::<u8g2_font_boutique_bitmap_7x7_t_all>();

const SPACE: u8 = 3;
const IDEOGRAPH_WIDTH: u32 = 7;
/// With this many solid squares of four pixels, an ideograph's strokes have run together.
const BLOTS: u32 = 7;

/// Money that neither font has, and letters that are too like others in misc-fixed.
const OWN_DRAWINGS: [(&str, [&str; 7]); 13] = [
    (
        "MМΜ",
        [
            "#...#", "##.##", "#.#.#", "#.#.#", "#...#", "#...#", "#...#",
        ],
    ),
    (
        "м",
        [
            ".....", ".....", "#...#", "##.##", "#.#.#", "#.#.#", "#...#",
        ],
    ),
    (
        "Ы",
        [
            "#....#", "#....#", "#....#", "###..#", "#..#.#", "#..#.#", "###..#",
        ],
    ),
    (
        "ы",
        [
            "......", "......", "#....#", "#....#", "###..#", "#..#.#", "###..#",
        ],
    ),
    (
        "Ю",
        [
            "#..##.", "#.#..#", "#.#..#", "###..#", "#.#..#", "#.#..#", "#..##.",
        ],
    ),
    (
        "ю",
        [
            "......", "......", "#..##.", "#.#..#", "###..#", "#.#..#", "#..##.",
        ],
    ),
    (
        "λ",
        [
            ".#...", "..#..", "..#..", ".#.#.", ".#.#.", "#...#", "#...#",
        ],
    ),
    (
        "ב",
        [
            ".....", ".....", "###..", "...#.", "...#.", "...#.", "#####",
        ],
    ),
    (
        "₪",
        [
            ".......", "####..#", "#...#.#", "#.#.#.#", "#.#.#.#", "#.#...#", "#.####.",
        ],
    ),
    (
        "₴",
        [
            ".###.", "....#", "#####", "..#..", "#####", "#....", ".###.",
        ],
    ),
    (
        "₹",
        [
            "#####", "...#.", "#####", "...#.", "###..", "..#..", "...#.",
        ],
    ),
    (
        "₺",
        [
            ".#...", ".#.#.", ".##..", "##.#.", ".##.#", "##..#", ".###.",
        ],
    ),
    (
        "₽",
        [
            ".###.", ".#..#", ".#..#", "####.", ".#...", "###..", ".#...",
        ],
    ),
];

pub struct PixelGlyph {
    pub glyph: Glyph,
    /// It has more detail than eight rows hold.
    pub crowded: bool,
}

/// The glyph for one NFC grapheme.
pub fn glyph(grapheme: &str, bold: bool) -> Option<PixelGlyph> {
    let first = grapheme.chars().next()?;
    let alone = Some(first).filter(|_| grapheme.len() == first.len_utf8());
    let spaced = |columns: Vec<u8>| Glyph {
        advance: columns.len() as u8 + 1,
        columns,
    };
    if matches!(alone, Some(' ' | '\u{A0}')) {
        return Some(PixelGlyph {
            glyph: Glyph {
                columns: Vec::new(),
                advance: SPACE + u8::from(bold),
            },
            crowded: false,
        });
    }
    if is_east_asian(first) {
        // These have no room to be bold, and keep to an even pitch.
        let rows = east_asian(alone?)?;
        let pitch = if first.is_alphabetic() {
            IDEOGRAPH_WIDTH
        } else {
            width(&rows) + 1
        };
        let blots: u32 = rows
            .windows(2)
            .map(|pair| pair[0] & pair[1])
            .map(|both| (both & both >> 1).count_ones())
            .sum();
        return Some(PixelGlyph {
            glyph: spaced(columns(&rows, pitch)),
            crowded: blots >= BLOTS,
        });
    }
    let rows = with_accents(grapheme).or_else(|| alphabetic(alone?))?;
    let crowded = grapheme
        .nfd()
        .filter(|&mark| accents::is_above(mark))
        .count()
        > 1;
    let glyph = spaced(columns(&rows, width(&rows)));
    Some(PixelGlyph {
        glyph: if bold { emboldened(&glyph) } else { glyph },
        crowded,
    })
}

/// Kana, ideographs, their punctuation, and full-width forms.
fn is_east_asian(character: char) -> bool {
    matches!(character, '\u{3001}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{FF01}'..='\u{FF5E}')
}

/// The font's own accents need a ninth row, so Latin and Cyrillic letters get smaller ones.
fn with_accents(grapheme: &str) -> Option<Rows> {
    let parts: Vec<char> = grapheme.nfd().collect();
    let (&letter, marks) = parts.split_first()?;
    if marks.is_empty() || !letter.is_alphabetic() || matches!(letter, 'Α'..='ω') {
        return None;
    }
    let dotless = matches!(letter, 'i' | 'і') && marks.iter().any(|&mark| accents::is_above(mark));
    let letter = if dotless { 'ı' } else { letter };
    accents::accented(letter, alphabetic(letter)?, marks)
}

fn alphabetic(character: char) -> Option<Rows> {
    if let Some((_, drawn)) = OWN_DRAWINGS
        .iter()
        .find(|(characters, _)| characters.contains(character))
    {
        return Some(std::array::from_fn(|y| {
            drawn.get(y).map_or(0, |drawn| row(drawn))
        }));
    }
    let font = &MONO_6X10;
    let index = font.glyph_mapping.index(character);
    if index == font.glyph_mapping.index(char::MAX) || is_combining_mark(character) {
        return None;
    }
    let cell = font.character_size;
    let across = font.image.size().width / cell.width;
    let corner =
        Point::zero() + cell.component_mul(Size::new(index as u32 % across, index as u32 / across));
    let lit = |x, y| font.image.pixel(corner + Size::new(x, y)) == Some(BinaryColor::On);
    let source: Vec<u16> = (0..cell.height)
        .map(|y| (0..cell.width).map(|x| u16::from(lit(x, y)) << x).sum())
        .collect();

    let (body, tail) = source.split_at(font.baseline as usize + 1);
    let mut rows = shortened(body.strip_prefix(&[0]).unwrap_or(body), HEIGHT - 1);
    rows.push(
        tail.iter()
            .copied()
            .rfind(|&row| row != 0)
            .unwrap_or_default(),
    );
    let rows = Rows::try_from(rows).ok().filter(|rows| width(rows) > 0)?;
    let margin = rows.iter().map(|row| row.trailing_zeros()).min();
    Some(rows.map(|row| row >> margin.unwrap_or_default()))
}

#[derive(Default)]
struct Canvas(Rows);

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(IDEOGRAPH_WIDTH, HEIGHT as u32)
    }
}

impl DrawTarget for Canvas {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        let bounds = self.bounding_box();
        for Pixel(at, _) in pixels.into_iter().filter(|pixel| bounds.contains(pixel.0)) {
            self.0[at.y as usize] |= 1 << at.x;
        }
        Ok(())
    }
}

fn east_asian(character: char) -> Option<Rows> {
    // Ideographs reach one row under this font's baseline. They are raised to the rows of capital letters.
    let (mut canvas, baseline) = (Canvas::default(), Point::new(0, 6));
    let ink = FontColor::Transparent(BinaryColor::On);
    BOUTIQUE
        .render(
            character,
            baseline,
            VerticalPosition::Baseline,
            ink,
            &mut canvas,
        )
        .ok()?;
    Some(canvas.0).filter(|rows| width(rows) > 0)
}

fn columns(rows: &Rows, width: u32) -> Vec<u8> {
    (0..width)
        .map(|x| {
            rows.iter()
                .rev()
                .fold(0, |column, row| column << 1 | (row >> x & 1) as u8)
        })
        .collect()
}

/// Doubles each upright stroke, and keeps the gaps between strokes open.
pub fn emboldened(Glyph { columns, advance }: &Glyph) -> Glyph {
    let at = |columns: &[u8], x: usize| columns.get(x).copied().unwrap_or_default();
    let mut spread = Vec::new();
    for (x, &column) in columns.iter().enumerate() {
        let gap = at(columns, x.wrapping_sub(1)) & at(columns, x + 1) & !column;
        let is_tall = gap & gap >> 1 != 0;
        spread.extend(std::iter::repeat_n(column, 1 + usize::from(is_tall)));
    }
    let bold = |x: usize| at(&spread, x) | at(&spread, x.wrapping_sub(1)) & !at(&spread, x + 1);
    let grown = (spread.len() + 1 - columns.len()) as u8;
    Glyph {
        columns: (0..=spread.len()).map(bold).collect(),
        advance: advance.saturating_add(grown),
    }
}
