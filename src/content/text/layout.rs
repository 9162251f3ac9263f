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

/// Glyphs of any kind `G`, from left to right.
pub struct Line<G> {
    pub tokens: Vec<Token<G>>,
    align: Align,
}

impl<G> Line<G> {
    pub fn new(message: &Message) -> Self {
        Self {
            tokens: Vec::new(),
            align: if message.scroll.is_some() {
                Align::Left
            } else {
                message.align
            },
        }
    }

    /// Each token with the column that it is met at.
    pub fn placed(&self, start: usize) -> impl Iterator<Item = (usize, &Token<G>)> {
        self.tokens.iter().scan(start, |cursor, token| {
            let x = *cursor;
            *cursor = match *token {
                Token::Glyph { advance, .. } => x + advance,
                Token::Move(Move::Left(by)) => x.saturating_sub(by.into()),
                Token::Move(Move::Right(by)) => x + usize::from(by),
                Token::Move(Move::To(column)) => column.into(),
            };
            Some((x, token))
        })
    }

    /// The columns of each glyph that has any.
    pub fn inked(&self, start: usize) -> impl Iterator<Item = Range<usize>> {
        self.placed(start).filter_map(|(x, token)| match *token {
            Token::Glyph {
                width: width @ 1.., ..
            } => Some(x..x + width),
            _ => None,
        })
    }

    fn end(&self, start: usize) -> usize {
        self.inked(start)
            .map(|columns| columns.end)
            .max()
            .unwrap_or(start)
    }

    /// The firmware ignores alignment, so it is done by moving the cursor.
    pub fn start(&self) -> usize {
        let spare = || WIDTH.saturating_sub(self.end(0));
        match self.align {
            Align::Left => 0,
            Align::Center => spare() / 2,
            Align::Right => spare().min(WIDTH - 1),
            Align::Column(column) => column.into(),
        }
    }

    /// Columns that the line needs, with those before a chosen start column.
    pub fn columns(&self) -> usize {
        self.end(if matches!(self.align, Align::Column(_)) {
            self.start()
        } else {
            0
        })
    }
}
