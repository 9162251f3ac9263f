//! Learns a sign's fonts by printing a few glyphs at a time and looking at the result.

use super::font::{FontSource, Fonts, Glyph};
use crate::{
    content::Picture,
    protocol::readerboard::{
        Board, Colour, Column, Command, Font, Image, Position, SignString, Transition, WIDTH,
    },
};

/// Columns for one glyph and the mark after it. The widest factory glyph advances 11.
const SAMPLE_WIDTH: usize = 16;
const FIRST_CODE: usize = 0x20;
const PER_PAGE: usize = WIDTH / SAMPLE_WIDTH;
const PAGES_PER_FONT: usize = (256 - FIRST_CODE) / PER_PAGE;
/// The column that is drawn after each glyph.
const MARK: u8 = 0xFF;

/// A glyph on a page.
struct Sample {
    column: usize,
    code: u8,
}

#[derive(Debug)]
pub struct FontProbe {
    board: Board,
    page: usize,
    found: Fonts,
}

impl FontProbe {
    pub const PAGES: usize = 3 * PAGES_PER_FONT;

    pub fn new(board: Board) -> Self {
        Self {
            board,
            page: 0,
            found: Fonts::empty(FontSource::Sign),
        }
    }

    pub fn pages_done(&self) -> usize {
        self.page
    }

    fn font(&self) -> Font {
        Font::clamped(self.page / PAGES_PER_FONT)
    }

    fn samples(&self) -> impl Iterator<Item = Sample> + use<> {
        let first_code = FIRST_CODE + self.page % PAGES_PER_FONT * PER_PAGE;
        (0..PER_PAGE).map(move |index| Sample {
            column: index * SAMPLE_WIDTH,
            code: (first_code + index) as u8,
        })
    }

    /// Prints the next page. A full column drawn at the cursor after each glyph shows how far it advances.
    pub fn commands(&self) -> Vec<Command> {
        let mut commands = vec![Command::Clear, Command::Font(self.font())];
        if self.board.is_2024() {
            commands.push(Command::Colour(Colour::RED));
        }
        let mut planes = vec![Vec::new(); self.board.spec().planes.max(1)];
        planes[0].push(MARK);
        let mark = Image {
            merge: false,
            at: Position::Cursor,
            transition: Transition::None,
            planes,
        };
        for Sample { column, code } in self.samples() {
            let text = SignString::new(vec![code]).unwrap_or_default();
            commands.extend([
                Command::Cursor(Column::clamped(column)),
                Command::Text {
                    merge: false,
                    transition: Transition::None,
                    text,
                },
                Command::Image(mark.clone()),
            ]);
        }
        commands
    }

    /// Learns the glyphs that the sign showed, and turns the page. Returns false if a mark is missing.
    pub fn read(&mut self, shown: &Picture) -> bool {
        let font = self.font();
        let factory = Fonts::built_in();
        for Sample { column, code } in self.samples() {
            let stripes = &shown.0[column..column + SAMPLE_WIDTH];
            let columns: Vec<u8> = stripes.iter().map(|stripe| stripe.lit()).collect();
            let Some(glyph) = glyph_before_mark(columns, factory.get(font, code)) else {
                return false;
            };
            if glyph.advance > 0 {
                self.found.glyphs[usize::from(font)].insert(code, glyph);
            }
        }
        self.page += 1;
        true
    }

    /// The fonts, once every page is read.
    pub fn finished(&self) -> Option<Fonts> {
        (self.page == Self::PAGES).then(|| self.found.clone())
    }
}

/// `None` if the last lit column is not the mark.
fn glyph_before_mark(mut columns: Vec<u8>, factory: Option<&Glyph>) -> Option<Glyph> {
    let last_lit = |columns: &[u8]| columns.iter().rposition(|&rows| rows != 0);
    let advance = last_lit(&columns)?;
    if columns[advance] != MARK {
        return None;
    }
    let mut width = last_lit(&columns[..advance]).map_or(0, |last| last + 1);
    // Dark columns at a glyph's end cannot be told from its gap, so the factory's glyph gives the width.
    if let Some(factory) = factory
        && usize::from(factory.advance) == advance
    {
        width = width.max(factory.columns.len());
    }
    columns.truncate(width);
    let advance = advance as u8;
    Some(Glyph { columns, advance })
}
