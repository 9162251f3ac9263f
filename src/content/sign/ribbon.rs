//! How a sign turns the string of a scroll into columns.

use std::{ops::Range, sync::Arc};

use super::sign_string::{SignPen, unchecked_number};
use crate::{
    content::{Picture, Stripe, fonts::repertoire::Repertoire},
    protocol::readerboard::{Colour, Font, WIDTH, control},
};

/// The column that one step pushes in. `None` is a step that takes its time and moves nothing.
type RibbonStep = Option<Stripe>;

/// What a scroll pushes in from the right at each step.
#[derive(Clone, Debug, PartialEq)]
pub struct Ribbon {
    first: Arc<[RibbonStep]>,
    /// Each later pass of a loop. Font and colour codes outlast a pass, so these can differ from the first.
    later: Option<Arc<[RibbonStep]>>,
    /// The sign hangs for good where the first pass ends.
    pub hangs: bool,
}

/// One reading of a scroll's string.
struct ScrollPass {
    steps: Vec<RibbonStep>,
    end: PassEnd,
}

#[derive(PartialEq)]
enum PassEnd {
    /// The whole string was read.
    Whole,
    /// The scroll stops, and the sign still takes commands.
    Stalls,
    Hangs,
}

impl Ribbon {
    pub(super) fn new(text: &[u8], looping: bool, pen: &mut SignPen, sign: Repertoire<'_>) -> Self {
        let pen_before = *pen;
        let first = read_pass(text, pen, sign);
        let mut ribbon = Self {
            first: first.steps.into(),
            later: None,
            hangs: first.end == PassEnd::Hangs,
        };
        if looping && first.end == PassEnd::Whole {
            let later = read_pass(text, pen, sign).steps;
            // The 2024 firmware looks for ever for a step in a loop of glyphs that have no width.
            ribbon.hangs = sign.board.is_2024() && !text.is_empty() && later.is_empty();
            if later.iter().any(Option::is_some) {
                ribbon.later = Some(later.into());
            }
        }
        if sign.board.is_2024() {
            *pen = pen_before;
        }
        ribbon
    }

    pub fn of_columns(columns: &[Stripe], looping: bool) -> Self {
        let first: Arc<[RibbonStep]> = columns.iter().copied().map(Some).collect();
        let loops = looping && !first.is_empty();
        Self {
            later: loops.then(|| first.clone()),
            first,
            hangs: false,
        }
    }

    pub fn loops(&self) -> bool {
        self.later.is_some()
    }

    /// How many steps the first pass has.
    pub fn first_pass(&self) -> usize {
        self.first.len()
    }

    /// After this many steps, the scroll shows no picture that it has not shown before.
    pub fn steps_before_repeating(&self) -> usize {
        let Some(later) = &self.later else {
            return self.first.len();
        };
        let columns_in_a_pass = later.iter().flatten().count();
        let passes_to_fill = WIDTH.div_ceil(columns_in_a_pass);
        self.first.len() + (passes_to_fill + 1) * later.len()
    }

    pub fn stripes(&self) -> impl Iterator<Item = &Stripe> {
        let later = self.later.as_deref().unwrap_or_default();
        self.first.iter().chain(later).flatten()
    }

    /// `index` counts from 0, through all the passes.
    fn step(&self, index: usize) -> RibbonStep {
        if let Some(&step) = self.first.get(index) {
            return step;
        }
        let later = self.later.as_ref()?;
        later[(index - self.first.len()) % later.len()]
    }

    /// `picture` after `steps`, or `None` if they move nothing.
    pub fn push(&self, mut picture: Picture, steps: Range<usize>) -> Option<Picture> {
        let newest_first = steps.rev().filter_map(|index| self.step(index));
        let entering: Vec<Stripe> = newest_first.take(WIDTH).collect();
        if entering.is_empty() {
            return None;
        }
        picture.0.rotate_left(entering.len());
        for (column, stripe) in picture.0.iter_mut().rev().zip(entering) {
            *column = stripe;
        }
        Some(picture)
    }
}

fn read_pass(text: &[u8], pen: &mut SignPen, sign: Repertoire<'_>) -> ScrollPass {
    let is_2024 = sign.board.is_2024();
    let mut steps: Vec<RibbonStep> = Vec::new();
    let mut bytes = text.iter().copied();
    while let Some(code) = bytes.next() {
        let is_first_byte = bytes.len() + 1 == text.len();
        let mut read_number = || unchecked_number(bytes.next().unwrap_or(0));
        // The 2024 firmware spends a step on a missing glyph, a cursor code, and a font or colour code that comes last.
        let is_idle_step = match code {
            control::GO_TO | control::LEFT | control::RIGHT if !is_2024 => {
                read_number();
                false
            }
            // The firmware fails to step past a cursor code, except in a string of one or two bytes.
            control::GO_TO | control::LEFT | control::RIGHT if text.len() > 2 => {
                let end = if is_first_byte {
                    PassEnd::Hangs
                } else {
                    PassEnd::Stalls
                };
                return ScrollPass { steps, end };
            }
            control::GO_TO | control::LEFT | control::RIGHT => true,
            control::FONT => {
                pen.font = match read_number() {
                    // After 0 or 1 the firmware reads a second digit, and that one counts.
                    0 | 1 if is_2024 => Font::new(read_number()).ok(),
                    font => Some(Font::clamped(font.into())),
                };
                bytes.len() == 0
            }
            control::COLOUR => {
                pen.colour = Colour::from_bits(read_number());
                bytes.len() == 0
            }
            _ => match pen.glyph(code, sign) {
                Some(glyph) => {
                    for x in 0..usize::from(glyph.advance) {
                        let rows = glyph.columns.get(x).copied().unwrap_or(0);
                        steps.push(Some(Stripe::of(rows, pen.colour)));
                    }
                    false
                }
                None => true,
            },
        };
        if is_idle_step && is_2024 {
            steps.push(None);
        }
    }
    let end = PassEnd::Whole;
    ScrollPass { steps, end }
}
