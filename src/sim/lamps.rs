//! A unit's status lights, with each firmware's quirks.

use std::time::Duration;

use crate::{
    content::lights::{Beat, flash_beat, strobe_beat},
    protocol::readerboard::{Board, Command, FlashTiming, Led, LightReport, SequenceReport},
};

#[derive(Clone, Debug, Default)]
struct Runner {
    /// The place of each step; `None` is a pause.
    steps: Vec<Option<usize>>,
    started: Duration,
    /// `S` puts out the lamp of the current step.
    dark_until: Duration,
    /// A 2023 Busylight's run flag keeps the value that it had when the sequence stopped.
    stale_flag: bool,
}

impl Runner {
    fn lamp(&self, beat: Beat, now: Duration) -> Option<usize> {
        *self.steps.get(beat.step).filter(|_| is_on(beat) && now >= self.dark_until)?
    }

    fn start(&mut self, steps: Vec<Option<usize>>, beat: Beat, now: Duration) {
        let stale_flag = if self.steps.is_empty() { self.stale_flag } else { is_on(beat) };
        *self = Self { steps, started: now, dark_until: Duration::ZERO, stale_flag };
    }
}

/// A lamp counts as lit from the start of its fade.
fn is_on(beat: Beat) -> bool {
    beat.level > 0.0 || beat.age.is_zero()
}

#[derive(Clone, Debug)]
pub(super) struct Lamps {
    board: Board,
    steady: Vec<usize>,
    flash: Runner,
    timing: Option<FlashTiming>,
    strobe: Runner,
}

impl Lamps {
    pub fn new(board: Board) -> Self {
        Self { board, steady: Vec::new(), flash: Runner::default(), timing: None, strobe: Runner::default() }
    }

    pub fn place(&self, led: Led) -> Option<usize> {
        led.position(self.board.spec().letters, self.board.spec().places)
    }

    fn beats(&self, now: Duration) -> (Beat, Beat) {
        (
            flash_beat(self.flash.steps.len(), self.timing, now.saturating_sub(self.flash.started)),
            strobe_beat(self.strobe.steps.len(), now.saturating_sub(self.strobe.started)),
        )
    }

    fn places(&self, leds: &[Led]) -> Vec<Option<usize>> {
        leds.iter().map(|&led| self.place(led)).collect()
    }

    /// Ignores commands that are not for the lights.
    pub fn apply(&mut self, command: &Command, now: Duration) {
        let (flash, strobe) = self.beats(now);
        let old_light = self.board == Board::Busylight2023;
        match command {
            Command::LightsOff => {
                self.steady.clear();
                self.flash.start(Vec::new(), flash, now);
                self.strobe.start(Vec::new(), strobe, now);
            }
            Command::Steady(led) => self.hold(&[*led], now),
            Command::SteadyMany(leds) => self.hold(leds, now),
            Command::Flash { timing, steps } => {
                let left_lit = self.flash.lamp(flash, now).filter(|_| old_light && steps.is_empty());
                self.steady = Vec::from_iter(left_lit);
                self.timing = timing.or(self.timing);
                self.flash.start(self.places(steps), flash, now);
            }
            Command::Strobe(steps) => {
                if self.board.is_2024() {
                    self.steady.clear();
                }
                self.strobe.start(self.places(steps), strobe, now);
            }
            _ => {}
        }
    }

    fn hold(&mut self, leds: &[Led], now: Duration) {
        let (flash, strobe) = self.beats(now);
        self.steady = self.places(leds).into_iter().flatten().collect();
        self.strobe.dark_until = now + strobe.changes_in;
        match self.board {
            Board::Busylight2023 => self.flash.dark_until = now + flash.changes_in,
            _ => self.flash.start(Vec::new(), flash, now),
        }
    }

    pub fn signal_error(&mut self, now: Duration) {
        let leds = |codes: &str| codes.chars().flat_map(Led::new).collect::<Vec<_>>();
        match self.board {
            Board::Busylight2023 => self.hold(&leds("0"), now),
            // The guide names no signal.
            Board::Sign2023 => {}
            _ => {
                self.hold(&leds("W"), now);
                self.strobe.start(self.places(&leds("rR")), self.beats(now).1, now);
            }
        }
    }

    pub fn report(&self, now: Duration) -> LightReport {
        let spec = self.board.spec();
        let letter = |place: usize| spec.letters.chars().nth(place).unwrap_or(char::from(b'0' + place as u8));
        let (flash, strobe) = self.beats(now);
        let blinking = [self.flash.lamp(flash, now), self.strobe.lamp(strobe, now)];
        let is_lit = |place| self.steady.contains(&place) || blinking.contains(&Some(place));
        let old_light = self.board == Board::Busylight2023;
        let sequence = |runner: &Runner, beat: Beat, timing| SequenceReport {
            timing,
            running: match (old_light, runner.steps.is_empty()) {
                (true, true) => runner.stale_flag,
                (true, false) => is_on(beat),
                (false, empty) => !empty,
            },
            position: beat.step as u8,
            steps: (runner.steps.iter().enumerate())
                .map(|(step, place)| match place {
                    None => '_',
                    Some(_) if old_light && step >= spec.places => '?',
                    Some(_) if old_light => letter(step),
                    Some(place) => letter(*place),
                })
                .collect(),
        };
        LightReport {
            lit: (0..spec.places).map(|place| if is_lit(place) { letter(place) } else { '_' }).collect(),
            flash: sequence(&self.flash, flash, self.timing),
            strobe: sequence(&self.strobe, strobe, None),
        }
    }
}
