//! What a linked device shows for a scale's reading.

use rust_decimal::prelude::ToPrimitive;

use crate::{
    content::{
        Content, Picture,
        lights::Lights,
        message::{Align, Message, NO_WEIGHT, Style},
    },
    project::{Output, WeightRange},
    protocol::{
        readerboard::{Colour, Font, HEIGHT, WIDTH},
        ricelake::Reading,
        seven_segment::Digits,
    },
};

/// Characters of the fixed font that fit on a sign.
const FIXED_CHARACTERS: usize = 10;
/// Columns from one bar of the level meter to the next.
const BAR_PITCH: i32 = 4;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shown {
    Digits(Digits),
    Content(Content),
    Lights(Lights),
}

/// With no good reading, displays show dashes and lights go dark.
pub(super) fn shown(output: &Output, reading: Option<Reading>) -> Shown {
    match output {
        Output::Digits => {
            let fitted = reading.and_then(|reading| Digits::fit(&reading.weight?.to_string()).ok());
            Shown::Digits(fitted.map_or(Digits::DASHES, |fitted| fitted.digits))
        }
        Output::Text(style) => text(&reading.map_or(NO_WEIGHT.into(), |reading| reading.to_string()), *style),
        Output::Bars(range) => match reading.and_then(|reading| share(*range, reading)) {
            Some(share) => Shown::Content(Content::picture(meter(share))),
            None => text(NO_WEIGHT, Style::default()),
        },
        Output::Light { range, under, within, over } => {
            let steps = reading.and_then(|reading| range.convert(reading)).map(|weight| match () {
                _ if weight < range.low => under,
                _ if weight > range.high => over,
                _ => within,
            });
            Shown::Lights(Lights { steps: steps.cloned().unwrap_or_default(), ..Lights::default() })
        }
    }
}

/// A weight is never cut off at the sign's edge.
fn text(text: &str, style: Style) -> Shown {
    let fits = text.len() <= if style.font == Font::BOLD { FIXED_CHARACTERS / 2 } else { FIXED_CHARACTERS };
    let style = if fits { style } else { Style { font: Font::NARROW, ..style } };
    Shown::Content(Content::Message(Message { align: Align::Right, ..Message::plain(text, style) }))
}

fn share(range: WeightRange, reading: Reading) -> Option<f64> {
    range.convert(reading)?.checked_sub(range.low)?.checked_div(range.high.checked_sub(range.low)?)?.to_f64()
}

/// Bars that grow to the right, over a dotted line that shows the whole range.
fn meter(share: f64) -> Picture {
    let bars = WIDTH as i32 / BAR_PITCH;
    Picture::from_fn(|x, y| {
        let (bar, rise) = (x / BAR_PITCH, HEIGHT as i32 - y);
        let reached = f64::from(bar) + 0.5 <= share * f64::from(bars);
        match () {
            _ if !reached && rise == 1 && x % BAR_PITCH == 1 => Colour::BLUE,
            _ if !reached || x % BAR_PITCH == BAR_PITCH - 1 || rise > 1 + bar / 2 => Colour::OFF,
            _ if bar >= bars * 7 / 8 => Colour::RED,
            _ if bar >= bars * 5 / 8 => Colour::YELLOW,
            _ => Colour::GREEN,
        }
    })
}
