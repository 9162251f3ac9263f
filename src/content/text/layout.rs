//! Where each glyph of a line goes.

use std::ops::Range;

use super::message::{Align, Message, Move};
use crate::protocol::readerboard::WIDTH;

pub enum Token<G> {
    /// `width` columns are overwritten, and the cursor moves by `advance`.
    Glyph {
        glyph: G,
        width: usize,
        advance: usize,
    },
    Move(Move),
}

impl<G> Token<G> {
    pub fn glyph(&self) -> Option<&G> {
        match self {
            Self::Glyph { glyph, .. } => Some(glyph),
            Self::Move(_) => None,
        }
    }

    fn cursor_after(&self, cursor: usize) -> usize {
        match *self {
            Self::Glyph { advance, .. } => cursor + advance,
            Self::Move(Move::Left(by)) => cursor.saturating_sub(by.into()),
            Self::Move(Move::Right(by)) => cursor + usize::from(by),
            Self::Move(Move::To(column)) => column.into(),
        }
    }
}

pub struct PlacedToken<'a, G> {
    /// Where the cursor is when the token is reached.
    pub column: usize,
    pub token: &'a Token<G>,
}

/// Glyphs of any kind `G`, from left to right.
pub struct GlyphLine<G> {
    pub tokens: Vec<Token<G>>,
    align: Align,
}

impl<G> GlyphLine<G> {
    /// An empty line with the alignment of `message`. A scroll has none.
    pub fn new(message: &Message) -> Self {
        let align = match message.scroll {
            Some(_) => Align::Left,
            None => message.align,
        };
        Self {
            tokens: Vec::new(),
            align,
        }
    }

    /// Each token with its column, when the cursor begins at `start`.
    pub fn placed(&self, start: usize) -> impl Iterator<Item = PlacedToken<'_, G>> {
        let mut cursor = start;
        self.tokens.iter().map(move |token| {
            let column = cursor;
            cursor = token.cursor_after(column);
            PlacedToken { column, token }
        })
    }

    /// The columns that each glyph overwrites. Glyphs with no width are left out.
    pub fn inked(&self, start: usize) -> impl Iterator<Item = Range<usize>> {
        self.placed(start)
            .filter_map(|PlacedToken { column, token }| match *token {
                Token::Glyph { width, .. } if width > 0 => Some(column..column + width),
                Token::Glyph { .. } | Token::Move(_) => None,
            })
    }

    /// The column after the rightmost glyph.
    fn end(&self, start: usize) -> usize {
        let ends = self.inked(start).map(|columns| columns.end);
        ends.max().unwrap_or(start)
    }

    /// The column at which the cursor begins. The firmware ignores alignment, so it is done with the cursor.
    pub fn start(&self) -> usize {
        let spare = || WIDTH.saturating_sub(self.end(0));
        match self.align {
            Align::Left => 0,
            Align::Center => spare() / 2,
            Align::Right => spare().min(WIDTH - 1),
            Align::Column(column) => column.into(),
        }
    }

    /// The start column that the author chose, or else zero.
    pub fn indent(&self) -> usize {
        match self.align {
            Align::Column(column) => column.into(),
            Align::Left | Align::Center | Align::Right => 0,
        }
    }

    /// How many columns the line needs. Those before a chosen start column count too.
    pub fn columns(&self) -> usize {
        self.end(self.indent())
    }
}
