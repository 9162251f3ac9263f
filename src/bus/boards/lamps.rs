//! What one unit's lights should do, and what they are known to do.

use std::time::Duration;

use super::{
    contact::{ONE_WAY, TRIES, back_off},
    encoder::Encoder,
};
use crate::{
    bus::{BLINK, Delivery},
    content::lights::{self, Lights, Mode},
    problem::{Problem, Result},
    protocol::readerboard::{Board, Command, LightReport},
};

#[derive(Debug, Default)]
pub(super) struct Lamps {
    pub delivery: Delivery,
    /// What the lights do, and since when.
    pub shown: (Lights, Duration),
    /// The last report that said something new.
    pub report: Option<LightReport>,
    pub signals_error: bool,
    pub one_way: bool,
    pub tries: u8,
    /// When the lights last went out.
    pub sent_at: Duration,

    pub kept: Option<Lights>,
    /// From when the kept lights wait to be sent.
    pub due: Option<Duration>,
    pub may_use_global_address: bool,
    /// A run through all the lights goes before the kept ones.
    blinks: bool,
    in_flight: Option<Lights>,
    sent: Option<Lights>,
    timing_lingers: bool,
}

/// What a report says of the lights that were sent.
pub(super) struct Verdict {
    pub held: bool,
    pub is_new_error: bool,
}

impl Lamps {
    pub fn want(&mut self, lights: Lights, everyone: bool, now: Duration) {
        (self.kept, self.due, self.may_use_global_address) = (Some(lights), Some(now), everyone);
        (self.blinks, self.tries, self.delivery) = (false, 0, Delivery::Waiting);
    }

    pub fn blink(&mut self, now: Duration) {
        self.keep_shown();
        self.resend(now);
        self.blinks = true;
    }

    /// Makes what the lights do the thing to put back, if nothing else is.
    pub fn keep_shown(&mut self) {
        self.kept.get_or_insert_with(|| self.shown.0.clone());
    }

    pub fn resend(&mut self, now: Duration) {
        if self.kept.is_some() {
            self.may_use_global_address &= self.due.is_some();
            (self.due, self.delivery) = (
                Some(self.due.map_or(now, |due| due.min(now))),
                Delivery::Waiting,
            );
        }
    }

    /// Leaves the lights to somebody else's commands.
    pub fn let_go(&mut self) {
        (self.kept, self.due, self.blinks, self.delivery) = (None, None, false, Delivery::Nothing);
    }

    fn fitted(&self, encoder: &Encoder, letters: &str) -> Result<Lights> {
        if self.blinks {
            let places = letters.len().clamp(1, encoder.board.spec().places);
            return Lights::new(Mode::Flash, &"0123456789"[..places], "");
        }
        let lights = self
            .kept
            .clone()
            .unwrap_or_default()
            .fitted(encoder.board, letters)?;
        Ok(Lights {
            timing: lights.timing.filter(|_| !encoder.published),
            ..lights
        })
    }

    pub fn commands(&self, encoder: &Encoder, letters: &str) -> Result<Vec<Command>> {
        Ok(self
            .fitted(encoder, letters)?
            .commands(self.timing_lingers && !encoder.published))
    }

    pub fn refuse(&mut self, problem: Problem) {
        self.let_go();
        self.delivery = Delivery::Failed(problem);
    }

    /// The [`Self::commands`] are on their way.
    pub fn begin(&mut self, encoder: &Encoder, letters: &str, now: Duration) {
        self.in_flight = self.fitted(encoder, letters).ok();
        self.due = std::mem::take(&mut self.blinks).then_some(now + BLINK);
        self.may_use_global_address = false;
    }

    pub fn sent(&mut self, at: Duration) {
        let Some(lights) = self.in_flight.take() else {
            return;
        };
        self.timing_lingers |= lights.timing.is_some();
        (self.shown, self.sent, self.sent_at) = ((lights.clone(), at), Some(lights), at);
        if self.due.is_none() {
            self.delivery = if self.one_way {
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
        self.timing_lingers = report.flash.timing.is_some();
        let error = lights::signals_error(&report, board, letters, self.sent.as_ref());
        let held = self
            .sent
            .as_ref()
            .is_some_and(|sent| sent.is_reported_by(&report, board, letters));
        let reported = Lights::from_report(&report);
        if self
            .report
            .as_ref()
            .is_none_or(|last| Lights::from_report(last) != reported)
        {
            if !held && !error {
                self.shown = (reported, now);
            }
            self.report = Some(report);
        }
        let was_error = std::mem::replace(&mut self.signals_error, error);
        Verdict {
            held,
            is_new_error: error && !was_error,
        }
    }

    /// Confirms the kept lights, or sends them again.
    pub fn follow(&mut self, verdict: &Verdict, now: Duration) {
        if self.kept.is_none() || self.delivery == Delivery::Waiting {
            return;
        }
        if verdict.held {
            (self.delivery, self.due, self.tries) = (Delivery::Confirmed, None, 0);
        } else if self.tries < TRIES - 1 {
            self.tries += 1;
            self.resend(now);
        } else if self.due.is_none() {
            self.tries = self.tries.saturating_add(1);
            self.due = Some(now + back_off(self.tries));
            self.delivery = Delivery::Failed(Problem::new(
                "The unit's lights are not as they were set.",
                "Check its model and its light letters under Settings.",
            ));
        }
    }
}
