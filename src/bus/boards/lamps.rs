//! What one unit's lights should do, and what they are known to do.

use std::time::Duration;

use super::{
    asking::contact::{ONE_WAY, TRIES, back_off},
    sending::encoder::Encoder,
};
use crate::{
    bus::{BLINK, Delivery, ShowRequest, ShownLights},
    content::lights::{self, Lights, Mode, flash_timing},
    problem::{Problem, Result},
    protocol::readerboard::{Board, Command, LightReport},
};

/// With more steps than this, the answer to `?` overflows a sign's transmit buffer, and the matrix
/// is dark until the rest has left.
const MOST_STEPS_IN_BUFFER: usize = 40;
/// A flash's own timing takes as much of that buffer as this many steps.
const TIMING_STEPS: usize = 5;

/// The lights that were asked for.
#[derive(Debug, Default)]
struct WantedLights {
    lights: Lights,
    ticket: u64,
    is_urgent: bool,
}

/// What the unit has said of its lights.
#[derive(Debug, Default)]
pub struct ReportedLights {
    /// The last report that said something new.
    pub report: Option<LightReport>,
    pub signals_error: bool,
    /// The unit still holds a fade timing, which the next flash must override.
    has_timing: bool,
}

#[derive(Debug, Default)]
pub struct UnitLights {
    pub delivery: Delivery,
    /// The highest ticket that went out or was refused.
    pub ticket: u64,
    pub shown: ShownLights,
    pub reported: ReportedLights,
    pub is_one_way: bool,
    pub may_use_global_address: bool,
    /// Sends in a row that the unit did not confirm.
    pub failures: u8,
    /// From when the wanted lights wait to be sent.
    pub due: Option<Duration>,
    /// When the lights last went out.
    pub sent_at: Duration,
    wanted: Option<WantedLights>,
    /// A run through all the lights goes before the wanted ones.
    blinks: bool,
    /// A flash's timing is corrected for a lit matrix.
    is_matrix_lit: bool,
    in_flight: Option<Lights>,
    sent: Option<Lights>,
}

/// What a report says of the lights that were sent.
pub struct Verdict {
    pub are_as_sent: bool,
    pub is_new_error: bool,
}

impl UnitLights {
    pub fn want(&mut self, lights: Lights, request: &ShowRequest, now: Duration) {
        self.wanted = Some(WantedLights {
            lights,
            ticket: request.ticket,
            is_urgent: request.is_urgent,
        });
        self.due = Some(request.waits_since(now));
        self.may_use_global_address = request.to.everyone;
        self.blinks = false;
        self.failures = 0;
        self.delivery = Delivery::Waiting;
    }

    pub fn turn_off(&mut self, now: Duration) {
        self.let_go();
        self.wanted = Some(WantedLights::default());
        self.failures = 0;
        self.resend(now);
    }

    pub fn are_wanted(&self) -> bool {
        self.wanted.is_some()
    }

    pub fn are_urgent(&self) -> bool {
        self.wanted.as_ref().is_some_and(|wanted| wanted.is_urgent)
    }

    pub fn have_own_timing(&self) -> bool {
        self.wanted
            .as_ref()
            .is_some_and(|wanted| wanted.lights.timing.is_some())
    }

    /// Whether asking `?` darkens a sign's matrix.
    pub fn have_long_report(&self) -> bool {
        self.reported.report.as_ref().is_some_and(|report| {
            let timing = report.flash.timing.map_or(0, |_| TIMING_STEPS);
            report.flash.steps.len() + report.strobe.steps.len() + timing > MOST_STEPS_IN_BUFFER
        })
    }

    pub fn follow_matrix(&mut self, is_lit: bool, now: Duration) {
        if self.is_matrix_lit != is_lit {
            self.is_matrix_lit = is_lit;
            self.resend(now);
        }
    }

    pub fn blink(&mut self, now: Duration) {
        self.keep_shown();
        self.resend(now);
        self.blinks = true;
    }

    /// Makes what the lights do the thing to put back, if nothing else is.
    pub fn keep_shown(&mut self) {
        self.wanted.get_or_insert_with(|| WantedLights {
            lights: self.shown.lights.clone(),
            ..WantedLights::default()
        });
    }

