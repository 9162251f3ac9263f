//! Keeps a message's fields up to date.

use std::time::Duration;

use super::{Audience, Player, filled};
use crate::{
    content::Content,
    engine::{buses::Buses, playing::timeline::PassTiming},
    protocol::readerboard::Transition,
};

impl Player {
    pub(super) fn follow_fields(&mut self, audience: &Audience, buses: &Buses) -> Duration {
        let Some(message) = self.playable.live_message() else {
            return Duration::MAX;
        };
        let before = self.motion;
        let scrolls_by_itself = before.is_scroll && !before.is_driven;
        if scrolls_by_itself && !before.loops {
            return Duration::MAX;
        }

        let mut fresh = filled(message, &audience.devices, buses);
        fresh.transition = Transition::None;
        // Merged, the new pass pushes the old one out as a loop would.
        fresh.merge = scrolls_by_itself && fresh.scroll.is_some();
        let is_same =
            matches!(&self.current, Some(Content::Message(shown)) if shown.spans == fresh.spans);
        if !is_same {
            self.change(Content::Message(fresh), buses);
            // A scroll that Signalbox drives takes a new value as it passes.
            let goes_on_passing = before.is_driven && self.motion.is_driven;
            self.awaits_new_pass = (before.is_scroll || self.motion.is_scroll) && !goes_on_passing;

            if before.is_paged || self.motion.is_paged {
                self.follow_page_count(before);
            }
        }

        match self.timeline {
            _ if self.awaits_new_pass => buses.moment.next_second(),
            Some(timeline) if scrolls_by_itself && !before.pass.is_zero() => timeline.pass_ends,
            _ => buses.moment.next_second(),
        }
    }

    /// Keeps the place in pages whose text has changed. Text that gains or loses its pages starts anew.
    fn follow_page_count(&mut self, before: PassTiming) {
        if before.is_paged != self.motion.is_paged {
            self.awaits_new_pass = true;
        } else if let Some(timeline) = &mut self.timeline {
            timeline.pass_ends =
                (timeline.pass_ends + self.motion.pass).saturating_sub(before.pass);
        }
    }
}
