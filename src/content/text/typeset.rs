//! A message in a sign's own glyphs and text commands.

use unicode_segmentation::UnicodeSegmentation;

use super::{
    fill::Inks,
    layout::{GlyphLine, PlacedToken, Token},
    message::{Message, Move, Part, Style},
};
use crate::{
    content::fonts::repertoire::{GlyphCode, Repertoire, Substitution, listed},
    problem::{Problem, Result},
    protocol::readerboard::{Colour, Column, Command, Font, SignString, WIDTH, control},
};

/// The most spans, and graphemes in one span, that are typeset. It is far more than a sign takes.
const MOST_TYPESET: usize = 4096;

/// A byte of the sign's text, and the font and colour that it is printed in.
#[derive(Clone, Copy)]
struct StyledCode {
    style: Style,
    code: u8,
}

/// A message in one sign's glyphs.
pub struct Typeset<'a> {
    message: &'a Message,
    sign: Repertoire<'a>,
    inks: Inks,
    line: GlyphLine<StyledCode>,
    pub substitutions: Vec<Substitution>,
}

impl<'a> Typeset<'a> {
    /// Fields are left out, so [`Message::filled`] must first make text of them.
    pub fn new(message: &'a Message, sign: Repertoire<'a>) -> Self {
        let mut typeset = Self {
            message,
            sign,
            inks: Inks::default(),
            line: GlyphLine::new(message),
            substitutions: Vec::new(),
        };
        for span in message.spans.iter().take(MOST_TYPESET) {
            match &span.part {
                Part::Text(text) => typeset.add_text(text, span.style),
                &Part::Glyph { font, code } => {
                    typeset.add_glyph(GlyphCode { font, code }, span.style);
                }
                // A cursor code stalls a scroll or hangs the sign.
                Part::Move(_) if message.scroll.is_some() => {}
                Part::Move(step) => typeset.line.tokens.push(Token::Move(*step)),
                Part::Field(_) | Part::Icon(_) | Part::Picture(_) => {}
            }
        }
        if let Some(scroll) = message.scroll {
            typeset.add_gap(scroll.gap.into());
        }
        typeset
    }

    fn add_text(&mut self, text: &str, style: Style) {
        for grapheme in text.graphemes(true).take(MOST_TYPESET) {
            let spelling = self.sign.spell(style.font, grapheme);
            for glyph in spelling.glyphs {
                self.add_glyph(glyph, style);
            }
            if let Some(shown) = spelling.instead {
                self.note_substitution(grapheme, shown);
            }
        }
    }

    fn note_substitution(&mut self, typed: &str, shown: String) {
        let is_noted = self.substitutions.iter().any(|it| it.typed == typed);
        if !is_noted {
            let typed = typed.into();
            self.substitutions.push(Substitution { typed, shown });
        }
    }

    /// Adds the spaces that follow a scroll, in the style of its last glyph.
    fn add_gap(&mut self, spaces: usize) {
        if let Some(last) = self.line.tokens.last().and_then(Token::glyph) {
            self.add_text(&" ".repeat(spaces), last.style);
        }
    }

    /// Leaves out a control code, and a code that the font lacks.
    fn add_glyph(&mut self, glyph: GlyphCode, style: Style) {
        let Some(drawing) = self.sign.printed(glyph) else {
            return;
        };
        let colour = self
            .inks
            .next(style.color, style.fill, drawing.is_blank())
            .colour;
        let color = if self.sign.board.is_rgb() {
            colour
        } else {
            // A one-colour 2024 sign can still flash its own text.
            Colour::RED.with_flash(colour.is_lit() && colour.flashes() && self.sign.board.is_2024())
        };
        let GlyphCode { font, code } = glyph;
        let style = Style::new(font, color);
        self.line.tokens.push(Token::Glyph {
            glyph: StyledCode { style, code },
            width: drawing.columns.len(),
            advance: drawing.advance.into(),
        });
    }

