//! Beeps and Morse, on 2024 units.

use std::{fmt, str::FromStr, time::Duration};

use super::{Board, Led, values::hex};
use crate::protocol::{Error, serde_as_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accidental {
    Natural,
    Sharp,
    Flat,
}

/// A note's name, as the firmware takes it. No board plays the pitch of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pitch {
    letter: u8,
    accidental: Accidental,
    octave: u8,
}

impl Pitch {
    /// The note of the firmware's own Morse. In an even octave, a Mega reads outside its table of pitches.
    pub const BEEP: Self = Self {
        letter: b'C',
        accidental: Accidental::Natural,
        octave: 5,
    };

    /// `A` to `G` in octaves 1 to 8, or B0.
    pub fn new(letter: char, accidental: Accidental, octave: u8) -> Result<Self, Error> {
        match (letter.to_ascii_uppercase(), accidental, octave) {
            (letter @ 'A'..='G', _, 1..=8) | (letter @ 'B', Accidental::Natural, 0) => Ok(Self {
                letter: letter as u8,
                accidental,
                octave,
            }),
            _ => Err(Error::Malformed(
                "a note is A to G, in an octave from 1 to 8",
            )),
        }
    }

    fn codes(self) -> Vec<u8> {
        let octave = b'0' + self.octave;
        match self.accidental {
            Accidental::Natural => vec![self.letter, octave],
            Accidental::Sharp => vec![self.letter, b'#', octave],
            Accidental::Flat => vec![self.letter, b'b', octave],
        }
    }
}

/// A sound or a rest. Sounds with no rest between them merge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    /// `None` is a rest.
    pub pitch: Option<Pitch>,
    /// The length, in hundredths of a second.
    pub hundredths: u8,
}

impl Note {
    /// A sound that every board can make. A Mega takes the pitch from the length and has none for a multiple
    /// of eight, so such a beep is made a hundredth longer.
    pub const fn beep(hundredths: u8) -> Self {
        Self {
            pitch: Some(Pitch::BEEP),
            hundredths: if hundredths.is_multiple_of(8) {
                hundredths + 1
            } else {
                hundredths
            },
        }
    }

    pub const fn rest(hundredths: u8) -> Self {
        Self {
            pitch: None,
            hundredths,
        }
    }

    pub fn duration(self) -> Duration {
        Duration::from_millis(10) * self.hundredths.into()
    }

    pub(super) fn codes(self) -> Vec<u8> {
        let mut codes = match self.pitch {
            Some(pitch) => pitch.codes(),
            None => vec![b'R'],
        };
        codes.extend(hex(self.hundredths));
        codes
    }
}

/// Notes and rests. An empty tune silences the speaker.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tune(Vec<Note>);

impl Tune {
    /// What a sign holds.
    pub const LIMIT: usize = 127;

    pub fn new(notes: Vec<Note>) -> Result<Self, Error> {
        Self::check_length(notes.len(), Self::LIMIT)?;
        Ok(Self(notes))
    }

    /// The most notes and rests that `board` holds.
    pub fn limit_on(board: Board) -> usize {
        if board.is_sign() { Self::LIMIT } else { 64 }
    }

    /// How long one pass takes.
    pub fn duration(&self) -> Duration {
        self.iter().map(|note| note.duration()).sum()
    }

    pub(super) fn check_length(length: usize, limit: usize) -> Result<(), Error> {
        if length > limit {
            Err(Error::TooLong {
                what: "the pattern, in beeps and rests,",
                length,
                limit,
            })
        } else {
            Ok(())
        }
    }
}

impl std::ops::Deref for Tune {
    type Target = [Note];

    fn deref(&self) -> &[Note] {
        &self.0
    }
}

/// Where Morse is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MorseOutput {
    /// It loops if the last tune did, so send an empty tune first.
    Speaker,
    /// This stops the other lights, and the unit reads nothing until it has finished.
    Lamp(Led),
}

/// Letters, digits, spaces and the punctuation that the firmware has Morse for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MorseText(String);

impl MorseText {
    /// What a Busylight holds. The speaker takes less: see [`Self::fits_speaker`].
    pub const LIMIT: usize = 126;

