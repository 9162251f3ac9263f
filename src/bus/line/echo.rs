//! Drops the host's own bytes when a two-wire adapter echoes them.

use std::{collections::VecDeque, time::Duration};

/// A frame that was sent, and may come back.
#[derive(Debug)]
struct ExpectedEcho {
    frame: Vec<u8>,
    until: Duration,
}

#[derive(Debug, Default)]
pub(super) struct EchoFilter {
    /// Oldest first.
    expected: VecDeque<ExpectedEcho>,
    /// How many bytes of the first frame have come back. They are passed on after all if the rest does not follow,
    /// because a reply can start like its command.
    matched: usize,
}

impl EchoFilter {
    pub fn expect(&mut self, frame: &[u8], until: Duration) {
        self.expected.push_back(ExpectedEcho {
            frame: frame.into(),
            until,
        });
    }

    /// Passes on to `kept` whatever is not an echo.
    pub fn filter(&mut self, bytes: &[u8], now: Duration, kept: &mut Vec<u8>) {
        for &byte in bytes {
            if self.matched > 0 && self.expected[0].frame[self.matched] != byte {
                self.give_up_first(kept);
            }
            if self.matched == 0 {
                let starts_with_byte = |echo: &ExpectedEcho| echo.frame.first() == Some(&byte);
                let Some(at) = self.expected.iter().position(starts_with_byte) else {
                    kept.push(byte);
                    continue;
                };
                self.expected.drain(..at);
            }
            self.matched += 1;
            if self.matched == self.expected[0].frame.len() {
                self.expected.pop_front();
                self.matched = 0;
            }
        }
        while self.expected.front().is_some_and(|echo| echo.until < now) {
            self.give_up_first(kept);
        }
    }

    /// Stops waiting for the first frame, and passes on the bytes that matched it.
    fn give_up_first(&mut self, kept: &mut Vec<u8>) {
        if let Some(echo) = self.expected.pop_front() {
            kept.extend(&echo.frame[..self.matched]);
            self.matched = 0;
        }
    }
}