    /// How many columns the text needs. Those before a chosen start column count too.
    pub fn columns(&self) -> usize {
        self.line.columns()
    }

    /// A bit for each column that a glyph overwrites.
    pub fn covered(&self) -> u64 {
        self.line
            .inked(self.line.start())
            .flatten()
            .filter(|&x| x < WIDTH)
            .fold(0, |mask, x| mask | 1 << x)
    }

    /// Sets font, colour and cursor, so that nothing depends on how the sign was left, then prints.
    /// It clears nothing.
    pub fn commands(&self) -> Result<Vec<Command>> {
        self.commands_within(SignString::LIMIT)
    }

    /// As `commands`, on a line that carries at most `limit` bytes of text.
    pub fn commands_within(&self, limit: usize) -> Result<Vec<Command>> {
        let mut glyphs = self.line.tokens.iter().filter_map(Token::glyph);
        let Some(first) = glyphs.next() else {
            return Ok(Vec::new());
        };
        let last = glyphs.next_back().unwrap_or(first);

        // A loop's next pass starts in the style that the last one ended in.
        let is_looping = self.message.scroll.is_some_and(|scroll| scroll.looping);
        let style_at_start = if is_looping { last.style } else { first.style };
        let bytes = self.text_bytes(style_at_start);
        if bytes.len() > limit {
            return Err(too_long(limit));
        }
        let text = SignString::new(bytes).map_err(|_| too_long(limit))?;

        let mut commands = vec![Command::Font(first.style.font)];
        if self.sign.board.is_2024() {
            commands.push(Command::Colour(first.style.color));
        }
        match self.message.scroll {
            Some(scroll) => commands.push(Command::Scroll {
                looping: scroll.looping,
                text,
            }),
            None => {
                commands.push(Command::Cursor(Column::clamped(self.line.start())));
                commands.push(Command::Text {
                    merge: self.message.merge,
                    transition: self.message.transition,
                    text,
                });
            }
        }
        Ok(commands)
    }

    /// The glyphs' codes, with a control code for each cursor move and each change from `style`.
    fn text_bytes(&self, mut style: Style) -> Vec<u8> {
        let mut bytes = Vec::new();
        for PlacedToken { column, token } in self.line.placed(self.line.start()) {
            match *token {
                Token::Glyph { glyph, .. } => {
                    self.change_style(&mut bytes, style, glyph.style);
                    style = glyph.style;
                    bytes.push(glyph.code);
                }
                Token::Move(Move::Left(by)) => {
                    let no_further_than_the_edge = Column::clamped(column).min(by);
                    bytes.extend([control::LEFT, no_further_than_the_edge.code()]);
                }
                Token::Move(Move::Right(by)) => bytes.extend([control::RIGHT, by.code()]),
                Token::Move(Move::To(column)) => bytes.extend([control::GO_TO, column.code()]),
            }
        }
        bytes
    }

    fn change_style(&self, bytes: &mut Vec<u8>, from: Style, to: Style) {
        if to.font != from.font {
            bytes.extend([control::FONT, to.font.code()]);
            // In a scroll, the 2024 firmware reads a second digit after that of font 0 or 1, and obeys the second.
            let is_2024_scroll = self.message.scroll.is_some() && self.sign.board.is_2024();
            if is_2024_scroll && to.font != Font::BOLD {
                bytes.push(to.font.code());
            }
        }
        if to.color != from.color {
            bytes.extend([control::COLOUR, to.color.code()]);
        }
    }

    /// Which characters do not come out as typed, if any.
    pub fn substitution_note(&self) -> Option<String> {
        if self.substitutions.is_empty() {
            return None;
        }
        let list = listed(&self.substitutions);
        Some(format!("The sign lacks some characters. It shows {list}."))
    }
}

fn too_long(limit: usize) -> Problem {
    Problem::new(
        format!("The message is too long: the sign takes at most {limit} bytes of text."),
        "Shorten it. A character or a space of the gap is one byte, and a change of font or colour is two or three.",
    )
}
