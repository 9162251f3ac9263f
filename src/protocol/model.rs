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

/// What differs by model.
struct Facts {
    /// In project files and on the command line.
    name: &'static str,
    title: &'static str,
    max_address: Option<u8>,
    fixed_line: Option<LineSettings>,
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

    fn facts(self) -> Facts {
        let (name, title, max_address, fixed_line) = match self {
            Self::Board(board) => (
                board.spec().name,
                board.spec().title,
                Some(board.spec().max_address),
                None,
            ),
            Self::Switch => ("485dss", "485DSS switch", Some(u8::MAX), Some(dss::LINE)),
            Self::Scale => ("ricelake-880", "Rice Lake 880 scale", Some(u8::MAX), None),
            Self::Digits => (
                "c10607",
                "C10607 seven-segment display",
                None,
                Some(seven_segment::LINE),
            ),
        };
        Facts {
            name,
            title,
            max_address,
            fixed_line,
        }
    }

    pub fn title(self) -> &'static str {
        self.facts().title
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
        self.facts().max_address
    }

    /// The line settings of a device whose speed cannot be changed.
    pub fn fixed_line(self) -> Option<LineSettings> {
        self.facts().fixed_line
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.facts().name)
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        by_name("a model", Self::ALL, |model| model.to_string(), name)
    }
}

serde_as_text!(Model);
