//! How a sign turns the string of a text or a scroll into columns.

use std::{ops::Range, sync::Arc};

use crate::{
    content::{Picture, Stripe, fonts::font::Fonts},
    protocol::readerboard::{Board, Colour, Font, WIDTH, control},
};

/// What the next glyph is drawn with, and where.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::content) struct Pen {
    pub cursor: u8,
    /// `None` after a code for a font that the sign lacks: nothing is drawn.
    pub font: Option<Font>,
    pub colour: Colour,
}

impl Pen {
    pub const AT_START: Self = Self {
        cursor: 0,
        font: Some(Font::FIXED),
        colour: Colour::RED,
    };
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
pub(in crate::content) fn write(
    picture: &mut Picture,
    pen: &mut Pen,
    text: &[u8],
    merge: bool,
    board: Board,
    fonts: &Fonts,
) {
    let before = *pen;
    let mut bytes = text.iter().copied();
    while let Some(mut code) = bytes.next() {
        if [
            control::GO_TO,
            control::LEFT,
            control::RIGHT,
            control::FONT,
            control::COLOUR,
        ]
        .contains(&code)
        {
            let Some(argument) = bytes.next() else { break };
            let number = unchecked_number(argument);
            match code {
                control::GO_TO if argument == b'~' => {}
                control::GO_TO => pen.cursor = number,
                control::LEFT if board.is_2024() => pen.cursor = pen.cursor.wrapping_sub(number),
                control::LEFT => pen.cursor = pen.cursor.saturating_sub(number),
                control::RIGHT if board.is_2024() => pen.cursor = pen.cursor.wrapping_add(number),
                control::RIGHT => pen.cursor = pen.cursor.saturating_add(number),
                control::FONT => pen.font = Font::new(number).ok(),
                _ => pen.colour = Colour::from_bits(number),
            }
            continue;
        }
        if code == control::GLYPH && board.is_2024() {
            let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
            let (Some(high), Some(low)) = (bytes.next(), bytes.next()) else {
                break;
            };
            code = digit(high) << 4 | digit(low);
        }
        let stops_at_edge = board.is_2024() && usize::from(pen.cursor) >= WIDTH;
        if let Some(glyph) = pen
            .font
            .and_then(|font| fonts.shown_for(font, code))
            .filter(|_| !stops_at_edge)
        {
            let ink = Stripe::of(0xFF, pen.colour);
            // The gap after a glyph is never cleared.
            for (stripe, &rows) in picture
                .0
                .iter_mut()
                .skip(pen.cursor.into())
                .zip(&glyph.columns)
            {
                *stripe = if merge { *stripe } else { Stripe::default() }.under(ink, rows);
            }
            pen.cursor = pen.cursor.saturating_add(glyph.advance);
        }
    }
    // On a 2024 sign, font and colour codes end with their string.
    if board.is_2024() {
        *pen = Pen {
            cursor: pen.cursor,
            ..before
        };
    }
}

/// What a scroll pushes in at each step. `None` is a step that moves nothing.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::content) struct Ribbon {
    first: Arc<[Option<Stripe>]>,
    /// Font and colour codes outlast a pass, so later passes can differ from the first.
    again: Option<Arc<[Option<Stripe>]>>,
    /// The sign spins for good where the first pass ends.
    pub hangs: bool,
}

#[derive(PartialEq)]
enum PassEnd {
    Whole,
    Stalls,
    Hangs,
}

impl Ribbon {
    pub fn new(text: &[u8], looping: bool, pen: &mut Pen, board: Board, fonts: &Fonts) -> Self {
        let before = *pen;
        let (first, end) = pass(text, pen, board, fonts);
        let again = (looping && end == PassEnd::Whole).then(|| pass(text, pen, board, fonts).0);
        if board.is_2024() {
            *pen = before;
        }
        // A loop of glyphs that have no width never reaches a step.
        let spins =
            board.is_2024() && !text.is_empty() && again.as_ref().is_some_and(Vec::is_empty);
        let again = again.filter(|steps| steps.iter().any(Option::is_some));
        Self {
            first: first.into(),
            again: again.map(Arc::from),
            hangs: spins || end == PassEnd::Hangs,
        }
    }

