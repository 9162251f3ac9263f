//! The models of device, and what differs between them.

use std::{fmt, str::FromStr};

use strum::{EnumCount, EnumDiscriminants};

use super::{Error, LineSettings, by_name, dss, readerboard::Board, serde_as_text, seven_segment};

/// Every kind of device that Signalbox speaks to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumDiscriminants)]
#[strum_discriminants(name(ModelVariant), vis(), derive(EnumCount))]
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

// `Model::Board` is one variant that stands for every board.
const _: () = assert!(
    Model::ALL.len() == ModelVariant::COUNT - 1 + Board::ALL.len(),
    "a model is missing from Model::ALL"
);

/// What differs by model.
struct ModelFacts {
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

    fn facts(self) -> ModelFacts {
        match self {
            Self::Board(board) => ModelFacts {
                name: board.spec().name,
                title: board.spec().title,
                max_address: Some(board.spec().max_address),
                fixed_line: None,
            },
            Self::Switch => ModelFacts {
                name: "485dss",
                title: "485DSS switch",
                max_address: Some(u8::MAX),
                fixed_line: Some(dss::LINE),
            },
            Self::Scale => ModelFacts {
                name: "ricelake-880",
                title: "Rice Lake 880 scale",
                max_address: Some(u8::MAX),
                fixed_line: None,
            },
            Self::Digits => ModelFacts {
                name: "c10607",
                title: "C10607 seven-segment display",
                max_address: None,
                fixed_line: Some(seven_segment::LINE),
            },
        }
    }

    pub fn title(self) -> &'static str {
        self.facts().title
    }

    pub fn board(self) -> Option<Board> {
        match self {
            Self::Board(board) => Some(board),
            Self::Switch | Self::Scale | Self::Digits => None,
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
