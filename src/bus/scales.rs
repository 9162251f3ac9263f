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
/// A silent scale is polled less often, so that it does not hold up the rest of the bus.
const POLL_WHEN_SILENT: Duration = Duration::from_secs(1);
const TARE_POLL: Duration = Duration::from_secs(3);
/// An indicator that refused a stream frame is asked again after this long, since it may only have been in a menu.
const STREAM_RETRY: Duration = Duration::from_secs(10);
/// The pause after a missed reply. Replies do not say what they answer, so a late one would be taken for the next.
const LATE_REPLY: Duration = Duration::from_millis(400);
/// When this many polls in a row get no stream frame, the last of them also asks for the gross weight.
const POLLS_PER_FALLBACK: u32 = 4;
/// For a weight. The length leaves room for a gateway's greeting that comes late.
const SHORT_REPLY: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(200),
    bytes: 256,
};
/// For any command, whose reply may be a whole report.
const LONG_REPLY: ReplyLimits = ReplyLimits {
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
        let next_poll = |unit: &ScaleUnit| {
            if !bus.plan.wiring.carries_answers() {
                return None;
            }
            Some(Turn {
                listens: true,
                ..Turn::at(unit.due()?)
            })
        };
        self.iter().map(next_poll).collect()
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
        let Some(unit) = self
            .iter_mut()
            .find(|unit| Some(unit.plan.id) == job.device())
        else {
            return Ok(Outcome::NotMine);
        };
        let answer = match job {
            Job::Scale(_, command) => unit.command(line, command)?.map(Answer::Text),
            Job::Weigh(_) => unit.weigh_once(line)?.map(Answer::Weight),
            _ => return Ok(Outcome::NotMine),
        };
        Ok(Outcome::Finished(answer))
    }

    fn read_typed(&self, bytes: &[u8]) -> Result<Option<String>> {
        if !self.is_empty() && has_line_feed(bytes) {
            return Err(Problem::new(
                "A line feed would make every scale on this bus stop answering, so nothing was sent.",
                "End the line with a carriage return (\\r) alone.",
            ));
        }
        Ok(None)
    }
}

/// The byte after STX does not count, since there a 10 is an address.
fn has_line_feed(bytes: &[u8]) -> bool {
    let is_address = |at: usize| at > 0 && bytes[at - 1] == STX;
    (0..bytes.len()).any(|at| bytes[at] == b'\n' && !is_address(at))
}

