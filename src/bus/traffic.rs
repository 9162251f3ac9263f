//! The record of what went over a line.

use std::time::Duration;

use crate::protocol::notation;

/// Longer frames are recorded cut, so that a history of entries is bounded in bytes too.
const LONGEST_RECORD: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Sent,
    Received,
    /// Something that happened to the line.
    Note,
}

impl Direction {
    pub fn word(self) -> &'static str {
        match self {
            Self::Sent => "sent",
            Self::Received => "received",
            Self::Note => "note",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TrafficEntry {
    pub at: Duration,
    pub direction: Direction,
    pub bytes: Box<[u8]>,
    pub meaning: String,
    /// A poll or a keep-alive, which nobody asked for.
    pub routine: bool,
}

impl TrafficEntry {
    pub fn new(
        at: Duration,
        direction: Direction,
        bytes: &[u8],
        mut meaning: String,
        routine: bool,
    ) -> Self {
        meaning.truncate(meaning.floor_char_boundary(LONGEST_RECORD));
        if bytes.len() > LONGEST_RECORD {
            meaning += &format!(" (first {LONGEST_RECORD} of {} bytes)", bytes.len());
        }
        Self {
            at,
            direction,
            bytes: bytes[..bytes.len().min(LONGEST_RECORD)].into(),
            meaning,
            routine,
        }
    }

    /// The bytes as hex pairs, or as text with escapes.
    pub fn spelt(&self, as_hex: bool) -> String {
        if as_hex {
            notation::hex(&self.bytes)
        } else {
            notation::escape(&self.bytes)
        }
    }
}
