//! Polls weight indicators and passes commands to them.

use std::time::Duration;

use super::{
    Answer, Event, Job, Route, UnitPlan, Weighing,
    connection::Connection,
    driver::{Driver, Needs, Outcome, Turn},
    line::{Line, LineResult, NoReply, ReplyLimits},
    scale_cable::ScaleCable,
};
use crate::{
    problem::{Problem, Result},
    protocol::{
        Model,
        ricelake::{Command, Decimal, LONGEST_REPLY, Reading, Reply, STX, is_refusal, text_of},
    },
};

const POLL: Duration = Duration::from_millis(200);
/// A missing scale must not hold up the rest of the bus.
const POLL_WHEN_SILENT: Duration = Duration::from_secs(1);
const TARE_POLL: Duration = Duration::from_secs(3);
/// `??` to a stream frame may only mean that the indicator was in a menu.
const STREAM_RETRY: Duration = Duration::from_secs(10);
/// Replies do not say what they answer, so a late one must pass before the next question.
const LATE_REPLY: Duration = Duration::from_millis(400);
/// With room for a gateway's greeting that comes late.
const SHORT: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(200),
    bytes: 256,
};
const LONG: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(450),
    bytes: LONGEST_REPLY,
};

pub(super) type Scales = Vec<ScaleUnit>;

impl Driver for Scales {
    fn replan(&mut self, bus: &Connection) {
        let mut before = std::mem::take(self);
        for plan in bus.plan.all(Model::Scale) {
            let known = before.extract_if(.., |unit| unit.plan == *plan).next();
            self.push(known.unwrap_or_else(|| ScaleUnit::new(plan.clone())));
        }
    }

    fn turns(&self, bus: &Connection, _: &Line) -> Vec<Option<Turn>> {
        let polls = self
            .iter()
            .map(|unit| unit.due().filter(|_| bus.plan.wiring.carries_answers()));
        polls
            .map(|due| {
                Some(Turn {
                    listens: true,
                    ..Turn::at(due?)
                })
            })
            .collect()
    }

    fn take_turn(&mut self, at: usize, bus: &Connection, line: &mut Line) -> LineResult<()> {
        let simulated_load = bus.transport.simulated_load(self[at].plan.id);
        self[at].poll(line, simulated_load)
    }

    fn needs(&self, _: Duration) -> Needs {
        Needs {
            regular_turns: self.iter().any(|unit| unit.plan.polled),
            ..Needs::default()
        }
    }

    fn do_job(&mut self, job: &Job, _: &mut Connection, line: &mut Line) -> LineResult<Outcome> {
        Ok(
            match (
                job,
                self.iter_mut()
                    .find(|unit| Some(unit.plan.id) == job.device()),
            ) {
                (Job::Scale(_, command), Some(unit)) => {
                    Outcome::Finished(unit.command(line, command)?.map(Answer::Text))
                }
                (Job::Weigh(_), Some(unit)) => {
                    Outcome::Finished(unit.weigh(line)?.map(Answer::Weight))
                }
                _ => Outcome::NotMine,
            },
        )
    }

    fn read_typed(&self, bytes: &[u8]) -> Result<Option<String>> {
        let is_address = |at: usize| at > 0 && bytes[at - 1] == STX;
        match !self.is_empty() && (0..bytes.len()).any(|at| bytes[at] == b'\n' && !is_address(at)) {
            true => Err(Problem::new(
                "A line feed would make every scale on this bus stop answering, so nothing was sent.",
                "End the line with a carriage return (\\r) alone.",
            )),
            false => Ok(None),
        }
    }
}

/// What an answer is to hold.
#[derive(Clone, Copy)]
enum Expected {
    Frame,
    Weight,
    Text,
}

#[derive(Debug)]
pub(super) struct ScaleUnit {
    plan: UnitPlan,
    /// Used when it has no address.
    cable: ScaleCable,
    next_poll: Duration,
    next_tare: Duration,
    stream_refused_until: Duration,
    quiet_until: Duration,
    tare: Option<Reading>,
    misses: u32,
}

