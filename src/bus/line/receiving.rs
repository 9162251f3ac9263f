//! What comes in on a line: answers, and bytes that nobody asked for.

use std::time::Duration;

use super::{LONGEST_WAIT, Line, LineResult};
use crate::{
    bus::{Route, port::Port, traffic::Direction},
    problem::Problem,
    protocol::{Decoded, Error, LineSettings, is_stray},
};

/// Silence that ends an unfinished reply. USB adapters hold bytes back for up to 16 ms.
const REPLY_GAP: Duration = Duration::from_millis(150);
/// A paced unit's buffer holds no more than this of other units' replies.
const DEVICE_BUFFER: usize = 64;
/// Unasked bytes taken in at a time. The rest of an endless stream is left to overflow in the driver.
const UNASKED_LIMIT: usize = 4096;

/// Why there is no reply.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::bus) enum NoReply {
    Silence,
    Unreadable,
    Refused(Problem),
}

impl NoReply {
    pub fn problem(self, line: LineSettings) -> Problem {
        match self {
            Self::Silence => Problem::new(
                "The device does not answer.",
                format!(
                    "Check its power, its cable and its address, and that it is set to {line}."
                ),
            ),
            Self::Unreadable => Problem::new(
                "The device's answer cannot be read.",
                format!(
                    "It is probably not set to {line}, or it is another model. A noisy cable does the same."
                ),
            ),
            Self::Refused(problem) => problem,
        }
    }
}

/// How long a reply may take to start, and how long it may be.
#[derive(Clone, Copy)]
pub(in crate::bus) struct ReplyLimits {
    pub first_byte: Duration,
    pub bytes: usize,
}

impl Line {
    /// Adds to the inbox what arrives first, up to `until`. Returns whether the port had anything.
    fn read(&mut self, until: Duration) -> LineResult<bool> {
        self.check_stop()?;
        let wait = until.saturating_sub(self.now()).min(LONGEST_WAIT);
        let bytes = self.port()?.read(wait)?;
        let (now, before) = (self.now(), self.inbox.len());
        self.echo.filter(&bytes, now, &mut self.inbox);
        if let (Some(pace), true, heard @ 1..) = (self.pace, self.shared, self.inbox.len() - before)
        {
            let busy = self
                .buffer_empty_at
                .max(now.saturating_sub(self.settings.wire_time(heard)));
            self.buffer_empty_at =
                (busy + pace.time_for(heard)).min(now + pace.time_for(DEVICE_BUFFER));
        }
        Ok(!bytes.is_empty())
    }

    fn discard(&mut self, length: usize, meaning: &str) -> Vec<u8> {
        let bytes: Vec<u8> = self.inbox.drain(..length).collect();
        if !bytes.iter().all(|&byte| is_stray(byte)) {
            self.record(self.now(), Direction::Received, &bytes, meaning.into());
        }
        bytes
    }

    /// Takes what came unasked. This is also how an unplugged port is noticed.
    pub fn listen(&mut self) -> LineResult<Vec<u8>> {
        self.wait_until(self.released_at)?;
        for _ in 0..UNASKED_LIMIT {
            if self.inbox.len() >= UNASKED_LIMIT || !self.read(Duration::ZERO)? {
                break;
            }
        }
        Ok(self.discard(self.inbox.len(), "Not asked for"))
    }

    /// Everything that arrives until the line falls quiet.
    pub fn gather(&mut self, patience: ReplyLimits, meaning: &str) -> LineResult<Vec<u8>> {
        self.await_bytes(patience, |_| false)?;
        Ok(self.discard(self.inbox.len(), meaning))
    }

    /// Reads until `enough` says so, the line falls quiet, or more has come than any reply holds.
    fn await_bytes(
        &mut self,
        patience: ReplyLimits,
        mut enough: impl FnMut(&mut Self) -> bool,
    ) -> LineResult<()> {
        let start_by = self.done_at() + patience.first_byte + self.delay();
        let gap = REPLY_GAP + self.delay();
        let give_up_at = start_by + gap + self.settings.wire_time(patience.bytes) * 2;
        let mut deadline = start_by;
        let mut received = 0;
        while !enough(self) && self.now() < deadline && received <= patience.bytes {
            let before = self.inbox.len();
            self.read(deadline)?;
            if self.inbox.len() > before {
                received += self.inbox.len() - before;
                deadline = (self.now() + gap + self.settings.wire_time(2))
                    .max(start_by)
                    .min(give_up_at);
            }
        }
        Ok(())
    }

    /// Waits for a frame that `decode` accepts. It gives the frame's meaning, and `None` for another device's.
    pub fn receive<T>(
        &mut self,
        patience: ReplyLimits,
        decode: impl Fn(&[u8]) -> Decoded<(Option<T>, String)>,
    ) -> LineResult<Result<T, NoReply>> {
        let mut outcome = Err(NoReply::Silence);
        self.await_bytes(patience, |line| {
            loop {
                match decode(&line.inbox) {
                    Decoded::NeedMore => return false,
                    Decoded::Frame {
                        value: (value, meaning),
                        used,
                    } => {
                        line.discard(used, &meaning);
                        if let Some(value) = value {
                            outcome = Ok(value);
                            return true;
                        }
                    }
                    Decoded::Invalid { why, used } => {
                        line.discard(used, &format!("Unreadable: {why}"));
                        let early = why == Error::EarlyFirmware;
                        outcome = Err(if early {
                            NoReply::Refused(why.into())
                        } else {
                            NoReply::Unreadable
                        });
                    }
                }
            }
        })?;
        if outcome.is_err()
            && self
                .discard(self.inbox.len(), "Unreadable")
                .into_iter()
                .any(|byte| !is_stray(byte))
        {
            outcome = Err(NoReply::Unreadable);
        }
        // Whatever uses the line next waits for this. Waiting here would cost an idle bus a wake for each answer.
        if self.shared {
            self.released_at = self.now() + self.settings.wire_time(2);
        }
        Ok(outcome)
    }

    /// Older input is dropped first, never afterwards: that would take the reply too.
    pub fn ask<T>(
        &mut self,
        route: Route,
        (frame, meaning): (&[u8], String),
        patience: ReplyLimits,
        decode: impl Fn(&[u8]) -> Decoded<(Option<T>, String)>,
    ) -> LineResult<Result<T, NoReply>> {
        if let Some(problem) = self.route_refusal(route) {
            return Ok(Err(NoReply::Refused(problem)));
        }
        self.listen()?;
        self.send(route, frame, meaning)?;
        self.receive(patience, decode)
    }
}
