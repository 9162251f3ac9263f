//! Lights as people name them: by letter, by position or by colour.

use std::str::FromStr;

use super::Lights;
use crate::{
    problem::{Problem, Result},
    protocol::{
        self,
        readerboard::{Board, Sequence},
    },
};

const COLOURS: [(&str, char); 8] = [
    ("red", 'R'),
    ("yellow", 'Y'),
    ("amber", 'Y'),
    ("green", 'G'),
    ("blue", 'B'),
    ("white", 'W'),
    ("off", '_'),
    ("pause", '_'),
];

/// The ways in which a word can be read, as letters first.
#[derive(Clone, Debug, Default)]
pub struct LightNames {
    letters: Option<Sequence>,
    colours: Option<Sequence>,
}

impl FromStr for LightNames {
    type Err = protocol::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let letter = |word: &str| {
            COLOURS
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(word))
                .map(|it| it.1)
        };
        let colours: Option<String> = text
            .split([',', '+', ' '])
            .filter(|word| !word.is_empty())
            .map(letter)
            .collect();
        match colours.filter(|colours| !colours.is_empty()) {
            Some(colours) => Ok(Self {
                letters: text.parse().ok(),
                colours: Some(colours.parse()?),
            }),
            None => Ok(Self {
                letters: Some(text.parse()?),
                colours: None,
            }),
        }
    }
}

impl LightNames {
    /// In the unit's own `letters`. A word that spells lights of the unit means those.
    pub fn on(&self, board: Board, letters: &str) -> Result<Sequence> {
        let mut outcome = Ok(Sequence::default());
        for steps in self.letters.iter().chain(&self.colours) {
            outcome = Lights {
                steps: steps.clone(),
                ..Lights::default()
            }
            .fitted(board, letters)
            .map(|it| it.steps);
            if outcome.is_ok() {
                break;
            }
        }
        let advice = format!(
            "Its lights are {letters}. Name them by colour, or reach others by their position, from 0."
        );
        outcome.map_err(|problem| Problem { advice, ..problem })
    }
}