fn refusal() -> Problem {
    Problem::new(
        "The scale answered “??”: it does not know the command, or cannot do it now.",
        "Wait until the weight is steady, and check that the indicator is in weigh mode.",
    )
}

impl ScaleUnit {
    fn new(plan: UnitPlan) -> Self {
        let zero = Duration::ZERO;
        Self {
            plan,
            cable: ScaleCable::default(),
            next_poll: zero,
            next_tare: zero,
            stream_refused_until: zero,
            quiet_until: zero,
            tare: None,
            misses: 0,
        }
    }

    fn due(&self) -> Option<Duration> {
        self.plan
            .polled
            .then_some(self.next_poll.max(self.weighable_at()))
    }

    /// On a cable of its own, a frame is picked out from among late replies.
    fn weighable_at(&self) -> Duration {
        let takes_frames =
            self.plan.address.is_none() && self.stream_refused_until <= self.next_poll;
        if takes_frames {
            Duration::ZERO
        } else {
            self.quiet_until
        }
    }

    fn problem(&self, miss: NoReply) -> Problem {
        let (what, first) = match miss {
            NoReply::Refused(problem) => return problem,
            NoReply::Silence => ("The scale does not answer.", "its power and its cable"),
            NoReply::Unreadable => (
                "The scale's answer cannot be read.",
                "its cable and its stream format",
            ),
        };
        let cabling = match self.plan.address {
            Some(address) => {
                format!(
                    "It is asked at address {address}; on its own RS-232, USB or Ethernet cable it has none."
                )
            }
            None => "It is asked with no address; on RS-485 it needs one.".into(),
        };
        let line = self.plan.route.line;
        let settings = format!(
            "that its speed, data bits and parity are these: {line}. A scale may be set to 7E1"
        );
        Problem::new(what, format!("{cabling} Check {first}, and {settings}."))
    }

    /// Gives the answer's body.
    fn ask(
        &mut self,
        line: &mut Line,
        command: &Command,
        expected: Expected,
    ) -> LineResult<Result<Vec<u8>, NoReply>> {
        let route = self.plan.route;
        let patience = match expected {
            Expected::Text => LONG,
            _ if self.plan.polled => SHORT,
            // No next poll makes up for a missed answer.
            _ => ReplyLimits {
                first_byte: LONG.first_byte,
                ..SHORT
            },
        };
        let body = if let Some(address) = self.plan.address {
            ask_by_address(line, route, address, command, patience)?
        } else {
            self.cable.ask(line, route, command)?;
            match expected {
                _ if command.is_stream_frame() => self.cable.frame(line, patience.first_byte)?,
                Expected::Weight => self.cable.weight(line, patience.first_byte)?,
                Expected::Frame | Expected::Text => self.cable.lines(line, patience.first_byte)?,
            }
        };
        if body.is_err() {
            self.quiet_until = line.now() + LATE_REPLY;
        }
        Ok(body)
    }

    /// Sent once, whatever comes of it.
    fn command(&mut self, line: &mut Line, command: &Command) -> LineResult<Result<String>> {
        self.next_tare = Duration::ZERO;
        line.wait_until(self.quiet_until)?;
        Ok(match self.ask(line, command, Expected::Text)? {
            Ok(body) if is_refusal(&body) => Err(refusal()),
            Ok(body) => Ok(text_of(&body)),
            Err(miss) => {
                // What is reported as failed must not tare the scale once a network recovers.
                if !matches!(miss, NoReply::Refused(_)) {
                    line.drop_unsent();
                }
                Err(self.problem(miss))
            }
        })
    }

    /// Prefers a stream frame, the only source of motion.
    fn read(&mut self, line: &mut Line) -> LineResult<Result<Reading, NoReply>> {
        if line.now() >= self.stream_refused_until {
            match self.ask(line, &Command::stream_frame(), Expected::Frame)? {
                // The stream's format can be changed on the indicator, so a strange one falls back too.
                Ok(body) => match Reading::from_stream(&body) {
                    Ok(reading) => return self.with_unit(line, reading).map(Ok),
                    Err(_) if is_refusal(&body) || self.misses > 0 || !self.plan.polled => {
                        self.stream_refused_until = line.now() + STREAM_RETRY;
                    }
                    Err(_) => return Ok(Err(NoReply::Unreadable)),
                },
                Err(miss @ NoReply::Refused(_)) => return Ok(Err(miss)),
                Err(miss) if self.plan.polled && self.misses % 4 != 3 => return Ok(Err(miss)),
                Err(_) => {}
            }
        }
        let reading = self.weight(line, &Command::gross())?;
        if reading.is_ok() && line.now() >= self.stream_refused_until {
            self.stream_refused_until = line.now() + STREAM_RETRY;
        }
        Ok(reading)
    }

