//! Asks a unit what it is and what it shows. Nothing is acknowledged, so this is the only proof of anything.

use std::{sync::Arc, time::Duration};

use super::{
    contact::Whereabouts,
    features::Feature,
    question::{Question, identity_bytes},
    unit::{BoardUnit, Subject},
};
use crate::{
    bus::{
        Delivery, Presence,
        line::{Line, LineResult, NoReply, ReplyLimits},
    },
    content::Picture,
    problem::Result,
    protocol::readerboard::{Command, Identity, LONGEST_REPLY, LightReport, Reply},
};

const USB_FIRST_BYTE: Duration = Duration::from_secs(1);
const BUS_FIRST_BYTE: Duration = Duration::from_millis(250);
/// The answer to `?`, with the question and the turn of the line.
const REPORT_BYTES: usize = 48;
/// By now an answer to `?` has arrived, so collecting it takes no time.
const COLLECT_AFTER: Duration = Duration::from_millis(250);
/// Answers to the questions that a starting sign found in its buffer.
const BACKLOG: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(100),
    bytes: 8 * LONGEST_REPLY,
};
const UNANSWERED: &str = "The unit did not answer when asked to confirm it.";

impl BoardUnit {
    fn due_check(&self) -> Option<Duration> {
        let listening = match self.contact.presence {
            Presence::Answering => true,
            Presence::Unknown => !self.is_on_usb(),
            _ => false,
        };
        self.matrix.check.filter(|_| listening).map(|(at, _)| at)
    }

    pub fn question_due(&self) -> Option<Duration> {
        let next = self
            .contact
            .open_question
            .map_or(self.contact.next_ask, |asked_at| asked_at + COLLECT_AFTER);
        let due = self.due_check().map_or(next, |check| check.min(next));
        (!self.is_one_way()).then(|| due.max(self.contact.free_at()))
    }

    pub fn has_open_question(&self) -> bool {
        self.contact.open_question.is_some()
    }

    fn scrolls(&self) -> bool {
        self.due(Subject::Step).is_some()
    }

    /// Whether the next question is `Q`, whose answer is long, and not `?`.
    fn asks_identity(&self, now: Duration) -> bool {
        let contact = &self.contact;
        match contact.presence {
            _ if self.has_open_question() => false,
            _ if self.due_check().is_some_and(|at| at <= now) => true,
            Presence::Answering => contact.needs_identity && self.has_time_for_identity(),
            // A starting sign answers every question in its buffer when it wakes, so most are kept short.
            _ => {
                self.is_on_usb()
                    && ((contact.needs_identity && contact.misses < 2) || contact.misses % 8 == 7)
            }
        }
    }

    fn has_time_for_identity(&self) -> bool {
        !self.scrolls() && (self.is_on_usb() || self.matrix.check.is_none())
    }

    /// On a cable of its own, a sign can be sent the next steps of a scroll while it answers.
    fn answers_meanwhile(&self) -> bool {
        self.scrolls() && !self.wiring.is_shared() && self.contact.misses == 0
    }

    /// How long the next question holds the line, if the unit does as it did last time.
    pub fn question_time(&self, now: Duration) -> Duration {
        let wire_time = |bytes| self.plan.route.line.wire_time(bytes);
        match self.contact.presence {
            _ if self.asks_identity(now) => wire_time(identity_bytes(self.board())),
            _ if self.answers_meanwhile() => Duration::ZERO,
            Presence::Answering => wire_time(REPORT_BYTES),
            _ => BUS_FIRST_BYTE,
        }
    }

    fn question(&self, command: Command) -> Question {
        Question {
            command,
            route: self.plan.route,
            unit: self.address().map(|address| (address, self.encoder.global)),
            first_byte: if self.is_on_usb() {
                USB_FIRST_BYTE
            } else {
                BUS_FIRST_BYTE
            },
        }
    }

    /// Asks for the identity now, twice if need be.
    pub fn identify(&mut self, line: &mut Line) -> LineResult<Result<Arc<Identity>>> {
        if let Err(problem) = self.check(Feature::ReadBack) {
            return Ok(Err(problem));
        }
        self.contact.open_question = None;
        let question = self.question(Command::Query);
        let mut reply = question.ask(line)?;
        if reply.is_err() {
            reply = question.ask(line)?;
        }
        Ok(match reply {
            Ok(Reply::Identity(identity)) => Ok(self.take_identity(*identity, line.now())),
            other => Err(other
                .err()
                .unwrap_or(NoReply::Unreadable)
                .problem(self.plan.route.line)),
        })
    }

