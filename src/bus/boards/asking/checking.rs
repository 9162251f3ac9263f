//! Which question a unit is asked, and when.

use std::{sync::Arc, time::Duration};

use super::{
    contact::Situation,
    question::{AskedUnit, Question, UnitReply, identity_bytes},
};
use crate::{
    bus::{
        Delivery, Presence,
        boards::{features::Feature, sending::work::SendKind, unit::BoardUnit},
        line::{Line, LineResult, NoReply},
    },
    problem::{Problem, Result},
    protocol::readerboard::{Command, Identity},
};

const USB_FIRST_BYTE: Duration = Duration::from_secs(1);
const BUS_FIRST_BYTE: Duration = Duration::from_millis(250);
/// The answer to `?`, with the question and the turn of the line.
const REPORT_BYTES: usize = 48;
/// By now an answer to `?` has arrived, so collecting it takes no time.
const COLLECT_AFTER: Duration = Duration::from_millis(250);
/// How often a line that is kept silent is looked at for a late answer.
const LOOK_FOR_LATE_ANSWER: Duration = Duration::from_millis(500);

impl BoardUnit {
    /// When the content that has just gone out is to be read back.
    pub fn read_back_due(&self) -> Option<Duration> {
        let is_listening = match self.contact.presence {
            Presence::Answering => true,
            Presence::Unknown => !self.is_on_usb(),
            _ => false,
        };
        if !is_listening || self.contact.misses > 0 {
            return None;
        }
        self.matrix.read_back.check.map(|check| check.due)
    }

    pub fn question_due(&self) -> Option<Duration> {
        if self.is_one_way() {
            return None;
        }
        let next = match self.contact.open_question {
            Some(asked_at) => asked_at + COLLECT_AFTER,
            None => self.contact.next_ask,
        };
        let due = self
            .read_back_due()
            .map_or(next, |read_back| read_back.min(next));
        Some(due.max(self.contact.free_at()))
    }

    /// Whether what comes in on the line may be this unit's answer.
    pub fn awaits_answer(&self, now: Duration) -> bool {
        self.contact.open_question.is_some() || now < self.contact.silent_until
    }

    fn scrolls(&self) -> bool {
        self.due(SendKind::Step).is_some()
    }

    /// Whether the next question is `Q`, and not `?`.
    fn asks_identity(&self, now: Duration) -> bool {
        let contact = &self.contact;
        if self.awaits_answer(now) {
            return false;
        }
        if self.read_back_due().is_some() {
            return true;
        }
        match contact.presence {
            Presence::Answering => contact.misses == 0 && self.can_ask_identity_now(),
            // A starting sign answers every question in its buffer when it wakes, so few are long.
            _ => self.is_on_usb() && contact.needs_identity() && contact.misses < 2,
        }
    }

    /// On a bus, the read-back that is about to be made tells the identity too.
    pub(super) fn can_ask_identity_now(&self) -> bool {
        let can_wait = !self.is_on_usb() && self.matrix.read_back.is_owed;
        self.contact.needs_identity() && !self.scrolls() && !can_wait
    }

    /// On a cable of its own, a sign can be sent the next steps of a scroll while it answers.
    fn can_answer_between_steps(&self) -> bool {
        self.scrolls() && !self.wiring.is_shared() && self.contact.misses == 0
    }

    /// How long the next question holds the line, if the unit does as it did last time.
    pub fn question_time(&self, now: Duration) -> Duration {
        let line = self.plan.route.line;
        if self.asks_identity(now) {
            line.wire_time(identity_bytes(self.board()))
        } else if self.can_answer_between_steps() {
            Duration::ZERO
        } else if self.contact.presence == Presence::Answering {
            line.wire_time(REPORT_BYTES)
        } else {
            BUS_FIRST_BYTE
        }
    }

    fn question(&self, command: Command) -> Question {
        let global = self.encoder.global;
        Question {
            command,
            route: self.plan.route,
            ends_open_command: self.contact.misses >= 2 && self.situation().may_have_boot_loader(),
            unit: self.address().map(|address| AskedUnit { address, global }),
            first_byte: if self.is_on_usb() {
                USB_FIRST_BYTE
            } else {
                BUS_FIRST_BYTE
            },
        }
    }