/// The kind of reply that a command gets.
#[derive(Clone, Copy)]
enum ExpectedReply {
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
    /// Until then it is asked for its gross weight, and not for a stream frame.
    stream_refused_until: Duration,
    /// Until then a late reply to an earlier command may still arrive.
    quiet_until: Duration,
    tare: Option<Reading>,
    /// Polls in a row that gave no reading.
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
        Self {
            plan,
            cable: ScaleCable::default(),
            next_poll: Duration::ZERO,
            next_tare: Duration::ZERO,
            stream_refused_until: Duration::ZERO,
            quiet_until: Duration::ZERO,
            tare: None,
            misses: 0,
        }
    }

    /// When to poll it next, if it is polled.
    fn due(&self) -> Option<Duration> {
        if !self.plan.polled {
            return None;
        }
        Some(self.next_poll.max(self.weighable_at()))
    }

    /// When it may next be asked for its weight. On a cable of its own that is at once, because a stream frame can be
    /// told from a late reply there.
    fn weighable_at(&self) -> Duration {
        let takes_frames =
            self.plan.address.is_none() && self.stream_refused_until <= self.next_poll;
        if takes_frames {
            Duration::ZERO
        } else {
            self.quiet_until
        }
    }

    fn problem(&self, failure: NoReply) -> Problem {
        let (what, to_check) = match failure {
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
        Problem::new(what, format!("{cabling} Check {to_check}, and {settings}."))
    }

    /// Sends `command`, and returns the body of its reply.
    fn ask(
        &mut self,
        line: &mut Line,
        command: &Command,
        expected: ExpectedReply,
    ) -> LineResult<Result<Vec<u8>, NoReply>> {
        let route = self.plan.route;
        let limits = match expected {
            ExpectedReply::Text => LONG_REPLY,
            _ if self.plan.polled => SHORT_REPLY,
            // No later poll will make up for a missed reply, so wait longer.
            _ => ReplyLimits {
                first_byte: LONG_REPLY.first_byte,
                ..SHORT_REPLY
            },
        };
        let body = if let Some(address) = self.plan.address {
            ask_by_address(line, route, address, command, limits)?
        } else {
            self.cable.ask(line, route, command)?;
            match expected {
                _ if command.is_stream_frame() => self.cable.frame(line, limits.first_byte)?,
                ExpectedReply::Weight => self.cable.weight(line, limits.first_byte)?,
                ExpectedReply::Frame | ExpectedReply::Text => {
                    self.cable.lines(line, limits.first_byte)?
                }
            }
        };
        if body.is_err() {
            self.quiet_until = line.now() + LATE_REPLY;
        }
        Ok(body)
    }

    /// Sends the user's command. It is never repeated, since it may press a key.
    fn command(&mut self, line: &mut Line, command: &Command) -> LineResult<Result<String>> {
        self.next_tare = Duration::ZERO;
        line.wait_until(self.quiet_until)?;
        Ok(match self.ask(line, command, ExpectedReply::Text)? {
            Ok(body) if is_refusal(&body) => Err(refusal()),
            Ok(body) => Ok(text_of(&body)),
            Err(failure) => {
                // A command that is reported as failed must not reach the scale when the network recovers.
                if !matches!(failure, NoReply::Refused(_)) {
                    line.drop_unsent();
                }
                Err(self.problem(failure))
            }
        })
    }

    /// Asks for a stream frame, the only reply that shows motion. Falls back on the gross weight.
    fn read(&mut self, line: &mut Line) -> LineResult<Result<Reading, NoReply>> {
        if self.may_ask_for_frame(line)
            && let Some(outcome) = self.read_frame(line)?
        {
            return Ok(outcome);
        }
        let reading = self.weight(line, &Command::gross())?;
        if reading.is_ok() && self.may_ask_for_frame(line) {
            self.stream_refused_until = line.now() + STREAM_RETRY;
        }
        Ok(reading)
    }

    fn may_ask_for_frame(&self, line: &Line) -> bool {
        line.now() >= self.stream_refused_until
    }

    /// Returns `None` if the gross weight should be asked for instead.
    fn read_frame(&mut self, line: &mut Line) -> LineResult<Option<Result<Reading, NoReply>>> {
        let body = match self.ask(line, &Command::stream_frame(), ExpectedReply::Frame)? {
            Ok(body) => body,
            Err(refused @ NoReply::Refused(_)) => return Ok(Some(Err(refused))),
            Err(failure) => {
                let falls_back =
                    !self.plan.polled || self.misses % POLLS_PER_FALLBACK == POLLS_PER_FALLBACK - 1;
                return Ok(if falls_back { None } else { Some(Err(failure)) });
            }
        };
        if let Ok(reading) = Reading::from_stream(&body) {
            let reading = self.with_unit(line, reading)?;
            return Ok(Some(Ok(reading)));
        }

        // One unreadable frame may be noise. If it happens again, the indicator has a stream format of its own.
        let may_be_noise = self.plan.polled && self.misses == 0 && !is_refusal(&body);
        if may_be_noise {
            return Ok(Some(Err(NoReply::Unreadable)));
        }
        self.stream_refused_until = line.now() + STREAM_RETRY;
        Ok(None)
    }

    /// Asks for the unit if the frame does not name one. It is asked every time, because a frame has the same letter
    /// for a tonne and a short ton, and the Units key can change from one to the other.
    fn with_unit(&mut self, line: &mut Line, mut reading: Reading) -> LineResult<Reading> {
        if reading.unit.is_none() && reading.weight.is_some() {
            reading.unit = self
                .optional_weight(line, &Command::gross())?
                .and_then(|gross| gross.unit);
        }
        Ok(reading)
    }

    /// Asks for a weight that a reading can do without. It is skipped while a late reply may still arrive.
    fn optional_weight(
        &mut self,
        line: &mut Line,
        command: &Command,
    ) -> LineResult<Option<Reading>> {
        if line.now() < self.quiet_until {
            return Ok(None);
        }
        Ok(self.weight(line, command)?.ok())
    }

    fn weight(
        &mut self,
        line: &mut Line,
        command: &Command,
    ) -> LineResult<Result<Reading, NoReply>> {
        Ok(match self.ask(line, command, ExpectedReply::Weight)? {
            Ok(body) if is_refusal(&body) => Err(NoReply::Refused(refusal())),
            Ok(body) => Reading::from_weight(&body).map_err(|_| NoReply::Unreadable),
            Err(failure) => Err(failure),
        })
    }

    fn weighing(&mut self, line: &mut Line) -> LineResult<Weighing> {
        let was_gross_only = !self.may_ask_for_frame(line);
        let reading = self.read(line)?.map_err(|failure| self.problem(failure));
        let gross_only = was_gross_only || !self.may_ask_for_frame(line);
        Ok(Weighing {
            at: line.now(),
            reading,
            tare: None,
            gross_only,
            simulated_load: None,
        })
    }

    fn weigh_once(&mut self, line: &mut Line) -> LineResult<Result<Weighing>> {
        line.wait_until(self.weighable_at())?;
        let weighing = self.weighing(line)?;
        Ok(match weighing.reading {
            Ok(_) => Ok(weighing),
            Err(problem) => Err(problem),
        })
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
            self.tare = self.optional_weight(line, &Command::tare())?;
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
    limits: ReplyLimits,
) -> LineResult<Result<Vec<u8>, NoReply>> {
    let decode = |bytes: &[u8]| {
        Reply::decode(bytes).map(|reply| {
            let text = reply.text();
            let first_line = text.lines().next().unwrap_or_default().trim();
            let meaning = format!("From scale {}: {first_line}", reply.address);
            let wanted_body = (reply.address == address).then_some(reply.body);
            (wanted_body, meaning)
        })
    };
    let meaning = format!("To scale {address}: {}", command.as_str());
    line.ask(route, &command.encode(address), meaning, limits, decode)
}
