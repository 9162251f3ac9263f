//! Drops the host's own bytes when a two-wire adapter echoes them.

use std::{collections::VecDeque, time::Duration};

#[derive(Debug, Default)]
pub(super) struct EchoFilter {
    /// Frames that may still come back, and until when.
    expected: VecDeque<(Vec<u8>, Duration)>,
    /// How much of the first has been heard. A reply can start like its command, so these are only held.
    matched: usize,
}

impl EchoFilter {
    pub fn expect(&mut self, frame: &[u8], until: Duration) {
        self.expected.push_back((frame.into(), until));
    }

    /// Passes on to `kept` whatever is not an echo.
    pub fn filter(&mut self, bytes: &[u8], now: Duration, kept: &mut Vec<u8>) {
        for &byte in bytes {
            if self.matched > 0 && self.expected[0].0[self.matched] != byte {
                self.give_up_first(kept);
            }
            if self.matched == 0 {
                let Some(at) = self
                    .expected
                    .iter()
                    .position(|(frame, _)| frame.first() == Some(&byte))
                else {
                    kept.push(byte);
                    continue;
                };
                self.expected.drain(..at);
            }
            self.matched += 1;
            if self.matched == self.expected[0].0.len() {
                self.expected.pop_front();
                self.matched = 0;
            }
        }
        while self.expected.front().is_some_and(|(_, until)| *until < now) {
            self.give_up_first(kept);
        }
    }

    fn give_up_first(&mut self, kept: &mut Vec<u8>) {
        if let Some((frame, _)) = self.expected.pop_front() {
            kept.extend(&frame[..std::mem::take(&mut self.matched)]);
        }
    }
}