    pub fn resend(&mut self, now: Duration) {
        if !self.are_wanted() {
            return;
        }
        self.may_use_global_address &= self.due.is_some();
        self.due = Some(self.due.map_or(now, |due| due.min(now)));
        self.delivery = Delivery::Waiting;
    }

    /// Leaves the lights to the user's own commands.
    pub fn let_go(&mut self) {
        self.wanted = None;
        self.due = None;
        self.blinks = false;
        self.delivery = Delivery::Nothing;
    }

    /// What is sent next, as this unit can take it.
    fn fitted(&self, encoder: &Encoder, letters: &str) -> Result<Lights> {
        if self.blinks {
            let places = letters.len().clamp(1, encoder.board.spec().places);
            return Lights::new(Mode::Flash, &"0123456789"[..places], "");
        }
        let Some(wanted) = &self.wanted else {
            return Ok(Lights::default());
        };
        let mut lights = wanted.lights.fitted(encoder.board, letters)?;
        if encoder.published {
            lights.timing = None;
        } else if self.is_matrix_lit {
            lights.timing = lights.timing.map(flash_timing::for_lit_matrix);
        }
        Ok(lights)
    }

    pub fn commands(&self, encoder: &Encoder, letters: &str) -> Result<Vec<Command>> {
        let overrides_timing = self.reported.has_timing && !encoder.published;
        Ok(self.fitted(encoder, letters)?.commands(overrides_timing))
    }

    fn settle_ticket(&mut self) {
        if let Some(wanted) = &self.wanted {
            self.ticket = self.ticket.max(wanted.ticket);
        }
    }

    /// The [`Self::commands`] cannot be made.
    pub fn refuse(&mut self, problem: Problem) {
        self.settle_ticket();
        self.let_go();
        self.delivery = Delivery::Failed(problem);
    }

    /// The [`Self::commands`] are on their way.
    pub fn begin(&mut self, encoder: &Encoder, letters: &str, now: Duration) {
        self.in_flight = self.fitted(encoder, letters).ok();
        self.due = self.blinks.then_some(now + BLINK);
        self.blinks = false;
        self.may_use_global_address = false;
    }

    pub fn sent(&mut self, at: Duration) {
        let Some(lights) = self.in_flight.take() else {
            return;
        };
        self.reported.has_timing |= lights.timing.is_some();
        self.shown = ShownLights {
            lights: lights.clone(),
            since: at,
        };
        self.sent = Some(lights);
        self.sent_at = at;
        if self.due.is_none() {
            self.settle_ticket();
            self.delivery = if self.is_one_way {
                Delivery::Sent(ONE_WAY)
            } else {
                Delivery::Checking
            };
        }
    }

    pub fn take_report(
        &mut self,
        report: LightReport,
        board: Board,
        letters: &str,
        now: Duration,
    ) -> Verdict {
        let report = report.without_false_letters(board);
        let sent = self.sent.as_ref();
        let is_error = lights::signals_error(&report, board, letters, sent);
        let verdict = Verdict {
            are_as_sent: sent.is_some_and(|sent| sent.is_reported_by(&report, board, letters)),
            is_new_error: is_error && !self.reported.signals_error,
        };
        self.reported.signals_error = is_error;
        self.reported.has_timing = report.flash.timing.is_some();

        let lights = Lights::from_report(&report);
        let last = self.reported.report.as_ref().map(Lights::from_report);
        if last.as_ref() != Some(&lights) {
            if !verdict.are_as_sent && !is_error {
                self.shown = ShownLights { lights, since: now };
            }
            self.reported.report = Some(report);
        }
        verdict
    }

    /// Confirms the wanted lights, or sends them again.
    pub fn follow(&mut self, verdict: &Verdict, now: Duration) {
        if !self.are_wanted() || self.delivery == Delivery::Waiting {
            return;
        }
        if verdict.are_as_sent {
            self.delivery = Delivery::Confirmed;
            self.due = None;
            self.failures = 0;
        } else if self.failures < TRIES - 1 {
            self.failures += 1;
            self.resend(now);
        } else if self.due.is_none() {
            self.failures = self.failures.saturating_add(1);
            self.due = Some(now + back_off(self.failures));
            self.delivery = Delivery::Failed(Problem::new(
                "The unit's lights are not as they were set.",
                "Check its model and its light letters under Settings.",
            ));
        }
    }
}
