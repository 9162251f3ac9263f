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

const SPACE_ADVANCE: u8 = 3;
const IDEOGRAPH_WIDTH: u32 = 7;
/// With this many solid squares of four pixels, an ideograph's strokes have run together.
const CROWDED_FROM_BLOTS: u32 = 7;

/// Currency signs that neither font has, and letters that are too like others in misc-fixed.
/// Each entry is the characters that share a drawing, and its rows from the top.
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

#[derive(Clone)]
pub struct PixelGlyph {
    pub glyph: Glyph,
    /// It has more detail than eight rows hold.
    pub crowded: bool,
}

impl PixelGlyph {
    /// A glyph that is not crowded.
    pub fn clear(glyph: Glyph) -> Self {
        Self {
            glyph,
            crowded: false,
        }
    }
}

/// The glyph for one NFC grapheme.
pub fn glyph(grapheme: &str, bold: bool) -> Option<PixelGlyph> {
    if matches!(grapheme, " " | "\u{A0}") {
        let space = Glyph::space(SPACE_ADVANCE + u8::from(bold));
        return Some(PixelGlyph::clear(space));
    }
    let lone_character: Option<char> = grapheme.parse().ok();
    if grapheme.starts_with(is_east_asian) {
        // These have no room to be bold.
        return east_asian_glyph(lone_character?);
    }
    let rows = with_accents(grapheme).or_else(|| alphabetic(lone_character?))?;
    let glyph = spaced_glyph(&rows, width(&rows));
    let accents_above = grapheme.nfd().filter(|&mark| accents::is_above(mark));
    Some(PixelGlyph {
        glyph: if bold { emboldened(&glyph) } else { glyph },
        crowded: accents_above.count() > 1,
    })
}

fn east_asian_glyph(character: char) -> Option<PixelGlyph> {
    let rows = east_asian(character)?;
    // Kana and ideographs keep to an even pitch.
    let columns = if character.is_alphabetic() {
        IDEOGRAPH_WIDTH
    } else {
        width(&rows) + 1
    };
    Some(PixelGlyph {
        glyph: spaced_glyph(&rows, columns),
        crowded: count_blots(&rows) >= CROWDED_FROM_BLOTS,
    })
}

/// Counts the solid squares of four pixels.
fn count_blots(rows: &Rows) -> u32 {
    let mut blots = 0;
    for pair in rows.windows(2) {
        let lit_in_both = pair[0] & pair[1];
        blots += (lit_in_both & lit_in_both >> 1).count_ones();
    }
    blots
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
    own_drawing(character).or_else(|| misc_fixed(character))
}

fn own_drawing(character: char) -> Option<Rows> {
    let (_, drawing) = OWN_DRAWINGS
        .iter()
        .find(|(characters, _)| characters.contains(character))?;
    let mut rows = Rows::default();
    for (bits, drawn) in rows.iter_mut().zip(drawing) {
        *bits = row(drawn);
    }
    Some(rows)
}

/// The font's glyph, cut down to eight rows and moved to column 0.
fn misc_fixed(character: char) -> Option<Rows> {
    if is_combining_mark(character) {
        return None;
    }
    let cell = misc_fixed_cell(character)?;
    let (body, descender) = cell.split_at(MONO_6X10.baseline as usize + 1);
    let body = body.strip_prefix(&[0]).unwrap_or(body);
    let lowest_row = descender.iter().copied().rfind(|&row| row != 0);

    let mut rows = shortened(body, HEIGHT - 1);
    rows.push(lowest_row.unwrap_or_default());
    let rows = Rows::try_from(rows).ok()?;
    if width(&rows) == 0 {
        return None;
    }
    let margin = rows.iter().map(|row| row.trailing_zeros()).min()?;
    Some(rows.map(|row| row >> margin))
}

/// The ten rows that the font has for a character. Its glyphs lie in a grid in one image.
fn misc_fixed_cell(character: char) -> Option<Vec<u16>> {
    let font = &MONO_6X10;
    let index = font.glyph_mapping.index(character) as u32;
    let replacement = font.glyph_mapping.index(char::MAX) as u32;
    if index == replacement {
        return None;
    }
    let cell = font.character_size;
    let across = font.image.size().width / cell.width;
    let corner = Point::zero() + cell.component_mul(Size::new(index % across, index / across));
    let is_lit = |x, y| font.image.pixel(corner + Size::new(x, y)) == Some(BinaryColor::On);
    let row_at = |y| (0..cell.width).map(|x| u16::from(is_lit(x, y)) << x).sum();
    Some((0..cell.height).map(row_at).collect())
}

/// What the Boutique font is drawn on.
#[derive(Default)]
struct GlyphCanvas(Rows);

impl OriginDimensions for GlyphCanvas {
    fn size(&self) -> Size {
        Size::new(IDEOGRAPH_WIDTH, HEIGHT as u32)
    }
}

impl DrawTarget for GlyphCanvas {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        let bounds = self.bounding_box();
        for Pixel(at, _) in pixels {
            if bounds.contains(at) {
                self.0[at.y as usize] |= 1 << at.x;
            }
        }
        Ok(())
    }
}

fn east_asian(character: char) -> Option<Rows> {
    // Ideographs reach one row under this font's baseline. They are raised to the rows of capital letters.
    let baseline = Point::new(0, 6);
    let mut canvas = GlyphCanvas::default();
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
    let rows = canvas.0;
    (width(&rows) > 0).then_some(rows)
}

/// The first `width` columns of `rows`, with a gap of one after them.
pub(super) fn spaced_glyph(rows: &Rows, width: u32) -> Glyph {
    let mut columns = vec![0; width as usize];
    for (x, column) in columns.iter_mut().enumerate() {
        for (y, row) in rows.iter().enumerate() {
            *column |= ((row >> x & 1) as u8) << y;
        }
    }
    Glyph::spaced(columns)
}

/// Doubles each upright stroke, and keeps the gaps between strokes open.
pub fn emboldened(glyph: &Glyph) -> Glyph {
    let at = |columns: &[u8], x: usize| columns.get(x).copied().unwrap_or_default();
    let left_of = |columns: &[u8], x: usize| at(columns, x.wrapping_sub(1));

    // A gap of one column that is two rows tall or more is doubled, to leave room for the thicker stroke.
    let mut spread = Vec::new();
    for (x, &column) in glyph.columns.iter().enumerate() {
        spread.push(column);
        let gap = left_of(&glyph.columns, x) & at(&glyph.columns, x + 1) & !column;
        if gap & gap >> 1 != 0 {
            spread.push(column);
        }
    }

    // Each pixel spreads to the right, unless it would then touch the next.
    let thickened = |x: usize| at(&spread, x) | (left_of(&spread, x) & !at(&spread, x + 1));
    let columns: Vec<u8> = (0..=spread.len()).map(thickened).collect();
    let added = (columns.len() - glyph.columns.len()) as u8;
    Glyph {
        columns,
        advance: glyph.advance.saturating_add(added),
    }
}
