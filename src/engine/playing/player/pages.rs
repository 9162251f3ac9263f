//! Turns the pages of text that is too wide.

use std::time::Duration;

use super::{Audience, Player};
use crate::engine::buses::Buses;

impl Player {
    /// How long ago the first page came up. `None` if no pages are being turned.
    pub(super) fn time_in_pages(&self, buses: &Buses) -> Option<Duration> {
        if !self.motion.is_paged || self.awaits_new_pass {
            return None;
        }
        let now = self.page_turned_at.unwrap_or(buses.moment.now);
        Some(self.timeline?.time_in_pass(self.motion, now))
    }

    pub(super) fn play_pages(&mut self, audience: &Audience, buses: &Buses) -> Duration {
        let now = buses.moment.now;
        let Some(timeline) = &mut self.timeline else {
            return Duration::MAX;
        };
        // A page's time counts from its arrival, so that a slow line skips none.
        if let Some(turned_at) = self.page_turned_at {
            if !audience.has_current {
                return Duration::MAX;
            }
            timeline.pass_ends += now - turned_at;
            self.page_turned_at = None;
        }
        let pass_starts = timeline.pass_ends.saturating_sub(self.motion.pass);
        if now < pass_starts {
            return pass_starts;
        }
        timeline.follow_clock(self.motion, now);

        let next_value = self.follow_fields(audience, buses);
        next_value.min(self.turn_pages(buses))
    }

    /// Returns when the next page is due.
    fn turn_pages(&mut self, buses: &Buses) -> Duration {
        let now = buses.moment.now;
        let Some(elapsed) = self.time_in_pages(buses) else {
            return Duration::MAX;
        };
        let mut next = Duration::MAX;
        for rendered in self.renderings.values_mut().flatten() {
            let Some(pages) = rendered.pages() else {
                continue;
            };
            if let Some(time_left) = pages.at(elapsed).time_left {
                next = next.min(now + time_left);
            }
            let turned = rendered.turned_to(elapsed);
            if *turned.content() != rendered.content().clone().standing_alone() {
                *rendered = turned;
                self.page_turned_at = Some(now);
            }
        }
        if self.page_turned_at.is_none() {
            return next;
        }
        self.version += 1;
        now
    }
}
