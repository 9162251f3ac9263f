//! What a receiver makes of bytes, at their own speed or at another.

use std::time::Duration;

use crate::protocol::{LineSettings, Parity};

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
        let (first, last) = (ended_by(from), ended_by(to));
        Self {
            start: self.start + self.line.wire_time(first),
            line: self.line,
            bytes: self.bytes[first..last].into(),
        }
    }
}

/// Each byte that a receiver set to `line` delivers, with the time at which it is complete.
/// Like most small UARTs, it delivers a byte whatever its parity and stop bits.
pub(super) fn receive(burst: &Burst, line: LineSettings) -> Vec<(Duration, u8)> {
    if burst.line == line {
        let mask = (0xFFu16 >> (8 - line.data_bit_count())) as u8;
        return (1..)
            .zip(&burst.bytes)
            .map(|(n, byte)| (burst.start + line.wire_time(n), byte & mask))
            .collect();
    }
    let levels: Vec<bool> = burst
        .bytes
        .iter()
        .flat_map(|&byte| frame(byte, burst.line))
        .collect();
    let level = |bit: f64| levels.get(bit as usize).copied().unwrap_or(true);
    // One of the receiver's bits, in the sender's.
    let bit = f64::from(burst.line.baud.get()) / f64::from(line.baud.get());
    let length = frame(0, line).len() as f64;
    let mut heard = Vec::new();
    let mut listening_from = 0.0;
    for edge in (0..levels.len())
        .filter(|&at| !levels[at] && (at == 0 || levels[at - 1]))
        .map(|at| at as f64)
    {
        if edge < listening_from || level(edge + bit / 2.0) {
            continue;
        }
        let sample = |n: u32| u8::from(level(edge + bit * (f64::from(n) + 1.5))) << n;
        listening_from = edge + bit * (length - 0.5);
        let at = Duration::from_secs_f64(listening_from / f64::from(burst.line.baud.get()));
        heard.push((
            burst.start + at,
            (0..line.data_bit_count()).map(sample).sum(),
        ));
    }
    heard
}

fn frame(byte: u8, line: LineSettings) -> Vec<bool> {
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
