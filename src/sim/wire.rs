//! The cable between the host and its simulated devices.

use std::{collections::VecDeque, time::Duration};

use super::{
    SimDevice, WiredDevice,
    uart::{self, Burst, TimedByte},
};
use crate::protocol::LineSettings;

/// Unread bytes beyond this many are lost, as in a serial driver's buffer.
const UNREAD_LIMIT: usize = 256 * 1024;

/// The faults of real lines. All are off by default.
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
    pub units: Vec<WiredDevice>,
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
    to_host: VecDeque<TimedByte>,
    random: fastrand::Rng,
}

impl Wire {
    pub fn new(units: Vec<WiredDevice>) -> Self {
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
    pub fn device<T: SimDevice>(&mut self, key: u32) -> Option<&mut T> {
        for unit in &mut self.units {
            if unit.key == key {
                return unit.device();
            }
            if let Some(behind) = &mut unit.behind
                && behind.key == key
            {
                return behind.device();
            }
        }
        None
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
            self.to_host.retain(|byte| byte.at <= now);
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
        self.add_faults(&mut burst, self.devices_done_at);
        if self.faults.echo {
            self.deliver(&burst);
        }
        let mut replies = Vec::new();
        for unit in &mut self.units {
            unit.receive(&burst, self.any_speed, &mut replies);
        }
        replies.sort_by_key(|reply| reply.start);
        for mut reply in replies {
            if self.faults.strays {
                reply.bytes = [&[0x00], &reply.bytes[..], &[0xFF]].concat();
            }
            if !self.faults.two_wire {
                reply.start = reply.start.max(self.devices_done_at);
            }
            self.add_faults(&mut reply, self.host_done_at.max(self.devices_done_at));
            self.devices_done_at = self.devices_done_at.max(reply.end());
            self.deliver(&reply);
        }
    }

    /// Delivers what devices have started to send unasked by `now`.
    fn stream(&mut self, now: Duration) {
        let mut frames = Vec::new();
        for unit in &mut self.units {
            while let Some(frame) = unit.device.stream(now) {
                let line = if self.any_speed {
                    self.line
                } else {
                    unit.device.line()
                };
                frames.push(frame.on(line));
            }
        }
        for mut frame in frames {
            frame.start = frame.start.max(self.devices_done_at);
            self.devices_done_at = frame.end();
            self.add_faults(&mut frame, Duration::ZERO);
            self.deliver(&frame);
        }
    }

    /// Flips a bit in each byte that meets noise, or that overlaps another sender on a two-wire line.
    fn add_faults(&mut self, burst: &mut Burst, others_done_at: Duration) {
        let collides = self.faults.two_wire && burst.start < others_done_at;
        self.collisions += u64::from(collides);
        for (n, byte) in burst.bytes.iter_mut().enumerate() {
            let overlaps = collides && burst.start + burst.line.wire_time(n) < others_done_at;
            if overlaps || (self.faults.noise > 0.0 && self.random.f64() < self.faults.noise) {
                *byte ^= 1 << self.random.u8(..8);
            }
        }
    }

    /// Queues `burst` for the host, in order of arrival.
    fn deliver(&mut self, burst: &Burst) {
        let room = UNREAD_LIMIT.saturating_sub(self.to_host.len());
        for byte in uart::receive(burst, self.line).into_iter().take(room) {
            let place = self
                .to_host
                .partition_point(|earlier| earlier.at <= byte.at);
            self.to_host.insert(place, byte);
        }
    }

    /// When the next byte reaches the host.
    pub fn next_arrival(&self) -> Option<Duration> {
        let frames = self
            .units
            .iter()
            .filter_map(|unit| unit.device.next_frame_at());
        frames.chain(self.to_host.front().map(|byte| byte.at)).min()
    }

    /// The bytes that have reached the host.
    pub fn read(&mut self, now: Duration) -> Vec<u8> {
        self.stream(now);
        let arrived = self.to_host.partition_point(|byte| byte.at <= now);
        self.to_host
            .drain(..arrived)
            .map(|timed| timed.byte)
            .collect()
    }
}
