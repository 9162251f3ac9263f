//! Simulated devices on a simulated wire. No I/O, no threads, no clock: time is an argument.
//!
//! A device takes each byte as soon as the host writes it, stamped with the time at which it would arrive.

mod board;
mod digits;
mod scale;
mod switch;
mod uart;
mod wire;

use std::time::Duration;

pub use board::{Arduino, Limits, START_UP, SimBoard, SimSpeaker, Sound};
pub use digits::SimDigits;
pub use scale::SimScale;
pub use switch::SimSwitch;
pub use wire::{Faults, Wire};

use crate::protocol::{LineSettings, Model, dss, readerboard::Address, seven_segment};

/// Bytes sent back to back.
#[derive(Clone, Debug)]
struct Burst {
    start: Duration,
    line: LineSettings,
    bytes: Vec<u8>,
}

#[derive(Debug)]
pub enum Device {
    Board(Box<SimBoard>),
    Switch(SimSwitch),
    Scale(SimScale),
    Digits(SimDigits),
}

/// A device with the number that its owner finds it by.
#[derive(Debug)]
pub struct Unit {
    pub key: u32,
    pub device: Device,
}

impl Device {
    /// A board with no address is on USB, and a scale with none on its own cable.
    pub fn new(model: Model, address: Option<u8>, line: LineSettings) -> Self {
        match model {
            Model::Board(board) => {
                let address = address.map(|address| Address::clamped(address.into()));
                Self::Board(Box::new(SimBoard::wired(board, address, line)))
            }
            Model::Switch => Self::Switch(SimSwitch::new(address.unwrap_or_default())),
            Model::Scale => Self::Scale(SimScale::new(address, line)),
            Model::Digits => Self::Digits(SimDigits::default()),
        }
    }

    /// `any_speed` makes the device understand bytes whatever speed they came at.
    fn hear(&mut self, burst: &Burst, any_speed: bool, answers: &mut Vec<Burst>) {
        let line = match self {
            _ if any_speed => burst.line,
            Self::Board(board) => board.line(),
            Self::Switch(_) => dss::LINE,
            Self::Scale(scale) => scale.line,
            Self::Digits(_) => seven_segment::LINE,
        };
        let mut passing_since = matches!(self, Self::Switch(switch) if switch.selected).then_some(burst.start);
        let mut passed = Vec::new();
        for (at, byte) in uart::receive(burst, line) {
            let answer = match self {
                Self::Board(board) => board.hear(byte, at),
                Self::Scale(scale) => scale.hear(byte, at),
                Self::Digits(digits) => {
                    digits.hear(byte, at);
                    None
                }
                Self::Switch(switch) => {
                    let answer = switch.hear(byte, at);
                    if switch.selected {
                        passing_since.get_or_insert(at);
                    } else {
                        passed.extend(passing_since.take().map(|since| burst.between(since, at)));
                    }
                    answer
                }
            };
            answers.extend(answer.map(|(start, bytes)| Burst { start, line, bytes }));
        }
        if let Self::Switch(SimSwitch { behind: Some(unit), .. }) = self {
            passed.extend(passing_since.map(|since| burst.between(since, Duration::MAX)));
            for part in &passed {
                unit.device.hear(part, any_speed, answers);
            }
        }
    }
}

impl Burst {
    fn end(&self) -> Duration {
        self.start + self.line.wire_time(self.bytes.len())
    }

    /// The bytes that end after `from` and no later than `to`.
    fn between(&self, from: Duration, to: Duration) -> Self {
        let ended_by =
            |time| (1..=self.bytes.len()).take_while(|&n| self.start + self.line.wire_time(n) <= time).count();
        let (first, last) = (ended_by(from), ended_by(to));
        Self { start: self.start + self.line.wire_time(first), line: self.line, bytes: self.bytes[first..last].into() }
    }
}

/// When an answer starts, and its bytes.
type Answer = Option<(Duration, Vec<u8>)>;
