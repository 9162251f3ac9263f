//! How much redrawing a sign's line can carry, and which regions scroll on it.
//!
//! The firmware moves only the whole matrix, so a region scrolls by being redrawn. The line is shared out by what the
//! author wrote, never by a value, so that a new value cannot change how another region moves.

use std::{cmp::Reverse, time::Duration};

use super::{Colours, Layout, Region, RegionContent, text};
use crate::{
    content::{
        SignProfile, Speed, Stripe,
        pixels::icons,
        text::message::{Message, Part},
    },
    protocol::readerboard::Colour,
};

/// A region that would scroll in fewer steps a second than this turns pages.
pub const LEAST_SCROLL_STEPS: u32 = 6;
/// The part of each second that scrolling may take. The rest is for other regions, lights and questions.
const TIME_FOR_SCROLLING: Duration = Duration::from_millis(920);
/// What a drawing command takes apart from its columns.
const BYTES_FOR_A_COMMAND: usize = 9;

/// What the line allows one region.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct LineShare {
    /// The speed at which it scrolls if it has to. With none, it turns pages.
    pub speed: Option<Speed>,
    /// How many times a second it can be redrawn, beside the regions that were served before it.
    pub most_steps_a_second: u32,
}

/// A text region that may have to scroll.
struct Applicant {
    index: usize,
    wanted: Speed,
    /// It scrolls whatever the values are.
    is_certain: bool,
}

/// One share for each region, in their order.
pub(super) fn share_line(layout: &Layout, sign: &SignProfile) -> Vec<LineShare> {
    let planes: Vec<u8> = layout.regions.iter().map(planes_of).collect();
    let mut shares = Vec::new();
    let mut step_times = Vec::new();
    let mut applicants = Vec::new();
    for (index, region) in layout.regions.iter().enumerate() {
        let step_time = redraw_time(region, layout, &planes, sign);
        step_times.push(step_time);
        shares.push(LineShare {
            speed: None,
            most_steps_a_second: steps_a_second(step_time),
        });
        applicants.extend(applicant(index, region, sign));
    }
    applicants.sort_by_key(|it| Reverse((it.is_certain, layout.regions[it.index].width)));

    let mut served: Vec<Applicant> = Vec::new();
    let mut time_for_all = Duration::ZERO;
    let mut least_needed: u32 = 0;
    for applicant in applicants {
        let with_this = time_for_all + step_times[applicant.index];
        let needed = least_needed.max(applicant.wanted.get().min(LEAST_SCROLL_STEPS));
        shares[applicant.index].most_steps_a_second = steps_a_second(with_this);
        if steps_a_second(with_this) >= needed {
            time_for_all = with_this;
            least_needed = needed;
            served.push(applicant);
        }
    }
    let fastest = Speed::clamped(steps_a_second(time_for_all));
    for applicant in served {
        shares[applicant.index].speed = Some(applicant.wanted.min(fastest));
    }
    shares
}

fn applicant(index: usize, region: &Region, sign: &SignProfile) -> Option<Applicant> {
    if !region.is_on_sign() {
        return None;
    }
    let message = region.message()?;
    let is_live = message.fields().next().is_some();
    let is_certain = message.scroll.is_some() || (!is_live && text::scrolls(message, region, sign));
    let is_possible = is_certain || (is_live && text::may_scroll(message));
    if !is_possible {
        return None;
    }
    let wanted = message.scroll.and_then(|scroll| scroll.speed);
    Some(Applicant {
        index,
        wanted: wanted.unwrap_or(Speed::OF_SIGN),
        is_certain,
    })
}

fn steps_a_second(step_time: Duration) -> u32 {
    TIME_FOR_SCROLLING.div_duration_f64(step_time) as u32
}

/// The longest that one step takes. A column is sent whole, so the colours of every region in it count.
fn redraw_time(region: &Region, layout: &Layout, planes: &[u8], sign: &SignProfile) -> Duration {
    if !region.is_on_sign() {
        return Duration::from_secs(1);
    }
    // The red plane is always sent, because it is the one that clears a column.
    let mut used = Colour::RED.bits();
    for (other, planes) in layout.regions.iter().zip(planes) {
        if other.shares_columns_with(region) {
            used |= planes;
        }
    }
    if !sign.board.is_rgb() {
        used = Colour::RED.bits();
    } else if sign.is_red_only {
        used &= Colour::RED.with_flash(true).bits();
    }
    let bytes = BYTES_FOR_A_COMMAND + 2 * used.count_ones() as usize * region.width;
    sign.line.command_time + sign.line.byte_time * bytes as u32
}

/// A bit for each plane that the region can light.
fn planes_of(region: &Region) -> u8 {
    let followed = region.colours.as_ref().map(|colours| {
        let steps = colours.steps.iter().map(|step| step.color.bits());
        steps.fold(colours.base.bits(), |all, bits| all | bits)
    });
    match &region.content {
        RegionContent::Message(message) => planes_of_message(message, followed),
        RegionContent::Picture(bitmap) => planes_of_stripes(&bitmap.0),
        RegionContent::Icon(name) => planes_of_icon(name),
        RegionContent::Frames(frames) => frames
            .iter()
            .fold(0, |all, frame| all | planes_of_stripes(&frame.picture.0)),
        RegionContent::Bar(_) | RegionContent::Chart(_) => {
            followed.unwrap_or(Colours::USUAL.bits())
        }
    }
}

/// `followed` has the planes of the region's own colours, which replace those of its letters.
fn planes_of_message(message: &Message, followed: Option<u8>) -> u8 {
    let mut planes = 0;
    for span in &message.spans {
        planes |= match &span.part {
            Part::Icon(name) => planes_of_icon(name),
            Part::Picture(bitmap) => planes_of_stripes(&bitmap.0),
            _ => followed.unwrap_or_else(|| {
                let colours = span.style.colours().into_iter();
                colours.fold(0, |all, colour| all | colour.bits())
            }),
        };
    }
    planes
}

fn planes_of_icon(name: &str) -> u8 {
    icons::named(name).map_or(0, |icon| planes_of_stripes(&icon.bitmap.0))
}

fn planes_of_stripes(stripes: &[Stripe]) -> u8 {
    let is_used = |plane: &usize| stripes.iter().any(|stripe| stripe.0[*plane] != 0);
    (0..4).filter(is_used).map(|plane| 1 << plane).sum()
}
