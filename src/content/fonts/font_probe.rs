//! Learns a sign's fonts by printing a few glyphs at a time and looking at the result.

use super::font::{FontSource, Fonts, Glyph};
use crate::{
    content::Picture,
    protocol::readerboard::{
        Board, Colour, Column, Command, Font, Image, Position, SignString, Transition, WIDTH,
    },
};

/// Columns for one glyph and the mark after it. The widest factory glyph advances 11.
const SLOT: usize = 16;
const FIRST_CODE: usize = 0x20;
const PER_PAGE: usize = WIDTH / SLOT;
const PAGES_PER_FONT: usize = (256 - FIRST_CODE) / PER_PAGE;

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
            found: Fonts {
                origin: FontSource::Sign,
                fallback: None,
                glyphs: Default::default(),
            },
        }
    }

    pub fn pages_done(&self) -> usize {
        self.page
    }

    fn font(&self) -> Font {
        Font::clamped(self.page / PAGES_PER_FONT)
    }

    fn slots(&self) -> impl Iterator<Item = (usize, u8)> + use<> {
        let first = FIRST_CODE + self.page % PAGES_PER_FONT * PER_PAGE;
        (0..PER_PAGE).map(move |slot| (slot * SLOT, (first + slot) as u8))
    }

    /// Prints the next page. A full column drawn at the cursor after each glyph gives its advance away.
    pub fn commands(&self) -> Vec<Command> {
        let mut commands = vec![Command::Clear, Command::Font(self.font())];
        commands.extend(self.board.is_2024().then_some(Command::Colour(Colour::RED)));
        let mut planes = vec![Vec::new(); self.board.spec().planes.max(1)];
        planes[0].push(0xFF);
        let mark = Image {
            merge: false,
            at: Position::Cursor,
            transition: Transition::None,
            planes,
        };
        for (x, code) in self.slots() {
            let text = SignString::new(vec![code]).unwrap_or_default();
            commands.extend([
                Command::Cursor(Column::clamped(x)),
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

    /// Takes in what the sign showed and turns the page. Returns false if a mark is missing.
    pub fn read(&mut self, shown: &Picture) -> bool {
        let font = self.font();
        let usual = Fonts::built_in();
        for (x, code) in self.slots() {
            let mut columns: Vec<u8> = shown.0[x..x + SLOT]
                .iter()
                .map(|stripe| stripe.lit())
                .collect();
            let Some(advance) = columns
                .iter()
                .rposition(|&rows| rows != 0)
                .filter(|&mark| columns[mark] == 0xFF)
            else {
                return false;
            };
            let inked = columns[..advance]
                .iter()
                .rposition(|&rows| rows != 0)
                .map_or(0, |last| last + 1);
            // Dark columns at a glyph's end look like its gap, so the factory's width settles it.
            let factory = usual
                .get(font, code)
                .filter(|glyph| usize::from(glyph.advance) == advance);
            columns.truncate(inked.max(factory.map_or(0, |glyph| glyph.columns.len())));
            if advance > 0 {
                self.found.glyphs[usize::from(font)].insert(
                    code,
                    Glyph {
                        columns,
                        advance: advance as u8,
                    },
                );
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