    pub fn of_columns(columns: &[Stripe], looping: bool) -> Self {
        let first: Arc<[_]> = columns.iter().copied().map(Some).collect();
        Self {
            again: Some(first.clone()).filter(|steps| looping && !steps.is_empty()),
            first,
            hangs: false,
        }
    }

    pub fn loops(&self) -> bool {
        self.again.is_some()
    }

    pub fn first_pass(&self) -> usize {
        self.first.len()
    }

    /// After this many steps, the scroll shows no picture that it has not shown before.
    pub fn steps_before_repeating(&self) -> usize {
        let Some(again) = &self.again else {
            return self.first.len();
        };
        let passes_to_fill = WIDTH.div_ceil(again.iter().flatten().count());
        self.first.len() + (passes_to_fill + 1) * again.len()
    }

    pub fn stripes(&self) -> impl Iterator<Item = &Stripe> {
        self.first
            .iter()
            .chain(self.again.iter().flat_map(|again| again.iter()))
            .flatten()
    }

    /// `picture` after `steps`, or `None` if they move nothing.
    pub fn push(&self, mut picture: Picture, steps: Range<usize>) -> Option<Picture> {
        let stripe = |step: usize| match step.checked_sub(self.first.len()) {
            None => self.first[step],
            Some(later) => self
                .again
                .as_ref()
                .and_then(|again| again[later % again.len()]),
        };
        let newest_first: Vec<Stripe> = steps.rev().filter_map(stripe).take(WIDTH).collect();
        picture.0.rotate_left(newest_first.len());
        for (column, stripe) in picture.0.iter_mut().rev().zip(&newest_first) {
            *column = *stripe;
        }
        (!newest_first.is_empty()).then_some(picture)
    }
}

fn pass(text: &[u8], pen: &mut Pen, board: Board, fonts: &Fonts) -> (Vec<Option<Stripe>>, PassEnd) {
    let has_quirks = board.is_2024();
    let idle_step = has_quirks.then_some(None);
    let mut steps = Vec::new();
    let mut bytes = text.iter().copied();
    while let Some(code) = bytes.next() {
        let mut number = || unchecked_number(bytes.next().unwrap_or(0));
        match code {
            control::GO_TO | control::LEFT | control::RIGHT if !has_quirks => _ = number(),
            // The firmware fails to step past a cursor code, except in a string of one or two bytes.
            control::GO_TO | control::LEFT | control::RIGHT if text.len() > 2 => {
                let comes_first = bytes.len() + 1 == text.len();
                return (
                    steps,
                    if comes_first {
                        PassEnd::Hangs
                    } else {
                        PassEnd::Stalls
                    },
                );
            }
            control::GO_TO | control::LEFT | control::RIGHT => steps.push(None),
            control::FONT => {
                pen.font = match number() {
                    // After 0 or 1 the firmware reads a second digit, and that one counts.
                    ..2 if has_quirks => Font::new(number()).ok(),
                    font => Some(Font::clamped(font.into())),
                };
                steps.extend(idle_step.filter(|_| bytes.len() == 0));
            }
            control::COLOUR => {
                pen.colour = Colour::from_bits(number());
                steps.extend(idle_step.filter(|_| bytes.len() == 0));
            }
            _ => match pen.font.and_then(|font| fonts.shown_for(font, code)) {
                Some(glyph) => {
                    let columns = glyph
                        .columns
                        .iter()
                        .copied()
                        .chain(std::iter::repeat(0))
                        .take(glyph.advance.into());
                    steps.extend(columns.map(|rows| Some(Stripe::of(rows, pen.colour))));
                }
                None => steps.extend(idle_step),
            },
        }
    }
    (steps, PassEnd::Whole)
}
