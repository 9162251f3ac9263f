//! A unit's speaker, and what it has played.

use std::{collections::VecDeque, time::Duration};

use crate::protocol::readerboard::{MorseOutput, morse_signal};

/// A note is kept in one byte: its letter, from 1, in bits 0 to 2, its octave in bits 3 to 5, and these codes.
pub(super) mod note_code {
    pub const REST: u8 = 0;
    pub const SHARP: u8 = 0x40;
    pub const FLAT: u8 = 0x80;
    pub const B0: u8 = SHARP | FLAT | 2;
}

/// How many tunes [`SimSpeaker::changes`] can look back over.
const REMEMBERED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpeakerSound {
    Off,
    /// The one sound of a board without tones.
    Buzz,
    Hertz(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SoundChange {
    pub at: Duration,
    pub sound: SpeakerSound,
}

#[derive(Clone, Copy, Debug)]
struct PlayedNote {
    sound: SpeakerSound,
    length: Duration,
}

#[derive(Debug)]
struct PlayedTune {
    start: Duration,
    notes: Vec<PlayedNote>,
    looping: bool,
}

impl PlayedTune {
    fn changes(&self) -> impl Iterator<Item = SoundChange> {
        let count = if self.looping {
            usize::MAX
        } else {
            self.notes.len()
        };
        let silence = PlayedNote {
            sound: SpeakerSound::Off,
            length: Duration::ZERO,
        };
        let notes = self.notes.iter().copied().cycle().take(count);
        let mut at = self.start;
        notes.chain([silence]).map(move |note| {
            let change = SoundChange {
                at,
                sound: note.sound,
            };
            at += note.length;
            change
        })
    }
}

#[derive(Debug, Default)]
pub struct SimSpeaker {
    tunes: VecDeque<PlayedTune>,
    /// Whether the last tune looped. Morse has no such flag of its own, and uses this one.
    looping: bool,
}

impl SimSpeaker {
    /// The sound at `from`, then each change up to `to`.
    pub fn changes(&self, from: Duration, to: Duration) -> Vec<SoundChange> {
        let mut changes = vec![SoundChange {
            at: from,
            sound: SpeakerSound::Off,
        }];
        for (index, tune) in self.tunes.iter().enumerate() {
            let replaced_at = self
                .tunes
                .get(index + 1)
                .map_or(Duration::MAX, |next| next.start);
            for SoundChange { at, sound } in tune
                .changes()
                .take_while(|change| change.at <= to && change.at < replaced_at)
            {
                let at = at.max(from);
                changes.pop_if(|last| last.at == at);
                if changes.last().is_none_or(|last| last.sound != sound) {
                    changes.push(SoundChange { at, sound });
                }
            }
        }
        changes
    }

    pub fn sound_at(&self, now: Duration) -> SpeakerSound {
        self.changes(now, now)[0].sound
    }

    /// `notes` are pairs of a code and a length in hundredths of a second.
    pub(super) fn play(&mut self, notes: &[u8], looping: bool, has_tones: bool, now: Duration) {
        self.looping = looping && notes.len() >= 2;
        let note = |pair: &[u8]| PlayedNote {
            sound: sound(pair[0], pair[1], has_tones),
            length: Duration::from_millis(10) * pair[1].into(),
        };
        let notes = notes
            .chunks_exact(2)
            .map(note)
            .filter(|note| !note.length.is_zero())
            .collect();
        if self.tunes.len() == REMEMBERED {
            self.tunes.pop_front();
        }
        self.tunes.push_back(PlayedTune {
            start: now,
            notes,
            looping: self.looping,
        });
    }

    pub(super) fn play_morse(&mut self, text: &[u8], has_tones: bool, now: Duration) {
        let mut notes: Vec<u8> = Vec::new();
        for (on, length) in morse_signal(text, MorseOutput::Speaker) {
            let hundredths = (length.as_millis() / 10) as u8;
            notes.extend([u8::from(on), hundredths]);
        }
        self.play(&notes, self.looping, has_tones, now);
    }

    pub(super) fn stop(&mut self, now: Duration) {
        self.play(&[], false, false, now);
    }
}

/// A board with tones takes the note's letter from the low bits of its length, and plays it in the first octave.
fn sound(code: u8, hundredths: u8, has_tones: bool) -> SpeakerSound {
    const NATURAL: [u16; 8] = [0, 55, 62, 33, 37, 41, 44, 49];
    const SHARP: [u16; 8] = [0, 58, 0, 35, 39, 0, 46, 52];
    const FLAT: [u16; 8] = [0, 52, 58, 0, 35, 39, 0, 46];
    let letter = usize::from(hundredths & 7);
    let hertz = match (code, code & (note_code::SHARP | note_code::FLAT)) {
        (note_code::REST, _) => 0,
        _ if !has_tones => return SpeakerSound::Buzz,
        (note_code::B0, _) => 31,
        (_, note_code::SHARP) => SHARP[letter],
        (_, note_code::FLAT) => FLAT[letter],
        _ => NATURAL[letter],
    };
    if hertz == 0 {
        SpeakerSound::Off
    } else {
        SpeakerSound::Hertz(hertz)
    }
}