    /// One routine question. `crowd` is the number of boards on the line.
    pub fn attend(&mut self, line: &mut Line, crowd: usize) -> LineResult<()> {
        let now = line.now();
        let question = self.question(if self.asks_identity(now) {
            Command::Query
        } else {
            Command::QueryLights
        });
        line.routine =
            question.command == Command::QueryLights && self.lamps.delivery != Delivery::Checking;
        let (asked_at, reply) = match self.contact.open_question.take() {
            Some(asked_at) => (asked_at, question.collect(line)?),
            None if self.answers_meanwhile() => {
                self.contact.open_question = Some(now);
                return question.send(line);
            }
            None => (now, question.ask(line)?),
        };
        match reply {
            Ok(reply) => self.take_reply(reply, asked_at, line, crowd),
            Err(miss) => {
                self.missed(miss, asked_at, line.now(), crowd);
                Ok(())
            }
        }
    }

    fn take_reply(
        &mut self,
        reply: Reply,
        asked_at: Duration,
        line: &mut Line,
        crowd: usize,
    ) -> LineResult<()> {
        if self.is_on_usb() && self.contact.misses > 0 {
            line.gather(BACKLOG, "Answers to earlier questions")?;
        }
        let now = line.now();
        if self.contact.presence != Presence::Answering
            && self.is_on_usb()
            && !matches!(reply, Reply::Identity(_))
        {
            // It may be another unit by now.
            (self.identity, self.contact.needs_identity) = (None, true);
        }
        if self.contact.misses > 0 && self.board().is_sign() {
            // Noise may have turned the lost question into a command, such as "clear" or "all off".
            self.matrix.check_again(now);
        }
        if self.contact.answered(asked_at, crowd) {
            (self.matrix.tries, self.lamps.tries) = (0, 0);
            self.restore(now);
        }
        let known = self.board();
        match reply {
            Reply::Identity(identity) if !self.contact.believes(identity.board, known) => {
                self.contact.ask_identity(now)
            }
            Reply::Identity(identity) => _ = self.take_identity(*identity, now),
            // The lights were set again while the answer waited.
            Reply::Lights(_) if self.lamps.sent_at > asked_at => self.contact.next_ask = now,
            Reply::Lights(report) => self.take_report(report, now),
        }
        if self.contact.needs_identity && self.has_time_for_identity() {
            self.contact.next_ask = now;
        }
        Ok(())
    }

    /// What a silent unit was confirmed to show may be gone, or frozen.
    fn missed(&mut self, miss: NoReply, asked_at: Duration, now: Duration, crowd: usize) {
        let (on_usb, is_sign, line) = (
            self.is_on_usb(),
            self.board().is_sign(),
            self.plan.route.line,
        );
        if !self.contact.missed(
            miss,
            asked_at,
            Whereabouts {
                on_usb,
                is_sign,
                line,
                crowd,
                now,
            },
        ) {
            return;
        }
        let presence = self.contact.presence.clone();
        for delivery in self.deliveries() {
            *delivery = match (&*delivery, &presence) {
                (Delivery::Checking | Delivery::Confirmed, _) if !on_usb => {
                    Delivery::Sent(UNANSWERED)
                }
                (
                    Delivery::Waiting | Delivery::Checking | Delivery::Confirmed,
                    Presence::Trouble(problem),
                ) if on_usb => Delivery::Failed(problem.clone()),
                (Delivery::Confirmed, _) => Delivery::Checking,
                _ => continue,
            };
        }
        if let Presence::Trouble(_) = presence {
            self.matrix.check = None;
        }
    }

    /// The unit has answered a search for its speed. It may have taken the tries at another speed for errors.
    pub fn found(&mut self, identity: Identity, now: Duration) -> Arc<Identity> {
        self.contact.presence = Presence::Answering;
        let identity = self.take_identity(identity, now);
        if self.lamps.signals_error {
            self.lamps.keep_shown();
            self.lamps.resend(now);
        }
        identity
    }

    fn take_identity(&mut self, identity: Identity, now: Duration) -> Arc<Identity> {
        if identity.board != self.board() {
            self.become_model(identity.board);
            self.restore(now);
        }
        self.contact.needs_identity = false;
        if self.board().is_sign() {
            self.matrix
                .take_picture(Picture::from_planes(self.board(), &identity.planes), now);
        }
        match &identity.lights {
            Some(report) => self.take_report(report.clone(), now),
            None if self.lamps.report.is_none() => self.contact.next_ask = now,
            None => {}
        }
        self.identity.insert(Arc::new(identity)).clone()
    }

    fn take_report(&mut self, report: LightReport, now: Duration) {
        let verdict = self
            .lamps
            .take_report(report, self.board(), &self.plan.letters, now);
        if verdict.is_new_error && (self.matrix.kept.is_some() || self.lamps.kept.is_some()) {
            // One of our commands was garbled on the way.
            self.errors_mended += 1;
            self.lamps.keep_shown();
            if self.matrix.check.is_none() && self.matrix.delivery != Delivery::Waiting {
                self.matrix.resend(now);
            } else {
                self.matrix.doubt_prior();
            }
        }
        self.lamps.follow(&verdict, now);
    }
}