    pub(super) fn situation(&self) -> Situation {
        Situation {
            is_on_usb: self.is_on_usb(),
            is_sign: self.board().is_sign(),
            line: self.plan.route.line,
            boards_on_line: self.boards_on_line,
        }
    }

    /// Refuses to break the silence that a starting sign needs.
    fn check_not_silent(&self, now: Duration) -> Result<()> {
        match &self.contact.presence {
            Presence::Trouble(problem) if now < self.contact.silent_until => Err(problem.clone()),
            Presence::Starting { .. } => Err(Problem::new(
                "The sign does not answer, and seems to be starting.",
                "Wait half a minute, then try again.",
            )),
            _ => Ok(()),
        }
    }

    /// Makes sure that a unit on USB reads. One that does not would obey much later, or never.
    pub fn check_reading(&mut self, line: &mut Line) -> LineResult<Result<()>> {
        if !self.is_on_usb() || self.is_one_way() || self.contact.presence == Presence::Answering {
            return Ok(Ok(()));
        }
        Ok(self.ask_now(Command::QueryLights, line)?.map(drop))
    }

    /// Asks for the identity now.
    pub fn identify(&mut self, line: &mut Line) -> LineResult<Result<Arc<Identity>>> {
        Ok(match self.ask_now(Command::Query, line)? {
            Ok(UnitReply::Identity(identity)) => Ok(self.take_identity(*identity, line.now())),
            Ok(UnitReply::Lights { .. }) => Err(NoReply::Unreadable.problem(self.plan.route.line)),
            Err(problem) => Err(problem),
        })
    }

    /// Asks outside the routine, twice if need be.
    fn ask_now(&mut self, command: Command, line: &mut Line) -> LineResult<Result<UnitReply>> {
        let allowed = self
            .check(Feature::ReadBack)
            .and(self.check_not_silent(line.now()));
        if let Err(problem) = allowed {
            return Ok(Err(problem));
        }
        self.contact.open_question = None;
        let question = self.question(command);
        let mut reply = question.ask(line)?;
        if reply.is_err() {
            reply = question.ask(line)?;
        }
        Ok(reply.map_err(|miss| miss.problem(self.plan.route.line)))
    }

    /// Makes one routine question, or collects its answer.
    pub fn ask_or_collect(&mut self, line: &mut Line) -> LineResult<()> {
        let now = line.now();
        if now < self.contact.silent_until {
            return self.look_for_late_answer(line);
        }
        let asks_identity = self.asks_identity(now);
        let question = self.question(if asks_identity {
            Command::Query
        } else {
            Command::QueryLights
        });
        line.routine = !asks_identity && self.lamps.delivery != Delivery::Checking;

        let open_question = self.contact.open_question.take();
        if open_question.is_none() && !asks_identity && self.can_answer_between_steps() {
            self.contact.open_question = Some(now);
            return question.send(line);
        }
        let reply = match open_question {
            Some(_) => question.collect(line)?,
            None => question.ask(line)?,
        };
        let asked_at = open_question.unwrap_or(now);
        match reply {
            Ok(reply) => self.take_reply(reply, asked_at, line)?,
            Err(miss) => {
                if asks_identity && self.contact.presence == Presence::Answering {
                    self.contact.identity_tries = self.contact.identity_tries.saturating_sub(1);
                }
                self.missed(miss, asked_at, line.now());
            }
        }
        Ok(())
    }

    /// A sign that has finished its banners answers what it finds in its buffer.
    fn look_for_late_answer(&mut self, line: &mut Line) -> LineResult<()> {
        line.routine = true;
        let question = Question {
            first_byte: Duration::from_millis(1),
            ..self.question(Command::QueryLights)
        };
        match question.collect(line)? {
            Ok(reply) => self.take_reply(reply, line.now(), line)?,
            Err(_) => {
                self.contact.next_ask = self
                    .contact
                    .silent_until
                    .min(line.now() + LOOK_FOR_LATE_ANSWER)
            }
        }
        Ok(())
    }
}
