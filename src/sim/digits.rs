//! A C10607.

use std::time::Duration;

use super::device::{Answer, Device};
use crate::protocol::{
    Decoded, LineSettings,
    seven_segment::{DATA_LOST_AFTER, Digits, LINE, POWER_UP},
};

#[derive(Debug, Default)]
pub struct SimDigits {
    /// The longest and the shortest time between two strings.
    pub longest_gap: Duration,
    pub shortest_gap: Option<Duration>,
    last: Option<(Duration, Digits)>,
    ready_at: Duration,
    heard: Vec<u8>,
}

impl SimDigits {
    pub fn power_up(&mut self, now: Duration) {
        (self.ready_at, self.last) = (now + POWER_UP, None);
    }

    /// `None` while it holds its power-up display or flashes "data lost".
    pub fn shown(&self, now: Duration) -> Option<Digits> {
        self.last
            .filter(|(at, _)| now <= *at + DATA_LOST_AFTER)
            .map(|(_, digits)| digits)
    }

    pub fn has_lost_data(&self, now: Duration) -> bool {
        now > self.last.map_or(self.ready_at, |(at, _)| at) + DATA_LOST_AFTER
    }
}

impl Device for SimDigits {
    fn line(&self) -> LineSettings {
        LINE
    }

    fn hear(&mut self, byte: u8, at: Duration) -> Answer {
        if byte == b'#' {
            self.heard.clear();
        }
        self.heard.push(byte);
        match Digits::decode(&self.heard) {
            Decoded::NeedMore => return None,
            Decoded::Frame { value, .. } if at >= self.ready_at => {
                if let Some(gap) = self
                    .last
                    .replace((at, value))
                    .map(|(before, _)| at.saturating_sub(before))
                {
                    self.longest_gap = self.longest_gap.max(gap);
                    self.shortest_gap =
                        Some(self.shortest_gap.map_or(gap, |shortest| shortest.min(gap)));
                }
            }
            _ => {}
        }
        self.heard.clear();
        None
    }
}
