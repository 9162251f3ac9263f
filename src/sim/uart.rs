//! Decodes bytes as a UART does, even when they were sent at another speed.

use std::time::Duration;

use crate::protocol::{LineSettings, Parity};

/// A byte and the time at which its last bit has arrived.
#[derive(Clone, Copy, Debug)]
pub(super) struct TimedByte {
    pub at: Duration,
    pub byte: u8,
}

/// Bytes sent back to back.
#[derive(Clone, Debug)]
pub(super) struct Burst {
    pub start: Duration,
    pub line: LineSettings,
    pub bytes: Vec<u8>,
}

impl Burst {
    pub fn end(&self) -> Duration {
        self.start + self.line.wire_time(self.bytes.len())
    }

    /// The bytes that end after `from` and no later than `to`.
    pub fn between(&self, from: Duration, to: Duration) -> Self {
        let ended_by = |time| {
            (1..=self.bytes.len())
                .take_while(|&n| self.start + self.line.wire_time(n) <= time)
                .count()
        };
        let first = ended_by(from);
        let last = ended_by(to);
        Self {
            start: self.start + self.line.wire_time(first),
            line: self.line,
            bytes: self.bytes[first..last].into(),
        }
    }
}

/// Each byte that a receiver set to `line` delivers.
/// Like most small UARTs, it delivers a byte whatever its parity and stop bits.
pub(super) fn receive(burst: &Burst, line: LineSettings) -> Vec<TimedByte> {
    if burst.line != line {
        return sample(burst, line);
    }
    let mask = (0xFFu16 >> (8 - line.data_bit_count())) as u8;
    (1..)
        .zip(&burst.bytes)
        .map(|(count, byte)| TimedByte {
            at: burst.start + line.wire_time(count),
            byte: byte & mask,
        })
        .collect()
}

/// Waits for a falling edge, then samples the middle of each bit. Times here are counted in the sender's bits.
fn sample(burst: &Burst, line: LineSettings) -> Vec<TimedByte> {
    let levels: Vec<bool> = burst
        .bytes
        .iter()
        .flat_map(|&byte| bits_on_wire(byte, burst.line))
        .collect();
    let is_high = |time: f64| levels.get(time as usize).copied().unwrap_or(true);
    let sender_baud = f64::from(burst.line.baud.get());
    let bit_time = sender_baud / f64::from(line.baud.get());
    let bits_per_byte = bits_on_wire(0, line).len() as f64;
    let falling_edges = (0..levels.len())
        .filter(|&at| !levels[at] && (at == 0 || levels[at - 1]))
        .map(|at| at as f64);

    let mut received = Vec::new();
    let mut listening_from = 0.0;
    for edge in falling_edges {
        let is_start_bit = edge >= listening_from && !is_high(edge + bit_time / 2.0);
        if !is_start_bit {
            continue;
        }
        let data_bit = |n: u32| u8::from(is_high(edge + bit_time * (f64::from(n) + 1.5))) << n;
        listening_from = edge + bit_time * (bits_per_byte - 0.5);
        received.push(TimedByte {
            at: burst.start + Duration::from_secs_f64(listening_from / sender_baud),
            byte: (0..line.data_bit_count()).map(data_bit).sum(),
        });
    }
    received
}

/// The start bit, the data, any parity bit and the stop bit.
fn bits_on_wire(byte: u8, line: LineSettings) -> Vec<bool> {
    let data: Vec<bool> = (0..line.data_bit_count())
        .map(|n| byte >> n & 1 == 1)
        .collect();
    let odd = data.iter().filter(|&&bit| bit).count() % 2 == 1;
    let parity = match line.parity {
        Parity::None => None,
        Parity::Even => Some(odd),
        Parity::Odd => Some(!odd),
    };
    [false]
        .into_iter()
        .chain(data)
        .chain(parity)
        .chain([true])
        .collect()
}
