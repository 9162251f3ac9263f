//! The letter and colour of each status light. Whoever builds a unit may fit lights of any colour.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{
    problem::capitalised,
    protocol::{notation, readerboard::Board, serde_as_text},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lamp {
    pub letter: char,
    pub color: Tint,
}

impl Lamp {
    /// In the colour that the letter usually means.
    pub fn lettered(letter: char) -> Self {
        let color = match letter.to_ascii_uppercase() {
            'R' => [255, 59, 48],
            'G' => [52, 226, 96],
            'B' => [58, 122, 255],
            'Y' => [255, 200, 40],
            'A' | 'O' => [255, 140, 26],
            _ => [246, 246, 250],
        };
        Self {
            letter,
            color: Tint(color),
        }
    }

    /// The nearest of the usual colours.
    pub fn colour_name(self) -> &'static str {
        let usual = [
            ('R', "red"),
            ('G', "green"),
            ('B', "blue"),
            ('Y', "yellow"),
            ('A', "amber"),
            ('W', "white"),
        ];
        usual
            .into_iter()
            .min_by_key(|&(letter, _)| self.color.distance_to(Self::lettered(letter).color))
            .map_or("", |(_, name)| name)
    }

    /// As in “Red (R)”. It has the letter because a sign has two lights of most colours.
    pub fn title(self) -> String {
        format!("{} ({})", capitalised(self.colour_name()), self.letter)
    }

    pub fn factory(board: Board) -> Vec<Self> {
        board.spec().letters.chars().map(Self::lettered).collect()
    }
}

/// Red, green and blue; stored as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tint(pub [u8; 3]);

impl Tint {
    /// The square of the distance between the two colours.
    fn distance_to(self, other: Self) -> u32 {
        let channels = self.0.into_iter().zip(other.0);
        channels
            .map(|(own, other)| u32::from(own.abs_diff(other)).pow(2))
            .sum()
    }
}

impl fmt::Display for Tint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

impl FromStr for Tint {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let bytes = text
            .strip_prefix('#')
            .and_then(|digits| notation::unhex(digits).ok()?.try_into().ok());
        bytes.map(Self).ok_or("a colour is written like #ff8000")
    }
}

serde_as_text!(Tint);
