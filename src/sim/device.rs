//! What a wire knows of a kind of device.

use std::{any::Any, fmt::Debug, time::Duration};

use super::uart::{self, Burst};
use crate::protocol::LineSettings;

/// When an answer starts, and its bytes.
pub type Answer = Option<(Duration, Vec<u8>)>;

#[expect(unused_variables)]
pub trait Device: Any + Debug + Send {
    /// What it listens and answers at.
    fn line(&self) -> LineSettings;

    fn hear(&mut self, byte: u8, at: Duration) -> Answer;

    /// The host opened the port.
    fn opened(&mut self, now: Duration) {}

    /// When it next sends something unasked.
    fn next_frame_at(&self) -> Option<Duration> {
        None
    }

    /// The next frame that it has started to send unasked by `now`.
    fn stream(&mut self, now: Duration) -> Answer {
        None
    }

    /// Whether it lets bytes through to the unit behind it.
    fn passes_on(&self) -> bool {
        false
    }
}

/// A device with the number that its owner finds it by.
#[derive(Debug)]
pub struct Unit {
    pub key: u32,
    pub device: Box<dyn Device>,
    pub behind: Option<Box<Unit>>,
}

impl Unit {
    /// The device, if it is a `T`.
    pub fn device<T: Device>(&mut self) -> Option<&mut T> {
        (&mut *self.device as &mut dyn Any).downcast_mut()
    }

    /// `any_speed` makes the device understand bytes whatever speed they came at.
    pub(super) fn hear(&mut self, burst: &Burst, any_speed: bool, answers: &mut Vec<Burst>) {
        let line = if any_speed {
            burst.line
        } else {
            self.device.line()
        };
        let mut passing_since = self.device.passes_on().then_some(burst.start);
        let mut passed = Vec::new();
        for (at, byte) in uart::receive(burst, line) {
            if let Some((start, bytes)) = self.device.hear(byte, at) {
                answers.push(Burst { start, line, bytes });
            }
            if self.device.passes_on() {
                passing_since.get_or_insert(at);
            } else if let Some(since) = passing_since.take() {
                passed.push((since, at));
            }
        }
        if let Some(behind) = &mut self.behind {
            for (from, to) in passed
                .into_iter()
                .chain(passing_since.map(|since| (since, Duration::MAX)))
            {
                behind.hear(&burst.between(from, to), any_speed, answers);
            }
        }
    }
}
