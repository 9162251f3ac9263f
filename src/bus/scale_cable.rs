//! An indicator on its own cable. It answers in bare lines, among which it may stream frames unasked.

use std::time::Duration;

use super::{
    Route,
    line::{Line, LineResult, NoReply, ReplyLimits},
};
use crate::{
    problem::Problem,
    protocol::{
        is_stray,
        ricelake::{
            Command, LONGEST_REPLY, Reading, decode_line, is_refusal, is_stream_part, text_of,
        },
    },
};

/// Long enough for an indicator that streams one frame a second.
const FRAME_WAIT: Duration = Duration::from_millis(1100);
/// This much silence ends an answer, since its last line has no mark.
const LINE_GAP: Duration = Duration::from_millis(150);
/// Lines that keep coming for longer than this are a stream, not an answer.
const LONGEST_ANSWER: Duration = Duration::from_secs(120);
const LONGEST_LINE: usize = 512;

#[derive(Debug, Default)]
pub(super) struct ScaleCable {
    /// The indicator sends frames without being asked.
    streams: bool,
    /// The start of the next line arrived before the question and was dropped, so the rest must be skipped.
    mid_line: bool,
}

impl ScaleCable {
    /// Drops what came before, and sends `command` unless its answer is on its way in any case.
    pub fn ask(&mut self, line: &mut Line, route: Route, command: &Command) -> LineResult<()> {
        let mut earlier = line.listen()?;
        earlier.retain(|&byte| !is_stray(byte));
        let ends_line = |byte: &u8| matches!(byte, b'\r' | b'\n');
        self.mid_line = earlier.last().is_some_and(|byte| !ends_line(byte));
        self.streams |= earlier
            .split(ends_line)
            .any(|text| Reading::from_stream(text).is_ok());
        if self.streams && command.is_stream_frame() {
            return line.take_route(route);
        }
        line.send(
            route,
            &command.encode_to(None),
            format!("To the scale: {}", command.as_str()),
        )
    }

    /// The next whole line that starts by `until`.
    fn next_line(
        &mut self,
        line: &mut Line,
        until: Duration,
    ) -> LineResult<Result<Vec<u8>, NoReply>> {
        while line.now() < until {
            let first_byte = until.saturating_sub(line.done_at() + line.delay());
            let limits = ReplyLimits {
                first_byte,
                bytes: LONGEST_LINE,
            };
            let received = line.receive(limits, |bytes| {
                decode_line(bytes).map(|text| {
                    let meaning = format!("From the scale: {}", text_of(&text).trim());
                    (Some(text), meaning)
                })
            })?;
            let is_cut = std::mem::take(&mut self.mid_line);
            match received {
                Ok(text) if is_cut || text.is_empty() => {}
                received => return Ok(received),
            }
        }
        Ok(Err(NoReply::Silence))
    }

    /// The next stream frame. If none comes, whatever was answered instead.
    pub fn frame(
        &mut self,
        line: &mut Line,
        wait: Duration,
    ) -> LineResult<Result<Vec<u8>, NoReply>> {
        let until = deadline(line, wait).max(line.now() + FRAME_WAIT);
        let mut other_line: Option<Vec<u8>> = None;
        let mut weights_seen: usize = 0;
        let failure = loop {
            match self.next_line(line, until)? {
                Ok(text) if Reading::from_stream(&text).is_ok() => return Ok(Ok(text)),
                Ok(text) => {
                    if is_weight(&text) {
                        weights_seen += 1;
                    }
                    other_line = Some(text);
                }
                Err(failure) => break failure,
            }
        };
        self.streams = false;
        if weights_seen > 1 {
            return Ok(Err(NoReply::Refused(Problem::new(
                "The scale streams in a format of its own, which cannot be told from its answers.",
                "Set its port to answer commands, or give it the factory's stream format.",
            ))));
        }
        Ok(other_line.ok_or(failure))
    }

    /// The answer to `XG` or `XT`: a weight or a refusal.
    pub fn weight(
        &mut self,
        line: &mut Line,
        wait: Duration,
    ) -> LineResult<Result<Vec<u8>, NoReply>> {
        let until = deadline(line, wait);
        let mut saw_other_line = false;
        loop {
            match self.next_line(line, until)? {
                Ok(text) if is_weight(&text) || is_refusal(&text) => return Ok(Ok(text)),
                Ok(_) => saw_other_line = true,
                Err(_) if saw_other_line => return Ok(Err(NoReply::Unreadable)),
                Err(failure) => return Ok(Err(failure)),
            }
        }
    }

    /// The lines that answer any command, without the stream.
    pub fn lines(
        &mut self,
        line: &mut Line,
        wait: Duration,
    ) -> LineResult<Result<Vec<u8>, NoReply>> {
        let give_up_at = line.now() + LONGEST_ANSWER;
        let mut until = deadline(line, wait);
        let mut body: Vec<u8> = Vec::new();
        while body.len() <= LONGEST_REPLY && line.now() < give_up_at {
            match self.next_line(line, until)? {
                Ok(text) if is_stream_part(&text) => {}
                Ok(text) if !text.is_ascii() => break,
                Ok(text) if body.is_empty() && (text == b"OK" || is_refusal(&text)) => {
                    return Ok(Ok(text));
                }
                Ok(text) => {
                    body.extend(text);
                    body.push(b'\r');
                    until = deadline(line, LINE_GAP);
                }
                Err(NoReply::Silence) if !body.is_empty() => return Ok(Ok(body)),
                Err(failure) => return Ok(Err(failure)),
            }
        }
        Ok(Err(NoReply::Unreadable))
    }
}

fn deadline(line: &Line, wait: Duration) -> Duration {
    line.done_at() + wait + line.delay()
}

/// The end of a stream frame, such as `2.50KG `, also parses as a weight, and must not count as one.
fn is_weight(text: &[u8]) -> bool {
    !is_stream_part(text) && Reading::from_weight(text).is_ok()
}
