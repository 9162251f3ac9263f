//! One region's pixels over time.

use std::{sync::Arc, time::Duration};

use crate::content::{Bitmap, Frame, Screen, Speed, Stripe, cycle, text::pages::Pages};

/// Column 0 and row 0 are the region's own.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Track {
    Still(Arc<Bitmap>),
    /// They loop.
    Frames(Vec<Frame>),
    Pages(Pages),
    Scroll(RegionScroll),
    /// The scroll of a layout that is only a message, which goes as any message does.
    WholeSign(Screen),
}

/// It rests for a second with its first column at the region's left edge, so that its first word can be read.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct RegionScroll {
    pub columns: Bitmap,
    pub speed: Speed,
    /// The column at the left edge when a single pass stops. `None` if it loops.
    pub stops_at: Option<usize>,
}

impl RegionScroll {
    /// A whole number of steps, so that regions of one speed step together.
    fn rest(&self) -> Duration {
        self.speed.step() * self.speed.get()
    }

    fn pass(&self) -> Duration {
        let steps = self.stops_at.unwrap_or(self.columns.width());
        self.rest() + self.speed.step() * steps as u32
    }

    /// The column at the region's left edge.
    fn first_column(&self, elapsed: Duration) -> usize {
        let steps = elapsed.saturating_sub(self.rest()).as_nanos() / self.speed.step().as_nanos();
        let first = match self.stops_at {
            Some(last) => steps.min(last as u128),
            None => steps.checked_rem(self.columns.width() as u128).unwrap_or(0),
        };
        first as usize
    }

    fn time_left(&self, elapsed: Duration) -> Option<Duration> {
        let step = self.speed.step();
        if self.stops_at == Some(self.first_column(elapsed)) {
            return None;
        }
        Some(self.rest().saturating_sub(elapsed) + step - remainder(elapsed.max(self.rest()), step))
    }
}

impl Track {
    pub fn still(bitmap: Bitmap) -> Self {
        Self::Still(Arc::new(bitmap))
    }

    /// The time in which it shows all that it has.
    pub fn pass(&self) -> Duration {
        match self {
            Self::Still(_) => Duration::ZERO,
            Self::Frames(frames) => frames.iter().map(Frame::duration).sum(),
            Self::Pages(pages) => pages.duration(),
            Self::Scroll(scroll) => scroll.pass(),
            Self::WholeSign(screen) => screen.first_pass_ends(),
        }
    }

    /// The time in its first pass at which it shows what it shows after `elapsed`.
    pub fn time_in_pass(&self, elapsed: Duration) -> Duration {
        let pass = self.pass();
        match self {
            _ if elapsed < pass => elapsed,
            _ if self.time_left(elapsed).is_none() => pass,
            Self::Scroll(scroll) => {
                scroll.rest() + remainder(elapsed - scroll.rest(), pass - scroll.rest())
            }
            _ => remainder(elapsed, pass),
        }
    }

    /// Fills `stripes`, which are dark, with what it shows after `elapsed`.
    pub fn draw(&self, elapsed: Duration, stripes: &mut [Stripe]) {
        match self {
            Self::Still(bitmap) => copy(bitmap.0.iter(), stripes),
            Self::Frames(frames) => {
                if let Some((index, _)) = Frame::playing(frames, elapsed) {
                    copy(frames[index].picture.0.iter(), stripes);
                }
            }
            Self::Pages(pages) => copy(pages.at(elapsed).columns.0.iter(), stripes),
            Self::Scroll(scroll) => {
                let columns = scroll.columns.0.iter();
                let first = scroll.first_column(elapsed);
                match scroll.stops_at {
                    Some(_) => copy(columns.skip(first), stripes),
                    None => copy(columns.cycle().skip(first), stripes),
                }
            }
            Self::WholeSign(screen) => copy(screen.picture_at(elapsed).0.iter(), stripes),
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
            Self::Pages(pages) => pages.at(elapsed).time_left,
            Self::Scroll(scroll) => scroll.time_left(elapsed),
            Self::WholeSign(screen) => screen.next_move_in(elapsed),
        }
    }
}

/// How far `elapsed` is into a cycle. Zero for a cycle that takes no time.
fn remainder(elapsed: Duration, cycle: Duration) -> Duration {
    let nanos = elapsed.as_nanos().checked_rem(cycle.as_nanos());
    Duration::from_nanos(nanos.unwrap_or(0) as u64)
}

fn copy<'a>(from: impl Iterator<Item = &'a Stripe>, to: &mut [Stripe]) {
    for (target, stripe) in to.iter_mut().zip(from) {
        *target = *stripe;
    }
}
