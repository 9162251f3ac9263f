//! Beep patterns and Morse.

use std::{fmt, str::FromStr, time::Duration};

use serde::{Deserialize, Serialize};

use super::lights::{Lights, Mode};
use crate::{
    problem::{Problem, Result},
    protocol::readerboard::{Board, Command, Led, MorseOutput, MorseText, Note, Sequence, Tune},
};

/// One beep and the silence after it, in hundredths of a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Beep {
    pub on: u8,
    pub rest: u8,
}

/// Beeps that play `repeat` times. The unit is never told to loop, so it falls silent even if the line is lost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pattern {
    pub beeps: Vec<Beep>,
    pub repeat: u8,
}

/// A name, a title, each beep with its rest, and how often they play.
type Ready = (&'static str, &'static str, &'static [(u8, u8)], u8);

const READY: [Ready; 6] = [
    ("short", "Short beep", &[(15, 10)], 1),
    ("long", "Long beep", &[(90, 10)], 1),
    ("double", "Two beeps", &[(12, 10)], 2),
    ("triple", "Three beeps", &[(12, 10)], 3),
    ("doorbell", "Doorbell", &[(25, 10), (70, 60)], 2),
    ("alarm", "Alarm", &[(10, 6), (10, 6), (10, 6), (10, 50)], 5),
];

impl Pattern {
    /// With its repeats. Every unit holds this many, on every kind of line.
    pub const MOST_BEEPS: usize = 30;

    /// Each ready pattern with its name and its title.
    pub fn ready() -> impl Iterator<Item = (&'static str, &'static str, Self)> {
        READY.iter().map(|&(name, title, beeps, repeat)| {
            (
                name,
                title,
                Self {
                    beeps: beeps.iter().map(|&(on, rest)| Beep { on, rest }).collect(),
                    repeat,
                },
            )
        })
    }

    fn notes(&self) -> impl Iterator<Item = Note> {
        let beeps = (0..self.repeat).flat_map(|_| &self.beeps);
        let notes = beeps.flat_map(|beep| {
            [
                (beep.on > 0).then(|| Note::beep(beep.on)),
                (beep.rest > 0).then(|| Note::rest(beep.rest)),
            ]
        });
        notes.flatten()
    }

    /// Refuses a pattern that is silent or too long.
    pub fn tune(&self) -> Result<Tune> {
        let count = self.beeps.len() * usize::from(self.repeat);
        if count > Self::MOST_BEEPS {
            let what = format!(
                "With its repeats that is {count} beeps, and a unit holds {}.",
                Self::MOST_BEEPS
            );
            return Err(Problem::new(what, "Use fewer beeps or fewer repeats."));
        }
        if self.notes().all(|note| note.pitch.is_none()) {
            return Err(Problem::new(
                "The pattern has no beep.",
                "Add one, and play it at least once.",
            ));
        }
        Ok(Tune::new(self.notes().collect())?)
    }
}

/// A ready pattern's name, or the milliseconds of beeps and rests in turn: `200,100,600`. `x3` after either repeats it.
impl FromStr for Pattern {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |word: &str, what: &str| {
            let names = READY.map(|(name, ..)| name).join(", ");
            let advice = format!(
                "Give one of {names}; or milliseconds of beep and rest in turn, as in 200,100x3."
            );
            Problem::new(
                format!(
                    "“{}” is not {what}.",
                    word.chars().take(24).collect::<String>()
                ),
                advice,
            )
        };
        let text = text.trim().to_lowercase();
        let (body, repeat) = match text.rsplit_once(['x', '×']) {
            Some((body, times)) => (
                body.trim(),
                times
                    .trim()
                    .parse()
                    .map_err(|_| refuse(&text, "a pattern"))?,
            ),
            None => (&text[..], 1u8),
        };
        let hundredths = |word: &str| match word.parse::<u32>() {
            Ok(ms @ 10..=2550) => Ok(((ms + 5) / 10) as u8),
            Ok(_) => Err(refuse(word, "from 10 to 2550 milliseconds")),
            Err(_) => Err(refuse(word, "a pattern")),
        };
        let pattern = match Self::ready().find(|(name, ..)| *name == body) {
            Some((.., ready)) => Self {
                repeat: ready.repeat.saturating_mul(repeat),
                ..ready
            },
            None => {
                let words = body.split([',', ' ']).filter(|word| !word.is_empty());
                let lengths = words.map(hundredths).collect::<Result<Vec<_>>>()?;
                // Without a rest, a repeated beep would merge with the next.
                let beep = |pair: &[u8]| Beep {
                    on: pair[0],
                    rest: pair.get(1).copied().unwrap_or(10),
                };
                Self {
                    beeps: lengths.chunks(2).map(beep).collect(),
                    repeat,
                }
            }
        };
        pattern.tune().map(|_| pattern)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Sound {
    Beeps(Pattern),
    Morse {
        text: MorseText,
        /// With none, it goes to the speaker.
        #[serde(
            default,
            skip_serializing_if = "Option::is_none",
            with = "lamp_as_letter"
        )]
        lamp: Option<Led>,
    },
}

