//! A simulated C10607 seven-segment display.

use std::time::Duration;

use super::device::{SimDevice, Transmission};
use crate::protocol::{
    Decoded, LineSettings,
    seven_segment::{DATA_LOST_AFTER, Digits, LINE, POWER_UP},
};

#[derive(Clone, Copy, Debug)]
struct ReceivedDigits {
    at: Duration,
    digits: Digits,
}

#[derive(Debug, Default)]
pub struct SimDigits {
    /// The longest and the shortest time between two strings.
    pub longest_gap: Duration,
    pub shortest_gap: Option<Duration>,
    last: Option<ReceivedDigits>,
    ready_at: Duration,
    /// The bytes of a string that is not yet whole.
    partial: Vec<u8>,
}

impl SimDigits {
    pub fn power_up(&mut self, now: Duration) {
        self.ready_at = now + POWER_UP;
        self.last = None;
    }

    /// `None` while it holds its power-up display or flashes "data lost".
    pub fn shown(&self, now: Duration) -> Option<Digits> {
        let last = self.last?;
        (now <= last.at + DATA_LOST_AFTER).then_some(last.digits)
    }

    pub fn has_lost_data(&self, now: Duration) -> bool {
        let waiting_since = self.last.map_or(self.ready_at, |last| last.at);
        now > waiting_since + DATA_LOST_AFTER
    }

    fn show(&mut self, digits: Digits, at: Duration) {
        if let Some(last) = self.last {
            let gap = at.saturating_sub(last.at);
            self.longest_gap = self.longest_gap.max(gap);
            self.shortest_gap = Some(self.shortest_gap.unwrap_or(gap).min(gap));
        }
        self.last = Some(ReceivedDigits { at, digits });
    }
}

impl SimDevice for SimDigits {
    fn line(&self) -> LineSettings {
        LINE
    }

    fn receive(&mut self, byte: u8, at: Duration) -> Option<Transmission> {
        if byte == b'#' {
            self.partial.clear();
        }
        self.partial.push(byte);
        match Digits::decode(&self.partial) {
            Decoded::NeedMore => return None,
            Decoded::Frame { value, .. } if at >= self.ready_at => self.show(value, at),
            _ => {}
        }
        self.partial.clear();
        None
    }
}
