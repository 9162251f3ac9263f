//! Scale links: each keeps a claim that follows the weight.

use std::collections::BTreeMap;

use rust_decimal::prelude::ToPrimitive;

use super::{
    buses::Buses,
    claims::Rank,
    orders::{ClaimOptions, Owner},
    outlets::Outlets,
    playable::Playable,
};
use crate::{
    content::{
        Content, Picture,
        lights::Lights,
        text::message::{Align, Message, NO_VALUE, Style},
    },
    project::{Output, WeightRange},
    protocol::{
        readerboard::{Colour, Font, HEIGHT, WIDTH},
        ricelake::{Condition, Reading},
        seven_segment::Digits,
    },
};

const TERMS: ClaimOptions = ClaimOptions::new(Rank::Link, None);
/// Characters of the fixed font that fit on a sign.
const FIXED_CHARACTERS: usize = 10;
/// Columns from one bar of the level meter to the next.
const BAR_PITCH: i32 = 4;

pub(super) fn claim(outlets: &mut Outlets, buses: &mut Buses) {
    let project = buses.project.clone();
    let enabled = project.links.iter().filter(|link| link.enabled);
    let links: BTreeMap<_, _> = enabled
        .map(|link| ((link.to, link.output.outlet()), link))
        .collect();
    for (&outlet, link) in &links {
        // When the link ends, its last weight must not stay.
        if !outlets.has_base(outlet) {
            outlets.claim(
                &link.to.into(),
                shown(&link.output, None),
                Owner::Found,
                ClaimOptions::PLAIN,
                buses,
            );
        }
        let (what, owner) = (
            shown(&link.output, buses.reading(link.scale, link.to)),
            Owner::Link(link.scale),
        );
        if outlets
            .in_slot(outlet, &TERMS.slot)
            .is_none_or(|it| it.what.player.playable != what || it.what.owner != owner)
        {
            outlets.claim(&link.to.into(), what, owner, TERMS, buses);
        }
    }
}

/// With no weight, displays show dashes. Lights go dark, unless the scale says which way it is out of range.
pub fn shown(output: &Output, reading: Option<Reading>) -> Playable {
    let weighed = reading.filter(|reading| reading.weight.is_some());
    match output {
        Output::Digits => {
            let fitted = weighed.and_then(|reading| Digits::fit(&reading.weight?.to_string()).ok());
            Playable::Digits(fitted.map_or(Digits::DASHES, |fitted| fitted.digits))
        }
        Output::Text(style) => text(
            &weighed.map_or(NO_VALUE.into(), |reading| reading.to_string()),
            *style,
        ),
        Output::Bars(range) => match weighed.and_then(|reading| share(*range, reading)) {
            Some(share) => Playable::Stroke(Content::picture(meter(share))),
            None => text(NO_VALUE, Style::default()),
        },
        Output::Light {
            range,
            under,
            within,
            over,
        } => {
            let steps =
                reading.and_then(
                    |reading| match (reading.condition, range.convert(reading)) {
                        (Condition::Overload, _) => Some(over),
                        (Condition::Underrange, _) => Some(under),
                        (_, Some(weight)) if weight < range.low => Some(under),
                        (_, Some(weight)) if weight > range.high => Some(over),
                        (_, weight) => weight.map(|_| within),
                    },
                );
            Playable::Lights(Lights {
                steps: steps.cloned().unwrap_or_default(),
                ..Lights::default()
            })
        }
    }
}

/// A weight is never cut off at the sign's edge.
fn text(text: &str, style: Style) -> Playable {
    let fits = text.len()
        <= if style.font == Font::BOLD {
            FIXED_CHARACTERS / 2
        } else {
            FIXED_CHARACTERS
        };
    let style = if fits {
        style
    } else {
        Style {
            font: Font::NARROW,
            ..style
        }
    };
    Playable::Stroke(Content::Message(Message {
        align: Align::Right,
        ..Message::plain(text, style)
    }))
}

fn share(range: WeightRange, reading: Reading) -> Option<f64> {
    range
        .convert(reading)?
        .checked_sub(range.low)?
        .checked_div(range.high.checked_sub(range.low)?)?
        .to_f64()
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
