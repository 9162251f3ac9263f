//! What templates are put together from.

use std::ops::Range;

use super::{Answer, Asked, Question};
use crate::{
    content::{
        Frame,
        layout::{ColourStep, Colours, Region, RegionContent},
        text::{
            fill::{Fill, FillBy},
            message::{Align, Face, Field, Message, Part, Span, Style},
        },
    },
    protocol::readerboard::{Colour, Font},
    values::format::{ShownAs, ValueFormat},
};

pub const fn ask_words(label: &'static str, usual: &'static str) -> Question {
    Question {
        label,
        asks: Asked::Words(usual),
    }
}

pub const fn ask_value(label: &'static str, name: &'static str, sample: &'static str) -> Question {
    Question {
        label,
        asks: Asked::Value { name, sample },
    }
}

pub const fn ask(label: &'static str, asks: Asked) -> Question {
    Question { label, asks }
}

pub fn standard(colour: Colour) -> Style {
    Style::new(Font::FIXED, colour)
}

pub fn narrow(colour: Colour) -> Style {
    Style::new(Font::NARROW, colour)
}

pub fn bold(colour: Colour) -> Style {
    Style::new(Font::BOLD, colour)
}

pub fn small(colour: Colour) -> Style {
    Style {
        face: Face::Small,
        ..narrow(colour)
    }
}

pub fn rainbow(style: Style) -> Style {
    Style {
        fill: Some(Fill::Rainbow { by: FillBy::Letter }),
        ..style
    }
}

/// Its lower half has the `second` colour.
pub fn two_tone(style: Style, second: Colour) -> Style {
    let by = FillBy::Row;
    Style {
        fill: Some(Fill::TwoColors { by, second }),
        ..style
    }
}

pub fn words(words: &str, style: Style) -> Span {
    Span::new(Part::Text(words.into()), style)
}

/// A narrow space between two spans.
pub fn gap() -> Span {
    words(" ", small(Colour::WHITE))
}

pub fn moment(field: Field, shown_as: ShownAs, style: Style) -> Span {
    let mut span = Span::new(Part::Field(field), style);
    span.format.shown_as = Some(shown_as);
    span
}

/// The value that `answer` names, as a whole number. An empty `unit` leaves the value its own.
pub fn figure(answer: &Answer, unit: &str, style: Style) -> Span {
    let mut span = Span::new(Part::Field(Field::Value(answer.words.clone())), style);
    span.format = ValueFormat {
        decimals: Some(0),
        unit: (!unit.is_empty()).then(|| unit.into()),
        unknown: Some("--".into()),
        ..ValueFormat::default()
    };
    span
}

pub fn region(columns: Range<usize>, content: RegionContent) -> Region {
    Region::new(columns.start, columns.len(), content)
}

pub fn text(columns: Range<usize>, align: Align, spans: Vec<Span>) -> Region {
    let message = Message {
        spans,
        align,
        ..Message::empty()
    };
    region(columns, RegionContent::Message(message))
}

pub fn centred(columns: Range<usize>, spans: Vec<Span>) -> Region {
    text(columns, Align::Center, spans)
}

pub fn icon(columns: Range<usize>, name: &str) -> Region {
    region(columns, RegionContent::Icon(name.into()))
}

pub fn scene(columns: Range<usize>, frames: Vec<Frame>) -> Region {
    region(columns, RegionContent::Frames(frames))
}

/// The region in `base`, and in each step's colour from that step's number on.
pub fn stepped(mut region: Region, base: Colour, steps: [(f64, Colour); 2]) -> Region {
    region.colours = Some(Colours {
        steps: steps.map(|(from, color)| ColourStep { from, color }).into(),
        ..Colours::plain(base)
    });
    region
}
