use std::{fmt, str::FromStr};

use super::{Error, LineSettings, by_name, dss, readerboard::Board, serde_as_text, seven_segment};

/// Every kind of device that Signalbox speaks to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// A readerboard or a Busylight.
    Board(Board),
    /// B&B 485DSS.
    Switch,
    /// Rice Lake 880.
    Scale,
    /// C10607.
    Digits,
}

impl Model {
    pub const ALL: &[Self] = &[
        Self::Board(Board::Rgb2024),
        Self::Board(Board::Mono2024),
        Self::Board(Board::Sign2023),
        Self::Board(Board::Busylight2024),
        Self::Board(Board::Busylight2023),
        Self::Switch,
        Self::Scale,
        Self::Digits,
    ];

    /// The name in project files and on the command line, then the name for people.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Board(board) => (board.spec().name, board.spec().title),
            Self::Switch => ("485dss", "485DSS switch"),
            Self::Scale => ("ricelake-880", "Rice Lake 880 scale"),
            Self::Digits => ("c10607", "C10607 seven-segment display"),
        }
    }

    pub fn title(self) -> &'static str {
        self.names().1
    }

    pub fn board(self) -> Option<Board> {
        match self {
            Self::Board(board) => Some(board),
            _ => None,
        }
    }

    /// The board, if it has an LED matrix.
    pub fn sign(self) -> Option<Board> {
        self.board().filter(|board| board.is_sign())
    }

    /// The highest bus address, or `None` for a device that has no address.
    pub fn max_address(self) -> Option<u8> {
        match self {
            Self::Board(board) => Some(board.spec().max_address),
            Self::Switch | Self::Scale => Some(u8::MAX),
            Self::Digits => None,
        }
    }

    /// The line settings of a device whose speed cannot be changed.
    pub fn fixed_line(self) -> Option<LineSettings> {
        match self {
            Self::Switch => Some(dss::LINE),
            Self::Digits => Some(seven_segment::LINE),
            _ => None,
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names().0)
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        by_name("a model", Self::ALL, |model| model.to_string(), name)
    }
}

serde_as_text!(Model);