impl Sound {
    /// Stops the speaker. Morse on a lamp cannot be stopped: the unit reads nothing until it is over.
    pub fn silence() -> Command {
        Command::Beep {
            looping: false,
            tune: Tune::default(),
        }
    }

    pub fn duration(&self) -> Duration {
        match self {
            Self::Beeps(pattern) => pattern.notes().map(Note::duration).sum(),
            Self::Morse { text, lamp } => {
                text.duration(lamp.map_or(MorseOutput::Speaker, MorseOutput::Lamp))
            }
        }
    }

    /// For a unit whose lights have these letters.
    pub fn commands(&self, board: Board, letters: &str) -> Result<Vec<Command>> {
        let commands = match self {
            Self::Beeps(pattern) => vec![Command::Beep {
                looping: false,
                tune: pattern.tune()?,
            }],
            Self::Morse { text, .. } if text.as_str().trim().is_empty() => {
                return Err(Problem::new(
                    "There is no text to send in Morse.",
                    "Type some letters or digits.",
                ));
            }
            // Morse would loop if the last tune did.
            Self::Morse { text, lamp: None } => {
                vec![
                    Self::silence(),
                    Command::Morse {
                        output: MorseOutput::Speaker,
                        text: text.clone(),
                    },
                ]
            }
            Self::Morse {
                text,
                lamp: Some(lamp),
            } => {
                let lit = Lights {
                    mode: Mode::Steady,
                    steps: Sequence::new(vec![*lamp])?,
                    ..Lights::default()
                };
                let output = MorseOutput::Lamp(lit.fitted(board, letters)?.steps[0]);
                vec![Command::Morse {
                    output,
                    text: text.clone(),
                }]
            }
        };
        for command in &commands {
            command.encode(board)?;
        }
        Ok(commands)
    }
}

impl fmt::Display for Sound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Beeps(pattern) => match Pattern::ready().find(|(.., ready)| ready == pattern) {
                Some((_, title, _)) => f.write_str(title),
                None => f.write_str(&crate::problem::count(
                    pattern.beeps.len() * usize::from(pattern.repeat),
                    "beep",
                )),
            },
            Self::Morse { text, lamp: None } => write!(f, "“{text}” in Morse"),
            Self::Morse {
                text,
                lamp: Some(lamp),
            } => write!(f, "“{text}” in Morse on {}", char::from(lamp.code())),
        }
    }
}

mod lamp_as_letter {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    use super::Led;

    pub fn serialize<S: Serializer>(lamp: &Option<Led>, out: S) -> Result<S::Ok, S::Error> {
        lamp.map(|lamp| char::from(lamp.code())).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Led>, D::Error> {
        Option::<char>::deserialize(from)?
            .map(Led::new)
            .transpose()
            .map_err(Error::custom)
    }
}
