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
        let now = self.now();
        let before = self.inbox.len();
        self.echo.filter(&bytes, now, &mut self.inbox);
        let received = self.inbox.len() - before;
        if self.shared && received > 0 {
            self.allow_for_overhearing(received, now);
        }
        Ok(!bytes.is_empty())
    }

    /// A paced unit on a bus also has to read what other devices send, and this many such bytes have just arrived.
    fn allow_for_overhearing(&mut self, bytes: usize, now: Duration) {
        let Some(pace) = self.pace else {
            return;
        };
        let first_arrived_at = now.saturating_sub(self.settings.wire_time(bytes));
        let read_by = self.buffer_empty_at.max(first_arrived_at) + pace.time_for(bytes);
        let full_buffer_read_by = now + pace.time_for(DEVICE_BUFFER);
        self.buffer_empty_at = read_by.min(full_buffer_read_by);
    }

    /// Takes `length` bytes out of the inbox, and records them as traffic unless they are only noise.
    fn take_from_inbox(&mut self, length: usize, meaning: &str) -> Vec<u8> {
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
        Ok(self.take_from_inbox(self.inbox.len(), "Not asked for"))
    }

    /// Everything that arrives until the line falls quiet.
    pub fn gather(&mut self, limits: ReplyLimits, meaning: &str) -> LineResult<Vec<u8>> {
        self.await_bytes(limits, |_| false)?;
        Ok(self.take_from_inbox(self.inbox.len(), meaning))
    }

    /// Reads until `enough` says so, the line falls quiet, or more has come than any reply holds.
    fn await_bytes(
        &mut self,
        limits: ReplyLimits,
        mut enough: impl FnMut(&mut Self) -> bool,
    ) -> LineResult<()> {
        let start_by = self.done_at() + limits.first_byte + self.delay();
        let gap = REPLY_GAP + self.delay();
        let give_up_at = start_by + gap + self.settings.wire_time(limits.bytes) * 2;
        let mut deadline = start_by;
        let mut received = 0;
        while !enough(self) && self.now() < deadline && received <= limits.bytes {
            let before = self.inbox.len();
            self.read(deadline)?;
            if self.inbox.len() > before {
                received += self.inbox.len() - before;
                let next_byte_by = self.now() + gap + self.settings.wire_time(2);
                deadline = next_byte_by.clamp(start_by, give_up_at);
            }
        }
        Ok(())
    }

    /// Waits for the reply. For each frame, `decode` gives the reply, or `None` if it is another device's, and then the
    /// words for the traffic record.
    pub fn receive<T>(
        &mut self,
        limits: ReplyLimits,
        decode: impl Fn(&[u8]) -> Decoded<(Option<T>, String)>,
    ) -> LineResult<Result<T, NoReply>> {
        let mut outcome = Err(NoReply::Silence);
        self.await_bytes(limits, |line| {
            if let Some(newer) = line.decode_inbox(&decode) {
                outcome = newer;
            }
            outcome.is_ok()
        })?;
        if outcome.is_err() {
            let left_over = self.take_from_inbox(self.inbox.len(), "Unreadable");
            if !left_over.into_iter().all(is_stray) {
                outcome = Err(NoReply::Unreadable);
            }
        }
        // The next use of the line waits for this. Waiting here would wake an idle bus once more for each reply.
        if self.shared {
            self.released_at = self.now() + self.settings.wire_time(2);
        }
        Ok(outcome)
    }

    /// Decodes frames until one is the reply. Without a reply, it returns why the last invalid frame was so, if any
    /// was.
    fn decode_inbox<T>(
        &mut self,
        decode: impl Fn(&[u8]) -> Decoded<(Option<T>, String)>,
    ) -> Option<Result<T, NoReply>> {
        let mut failure: Option<NoReply> = None;
        loop {
            match decode(&self.inbox) {
                Decoded::NeedMore => return failure.map(Err),
                Decoded::Frame {
                    value: (reply, meaning),
                    used,
                } => {
                    self.take_from_inbox(used, &meaning);
                    if let Some(reply) = reply {
                        return Some(Ok(reply));
                    }
                }
                Decoded::Invalid { why, used } => {
                    self.take_from_inbox(used, &format!("Unreadable: {why}"));
                    failure = Some(match why {
                        Error::EarlyFirmware => NoReply::Refused(why.into()),
                        _ => NoReply::Unreadable,
                    });
                }
            }
        }
    }

    /// Sends `frame` and waits for its reply. Older input is dropped before sending, since afterwards it may hold the
    /// reply.
    pub fn ask<T>(
        &mut self,
        route: Route,
        frame: &[u8],
        meaning: String,
        limits: ReplyLimits,
        decode: impl Fn(&[u8]) -> Decoded<(Option<T>, String)>,
    ) -> LineResult<Result<T, NoReply>> {
        if let Some(problem) = self.route_refusal(route) {
            return Ok(Err(NoReply::Refused(problem)));
        }
        self.listen()?;
        self.send(route, frame, meaning)?;
        self.receive(limits, decode)
    }
}
