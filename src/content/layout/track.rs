//! One region's pixels over time.

use std::time::Duration;

use crate::content::{Bitmap, Frame, Stripe, cycle};

/// Column 0 and row 0 are the region's own.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Track {
    Still(Bitmap),
    /// The pages of a text, or the frames of an animation. They loop.
    Frames(Vec<Frame>),
    /// It starts with its first column at the region's left edge, and loops.
    Scroll {
        columns: Bitmap,
        step: Duration,
    },
}

impl Track {
    /// The time in which it shows all that it has.
    pub fn pass(&self) -> Duration {
        match self {
            Self::Still(_) => Duration::ZERO,
            Self::Frames(frames) => frames.iter().map(Frame::duration).sum(),
            Self::Scroll { columns, step } => *step * columns.width() as u32,
        }
    }

    /// Fills `stripes`, which are dark, with what it shows after `elapsed`.
    pub fn draw(&self, elapsed: Duration, stripes: &mut [Stripe]) {
        match self {
            Self::Still(bitmap) => copy(bitmap.0.iter(), stripes),
            Self::Frames(frames) => {
                if let Some(at) = cycle::position(frames.iter().map(Frame::duration), elapsed) {
                    copy(frames[at.index].picture.0.iter(), stripes);
                }
            }
            Self::Scroll { columns, step } => {
                let steps = elapsed.as_nanos() / step.as_nanos();
                let first = steps.checked_rem(columns.width() as u128).unwrap_or(0);
                copy(columns.0.iter().cycle().skip(first as usize), stripes);
            }
        }
    }

    /// How long what it shows after `elapsed` stays. `None` is for ever.
    pub fn time_left(&self, elapsed: Duration) -> Option<Duration> {
        match self {
            Self::Still(_) => None,
            Self::Frames(frames) => {
                let at = cycle::position(frames.iter().map(Frame::duration), elapsed)?;
                Some(frames[at.index].duration() - at.age)
            }
            Self::Scroll { step, .. } => Some(*step - remainder(elapsed, *step)),
        }
    }
}

/// How far `elapsed` is into a cycle. Zero for a cycle that takes no time.
pub(super) fn remainder(elapsed: Duration, cycle: Duration) -> Duration {
    let nanos = elapsed.as_nanos().checked_rem(cycle.as_nanos());
    Duration::from_nanos(nanos.unwrap_or(0) as u64)
}

fn copy<'a>(from: impl Iterator<Item = &'a Stripe>, to: &mut [Stripe]) {
    for (target, stripe) in to.iter_mut().zip(from) {
        *target = *stripe;
    }
}
