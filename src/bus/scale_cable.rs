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

/// Covers a stream of one frame a second.
const FRAME_WAIT: Duration = Duration::from_millis(1100);
/// Nothing marks the last line of an answer but the silence after it.
const LINE_GAP: Duration = Duration::from_millis(150);
/// Lines that go on for longer are a stream, and no answer.
const LONGEST_ANSWER: Duration = Duration::from_secs(120);
const LONGEST_LINE: usize = 512;

#[derive(Debug, Default)]
pub(super) struct ScaleCable {
    /// Frames come unasked.
    streams: bool,
    /// The start of the next line was heard before the question.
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
            let heard = line.receive(
                ReplyLimits {
                    first_byte,
                    bytes: LONGEST_LINE,
                },
                |bytes| {
                    decode_line(bytes).map(|text| {
                        let meaning = format!("From the scale: {}", text_of(&text).trim());
                        (Some(text), meaning)
                    })
                },
            )?;
            let is_cut = std::mem::take(&mut self.mid_line);
            if !heard.as_ref().is_ok_and(|text| is_cut || text.is_empty()) {
                return Ok(heard);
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
        let (mut instead, mut weights) = (None, 0);
        let miss = loop {
            match self.next_line(line, until)? {
                Ok(text) if Reading::from_stream(&text).is_ok() => return Ok(Ok(text)),
                Ok(text) => {
                    weights += usize::from(is_weight(&text));
                    instead = Some(text);
                }
                Err(miss) => break miss,
            }
        };
        self.streams = false;
        if weights > 1 {
            return Ok(Err(NoReply::Refused(Problem::new(
                "The scale streams in a format of its own, which cannot be told from its answers.",
                "Set its port to answer commands, or give it the factory's stream format.",
            ))));
        }
        Ok(instead.ok_or(miss))
    }

    /// The answer to `XG` or `XT`: a weight or a refusal.
    pub fn weight(
        &mut self,
        line: &mut Line,
        wait: Duration,
    ) -> LineResult<Result<Vec<u8>, NoReply>> {
        let (until, mut heard_other) = (deadline(line, wait), false);
        loop {
            match self.next_line(line, until)? {
                Ok(text) if is_weight(&text) || is_refusal(&text) => return Ok(Ok(text)),
                Ok(_) => heard_other = true,
                Err(miss) => {
                    return Ok(Err(if heard_other {
                        NoReply::Unreadable
                    } else {
                        miss
                    }));
                }
            }
        }
    }

    /// The lines that answer any command, without the stream.
    pub fn lines(
        &mut self,
        line: &mut Line,
        wait: Duration,
    ) -> LineResult<Result<Vec<u8>, NoReply>> {
        let (mut until, give_up_at, mut body) = (
            deadline(line, wait),
            line.now() + LONGEST_ANSWER,
            Vec::new(),
        );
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
                Err(miss) => return Ok(Err(miss)),
            }
        }
        Ok(Err(NoReply::Unreadable))
    }
}

fn deadline(line: &Line, wait: Duration) -> Duration {
    line.done_at() + wait + line.delay()
}

/// The end of a frame, such as `2.50KG `, can read as a weight too.
fn is_weight(text: &[u8]) -> bool {
    !is_stream_part(text) && Reading::from_weight(text).is_ok()
}
