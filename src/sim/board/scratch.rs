//! The buffer in which a unit collects a command's fields.

use crate::protocol::readerboard::Board;

/// Commands append to it and read it from the start, trusting it to have been empty. On USB it was; on RS-485 the
/// published firmware 2.3.7 never empties it.
#[derive(Debug)]
pub struct Scratch {
    bytes: [u8; 256],
    /// On a sign it wraps to zero; on a light it stops at the last place.
    length: u8,
    is_sign: bool,
    /// The first digit of a hex pair.
    half: Option<u8>,
}

impl Scratch {
    const ON_A_LIGHT: u8 = 128;

    pub fn new(board: Board) -> Self {
        Self {
            bytes: [0; 256],
            length: 0,
            is_sign: board.is_sign(),
            half: None,
        }
    }

    pub fn clear(&mut self) {
        // A light goes on waiting for the second digit, which spoils its next hex field.
        (self.bytes, self.length, self.half) =
            ([0; 256], 0, self.half.filter(|_| !self.is_sign).map(|_| 0));
    }

    pub fn keep(&mut self, byte: u8) {
        if self.is_sign || self.length < Self::ON_A_LIGHT {
            self.bytes[usize::from(self.length)] = byte;
            self.length = self.length.wrapping_add(1);
        }
    }

    /// Sets bits in the last byte, whether or not that is the one just offered.
    pub fn add_to_last(&mut self, bits: u8) {
        self.bytes[usize::from(self.length.wrapping_sub(1))] |= bits;
    }

    pub fn kept(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }

    /// What is kept, after which the next byte goes to the start again.
    pub fn take(&mut self) -> Vec<u8> {
        let kept = self.kept().into();
        self.length = 0;
        kept
    }

    /// The first bytes, however many are kept.
    pub fn first<const N: usize>(&self) -> [u8; N] {
        std::array::from_fn(|index| self.bytes[index])
    }

    /// From `start` up to the first zero.
    pub fn string(&self, start: usize) -> Vec<u8> {
        self.bytes[start..]
            .iter()
            .copied()
            .take_while(|&byte| byte != 0)
            .collect()
    }

    pub fn is_mid_pair(&self) -> bool {
        self.half.is_some()
    }

    /// The number, at every second digit.
    pub fn pair(&mut self, digit: u8) -> Option<u8> {
        let whole = self.half.take().map(|high| high << 4 | digit);
        self.half = whole.is_none().then_some(digit);
        whole
    }
}
