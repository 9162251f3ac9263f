//! What the status lights do.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{
    problem::{Problem, Result},
    protocol::readerboard::{Board, Command, FlashTiming, Led, LightReport, Sequence, Tenths},
};

pub const FLASH_STEP: Duration = Duration::from_millis(200);
pub const STROBE_ON: Duration = Duration::from_millis(50);
pub const STROBE_STEP: Duration = Duration::from_millis(2050);
const FADE_REDRAW: Duration = Duration::from_millis(30);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    /// All the steps at once.
    #[default]
    Steady,
    /// One step after another.
    Flash,
}

/// The whole state of a unit's lights. The default is all off.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lights {
    pub mode: Mode,
    pub steps: Sequence,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timing: Option<FlashTiming>,
    pub strobe: Sequence,
}

/// Where a sequence stands at some moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beat {
    pub step: usize,
    /// From 0 to 1.
    pub level: f32,
    /// How long the step has run.
    pub age: Duration,
    pub changes_in: Duration,
}

fn beat(steps: usize, [up, on, down, off]: [Duration; 4], elapsed: Duration) -> Beat {
    let length = (up + on + down + off).max(STROBE_ON);
    let age = Duration::from_nanos((elapsed.as_nanos() % length.as_nanos()) as u64);
    let (level, changes_in) = match age {
        _ if age < up => (age.div_duration_f32(up), FADE_REDRAW),
        _ if age < up + on => (1.0, up + on - age),
        _ if age < up + on + down => (1.0 - (age - up - on).div_duration_f32(down), FADE_REDRAW),
        _ => (0.0, length - age),
    };
    Beat { step: (elapsed.as_nanos() / length.as_nanos()) as usize % steps.max(1), level, age, changes_in }
}

/// The firmware's own timing: a lone light blinks, and several follow each other with no gap.
pub fn usual_timing(steps: usize) -> FlashTiming {
    let (zero, step) = (Tenths::default(), Tenths::clamped((FLASH_STEP.as_millis() / 100) as usize));
    FlashTiming { up: zero, on: step, down: zero, off: if steps == 1 { step } else { zero } }
}

pub fn flash_beat(steps: usize, timing: Option<FlashTiming>, elapsed: Duration) -> Beat {
    let FlashTiming { up, on, down, off } = timing.unwrap_or(usual_timing(steps));
    beat(steps, [up, on, down, off].map(|tenths| Duration::from_millis(100) * tenths.get().into()), elapsed)
}

pub fn strobe_beat(steps: usize, elapsed: Duration) -> Beat {
    beat(steps, [Duration::ZERO, STROBE_ON, Duration::ZERO, STROBE_STEP - STROBE_ON], elapsed)
}

impl Lights {
    pub fn new(mode: Mode, steps: &str, strobe: &str) -> Result<Self> {
        Ok(Self { mode, steps: steps.parse()?, timing: None, strobe: strobe.parse()? })
    }

    fn flashes(&self) -> bool {
        self.mode == Mode::Flash && !self.steps.is_empty()
    }

    /// The same state in one unit's own letters. A missing second red falls back to the first, and so on.
    pub fn fitted(&self, board: Board, letters: &str) -> Result<Self> {
        let fit = |led: &Led| {
            let code = char::from(led.code());
            let forms = [code, code.to_ascii_uppercase(), code.to_ascii_lowercase()].map(Led::new);
            let exists = |form: &Led| *form == Led::PAUSE || form.position(letters, board.spec().places).is_some();
            forms.into_iter().flatten().find(exists).ok_or_else(|| {
                Problem::new(
                    format!("This unit has no light “{code}”."),
                    format!("Its lights are {letters}. If it was built with others, change its light letters."),
                )
            })
        };
        let fit_all =
            |steps: &Sequence| Ok::<_, Problem>(Sequence::new(steps.iter().map(fit).collect::<Result<_>>()?)?);
        Ok(Self {
            mode: self.mode,
            steps: fit_all(&self.steps)?,
            timing: self.timing.filter(|_| board.is_2024() && self.flashes()),
            strobe: fit_all(&self.strobe)?,
        })
    }

