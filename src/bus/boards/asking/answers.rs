//! What follows from a unit's answer, or from its silence.

use std::{sync::Arc, time::Duration};

use super::question::UnitReply;
use crate::{
    bus::{
        Delivery, Presence,
        boards::unit::BoardUnit,
        line::{Line, LineResult, NoReply, ReplyLimits},
    },
    content::Picture,
    protocol::readerboard::{Board, Dialect, Identity, LONGEST_REPLY, LightReport},
};

/// Answers to the questions that a starting sign found in its buffer.
const BACKLOG: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(100),
    bytes: 8 * LONGEST_REPLY,
};
const UNANSWERED: &str = "The unit did not answer when asked to confirm it.";

/// The model that a light report points to. It cannot tell a colour sign from a one-colour sign.
fn model_of_report(report: &LightReport, dialect: Dialect, assumed: Board) -> Board {
    let fits = |board: &Board| {
        board.is_2024() == (dialect == Dialect::Y2024) && board.spec().places == report.lit.len()
    };
    let models = [
        assumed,
        Board::Rgb2024,
        Board::Sign2023,
        Board::Busylight2024,
        Board::Busylight2023,
    ];
    models.into_iter().find(fits).unwrap_or(assumed)
}

impl BoardUnit {
    pub(super) fn take_reply(
        &mut self,
        reply: UnitReply,
        asked_at: Duration,
        line: &mut Line,
    ) -> LineResult<()> {
        let had_missed = self.contact.misses > 0;
        if had_missed && self.is_on_usb() {
            line.gather(BACKLOG, "Answers to earlier questions")?;
        }
        let now = line.now();
        let was_away = self.contact.answered(asked_at, self.situation());
        if was_away {
            self.lamps.failures = 0;
            self.matrix.repeats.note_noise(now);
            self.restore(now);
        } else if had_missed {
            self.matrix.mend_after_noise(now);
        }

        match reply {
            UnitReply::Identity(identity)
                if self.contact.believes(identity.board, self.board()) =>
            {
                self.take_identity(*identity, now);
            }
            UnitReply::Identity(_) => self.contact.ask_identity(now),
            // The lights were set again while the answer waited.
            UnitReply::Lights { .. } if self.lamps.sent_at > asked_at => {
                self.contact.next_ask = now
            }
            UnitReply::Lights { report, dialect } => {
                self.follow_model_of_report(&report, dialect, now);
                self.take_report(report, now);
            }
        }

        if self.can_ask_identity_now() {
            self.contact.next_ask = now;
        } else if self.board().is_sign() && self.lamps.have_long_report() {
            self.contact.ask_seldom(asked_at);
        }
        Ok(())
    }

    /// A report stands in for the identity of a unit that is not asked `Q`.
    fn follow_model_of_report(&mut self, report: &LightReport, dialect: Dialect, now: Duration) {
        if self.plan.asks_identity || self.identity.is_some() {
            return;
        }
        let named = model_of_report(report, dialect, self.board());
        if self.contact.believes(named, self.board()) && named != self.board() {
            self.become_model(named);
            self.restore(now);
        }
    }

    /// What a silent unit was confirmed to show may be gone, or frozen.
    pub(super) fn missed(&mut self, miss: NoReply, asked_at: Duration, now: Duration) {
        let unit = self.situation();
        if !self.contact.missed(miss, asked_at, now, unit) {
            return;
        }
        let trouble = match &self.contact.presence {
            Presence::Trouble(problem) => Some(problem),
            _ => None,
        };
        for delivery in [&mut self.matrix.delivery, &mut self.lamps.delivery] {
            let has_gone_out = matches!(delivery, Delivery::Checking | Delivery::Confirmed);
            match trouble {
                _ if has_gone_out && !unit.is_on_usb => *delivery = Delivery::Sent(UNANSWERED),
                Some(problem) if unit.is_on_usb && (has_gone_out || delivery.is_pending()) => {
                    *delivery = Delivery::Failed(problem.clone());
                }
                // On USB the sign may only be starting, so it is looked at again when it answers.
                _ if has_gone_out => *delivery = Delivery::Checking,
                _ => {}
            }
        }
        if trouble.is_some() {
            self.matrix.read_back.check = None;
        }
    }

    /// The unit has answered a search for its speed. It may have taken the tries at another speed for errors.
    pub fn found(&mut self, identity: Identity, now: Duration) -> Arc<Identity> {
        self.contact.presence = Presence::Answering;
        let identity = self.take_identity(identity, now);
        if self.lamps.reported.signals_error {
            self.lamps.keep_shown();
            self.lamps.resend(now);
        }
        identity
    }

    pub(super) fn take_identity(&mut self, identity: Identity, now: Duration) -> Arc<Identity> {
        if identity.board != self.board() {
            self.become_model(identity.board);
            self.restore(now);
        }
        self.contact.identity_tries = 0;
        if self.board().is_sign() {
            let shown = Picture::from_planes(self.board(), &identity.planes);
            self.matrix.take_picture(shown, now);
            if now < self.matrix.known.still_at {
                // This turn also reports the end of the transition.
                self.contact.next_ask = self.matrix.known.still_at.min(self.contact.next_ask);
            }
        }
        self.dimmers.take_reported(&identity.dimmers, now);
        match &identity.lights {
            Some(report) => self.take_report(report.clone(), now),
            None if self.lamps.reported.report.is_none() => self.contact.next_ask = now,
            None => {}
        }
        let identity = Arc::new(identity);
        self.identity = Some(identity.clone());
        identity
    }

    fn take_report(&mut self, report: LightReport, now: Duration) {
        let were_confirmed = self.lamps.delivery == Delivery::Confirmed;
        let verdict = self
            .lamps
            .take_report(report, self.board(), &self.plan.letters, now);
        if verdict.is_new_error && self.is_driven() {
            self.mend_error(now);
        } else if were_confirmed && !verdict.are_as_sent {
            // Lights that have changed by themselves point to a restart between two questions.
            self.matrix.resend(now);
            self.dimmers.resend(now);
        }
        self.lamps.follow(&verdict, now);
    }

    /// One of our commands was garbled on the way.
    fn mend_error(&mut self, now: Duration) {
        self.errors_mended += 1;
        self.lamps.keep_shown();
        self.dimmers.resend(now);
        self.matrix.repeats.note_noise(now);
        if self.matrix.read_back.check.is_some() || self.matrix.delivery == Delivery::Waiting {
            self.matrix.known.doubt_prior();
        } else if self.matrix.is_still() {
            self.matrix.mend_after_noise(now);
        } else {
            self.matrix.resend(now);
        }
    }
}
