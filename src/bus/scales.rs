//! Polls weight indicators and passes commands to them.

use std::time::Duration;

use super::{
    Event, UnitPlan, Weighing,
    line::{Line, LineResult, Miss, Patience},
};
use crate::{
    problem::{Problem, Result},
    protocol::ricelake::{Command, LONGEST_REPLY, Reading, Reply},
};

const POLL: Duration = Duration::from_millis(200);
/// A missing scale must not hold up the rest of the bus.
const POLL_WHEN_SILENT: Duration = Duration::from_secs(1);
const TARE_POLL: Duration = Duration::from_secs(3);
/// `??` to a stream frame may only mean that the indicator was in a menu.
const STREAM_RETRY: Duration = Duration::from_secs(10);
/// Replies do not say what they answer, so a late one must pass before the next question.
const LATE_REPLY: Duration = Duration::from_millis(400);
const SHORT: Patience = Patience { first_byte: Duration::from_millis(200), bytes: 96 };
const LONG: Patience = Patience { first_byte: Duration::from_millis(450), bytes: LONGEST_REPLY };

#[derive(Debug)]
pub(super) struct ScaleUnit {
    pub plan: UnitPlan,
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
    pub fn new(plan: UnitPlan) -> Self {
        let zero = Duration::ZERO;
        Self {
            plan,
            next_poll: zero,
            next_tare: zero,
            stream_refused_until: zero,
            quiet_until: zero,
            tare: None,
            misses: 0,
        }
    }

    pub fn due(&self) -> Option<Duration> {
        self.plan.polled.then_some(self.next_poll.max(self.quiet_until))
    }

    fn ask(&mut self, line: &mut Line, command: &Command, patience: Patience) -> LineResult<Result<Reply, Miss>> {
        let address = self.plan.address.unwrap_or_default();
        let question = (&command.encode(address)[..], format!("To scale {address}: {}", command.as_str()));
        let reply = line.ask(self.plan.route, question, patience, |bytes| {
            Reply::decode(bytes).map(|reply| {
                let text = reply.text();
                let meaning =
                    format!("From scale {}: {}", reply.address, text.lines().next().unwrap_or_default().trim());
                (Some(reply).filter(|reply| reply.address == address), meaning)
            })
        })?;
        if reply.is_err() {
            self.quiet_until = line.now() + LATE_REPLY;
        }
        Ok(reply)
    }

    /// Sent once, whatever comes of it.
    pub fn command(&mut self, line: &mut Line, command: &Command) -> LineResult<Result<String>> {
        self.next_tare = Duration::ZERO;
        line.wait_until(self.quiet_until)?;
        Ok(match self.ask(line, command, LONG)? {
            Ok(reply) if reply.is_refusal() => Err(refusal()),
            Ok(reply) => Ok(reply.text()),
            Err(miss) => Err(miss.problem(self.plan.route.line)),
        })
    }

    /// Prefers a stream frame, the only source of motion.
    pub fn weigh(&mut self, line: &mut Line) -> LineResult<Result<Reading, Miss>> {
        if line.now() >= self.stream_refused_until {
            match self.ask(line, &Command::stream_frame(), SHORT)? {
                // The stream's format can be changed on the indicator, so a strange one falls back too.
                Ok(reply) => match Reading::from_stream(&reply.body) {
                    Ok(reading) => return Ok(Ok(reading)),
                    Err(_) if reply.is_refusal() || self.misses > 0 || !self.plan.polled => {
                        self.stream_refused_until = line.now() + STREAM_RETRY;
                    }
                    Err(_) => return Ok(Err(Miss::Unreadable)),
                },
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

    fn weight(&mut self, line: &mut Line, command: &Command) -> LineResult<Result<Reading, Miss>> {
        Ok(self.ask(line, command, SHORT)?.and_then(|reply| match reply.is_refusal() {
            true => Err(Miss::Refused(refusal())),
            false => Reading::from_weight(&reply.body).map_err(|_| Miss::Unreadable),
        }))
    }

    pub fn poll(&mut self, line: &mut Line) -> LineResult<()> {
        line.routine = true;
        let started = line.now();
        let reading = self.weigh(line)?;
        let at = line.now();
        self.misses = if reading.is_ok() { 0 } else { self.misses.saturating_add(1) };
        if reading.is_ok() && at >= self.next_tare {
            self.tare = self.weight(line, &Command::tare())?.ok();
            self.next_tare = at + TARE_POLL;
        }
        // Counting from the due time keeps the rate when a poll had to wait its turn.
        self.next_poll = match self.misses {
            0 | 1 => (self.next_poll + POLL).max(started + POLL / 4),
            _ => line.now() + POLL_WHEN_SILENT,
        };
        let reading = reading.map_err(|miss| miss.problem(self.plan.route.line));
        let gross_only = at < self.stream_refused_until;
        line.tell(Event::Scale(self.plan.id, Weighing { at, reading, tare: self.tare, gross_only }));
        Ok(())
    }
}
