//! A sequence of lamps that a unit runs by itself: its flasher, or its strober.

use std::time::Duration;

use crate::content::cycle::{self, CyclePosition};

/// How often a preview is drawn again during a fade.
const FADE_REDRAW: Duration = Duration::from_millis(30);

/// A lamp's brightness from 0 to 1, or `None` while it is switched off.
pub type LampLevel = Option<f32>;

/// The last time that a blinker set a lamp.
#[derive(Clone, Copy, Debug)]
pub struct LampChange {
    pub ago: Duration,
    pub level: LampLevel,
}

/// One lamp fades up, stays on, fades down and stays off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Blink {
    /// `None` is a pause.
    pub place: Option<usize>,
    pub up: Duration,
    pub on: Duration,
    pub down: Duration,
    pub off: Duration,
}

impl Blink {
    pub fn without_fades(place: Option<usize>, on: Duration, off: Duration) -> Self {
        Self {
            place,
            on,
            off,
            ..Self::default()
        }
    }

    fn lit_for(&self) -> Duration {
        self.up + self.on + self.down
    }

    fn length(&self) -> Duration {
        self.lit_for() + self.off
    }

    /// `age` is the time since the blink began.
    fn last_change(&self, age: Duration) -> LampChange {
        // A fade sets its lamp all the time.
        let fading = |level: f32| LampChange {
            ago: Duration::ZERO,
            level: Some(level),
        };
        if age < self.up {
            fading(age.div_duration_f32(self.up))
        } else if age < self.up + self.on {
            LampChange {
                ago: age - self.up,
                level: Some(1.0),
            }
        } else if age < self.lit_for() {
            fading((self.lit_for() - age).div_duration_f32(self.down))
        } else {
            LampChange {
                ago: age - self.lit_for(),
                level: None,
            }
        }
    }

    fn changes_in(&self, age: Duration) -> Duration {
        if age < self.up {
            FADE_REDRAW
        } else if age < self.up + self.on {
            self.up + self.on - age
        } else if age < self.lit_for() {
            FADE_REDRAW
        } else {
            self.length() - age
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Blinker {
    blinks: Vec<Blink>,
    since: Duration,
    /// How far into its cycle it was at `since`.
    head_start: Duration,
    /// A 2023 Busylight's run flag keeps the value that it had when the sequence stopped.
    stopped_lit: bool,
}

impl Blinker {
    pub fn blinks(&self) -> &[Blink] {
        &self.blinks
    }

    /// `None` while it is stopped.
    pub fn position(&self, now: Duration) -> Option<CyclePosition> {
        let elapsed = now.saturating_sub(self.since) + self.head_start;
        cycle::position(self.blinks.iter().map(Blink::length), elapsed)
    }

    pub fn is_lit(&self, now: Duration) -> bool {
        match self.position(now) {
            Some(at) => at.age < self.blinks[at.index].lit_for(),
            None => self.stopped_lit,
        }
    }

    pub fn changes_in(&self, now: Duration) -> Option<Duration> {
        let at = self.position(now)?;
        Some(self.blinks[at.index].changes_in(at.age))
    }

    /// Looks back through one cycle for the blink that last set the lamp at `place`.
    pub fn last_change(&self, place: usize, now: Duration) -> Option<LampChange> {
        let CyclePosition { mut index, mut age } = self.position(now)?;
        for _ in &self.blinks {
            if self.blinks[index].place == Some(place) {
                return Some(self.blinks[index].last_change(age));
            }
            index = index.checked_sub(1).unwrap_or(self.blinks.len() - 1);
            age += self.blinks[index].length();
        }
        None
    }

    /// Starts from the first blink, which sets its lamp in `levels` at once.
    pub fn start(&mut self, blinks: Vec<Blink>, levels: &mut [LampLevel], now: Duration) {
        self.stop(now);
        if let Some(first) = blinks.first()
            && let Some(place) = first.place
        {
            levels[place] = first.last_change(Duration::ZERO).level;
        }
        self.blinks = blinks;
    }

    pub fn stop(&mut self, now: Duration) {
        *self = Self {
            blinks: Vec::new(),
            since: now,
            head_start: Duration::ZERO,
            stopped_lit: self.is_lit(now),
        };
    }

    /// Gives the same blinks other lengths, and goes on from the same share of the current one.
    pub fn retime(&mut self, blinks: Vec<Blink>, now: Duration) {
        let Some(at) = self.position(now) else {
            return;
        };
        let share_done = at.age.div_duration_f64(self.blinks[at.index].length());
        let earlier: Duration = blinks[..at.index].iter().map(Blink::length).sum();
        *self = Self {
            head_start: earlier + blinks[at.index].length().mul_f64(share_done),
            blinks,
            since: now,
            stopped_lit: false,
        };
    }
}
