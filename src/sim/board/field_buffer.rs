//! The buffer in which a unit collects a command's fields.

use crate::protocol::readerboard::Board;

/// Commands append to it and read it from the start, trusting it to have been empty. On USB it was; on RS-485 the
/// published firmware 2.3.7 never empties it.
#[derive(Debug)]
pub struct FieldBuffer {
    bytes: [u8; 256],
    /// On a sign it wraps to zero; on a light it stops at the last place.
    length: u8,
    is_sign: bool,
    /// The first digit of a hex pair.
    first_digit: Option<u8>,
}

impl FieldBuffer {
    const LIGHT_CAPACITY: u8 = 128;

    pub fn new(board: Board) -> Self {
        Self {
            bytes: [0; 256],
            length: 0,
            is_sign: board.is_sign(),
            first_digit: None,
        }
    }

    pub fn clear(&mut self) {
        self.bytes = [0; 256];
        self.length = 0;
        // A light goes on waiting for the second digit, which spoils its next hex field.
        let keeps_waiting = self.is_mid_pair() && !self.is_sign;
        self.first_digit = keeps_waiting.then_some(0);
    }

    pub fn keep(&mut self, byte: u8) {
        if self.is_sign || self.length < Self::LIGHT_CAPACITY {
            self.bytes[usize::from(self.length)] = byte;
            self.length = self.length.wrapping_add(1);
        }
    }

    /// Sets bits in the last byte kept. In a full buffer that is not the last byte received.
    pub fn add_to_last(&mut self, bits: u8) {
        self.bytes[usize::from(self.length.wrapping_sub(1))] |= bits;
    }

    pub fn kept(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }

    /// Returns the bytes kept. The next byte goes to the start again.
    pub fn take(&mut self) -> Vec<u8> {
        let kept = self.kept().into();
        self.length = 0;
        kept
    }

    /// The first `N` bytes, which are left from earlier commands if fewer have been kept.
    pub fn first<const N: usize>(&self) -> [u8; N] {
        std::array::from_fn(|index| self.bytes[index])
    }

    /// The bytes from `start` up to the first zero.
    pub fn string(&self, start: usize) -> Vec<u8> {
        self.bytes[start..]
            .iter()
            .copied()
            .take_while(|&byte| byte != 0)
            .collect()
    }

    pub fn is_mid_pair(&self) -> bool {
        self.first_digit.is_some()
    }

    /// Takes a hex digit, and returns the byte if it is the second of a pair.
    pub fn pair(&mut self, digit: u8) -> Option<u8> {
        match self.first_digit.take() {
            Some(high) => Some(high << 4 | digit),
            None => {
                self.first_digit = Some(digit);
                None
            }
        }
    }
}
