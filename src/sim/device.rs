//! The interface between a wire and the simulated devices on it.

use std::{any::Any, fmt::Debug, time::Duration};

use super::uart::{self, Burst, TimedByte};
use crate::protocol::LineSettings;

/// Bytes that a device sends to the host.
#[derive(Debug)]
pub struct Transmission {
    pub start: Duration,
    pub bytes: Vec<u8>,
}

impl Transmission {
    pub(super) fn on(self, line: LineSettings) -> Burst {
        Burst {
            start: self.start,
            line,
            bytes: self.bytes,
        }
    }
}

#[expect(
    unused_variables,
    reason = "The default methods name their parameters."
)]
pub trait SimDevice: Any + Debug + Send {
    /// The speed and framing at which the device receives and sends.
    fn line(&self) -> LineSettings;

    /// Takes one byte, and returns the reply if that byte completes a question.
    fn receive(&mut self, byte: u8, at: Duration) -> Option<Transmission>;

    /// Called when the host opens the port.
    fn opened(&mut self, now: Duration) {}

    /// When the device next sends something unasked.
    fn next_frame_at(&self) -> Option<Duration> {
        None
    }

    /// The next frame that the device has started to send unasked by `now`.
    fn stream(&mut self, now: Duration) -> Option<Transmission> {
        None
    }

    /// Whether the device is a switch that now lets bytes through to the device behind it.
    fn passes_on(&self) -> bool {
        false
    }
}

/// A device in its place on a wire.
#[derive(Debug)]
pub struct WiredDevice {
    /// The number that [`super::Wire::device`] finds it by.
    pub key: u32,
    pub device: Box<dyn SimDevice>,
    /// For a switch, the device on its other port.
    pub behind: Option<Box<WiredDevice>>,
}

impl WiredDevice {
    /// The device, if it is a `T`.
    pub fn device<T: SimDevice>(&mut self) -> Option<&mut T> {
        (&mut *self.device as &mut dyn Any).downcast_mut()
    }

    /// Adds the device's replies to `replies`. With `any_speed` it understands bytes at whatever speed they came.
    pub(super) fn receive(&mut self, burst: &Burst, any_speed: bool, replies: &mut Vec<Burst>) {
        let line = if any_speed {
            burst.line
        } else {
            self.device.line()
        };
        let mut passing_since = self.device.passes_on().then_some(burst.start);
        let mut passing_times = Vec::new();
        for TimedByte { at, byte } in uart::receive(burst, line) {
            if let Some(reply) = self.device.receive(byte, at) {
                replies.push(reply.on(line));
            }
            if self.device.passes_on() {
                passing_since.get_or_insert(at);
            } else if let Some(since) = passing_since.take() {
                passing_times.push(since..at);
            }
        }
        if let Some(since) = passing_since {
            passing_times.push(since..Duration::MAX);
        }
        if let Some(behind) = &mut self.behind {
            for time in passing_times {
                behind.receive(&burst.between(time.start, time.end), any_speed, replies);
            }
        }
    }
}
