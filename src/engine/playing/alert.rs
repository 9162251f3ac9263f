//! The time of an urgent message, which runs only once people have been able to see it.

use std::time::Duration;

use super::player::Player;
use crate::engine::Playable;

/// Still content has been seen once it has been up this long, or for its whole stay if that is shorter.
const SEEN_AFTER: Duration = Duration::from_secs(5);
/// An urgent message that could not be shown for this long is no longer news.
pub const GIVE_UP_AFTER: Duration = Duration::from_hours(1);

#[derive(Debug)]
pub struct AlertTime {
    /// With none, it stays until it is released, and is never given up.
    pub stay: Option<Duration>,
    pub give_up_at: Duration,
    /// It has played one whole pass. Until then it starts again whenever it is interrupted.
    pub is_seen: bool,
}

impl AlertTime {
    pub fn new(stay: Option<Duration>, what: &Playable, now: Duration) -> Self {
        Self {
            stay: stay.map(|stay| stay.max(one_pass_of_frames(what))),
            give_up_at: if stay.is_some() {
                now + GIVE_UP_AFTER
            } else {
                Duration::MAX
            },
            is_seen: false,
        }
    }

    /// When it will have been seen, once that is certain.
    pub fn seen_at(&self, player: &Player) -> Option<Duration> {
        let timeline = player.timeline?;
        let first_pass_ends = match timeline.first_pass_ended {
            Some(ended) => ended,
            None => player.end(Duration::ZERO)?,
        };
        let whole_pass = match player.playable.layout() {
            Some(_) => player.end(Duration::ZERO)?,
            None => first_pass_ends + one_pass_of_frames(&player.playable),
        };
        Some(whole_pass.max(timeline.opened_at + self.stay.unwrap_or_default().min(SEEN_AFTER)))
    }
}

fn one_pass_of_frames(what: &Playable) -> Duration {
    match what {
        Playable::Animation(animation) => animation.duration(),
        _ => Duration::ZERO,
    }
}
