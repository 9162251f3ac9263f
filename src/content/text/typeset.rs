//! A message in a sign's own glyphs and text commands.

use unicode_segmentation::UnicodeSegmentation;

use super::{
    layout::{Line, Token},
    message::{Message, Move, Part, Style},
};
use crate::{
    content::fonts::repertoire::{Repertoire, Substitution, listed},
    problem::{Problem, Result},
    protocol::readerboard::{Colour, Column, Command, Font, SignString, WIDTH, control},
};

/// Typesetting stops here, far past what a sign takes.
const MOST_TYPESET: usize = 4096;

/// A message in one sign's glyphs.
pub struct Typeset<'a> {
    message: &'a Message,
    sign: Repertoire<'a>,
    line: Line<(Style, u8)>,
    pub substitutions: Vec<Substitution>,
}

impl<'a> Typeset<'a> {
    /// Fields count only once [`Message::filled`] has made text of them.
    pub fn new(message: &'a Message, sign: Repertoire<'a>) -> Self {
        let mut set = Self {
            message,
            sign,
            line: Line::new(message),
            substitutions: Vec::new(),
        };
        for span in message.spans.iter().take(MOST_TYPESET) {
            match &span.part {
                Part::Text(text) => set.add_text(text, span.style),
                Part::Glyph { font, code } => set.add_glyph(*font, *code, span.style.color),
                // A cursor code stalls a scroll or hangs the sign.
                Part::Move(step) if message.scroll.is_none() => {
                    set.line.tokens.push(Token::Move(*step))
                }
                Part::Move(_) | Part::Field(_) | Part::Icon(_) | Part::Picture(_) => {}
            }
        }
        if let (
            Some(scroll),
            Some(&Token::Glyph {
                glyph: (style, _), ..
            }),
        ) = (message.scroll, set.line.tokens.last())
        {
            set.add_text(&" ".repeat(scroll.gap.into()), style);
        }
        set
    }

    fn add_text(&mut self, text: &str, style: Style) {
        for grapheme in text.graphemes(true).take(MOST_TYPESET) {
            let spelling = self.sign.spell(style.font, grapheme);
            for (font, code) in spelling.glyphs {
                self.add_glyph(font, code, style.color);
            }
            if let Some(shown) = spelling.instead
                && self
                    .substitutions
                    .iter()
                    .all(|known| known.typed != grapheme)
            {
                self.substitutions.push(Substitution {
                    typed: grapheme.into(),
                    shown,
                });
            }
        }
    }

    fn add_glyph(&mut self, font: Font, code: u8, colour: Colour) {
        let Some(glyph) = self.sign.fonts.get(font, code).filter(|_| code >= b' ') else {
            return;
        };
        let style = Style {
            font,
            color: if self.sign.board.is_rgb() {
                colour
            } else {
                Colour::RED
            },
        };
        let (width, advance) = (glyph.columns.len(), glyph.advance.into());
        self.line.tokens.push(Token::Glyph {
            glyph: (style, code),
            width,
            advance,
        });
    }

    /// Columns that the text needs, with those before a chosen start column.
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
        let mut styles = self.line.tokens.iter().filter_map(|token| match token {
            Token::Glyph {
                glyph: (style, _), ..
            } => Some(*style),
            Token::Move(_) => None,
        });
        let Some(first) = styles.next() else {
            return Ok(Vec::new());
        };
        // A loop's next pass starts in the style that the last one ended in.
        let looping = self.message.scroll.is_some_and(|scroll| scroll.looping);
        let mut current = styles.next_back().filter(|_| looping).unwrap_or(first);

        let mut bytes = Vec::new();
        for (x, token) in self.line.placed(self.line.start()) {
            match *token {
                Token::Glyph {
                    glyph: (style, code),
                    ..
                } => {
                    if style.font != current.font {
                        bytes.extend([control::FONT, style.font.code()]);
                        // A scroll reads the digit of these fonts twice, and obeys the second.
                        if self.message.scroll.is_some()
                            && self.sign.board.is_2024()
                            && style.font != Font::BOLD
                        {
                            bytes.push(style.font.code());
                        }
                    }
                    if style.color != current.color {
                        bytes.extend([control::COLOUR, style.color.code()]);
                    }
                    current = style;
                    bytes.push(code);
                }
                Token::Move(Move::Left(by)) => {
                    bytes.extend([control::LEFT, Column::clamped(x).min(by).code()])
                }
                Token::Move(Move::Right(by)) => bytes.extend([control::RIGHT, by.code()]),
                Token::Move(Move::To(column)) => bytes.extend([control::GO_TO, column.code()]),
            }
        }
        let text = SignString::new(bytes).ok().filter(|text| text.as_bytes().len() <= limit).ok_or_else(|| {
            Problem::new(
                format!("The message is too long: the sign takes at most {limit} bytes of text."),
                "Shorten it. A character or a space of the gap is one byte, and a change of font or colour is two or three.",
            )
        })?;

        let mut commands = vec![Command::Font(first.font)];
        commands.extend(
            self.sign
                .board
                .is_2024()
                .then_some(Command::Colour(first.color)),
        );
        match self.message.scroll {
            Some(scroll) => commands.push(Command::Scroll {
                looping: scroll.looping,
                text,
            }),
            None => commands.extend([
                Command::Cursor(Column::clamped(self.line.start())),
                Command::Text {
                    merge: self.message.merge,
                    transition: self.message.transition,
                    text,
                },
            ]),
        }
        Ok(commands)
    }

    /// Which characters do not come out as typed, if any.
    pub fn substitution_note(&self) -> Option<String> {
        let list = listed(&self.substitutions);
        (!list.is_empty()).then(|| format!("The sign lacks some characters. It shows {list}."))
    }
}
