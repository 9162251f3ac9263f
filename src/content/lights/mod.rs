//! What the status lights do.

mod blinker;
pub mod flash_timing;
pub mod lamps;
pub mod light_names;

use std::time::Duration;

use lamps::{FLASH_STEP, Lamps};
use serde::{Deserialize, Serialize};

use crate::{
    problem::{Problem, Result},
    protocol::readerboard::{Board, Command, FlashTiming, Led, LightReport, Sequence, Tenths},
};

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

/// The firmware's own timing: a lone light blinks, and several follow each other with no gap.
pub fn usual_timing(steps: usize) -> FlashTiming {
    let zero = Tenths::default();
    let step = Tenths::clamped((FLASH_STEP.as_millis() / 100) as usize);
    FlashTiming {
        up: zero,
        on: step,
        down: zero,
        off: if steps == 1 { step } else { zero },
    }
}

/// The light itself if the unit has it, or else the one whose letter differs only in case.
fn fitted_led(led: Led, board: Board, letters: &str) -> Result<Led> {
    let code = char::from(led.code());
    let forms = [code, code.to_ascii_uppercase(), code.to_ascii_lowercase()].map(Led::new);
    let exists =
        |form: &Led| *form == Led::PAUSE || form.position(letters, board.spec().places).is_some();
    forms.into_iter().flatten().find(exists).ok_or_else(|| {
        Problem::new(
            format!("This unit has no light “{code}”."),
            format!(
                "Its lights are {letters}. If it was built with others, change its light letters."
            ),
        )
    })
}

impl Lights {
    pub fn new(mode: Mode, steps: &str, strobe: &str) -> Result<Self> {
        Ok(Self {
            mode,
            steps: steps.parse()?,
            timing: None,
            strobe: strobe.parse()?,
        })
    }

    fn flashes(&self) -> bool {
        self.mode == Mode::Flash && !self.steps.is_empty()
    }

    /// The same state in one unit's own letters. A missing second red falls back to the first, and so on.
    pub fn fitted(&self, board: Board, letters: &str) -> Result<Self> {
        let fit_all = |steps: &Sequence| -> Result<Sequence> {
            let leds = steps.iter().map(|&led| fitted_led(led, board, letters));
            Ok(Sequence::new(leds.collect::<Result<_>>()?)?)
        };
        let has_timing = board.is_2024() && self.flashes();
        Ok(Self {
            mode: self.mode,
            steps: fit_all(&self.steps)?,
            timing: if has_timing { self.timing } else { None },
            strobe: fit_all(&self.strobe)?,
        })
    }

    /// Commands that give this state whatever was showing. `X` comes first because a 2023 Busylight keeps
    /// flashing under `S`, and the strobe next because it turns a 2024 unit's steady lights off.
    ///
    /// `timing_lingers` says that the unit still holds a fade timing, which is then overridden.
    pub fn commands(&self, timing_lingers: bool) -> Vec<Command> {
        let mut commands = vec![Command::LightsOff];
        if !self.strobe.is_empty() {
            commands.push(Command::Strobe(self.strobe.clone()));
        }
        let timing = self
            .timing
            .or(timing_lingers.then(|| usual_timing(self.steps.len())));
        commands.extend(match (self.mode, &self.steps[..]) {
            (_, []) => None,
            (Mode::Steady, [led]) => Some(Command::Steady(*led)),
            (Mode::Steady, _) => Some(Command::SteadyMany(self.steps.clone())),
            (Mode::Flash, _) => Some(Command::Flash {
                timing,
                steps: self.steps.clone(),
            }),
        });
        commands
    }

    /// Each place's brightness after `elapsed`, and how long that holds, on a sign whose matrix is dark.
    pub fn levels(
        &self,
        letters: &str,
        places: usize,
        elapsed: Duration,
    ) -> (Vec<f32>, Option<Duration>) {
        let (mut levels, holds) = self.levels_on(Board::Rgb2024, letters, false, elapsed);
        levels.resize(places, 0.0);
        (levels, holds)
    }

    /// The same on `board`. A flash with its own timing runs slow while the matrix is lit, and a Busylight
    /// fades only some of its lamps.
    pub fn levels_on(
        &self,
        board: Board,
        letters: &str,
        matrix_is_lit: bool,
        elapsed: Duration,
    ) -> (Vec<f32>, Option<Duration>) {
        let mut lamps = Lamps::new(board, letters);
        lamps.set_matrix_lit(matrix_is_lit, Duration::ZERO);
        for command in self.commands(false) {
            lamps.apply(&command, Duration::ZERO);
        }
        (lamps.levels(elapsed), lamps.changes_in(elapsed))
    }

    /// The state that a report describes, as far as it can be told.
    pub fn from_report(report: &LightReport) -> Self {
        let known = |codes: &str| codes.replace('?', "_").parse().unwrap_or_default();
        let steady: String = report
            .lit
            .chars()
            .filter(|&c| c != '_' && !report.strobe.steps.contains(c))
            .collect();
        let flashing = !report.flash.steps.is_empty();
        Self {
            mode: if flashing { Mode::Flash } else { Mode::Steady },
            steps: known(if flashing {
                &report.flash.steps
            } else {
                &steady
            }),
            timing: if flashing { report.flash.timing } else { None },
            strobe: known(&report.strobe.steps),
        }
    }

    /// Whether a unit that reports `report` holds this state.
    pub fn is_reported_by(&self, report: &LightReport, board: Board, letters: &str) -> bool {
        let place = |led: Led| led.position(letters, board.spec().places);
        let same = |sent: &[Led], reported: &str| {
            // A 2023 Busylight reports step n as lamp n whatever was asked, so only the length tells.
            let agree = |(&led, code): (&Led, char)| {
                Led::new(code).is_ok_and(|other| place(other) == place(led))
            };
            sent.len() == reported.len()
                && (board == Board::Busylight2023 || sent.iter().zip(reported.chars()).all(agree))
        };
        let steady: &[Led] = if self.flashes() { &[] } else { &self.steps };
        let flash: &[Led] = if self.flashes() { &self.steps } else { &[] };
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
pub fn signals_error(
    report: &LightReport,
    board: Board,
    letters: &str,
    sent: Option<&Lights>,
) -> bool {
    let looks_like_it = match board {
        // Lamp 0 is also an ordinary light, so it counts only against a known state.
        Board::Busylight2023 => sent.is_some() && !report.lit.starts_with('_'),
        _ => board.is_2024() && report.lit.contains('W') && report.strobe.steps == "rR",
    };
    looks_like_it && !sent.is_some_and(|sent| sent.is_reported_by(report, board, letters))
}
