//! Beep patterns and Morse.

use std::{fmt, str::FromStr, time::Duration};

use serde::{Deserialize, Serialize};

use super::lights::{Lights, Mode};
use crate::{
    problem::{Problem, Result, count},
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

/// A pattern that comes with Signalbox.
#[derive(Debug)]
pub struct ReadyPattern {
    /// What a script calls it.
    pub name: &'static str,
    pub title: &'static str,
    beeps: &'static [Beep],
    repeat: u8,
}

impl ReadyPattern {
    pub fn pattern(&self) -> Pattern {
        Pattern {
            beeps: self.beeps.to_vec(),
            repeat: self.repeat,
        }
    }
}

const fn beep(on: u8, rest: u8) -> Beep {
    Beep { on, rest }
}

const READY: &[ReadyPattern] = &[
    ReadyPattern {
        name: "short",
        title: "Short beep",
        beeps: &[beep(15, 10)],
        repeat: 1,
    },
    ReadyPattern {
        name: "long",
        title: "Long beep",
        beeps: &[beep(90, 10)],
        repeat: 1,
    },
    ReadyPattern {
        name: "double",
        title: "Two beeps",
        beeps: &[beep(12, 10)],
        repeat: 2,
    },
    ReadyPattern {
        name: "triple",
        title: "Three beeps",
        beeps: &[beep(12, 10)],
        repeat: 3,
    },
    ReadyPattern {
        name: "doorbell",
        title: "Doorbell",
        beeps: &[beep(25, 10), beep(70, 60)],
        repeat: 2,
    },
    ReadyPattern {
        name: "alarm",
        title: "Alarm",
        beeps: &[beep(10, 6), beep(10, 6), beep(10, 6), beep(10, 50)],
        repeat: 5,
    },
];

impl Pattern {
    /// The most beeps in a pattern, counting its repeats. Every unit holds this many, on every kind of line.
    pub const MOST_BEEPS: usize = 30;

    /// The patterns that come with Signalbox.
    pub fn ready() -> impl Iterator<Item = &'static ReadyPattern> {
        READY.iter()
    }

    /// Counting the repeats.
    fn beep_count(&self) -> usize {
        self.beeps.len() * usize::from(self.repeat)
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
        let beeps = self.beep_count();
        if beeps > Self::MOST_BEEPS {
            let what = format!(
                "With its repeats that is {beeps} beeps, and a unit holds {}.",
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
        let text = text.trim().to_lowercase();
        let mut body: &str = &text;
        let mut repeat: u8 = 1;
        if let Some((before, times)) = text.rsplit_once(['x', '×']) {
            body = before.trim();
            repeat = times
                .trim()
                .parse()
                .map_err(|_| is_not(&text, "a pattern"))?;
        }
        let mut pattern = match Self::ready().find(|ready| ready.name == body) {
            Some(ready) => ready.pattern(),
            None => Self {
                beeps: read_beeps(body)?,
                repeat: 1,
            },
        };
        pattern.repeat = pattern.repeat.saturating_mul(repeat);
        pattern.tune()?;
        Ok(pattern)
    }
}

/// Reads the milliseconds of beeps and rests in turn.
fn read_beeps(text: &str) -> Result<Vec<Beep>> {
    /// Without a rest after it, a repeated beep would merge with the next.
    const USUAL_REST: u8 = 10;
    let words = text.split([',', ' ']).filter(|word| !word.is_empty());
    let lengths: Vec<u8> = words.map(read_hundredths).collect::<Result<_>>()?;
    let beeps = lengths.chunks(2).map(|pair| Beep {
        on: pair[0],
        rest: pair.get(1).copied().unwrap_or(USUAL_REST),
    });
    Ok(beeps.collect())
}

fn read_hundredths(milliseconds: &str) -> Result<u8> {
    match milliseconds.parse::<u32>() {
        Ok(ms @ 10..=2550) => Ok(((ms + 5) / 10) as u8),
        Ok(_) => Err(is_not(milliseconds, "from 10 to 2550 milliseconds")),
        Err(_) => Err(is_not(milliseconds, "a pattern")),
    }
}

fn is_not(typed: &str, expected: &str) -> Problem {
    let names: Vec<&str> = Pattern::ready().map(|ready| ready.name).collect();
    let names = names.join(", ");
    Problem::new(
        format!("“{typed:.24}” is not {expected}."),
        format!("Give one of {names}; or milliseconds of beep and rest in turn, as in 200,100x3."),
    )
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Sound {
    Beeps(Pattern),
    Morse {
        text: MorseText,
        /// The lamp that flashes it. With none, it goes to the speaker.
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

    /// The commands that play it on a unit whose lights have these letters.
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
            Self::Beeps(pattern) => match Pattern::ready().find(|it| it.pattern() == *pattern) {
                Some(ready) => f.write_str(ready.title),
                None => f.write_str(&count(pattern.beep_count(), "beep")),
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
