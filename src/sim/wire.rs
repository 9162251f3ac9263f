//! The cable between the host and its simulated devices.

use std::{collections::VecDeque, time::Duration};

use super::{
    Device, Unit,
    uart::{self, Burst},
};
use crate::protocol::LineSettings;

/// Like a driver's buffer, this loses what the host does not read.
const UNREAD_LIMIT: usize = 256 * 1024;

/// What real lines do to bytes. All are off by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Faults {
    /// The host hears its own bytes, as through some two-wire adapters.
    pub echo: bool,
    /// `00` before and `FF` after each reply.
    pub strays: bool,
    /// The chance that a byte has one bit flipped.
    pub noise: f64,
    /// Replies that overlap other bytes are ruined.
    pub two_wire: bool,
}

#[derive(Debug)]
pub struct Wire {
    pub units: Vec<Unit>,
    pub faults: Faults,
    /// Devices understand bytes at whatever speed the host uses.
    pub any_speed: bool,
    pub unplugged: bool,
    /// Its units stay as they are when the plan changes, as real ones do.
    pub keeps_units: bool,
    pub collisions: u64,
    /// Changes of speed made before the host's bytes had left.
    pub cut_short: u64,
    pub bytes_written: u64,
    line: LineSettings,
    host_done_at: Duration,
    devices_done_at: Duration,
    to_host: VecDeque<(Duration, u8)>,
    random: fastrand::Rng,
}

impl Wire {
    pub fn new(units: Vec<Unit>) -> Self {
        Self {
            units,
            faults: Faults::default(),
            any_speed: false,
            unplugged: false,
            keeps_units: false,
            collisions: 0,
            cut_short: 0,
            bytes_written: 0,
            line: LineSettings::default(),
            host_done_at: Duration::ZERO,
            devices_done_at: Duration::ZERO,
            to_host: VecDeque::new(),
            random: fastrand::Rng::with_seed(485),
        }
    }

    /// Finds a device, behind a switch too.
    pub fn device<T: Device>(&mut self, key: u32) -> Option<&mut T> {
        let found = self
            .units
            .iter_mut()
            .find_map(|unit| match unit.key == key {
                true => Some(unit),
                false => unit.behind.as_deref_mut().filter(|unit| unit.key == key),
            });
        found?.device()
    }

    /// The host opens the port.
    pub fn open(&mut self, line: LineSettings, now: Duration) {
        self.line = line;
        self.stream(now);
        self.to_host.clear();
        for unit in &mut self.units {
            unit.device.opened(now);
        }
    }

    pub fn set_line(&mut self, line: LineSettings, now: Duration) {
        if line != self.line && !self.any_speed {
            self.cut_short += u64::from(now < self.host_done_at);
            // What is still on its way cannot be read at the new speed.
            self.to_host.retain(|(at, _)| *at <= now);
        }
        self.line = line;
    }

    /// When the last byte that the host wrote has left.
    pub fn host_done_at(&self) -> Duration {
        self.host_done_at
    }

    pub fn write(&mut self, bytes: &[u8], now: Duration) {
        self.stream(now);
        let mut burst = Burst {
            start: now.max(self.host_done_at),
            line: self.line,
            bytes: bytes.into(),
        };
        self.host_done_at = burst.end();
        self.bytes_written += bytes.len() as u64;
        self.spoil(&mut burst, self.devices_done_at);
        if self.faults.echo {
            self.deliver(&burst);
        }
        let mut answers = Vec::new();
        for unit in &mut self.units {
            unit.hear(&burst, self.any_speed, &mut answers);
        }
        answers.sort_by_key(|answer| answer.start);
        for mut answer in answers {
            if self.faults.strays {
                answer.bytes = [&[0x00], &answer.bytes[..], &[0xFF]].concat();
            }
            if !self.faults.two_wire {
                answer.start = answer.start.max(self.devices_done_at);
            }
            self.spoil(&mut answer, self.host_done_at.max(self.devices_done_at));
            self.devices_done_at = self.devices_done_at.max(answer.end());
            self.deliver(&answer);
        }
    }

    /// Delivers what devices have started to send unasked by `now`.
    fn stream(&mut self, now: Duration) {
        let mut frames = Vec::new();
        for unit in &mut self.units {
            while let Some((start, bytes)) = unit.device.stream(now) {
                frames.push(Burst {
                    start,
                    line: if self.any_speed {
                        self.line
                    } else {
                        unit.device.line()
                    },
                    bytes,
                });
            }
        }
        for mut frame in frames {
            frame.start = frame.start.max(self.devices_done_at);
            self.devices_done_at = frame.end();
            self.spoil(&mut frame, Duration::ZERO);
            self.deliver(&frame);
        }
    }

    fn spoil(&mut self, burst: &mut Burst, others_done_at: Duration) {
        let collides = self.faults.two_wire && burst.start < others_done_at;
        self.collisions += u64::from(collides);
        for (n, byte) in burst.bytes.iter_mut().enumerate() {
            let overlaps = collides && burst.start + burst.line.wire_time(n) < others_done_at;
            if overlaps || (self.faults.noise > 0.0 && self.random.f64() < self.faults.noise) {
                *byte ^= 1 << self.random.u8(..8);
            }
        }
    }

    fn deliver(&mut self, burst: &Burst) {
        let room = UNREAD_LIMIT.saturating_sub(self.to_host.len());
        for heard in uart::receive(burst, self.line).into_iter().take(room) {
            self.to_host.insert(
                self.to_host.partition_point(|earlier| earlier.0 <= heard.0),
                heard,
            );
        }
    }

    /// When the next byte reaches the host.
    pub fn next_arrival(&self) -> Option<Duration> {
        let frames = self
            .units
            .iter()
            .filter_map(|unit| unit.device.next_frame_at());
        frames.chain(self.to_host.front().map(|(at, _)| *at)).min()
    }

    /// The bytes that have reached the host.
    pub fn read(&mut self, now: Duration) -> Vec<u8> {
        self.stream(now);
        let arrived = self.to_host.partition_point(|(at, _)| *at <= now);
        self.to_host
            .drain(..arrived)
            .map(|(_, byte)| byte)
            .collect()
    }
}
