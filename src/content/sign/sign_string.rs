//! How a sign draws the string of a text.

use crate::{
    content::{
        Picture, Stripe,
        fonts::{font::Glyph, repertoire::Repertoire},
    },
    protocol::readerboard::{Board, Colour, Font, WIDTH, control},
};

/// What the next glyph is drawn with, and where.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SignPen {
    pub cursor: u8,
    /// `None` after a code for a font that the sign lacks: nothing is drawn.
    pub font: Option<Font>,
    pub colour: Colour,
}

impl SignPen {
    pub const AT_START: Self = Self {
        cursor: 0,
        font: Some(Font::FIXED),
        colour: Colour::RED,
    };

    /// What the sign prints for `code` in the pen's font.
    pub fn glyph<'a>(self, code: u8, sign: Repertoire<'a>) -> Option<&'a Glyph> {
        sign.fonts.shown_for(self.font?, code)
    }

    /// Obeys a control code that takes one argument.
    fn obey(&mut self, code: u8, argument: u8, board: Board) {
        let number = unchecked_number(argument);
        let wraps = board.is_2024();
        match code {
            control::GO_TO if argument == b'~' => {}
            control::GO_TO => self.cursor = number,
            control::LEFT if wraps => self.cursor = self.cursor.wrapping_sub(number),
            control::LEFT => self.cursor = self.cursor.saturating_sub(number),
            control::RIGHT if wraps => self.cursor = self.cursor.wrapping_add(number),
            control::RIGHT => self.cursor = self.cursor.saturating_add(number),
            control::FONT => self.font = Font::new(number).ok(),
            control::COLOUR => self.colour = Colour::from_bits(number),
            _ => {}
        }
    }

    /// Draws one glyph at the cursor, and moves on. The gap after a glyph is never cleared.
    fn print(&mut self, picture: &mut Picture, code: u8, merge: bool, sign: Repertoire<'_>) {
        if sign.board.is_2024() && usize::from(self.cursor) >= WIDTH {
            return;
        }
        let Some(glyph) = self.glyph(code, sign) else {
            return;
        };
        let ink = Stripe::of(0xFF, self.colour);
        let from_cursor = picture.0.iter_mut().skip(self.cursor.into());
        for (stripe, &rows) in from_cursor.zip(&glyph.columns) {
            let background = if merge { *stripe } else { Stripe::default() };
            *stripe = background.under(ink, rows);
        }
        self.cursor = self.cursor.saturating_add(glyph.advance);
    }
}

/// A six-bit argument as a unit reads it inside a string, where nothing is an error.
pub fn unchecked_number(code: u8) -> u8 {
    if code > b'o' {
        0
    } else {
        code.wrapping_sub(b'0')
    }
}

/// Draws `text` on `picture`.
pub(super) fn write(
    picture: &mut Picture,
    pen: &mut SignPen,
    text: &[u8],
    merge: bool,
    sign: Repertoire<'_>,
) {
    let before = *pen;
    let mut bytes = text.iter().copied();
    while let Some(code) = bytes.next() {
        match code {
            control::GO_TO | control::LEFT | control::RIGHT | control::FONT | control::COLOUR => {
                let Some(argument) = bytes.next() else { break };
                pen.obey(code, argument, sign.board);
            }
            control::GLYPH if sign.board.is_2024() => {
                let Some(high) = bytes.next() else { break };
                let Some(low) = bytes.next() else { break };
                let code = unchecked_hex_digit(high) << 4 | unchecked_hex_digit(low);
                pen.print(picture, code, merge, sign);
            }
            _ => pen.print(picture, code, merge, sign),
        }
    }
    // On a 2024 sign, font and colour codes end with their string.
    if sign.board.is_2024() {
        pen.font = before.font;
        pen.colour = before.colour;
    }
}

fn unchecked_hex_digit(byte: u8) -> u8 {
    char::from(byte).to_digit(16).unwrap_or(0) as u8
}
