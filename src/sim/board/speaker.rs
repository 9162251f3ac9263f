//! A unit's speaker, and what it has played.

use std::{collections::VecDeque, time::Duration};

use crate::protocol::readerboard::{MorseOutput, morse_signal};

/// How a note is kept: its letter from 1, its octave above that, and these.
pub(super) mod note_code {
    pub const REST: u8 = 0;
    pub const SHARP: u8 = 0x40;
    pub const FLAT: u8 = 0x80;
    pub const B0: u8 = SHARP | FLAT | 2;
}

const REMEMBERED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sound {
    Off,
    /// The one sound of a board without tones.
    Buzz,
    Hertz(u16),
}

#[derive(Debug)]
struct Tune {
    start: Duration,
    notes: Vec<(Sound, Duration)>,
    looping: bool,
}

impl Tune {
    fn changes(&self) -> impl Iterator<Item = (Duration, Sound)> {
        let count = if self.looping {
            usize::MAX
        } else {
            self.notes.len()
        };
        let notes = self
            .notes
            .iter()
            .copied()
            .cycle()
            .take(count)
            .chain([(Sound::Off, Duration::ZERO)]);
        notes.scan(self.start, |at, (sound, length)| {
            Some((std::mem::replace(at, *at + length), sound))
        })
    }
}

#[derive(Debug, Default)]
pub struct SimSpeaker {
    tunes: VecDeque<Tune>,
    /// Morse has no flag of its own, and takes that of the last tune.
    looping: bool,
}

impl SimSpeaker {
    /// The sound at `from`, then each change up to `to`. It reaches back 64 tunes.
    pub fn changes(&self, from: Duration, to: Duration) -> Vec<(Duration, Sound)> {
        let mut changes = vec![(from, Sound::Off)];
        for (index, tune) in self.tunes.iter().enumerate() {
            let replaced_at = self
                .tunes
                .get(index + 1)
                .map_or(Duration::MAX, |next| next.start);
            for (at, sound) in tune
                .changes()
                .take_while(|(at, _)| *at <= to && *at < replaced_at)
            {
                let at = at.max(from);
                changes.pop_if(|last| last.0 == at);
                if changes.last().is_none_or(|last| last.1 != sound) {
                    changes.push((at, sound));
                }
            }
        }
        changes
    }

    pub fn sound_at(&self, now: Duration) -> Sound {
        self.changes(now, now)[0].1
    }

    /// `notes` are pairs of a code and a length in hundredths of a second.
    pub(super) fn play(&mut self, notes: &[u8], looping: bool, has_tones: bool, now: Duration) {
        self.looping = looping && notes.len() >= 2;
        let note = |pair: &[u8]| {
            (
                sound(pair[0], pair[1], has_tones),
                Duration::from_millis(10) * pair[1].into(),
            )
        };
        let notes = notes
            .chunks_exact(2)
            .map(note)
            .filter(|(_, length)| !length.is_zero())
            .collect();
        if self.tunes.len() == REMEMBERED {
            self.tunes.pop_front();
        }
        self.tunes.push_back(Tune {
            start: now,
            notes,
            looping: self.looping,
        });
    }

    pub(super) fn play_morse(&mut self, text: &[u8], has_tones: bool, now: Duration) {
        let note = |(on, length): (bool, Duration)| [u8::from(on), (length.as_millis() / 10) as u8];
        let notes: Vec<u8> = morse_signal(text, MorseOutput::Speaker)
            .into_iter()
            .flat_map(note)
            .collect();
        self.play(&notes, self.looping, has_tones, now);
    }

    pub(super) fn stop(&mut self, now: Duration) {
        self.play(&[], false, false, now);
    }
}

/// A board with tones takes the note's letter from the low bits of its length, and plays it in the first octave.
fn sound(code: u8, hundredths: u8, has_tones: bool) -> Sound {
    const NATURAL: [u16; 8] = [0, 55, 62, 33, 37, 41, 44, 49];
    const SHARP: [u16; 8] = [0, 58, 0, 35, 39, 0, 46, 52];
    const FLAT: [u16; 8] = [0, 52, 58, 0, 35, 39, 0, 46];
    let letter = usize::from(hundredths & 7);
    let hertz = match (code, code & (note_code::SHARP | note_code::FLAT)) {
        (note_code::REST, _) => 0,
        _ if !has_tones => return Sound::Buzz,
        (note_code::B0, _) => 31,
        (_, note_code::SHARP) => SHARP[letter],
        (_, note_code::FLAT) => FLAT[letter],
        _ => NATURAL[letter],
    };
    if hertz == 0 {
        Sound::Off
    } else {
        Sound::Hertz(hertz)
    }
}