    /// Asks for the unit that a frame leaves open. It is asked every time, since the Units key can change a tonne
    /// for a short ton with no change of letter.
    fn with_unit(&mut self, line: &mut Line, mut reading: Reading) -> LineResult<Reading> {
        if reading.unit.is_none() && reading.weight.is_some() {
            reading.unit = self
                .extra(line, &Command::gross())?
                .and_then(|gross| gross.unit);
        }
        Ok(reading)
    }

    /// A weight that a reading can do without, and is not held up for.
    fn extra(&mut self, line: &mut Line, command: &Command) -> LineResult<Option<Reading>> {
        Ok(if line.now() < self.quiet_until {
            None
        } else {
            self.weight(line, command)?.ok()
        })
    }

    fn weight(
        &mut self,
        line: &mut Line,
        command: &Command,
    ) -> LineResult<Result<Reading, NoReply>> {
        Ok(self
            .ask(line, command, Expected::Weight)?
            .and_then(|body| match is_refusal(&body) {
                true => Err(NoReply::Refused(refusal())),
                false => Reading::from_weight(&body).map_err(|_| NoReply::Unreadable),
            }))
    }

    fn weighing(&mut self, line: &mut Line) -> LineResult<Weighing> {
        let gross_only_before = line.now() < self.stream_refused_until;
        let reading = self.read(line)?.map_err(|miss| self.problem(miss));
        let gross_only = gross_only_before || line.now() < self.stream_refused_until;
        Ok(Weighing {
            at: line.now(),
            reading,
            tare: None,
            gross_only,
            simulated_load: None,
        })
    }

    /// Weighs once.
    fn weigh(&mut self, line: &mut Line) -> LineResult<Result<Weighing>> {
        line.wait_until(self.weighable_at())?;
        let weighing = self.weighing(line)?;
        Ok(weighing.reading.clone().map(|_| weighing))
    }

    fn poll(&mut self, line: &mut Line, simulated_load: Option<Decimal>) -> LineResult<()> {
        line.routine = true;
        let started = line.now();
        let weighing = self.weighing(line)?;
        self.misses = if weighing.reading.is_ok() {
            0
        } else {
            self.misses.saturating_add(1)
        };
        if weighing.reading.is_ok() && weighing.at >= self.next_tare {
            self.tare = self.extra(line, &Command::tare())?;
            self.next_tare = weighing.at + TARE_POLL;
        }
        // Counting from the due time keeps the rate when a poll had to wait its turn.
        self.next_poll = match self.misses {
            0 | 1 => (self.next_poll + POLL).max(started + POLL / 4),
            _ => line.now() + POLL_WHEN_SILENT,
        };
        line.tell(Event::Scale(
            self.plan.id,
            Weighing {
                tare: self.tare,
                simulated_load,
                ..weighing
            },
        ));
        Ok(())
    }
}

fn ask_by_address(
    line: &mut Line,
    route: Route,
    address: u8,
    command: &Command,
    patience: ReplyLimits,
) -> LineResult<Result<Vec<u8>, NoReply>> {
    let question = (
        &command.encode(address)[..],
        format!("To scale {address}: {}", command.as_str()),
    );
    line.ask(route, question, patience, |bytes| {
        Reply::decode(bytes).map(|reply| {
            let text = reply.text();
            let meaning = format!(
                "From scale {}: {}",
                reply.address,
                text.lines().next().unwrap_or_default().trim()
            );
            (
                Some(reply.body).filter(|_| reply.address == address),
                meaning,
            )
        })
    })
}
