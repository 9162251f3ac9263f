//! The one model of a unit's status lamps: what each shows after a command, and as time passes.
//!
//! The flasher, the strober and the steady commands all switch the same lamps, and the last to do so wins.

use std::time::Duration;

use super::blinker::{Blink, Blinker, LampLevel};
use crate::protocol::readerboard::{
    Board, Command, FlashTiming, Led, LightReport, SequenceReport, Tenths,
};

pub const FLASH_STEP: Duration = Duration::from_millis(200);
const STROBE_ON: Duration = Duration::from_millis(50);
const STROBE_OFF: Duration = Duration::from_secs(2);
/// A fade has this many levels, even one of no length. The firmware's main loop sets at most one level a round.
const FADE_LEVELS: u32 = 255;
// How long one round of the firmware's main loop takes.
const ROUND_OF_A_LIGHT: Duration = Duration::from_micros(49);
const ROUND_OF_A_DARK_SIGN: Duration = Duration::from_micros(76);
const ROUND_OF_A_LIT_SIGN: Duration = Duration::from_micros(1100);
const DIMMABLE_ON_A_BUSYLIGHT: [usize; 3] = [2, 4, 6];

#[derive(Clone, Debug)]
pub struct Lamps {
    board: Board,
    letters: String,
    matrix_is_lit: bool,
    /// Each lamp as the last command left it.
    held: Vec<LampLevel>,
    held_at: Duration,
    flash: Blinker,
    timing: Option<FlashTiming>,
    strobe: Blinker,
    shows_error: bool,
}

impl Lamps {
    pub fn new(board: Board, letters: &str) -> Self {
        Self {
            board,
            letters: letters.into(),
            matrix_is_lit: false,
            held: vec![None; board.spec().places],
            held_at: Duration::ZERO,
            flash: Blinker::default(),
            timing: None,
            strobe: Blinker::default(),
            shows_error: false,
        }
    }

    pub fn place(&self, led: Led) -> Option<usize> {
        led.position(&self.letters, self.held.len())
    }

    /// A 2024 Busylight can dim only three of its lamps.
    pub fn can_dim(&self, place: usize) -> bool {
        match self.board {
            Board::Rgb2024 | Board::Mono2024 => true,
            Board::Busylight2024 => DIMMABLE_ON_A_BUSYLIGHT.contains(&place),
            Board::Sign2023 | Board::Busylight2023 => false,
        }
    }

    /// Whether the flasher is apart from the steady lamps, so that starting one does not end the other.
    fn has_separate_flasher(&self) -> bool {
        match self.board {
            Board::Busylight2023 => true,
            Board::Sign2023 | Board::Rgb2024 | Board::Mono2024 | Board::Busylight2024 => false,
        }
    }

    /// A lit matrix slows the main loop, and so a flash with its own timing.
    pub fn set_matrix_lit(&mut self, is_lit: bool, now: Duration) {
        if self.matrix_is_lit == is_lit {
            return;
        }
        self.matrix_is_lit = is_lit;
        if self.timing.is_none() || self.flash.position(now).is_none() {
            return;
        }
        self.hold_levels(now);
        let places: Vec<_> = self.flash.blinks().iter().map(|it| it.place).collect();
        self.flash.retime(self.flash_blinks(&places), now);
    }

    fn main_loop_round(&self) -> Duration {
        if !self.board.is_sign() {
            ROUND_OF_A_LIGHT
        } else if self.matrix_is_lit {
            ROUND_OF_A_LIT_SIGN
        } else {
            ROUND_OF_A_DARK_SIGN
        }
    }

    fn flash_blinks(&self, places: &[Option<usize>]) -> Vec<Blink> {
        // With no timing, a lone lamp blinks, and several follow each other with no gap.
        let usual_gap = if places.len() == 1 {
            FLASH_STEP
        } else {
            Duration::ZERO
        };
        let blink = |&place: &Option<usize>| match self.timing {
            Some(timing) => self.timed_blink(place, timing),
            None => Blink::without_fades(place, FLASH_STEP, usual_gap),
        };
        places.iter().map(blink).collect()
    }

    fn timed_blink(&self, place: Option<usize>, timing: FlashTiming) -> Blink {
        let FlashTiming { up, on, down, off } = timing;
        let millis = |tenths: Tenths| u64::from(tenths.get()) * 100;
        let wait = |millis: u64| Duration::from_millis(millis).max(self.main_loop_round());
        if !place.is_some_and(|place| self.can_dim(place)) {
            let lit = wait(millis(up) + millis(on));
            let dark = wait(millis(down) + millis(off));
            return Blink::without_fades(place, lit, dark);
        }
        // The time for one level is rounded down to whole milliseconds.
        let fade = |tenths: Tenths| wait(millis(tenths) / u64::from(FADE_LEVELS)) * FADE_LEVELS;
        Blink {
            place,
            up: fade(up),
            on: wait(millis(on)),
            down: fade(down),
            off: wait(millis(off)),
        }
    }

    /// The level from whichever set the lamp last: a command, the strober or the flasher.
    fn level(&self, place: usize, now: Duration) -> LampLevel {
        let mut level = self.held[place];
        let mut set_ago = now.saturating_sub(self.held_at);
        for blinker in [&self.strobe, &self.flash] {
            if let Some(change) = blinker.last_change(place, now)
                && change.ago < set_ago
            {
                level = change.level;
                set_ago = change.ago;
            }
        }
        level
    }

    /// Each place's brightness, from 0 to 1.
    pub fn levels(&self, now: Duration) -> Vec<f32> {
        (0..self.held.len())
            .map(|place| self.level(place, now).unwrap_or(0.0))
            .collect()
    }

