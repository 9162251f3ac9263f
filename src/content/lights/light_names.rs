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

/// What was typed to name some lights. A word such as `red` can be read both as letters and as a colour.
#[derive(Clone, Debug, Default)]
pub struct LightNames {
    letters: Option<Sequence>,
    colours: Option<Sequence>,
}

impl FromStr for LightNames {
    type Err = protocol::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match letters_of_colours(text) {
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

/// `red,green` gives `RG`. `None` unless there are words, and each is a colour.
fn letters_of_colours(text: &str) -> Option<String> {
    let mut letters = String::new();
    for word in text.split([',', '+', ' ']).filter(|word| !word.is_empty()) {
        let (_, letter) = COLOURS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(word))?;
        letters.push(*letter);
    }
    (!letters.is_empty()).then_some(letters)
}

impl LightNames {
    /// The lights in the unit's own `letters`. A word is read as letters if the unit has them all, or else as colours.
    pub fn on(&self, board: Board, letters: &str) -> Result<Sequence> {
        let mut last_problem = None;
        for steps in self.letters.iter().chain(&self.colours) {
            let lights = Lights {
                steps: steps.clone(),
                ..Lights::default()
            };
            match lights.fitted(board, letters) {
                Ok(fitted) => return Ok(fitted.steps),
                Err(problem) => last_problem = Some(problem),
            }
        }
        let Some(problem) = last_problem else {
            return Ok(Sequence::default());
        };
        let advice = format!(
            "Its lights are {letters}. Name them by colour, or reach others by their position, from 0."
        );
        Err(Problem::new(problem.what, advice))
    }
}