    /// Commands that give this state whatever was showing. `X` comes first because a 2023 Busylight keeps
    /// flashing under `S`, and the strobe next because it turns a 2024 unit's steady lights off.
    ///
    /// `timing_lingers` says that the unit still holds a fade timing, which is then overridden.
    pub fn commands(&self, timing_lingers: bool) -> Vec<Command> {
        let mut commands = vec![Command::LightsOff];
        commands.extend((!self.strobe.is_empty()).then(|| Command::Strobe(self.strobe.clone())));
        let timing = self.timing.or(timing_lingers.then(|| usual_timing(self.steps.len())));
        commands.extend(match (self.mode, &self.steps[..]) {
            (_, []) => None,
            (Mode::Steady, [led]) => Some(Command::Steady(*led)),
            (Mode::Steady, _) => Some(Command::SteadyMany(self.steps.clone())),
            (Mode::Flash, _) => Some(Command::Flash { timing, steps: self.steps.clone() }),
        });
        commands
    }

    /// Each place's brightness after `elapsed`, and how long that holds.
    pub fn levels(&self, letters: &str, places: usize, elapsed: Duration) -> (Vec<f32>, Option<Duration>) {
        let mut levels = vec![0.0f32; places];
        let mut light = |led: Led, level: f32| {
            if let Some(place) = led.position(letters, places) {
                levels[place] = levels[place].max(level);
            }
        };
        let flash = self.flashes().then(|| (&self.steps, flash_beat(self.steps.len(), self.timing, elapsed)));
        let strobe = (!self.strobe.is_empty()).then(|| (&self.strobe, strobe_beat(self.strobe.len(), elapsed)));
        if self.mode == Mode::Steady {
            self.steps.iter().for_each(|&led| light(led, 1.0));
        }
        for (steps, beat) in flash.iter().chain(&strobe) {
            light(steps[beat.step], beat.level);
        }
        (levels, flash.iter().chain(&strobe).map(|(_, beat)| beat.changes_in).min())
    }

    /// The state that a report describes, as far as it can be told.
    pub fn from_report(report: &LightReport) -> Self {
        let known = |codes: &str| codes.replace('?', "_").parse().unwrap_or_default();
        let steady: String = report.lit.chars().filter(|&c| c != '_' && !report.strobe.steps.contains(c)).collect();
        let flashing = !report.flash.steps.is_empty();
        Self {
            mode: if flashing { Mode::Flash } else { Mode::Steady },
            steps: known(if flashing { &report.flash.steps } else { &steady }),
            timing: report.flash.timing.filter(|_| flashing),
            strobe: known(&report.strobe.steps),
        }
    }

    /// Whether a unit that reports `report` holds this state.
    pub fn is_reported_by(&self, report: &LightReport, board: Board, letters: &str) -> bool {
        let place = |led: Led| led.position(letters, board.spec().places);
        let same = |sent: &[Led], reported: &str| {
            // A 2023 Busylight reports step n as lamp n whatever was asked, so only the length tells.
            let agree = |(&led, code): (&Led, char)| Led::new(code).is_ok_and(|other| place(other) == place(led));
            sent.len() == reported.len()
                && (board == Board::Busylight2023 || sent.iter().zip(reported.chars()).all(agree))
        };
        let (steady, flash) = if self.flashes() { (&[][..], &self.steps[..]) } else { (&self.steps[..], &[][..]) };
        let lamps_agree = report.lit.bytes().enumerate().all(|(at, code)| {
            let among = |leds: &[Led]| leds.iter().any(|&led| place(led) == Some(at));
            among(flash) || among(&self.strobe) || among(steady) == (code != b'_')
        });
        let timing = |timing: Option<FlashTiming>| timing.unwrap_or(usual_timing(flash.len()));
        lamps_agree
            && same(flash, &report.flash.steps)
            && same(&self.strobe, &report.strobe.steps)
            && (flash.is_empty() || timing(report.flash.timing) == timing(self.timing))
    }
}

/// Whether a report looks like the unit's error signal, and is not simply what was `sent`.
pub fn signals_error(report: &LightReport, board: Board, letters: &str, sent: Option<&Lights>) -> bool {
    let looks_like_it = match board {
        // Lamp 0 is also an ordinary light, so it counts only against a known state.
        Board::Busylight2023 => sent.is_some() && !report.lit.starts_with('_'),
        _ => board.is_2024() && report.lit.contains('W') && report.strobe.steps == "rR",
    };
    looks_like_it && !sent.is_some_and(|sent| sent.is_reported_by(report, board, letters))
}
