//! Turns a scale's weight into what each linked device shows, and keeps a claim for it.

use std::{cmp::Ordering, collections::BTreeMap};

use rust_decimal::prelude::ToPrimitive;

use super::{
    buses::Buses,
    claims::Rank,
    orders::{ClaimOptions, Owner},
    playable::Playable,
    playing::Outlets,
};
use crate::{
    content::{
        Content, Picture,
        lights::Lights,
        text::message::{Align, Fit, Message, NO_VALUE, Style},
    },
    project::{LinkOutput, WeightRange},
    protocol::{
        readerboard::{Colour, HEIGHT, Sequence, WIDTH},
        ricelake::{Condition, Reading},
        seven_segment::Digits,
    },
};

const LINK_CLAIM: ClaimOptions = ClaimOptions::new(Rank::Link, None);
/// Columns from one bar of the level meter to the next.
const BAR_PITCH: i32 = 4;

/// Brings the claim of every enabled link up to date.
pub(super) fn claim(outlets: &mut Outlets, buses: &mut Buses) {
    let project = buses.project.clone();
    // Of two links to one outlet, the later counts.
    let links: BTreeMap<_, _> = project
        .links
        .iter()
        .filter(|link| link.enabled)
        .map(|link| ((link.to, link.output.outlet()), link))
        .collect();

    for (outlet, link) in links {
        // When the link ends, its last weight must not stay.
        outlets.ensure_base(outlet, shown(&link.output, None), buses);

        let playable = shown(&link.output, buses.reading(link.scale, link.to));
        let owner = Owner::Link(link.scale);
        let is_up_to_date = outlets
            .in_slot(outlet, &LINK_CLAIM.slot)
            .is_some_and(|claim| {
                claim.what.player.playable == playable && claim.what.owner == owner
            });
        if !is_up_to_date {
            outlets.claim(&link.to.into(), playable, owner, LINK_CLAIM, buses);
        }
    }
}

/// With no weight, displays show dashes. Lights go dark, unless the scale says which way it is out of range.
pub fn shown(output: &LinkOutput, reading: Option<Reading>) -> Playable {
    match output {
        LinkOutput::Digits => Playable::Digits(reading.and_then(digits).unwrap_or(Digits::DASHES)),
        LinkOutput::Text(style) => match reading {
            Some(reading) if reading.weight.is_some() => text(&reading.to_string(), *style),
            _ => text(NO_VALUE, *style),
        },
        LinkOutput::Bars(range) => match reading.and_then(|reading| share_of(*range, reading)) {
            Some(share) => Playable::Stroke(Content::picture(meter(share))),
            None => text(NO_VALUE, Style::default()),
        },
        LinkOutput::Light {
            range,
            under,
            within,
            over,
        } => {
            let steps = match reading.and_then(|reading| compare_with(*range, reading)) {
                Some(Ordering::Less) => under.clone(),
                Some(Ordering::Equal) => within.clone(),
                Some(Ordering::Greater) => over.clone(),
                None => Sequence::default(),
            };
            Playable::Lights(Lights {
                steps,
                ..Lights::default()
            })
        }
    }
}

fn digits(reading: Reading) -> Option<Digits> {
    let fitted = Digits::fit(&reading.weight?.to_string()).ok()?;
    Some(fitted.digits)
}

fn text(text: &str, style: Style) -> Playable {
    Playable::Stroke(Content::Message(Message {
        align: Align::Right,
        fit: Some(Fit::Auto),
        ..Message::plain(text, style)
    }))
}

/// `Equal` is within the range.
fn compare_with(range: WeightRange, reading: Reading) -> Option<Ordering> {
    match reading.condition {
        Condition::Overload => return Some(Ordering::Greater),
        Condition::Underrange => return Some(Ordering::Less),
        _ => {}
    }
    let weight = range.convert(reading)?;
    if weight < range.low {
        Some(Ordering::Less)
    } else if weight > range.high {
        Some(Ordering::Greater)
    } else {
        Some(Ordering::Equal)
    }
}

/// How far up the range the weight is: 0 at the low end and 1 at the high end.
fn share_of(range: WeightRange, reading: Reading) -> Option<f64> {
    let above_low = range.convert(reading)?.checked_sub(range.low)?;
    let whole_range = range.high.checked_sub(range.low)?;
    above_low.checked_div(whole_range)?.to_f64()
}

/// Bars that grow to the right, over a dotted line that shows the whole range.
fn meter(share: f64) -> Picture {
    let bars = WIDTH as i32 / BAR_PITCH;
    Picture::from_fn(|x, y| {
        let bar = x / BAR_PITCH;
        let column_in_bar = x % BAR_PITCH;
        let height = HEIGHT as i32 - y;

        let is_reached = f64::from(bar) + 0.5 <= share * f64::from(bars);
        let is_dot = height == 1 && column_in_bar == 1;
        let is_in_bar = column_in_bar < BAR_PITCH - 1 && height <= 1 + bar / 2;
        if !is_reached && is_dot {
            Colour::BLUE
        } else if !is_reached || !is_in_bar {
            Colour::OFF
        } else if bar >= bars * 7 / 8 {
            Colour::RED
        } else if bar >= bars * 5 / 8 {
            Colour::YELLOW
        } else {
            Colour::GREEN
        }
    })
}
