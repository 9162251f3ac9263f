//! Plays an animation's frames, in a loop or once.

use std::time::Duration;

use super::{Audience, Player};
use crate::{
    content::Frame,
    engine::{Animation, buses::Buses},
    protocol::readerboard::Transition,
};

impl Player {
    pub(super) fn play_frames(
        &mut self,
        animation: &Animation,
        start: Duration,
        audience: &Audience,
        buses: &Buses,
    ) -> Duration {
        let now = buses.moment.now;
        if animation.plays_once {
            return self.play_frames_once(animation, start, audience, buses);
        }
        let Some((index, time_left)) =
            Frame::playing(animation.frames(), now.saturating_sub(start))
        else {
            return Duration::MAX;
        };
        let shown = self
            .current
            .clone()
            .map(|content| content.with_transition(Transition::None));
        if let Some(frame) = animation.frame(index)
            && shown.as_ref() != Some(&frame)
        {
            self.change(frame, buses);
        }
        now + time_left
    }

    fn play_frames_once(
        &mut self,
        animation: &Animation,
        start: Duration,
        audience: &Audience,
        buses: &Buses,
    ) -> Duration {
        if !audience.has_current {
            return Duration::MAX;
        }
        let Some(next) = animation.frame(self.frame.index + 1) else {
            self.frame.is_final = true;
            return Duration::MAX;
        };
        let now = buses.moment.now;
        let frame_ends =
            self.frame.since.unwrap_or(start) + animation.frames()[self.frame.index].duration();
        if now < frame_ends {
            return frame_ends;
        }
        self.frame.index += 1;
        self.frame.since = Some(now);
        self.change(next, buses);
        now
    }
}
