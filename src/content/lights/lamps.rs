//! The one model of a unit's status lamps: what each shows after a command, and as time passes.
//!
//! The flasher, the strober and the steady commands all switch the same lamps, and the last to do so wins.

use std::time::Duration;

use crate::{
    content::cycle,
    protocol::readerboard::{
        Board, Command, FlashTiming, Led, LightReport, SequenceReport, Tenths,
    },
};

pub const FLASH_STEP: Duration = Duration::from_millis(200);
const STROBE_ON: Duration = Duration::from_millis(50);
const STROBE_OFF: Duration = Duration::from_secs(2);
const FADE_REDRAW: Duration = Duration::from_millis(30);
/// A fade has this many levels, even one of no length, and the firmware's main loop sets at most one a round.
const FADE_LEVELS: u32 = 255;
const ROUND_OF_A_LIGHT: Duration = Duration::from_micros(49);
const ROUND_OF_A_DARK_SIGN: Duration = Duration::from_micros(76);
const ROUND_OF_A_LIT_SIGN: Duration = Duration::from_micros(1100);

/// A lamp's brightness from 0 to 1 while it is switched on.
type Level = Option<f32>;

#[derive(Clone, Copy, Debug, Default)]
struct Step {
    /// `None` is a pause.
    place: Option<usize>,
    up: Duration,
    on: Duration,
    down: Duration,
    off: Duration,
}

impl Step {
    fn lit_for(&self) -> Duration {
        self.up + self.on + self.down
    }

    fn length(&self) -> Duration {
        self.lit_for() + self.off
    }

    /// `age` into the step: how long ago it last set its lamp, and to what.
    fn last_set(&self, age: Duration) -> (Duration, Level) {
        match age {
            _ if age < self.up => (Duration::ZERO, Some(age.div_duration_f32(self.up))),
            _ if age < self.up + self.on => (age - self.up, Some(1.0)),
            _ if age < self.lit_for() => (
                Duration::ZERO,
                Some((self.lit_for() - age).div_duration_f32(self.down)),
            ),
            _ => (age - self.lit_for(), None),
        }
    }

    fn changes_in(&self, age: Duration) -> Duration {
        match age {
            _ if age < self.up => FADE_REDRAW,
            _ if age < self.up + self.on => self.up + self.on - age,
            _ if age < self.lit_for() => FADE_REDRAW,
            _ => self.length() - age,
        }
    }
}

/// The flasher or the strober.
#[derive(Clone, Debug, Default)]
struct Blinker {
    steps: Vec<Step>,
    since: Duration,
    /// How far into its cycle it was at `since`.
    head_start: Duration,
    /// A 2023 Busylight's run flag keeps the value that it had when the sequence stopped.
    stopped_lit: bool,
}

impl Blinker {
    /// The current step, and how long it has run.
    fn position(&self, now: Duration) -> Option<(usize, Duration)> {
        cycle::position(
            self.steps.iter().map(Step::length),
            now.saturating_sub(self.since) + self.head_start,
        )
    }

    fn is_lit(&self, now: Duration) -> bool {
        self.position(now).map_or(self.stopped_lit, |(index, age)| {
            age < self.steps[index].lit_for()
        })
    }

    fn last_set(&self, place: usize, now: Duration) -> Option<(Duration, Level)> {
        let (mut index, mut age) = self.position(now)?;
        for _ in &self.steps {
            if self.steps[index].place == Some(place) {
                return Some(self.steps[index].last_set(age));
            }
            index = index.checked_sub(1).unwrap_or(self.steps.len() - 1);
            age += self.steps[index].length();
        }
        None
    }

    /// With no steps, this stops it.
    fn start(&mut self, steps: Vec<Step>, held: &mut [Level], now: Duration) {
        if let Some(
            first @ Step {
                place: Some(place), ..
            },
        ) = steps.first()
        {
            held[*place] = first.last_set(Duration::ZERO).1;
        }
        *self = Self {
            steps,
            since: now,
            head_start: Duration::ZERO,
            stopped_lit: self.is_lit(now),
        };
    }
}