    /// How long the levels hold; `None` if for good.
    pub fn changes_in(&self, now: Duration) -> Option<Duration> {
        [&self.flash, &self.strobe]
            .into_iter()
            .filter_map(|blinker| blinker.changes_in(now))
            .min()
    }

    /// Keeps what the blinkers have set so far, before one of them is changed.
    fn hold_levels(&mut self, now: Duration) {
        self.held = (0..self.held.len())
            .map(|place| self.level(place, now))
            .collect();
        self.held_at = now;
    }

    /// Ignores commands that are not for the lights.
    pub fn apply(&mut self, command: &Command, now: Duration) {
        match command {
            Command::LightsOff => {
                self.light_only(&[], now);
                self.flash.stop(now);
                self.strobe.stop(now);
                self.shows_error = false;
            }
            Command::Steady(led) => self.light_only(&[*led], now),
            Command::SteadyMany(leds) => self.light_only(leds, now),
            Command::Flash { timing, steps } => {
                self.hold_levels(now);
                if !self.has_separate_flasher() {
                    self.held.fill(None);
                }
                self.timing = *timing;
                let places: Vec<_> = steps.iter().map(|&led| self.place(led)).collect();
                let blinks = self.flash_blinks(&places);
                self.flash.start(blinks, &mut self.held, now);
            }
            Command::Strobe(steps) => {
                self.hold_levels(now);
                if self.board.is_2024() {
                    self.held.fill(None);
                    self.shows_error = false;
                }
                self.start_strobe(steps, now);
            }
            _ => {}
        }
    }

    /// Switches every lamp off, and leaves the flasher and the strober running.
    pub fn put_out(&mut self, now: Duration) {
        self.held.fill(None);
        self.held_at = now;
    }

    fn start_strobe(&mut self, leds: &[Led], now: Duration) {
        let blink = |&led: &Led| Blink::without_fades(self.place(led), STROBE_ON, STROBE_OFF);
        let blinks = leds.iter().map(blink).collect();
        self.strobe.start(blinks, &mut self.held, now);
    }

    fn light_only(&mut self, leds: &[Led], now: Duration) {
        let is_named = |place| leds.iter().any(|&led| self.place(led) == Some(place));
        self.held = (0..self.held.len())
            .map(|place| is_named(place).then_some(1.0))
            .collect();
        self.held_at = now;
        if self.has_separate_flasher() {
            self.shows_error = false;
        } else {
            self.flash.stop(now);
        }
    }

    /// The first lamp on a 2023 Busylight; from 2024, the last lamp with the fourth and fifth strobing.
    pub fn signal_error(&mut self, now: Duration) {
        match self.board {
            // The guide names no signal.
            Board::Sign2023 => return,
            Board::Busylight2023 => {
                self.hold_levels(now);
                self.held[0] = Some(1.0);
            }
            Board::Rgb2024 | Board::Mono2024 | Board::Busylight2024 => {
                self.light_only(&[Led::at(self.held.len() - 1)], now);
                self.start_strobe(&[Led::at(3), Led::at(4)], now);
            }
        }
        self.shows_error = true;
    }

    /// Whether no command has yet replaced the whole error signal.
    pub fn shows_error(&self) -> bool {
        self.shows_error
    }

    /// The lit places as `?` writes them.
    pub fn letters_of(&self, is_lit: impl Fn(usize) -> bool) -> String {
        (0..self.held.len())
            .map(|place| {
                if is_lit(place) {
                    self.letter(place)
                } else {
                    '_'
                }
            })
            .collect()
    }

    fn letter(&self, place: usize) -> char {
        self.letters
            .chars()
            .nth(place)
            .unwrap_or(Led::at(place).code().into())
    }

    /// What `?` answers. A lamp counts as lit from the start of its fade.
    pub fn report(&self, now: Duration) -> LightReport {
        LightReport {
            lit: self.letters_of(|place| self.level(place, now).is_some()),
            flash: self.report_sequence(&self.flash, self.timing, now),
            strobe: self.report_sequence(&self.strobe, None, now),
        }
    }

    fn report_sequence(
        &self,
        blinker: &Blinker,
        timing: Option<FlashTiming>,
        now: Duration,
    ) -> SequenceReport {
        let blinks = blinker.blinks();
        let is_lit = blinker.is_lit(now);
        let running = match self.board {
            Board::Busylight2023 => is_lit,
            Board::Sign2023 | Board::Rgb2024 | Board::Mono2024 | Board::Busylight2024 => {
                !blinks.is_empty()
            }
        };
        let position = match blinker.position(now) {
            // A timed flash moves on as its lamp goes out.
            Some(at) if timing.is_some() && !is_lit => (at.index + 1) % blinks.len(),
            Some(at) => at.index,
            None => 0,
        };
        let letters = blinks.iter().enumerate();
        SequenceReport {
            timing,
            running,
            position: position as u8,
            steps: letters
                .map(|(index, blink)| self.reported_letter(index, blink))
                .collect(),
        }
    }

    /// `index` is the blink's position in its sequence.
    fn reported_letter(&self, index: usize, blink: &Blink) -> char {
        let Some(place) = blink.place else {
            return '_';
        };
        match self.board {
            // Its firmware looks up the letter by the index and not by the place, as far as it has letters.
            Board::Busylight2023 if index >= self.held.len() => '?',
            Board::Busylight2023 if index < self.letters.len() => self.letter(index),
            Board::Busylight2023 => Led::at(place).code().into(),
            Board::Sign2023 | Board::Rgb2024 | Board::Mono2024 | Board::Busylight2024 => {
                self.letter(place)
            }
        }
    }
}