    pub fn new(text: &str) -> Result<Self, Error> {
        let has_code = |character| {
            u8::try_from(character).is_ok_and(|byte| byte == b' ' || morse_code(byte).is_some())
        };
        if let Some(character) = text.chars().find(|&character| !has_code(character)) {
            return Err(Error::Forbidden {
                what: "Morse",
                character,
            });
        }
        match text.len() {
            0..=Self::LIMIT => Ok(Self(text.into())),
            length => Err(Error::TooLong {
                what: "the Morse text",
                length,
                limit: Self::LIMIT,
            }),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// How many of the characters the speaker sends. It has room for about 30 letters, or 21 digits.
    pub fn fits_speaker(&self) -> usize {
        speaker_room(self.0.as_bytes())
    }

    /// Each time that `output` is on or off, through the end-of-work sign that the unit adds.
    pub fn signal(&self, output: MorseOutput) -> Vec<(bool, Duration)> {
        morse_signal(self.0.as_bytes(), output)
    }

    /// How long the unit takes to send it.
    pub fn duration(&self, output: MorseOutput) -> Duration {
        self.signal(output).iter().map(|(_, length)| *length).sum()
    }
}

impl fmt::Display for MorseText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl FromStr for MorseText {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::new(text)
    }
}

serde_as_text!(MorseText);

const END_OF_WORK: &str = "...-.-";

fn morse_code(character: u8) -> Option<&'static str> {
    // Each entry is a character and then its code.
    const CODES: &str = "A.- B-... C-.-. D-.. E. F..-. G--. H.... I.. J.--- K-.- L.-.. M-- N-. O--- P.--. Q--.- R.-. \
        S... T- U..- V...- W.-- X-..- Y-.-- Z--.. 0----- 1.---- 2..--- 3...-- 4....- 5..... 6-.... 7--... 8---.. \
        9----. ..-.-.- ,--..-- ?..--.. !-.-.-- :---... ;-.-.-. '.----. \".-..-. (-.--. )-.--.- /-..-. --....- \
        +.-.-. _..--.- &.-... $...-..- @.--.-.";
    CODES
        .split(' ')
        .find_map(|entry| entry.strip_prefix(char::from(character.to_ascii_uppercase())))
}

/// How many characters of `text` the speaker sends.
fn speaker_room(text: &[u8]) -> usize {
    // The firmware turns Morse into notes, and starts no character once it has this many.
    const FULL: usize = 223;
    let mut notes = 0;
    for (sent, &character) in text.iter().enumerate() {
        if notes >= FULL {
            return sent;
        }
        notes += match morse_code(character) {
            // A sound and a rest for each mark, and a longer rest after the last.
            Some(code) => 2 * code.len() + 1,
            None if character == b' ' => 1,
            None => 0,
        };
    }
    text.len()
}

/// In milliseconds. Each gap adds to the shorter ones before it.
struct MorseTiming {
    dot: u64,
    dash: u64,
    after_mark: u64,
    after_character: u64,
    space: u64,
    after_all: u64,
}

const ON_SPEAKER: MorseTiming = MorseTiming {
    dot: 90,
    dash: 270,
    after_mark: 90,
    after_character: 1440,
    space: 1920,
    after_all: 1440,
};
const ON_LAMP: MorseTiming = MorseTiming {
    dot: 92,
    dash: 277,
    after_mark: 184,
    after_character: 184,
    space: 1924,
    after_all: 0,
};

/// Each time that `output` is on or off, and for how long. Bytes that have no code are skipped.
pub(crate) fn morse_signal(text: &[u8], output: MorseOutput) -> Vec<(bool, Duration)> {
    let timing = match output {
        MorseOutput::Speaker => ON_SPEAKER,
        MorseOutput::Lamp(_) => ON_LAMP,
    };
    let sent = match output {
        MorseOutput::Speaker => &text[..speaker_room(text)],
        MorseOutput::Lamp(_) => text,
    };

    let mut signal = Vec::new();
    let mut add = |code: &str, gap: u64| {
        for mark in code.chars() {
            let length = if mark == '.' { timing.dot } else { timing.dash };
            signal.push((true, Duration::from_millis(length)));
            signal.push((false, Duration::from_millis(timing.after_mark)));
        }
        signal.push((false, Duration::from_millis(gap)));
    };
    for &character in sent {
        if character == b' ' {
            add("", timing.space);
        } else if let Some(code) = morse_code(character) {
            add(code, timing.after_character);
        }
    }
    add("", timing.space);
    add(END_OF_WORK, timing.after_all);
    signal
}