#[derive(Clone, Debug)]
pub struct Lamps {
    board: Board,
    letters: String,
    matrix_is_lit: bool,
    /// Each lamp as the last command left it.
    held: Vec<Level>,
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
        self.board.is_2024() && (self.board.is_sign() || [2, 4, 6].contains(&place))
    }

    /// A lit matrix slows the main loop, and so a flash with its own timing.
    pub fn set_matrix_lit(&mut self, is_lit: bool, now: Duration) {
        if std::mem::replace(&mut self.matrix_is_lit, is_lit) == is_lit || self.timing.is_none() {
            return;
        }
        if let Some((index, age)) = self.flash.position(now) {
            self.hold_levels(now);
            let done = age.div_duration_f64(self.flash.steps[index].length());
            let steps = self.flash_steps(self.flash.steps.iter().map(|step| step.place).collect());
            let head_start = steps[..index].iter().map(Step::length).sum::<Duration>()
                + steps[index].length().mul_f64(done);
            self.flash = Blinker {
                steps,
                since: now,
                head_start,
                stopped_lit: false,
            };
        }
    }

    fn flash_steps(&self, places: Vec<Option<usize>>) -> Vec<Step> {
        let round = match (self.board.is_sign(), self.matrix_is_lit) {
            (false, _) => ROUND_OF_A_LIGHT,
            (true, false) => ROUND_OF_A_DARK_SIGN,
            (true, true) => ROUND_OF_A_LIT_SIGN,
        };
        let millis = |tenths: Tenths| u64::from(tenths.get()) * 100;
        let wait = |millis: u64| Duration::from_millis(millis).max(round);
        // The time for one level is rounded down to whole milliseconds.
        let fade = |tenths: Tenths| wait(millis(tenths) / u64::from(FADE_LEVELS)) * FADE_LEVELS;
        let step = |place: Option<usize>| match self.timing {
            // A lone light blinks, and several follow each other with no gap.
            None if places.len() == 1 => Step {
                place,
                on: FLASH_STEP,
                off: FLASH_STEP,
                ..Step::default()
            },
            None => Step {
                place,
                on: FLASH_STEP,
                ..Step::default()
            },
            Some(FlashTiming { up, on, down, off })
                if place.is_some_and(|place| self.can_dim(place)) =>
            {
                Step {
                    place,
                    up: fade(up),
                    on: wait(millis(on)),
                    down: fade(down),
                    off: wait(millis(off)),
                }
            }
            Some(FlashTiming { up, on, down, off }) => {
                let (on, off) = (
                    wait(millis(up) + millis(on)),
                    wait(millis(down) + millis(off)),
                );
                Step {
                    place,
                    on,
                    off,
                    ..Step::default()
                }
            }
        };
        places.iter().copied().map(step).collect()
    }

    fn level(&self, place: usize, now: Duration) -> Level {
        let since_held = now.saturating_sub(self.held_at);
        let settings = [&self.strobe, &self.flash]
            .into_iter()
            .filter_map(|blinker| blinker.last_set(place, now));
        settings
            .filter(|(ago, _)| *ago < since_held)
            .min_by_key(|(ago, _)| *ago)
            .map_or(self.held[place], |set| set.1)
    }

    /// Each place's brightness, from 0 to 1.
    pub fn levels(&self, now: Duration) -> Vec<f32> {
        (0..self.held.len())
            .map(|place| self.level(place, now).unwrap_or(0.0))
            .collect()
    }

    /// How long the levels hold; `None` if for good.
    pub fn changes_in(&self, now: Duration) -> Option<Duration> {
        let next = |blinker: &Blinker| {
            blinker
                .position(now)
                .map(|(index, age)| blinker.steps[index].changes_in(age))
        };
        [&self.flash, &self.strobe]
            .into_iter()
            .filter_map(next)
            .min()
    }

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
                self.flash.start(Vec::new(), &mut self.held, now);
                self.start_strobe(&[], now);
                self.shows_error = false;
            }
            Command::Steady(led) => self.light_only(&[*led], now),
            Command::SteadyMany(leds) => self.light_only(leds, now),
            Command::Flash { timing, steps } => {
                self.hold_levels(now);
                if self.board != Board::Busylight2023 {
                    self.held.fill(None);
                }
                self.timing = *timing;
                let steps = self.flash_steps(steps.iter().map(|&led| self.place(led)).collect());
                self.flash.start(steps, &mut self.held, now);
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
        let step = |&led: &Led| Step {
            place: self.place(led),
            on: STROBE_ON,
            off: STROBE_OFF,
            ..Step::default()
        };
        let steps = leds.iter().map(step).collect();
        self.strobe.start(steps, &mut self.held, now);
    }

    fn light_only(&mut self, leds: &[Led], now: Duration) {
        let is_named = |place| leds.iter().any(|&led| self.place(led) == Some(place));
        self.held = (0..self.held.len())
            .map(|place| is_named(place).then_some(1.0))
            .collect();
        self.held_at = now;
        // A 2023 Busylight goes on flashing.
        if self.board == Board::Busylight2023 {
            self.shows_error = false;
        } else {
            self.flash.start(Vec::new(), &mut self.held, now);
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
            _ => {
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
        let old_light = self.board == Board::Busylight2023;
        let code = |(index, step): (usize, &Step)| match step.place {
            None => '_',
            // A 2023 Busylight names the lamp at the step's number, as far as it has letters.
            Some(_) if old_light && index >= self.held.len() => '?',
            Some(_) if old_light && index < self.letters.len() => self.letter(index),
            Some(place) if old_light => Led::at(place).code().into(),
            Some(place) => self.letter(place),
        };
        let sequence = |blinker: &Blinker, timing: Option<FlashTiming>| {
            // A timed flash moves on as its lamp goes out.
            let ahead = usize::from(timing.is_some() && !blinker.is_lit(now));
            SequenceReport {
                timing,
                running: if old_light {
                    blinker.is_lit(now)
                } else {
                    !blinker.steps.is_empty()
                },
                position: blinker
                    .position(now)
                    .map_or(0, |(index, _)| (index + ahead) % blinker.steps.len())
                    as u8,
                steps: blinker.steps.iter().enumerate().map(code).collect(),
            }
        };
        LightReport {
            lit: self.letters_of(|place| self.level(place, now).is_some()),
            flash: sequence(&self.flash, self.timing),
            strobe: sequence(&self.strobe, None),
        }
    }
}
