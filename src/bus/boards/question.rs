//! One question to a sign or light, and its answer.

use std::time::Duration;

use super::framing::Framing;
use crate::{
    bus::{
        Route,
        line::{Line, LineResult, NoReply, ReplyLimits},
    },
    protocol::readerboard::{
        Address, Board, Command, Dialect, GlobalAddress, Header, LONGEST_REPLY, Reply, WIDTH,
    },
};

/// About how long `board`'s answer to `Q` is.
pub(super) fn identity_bytes(board: Board) -> usize {
    80 + board.spec().planes * (2 * WIDTH + 1)
}

#[derive(Debug)]
pub(super) struct Question {
    /// `Q` or `?`.
    pub command: Command,
    pub route: Route,
    /// `None` over USB.
    pub unit: Option<(Address, GlobalAddress)>,
    pub first_byte: Duration,
}

impl Question {
    pub fn ask(&self, line: &mut Line) -> LineResult<Result<Reply, NoReply>> {
        if let Some(problem) = line.route_refusal(self.route) {
            return Ok(Err(NoReply::Refused(problem)));
        }
        self.send(line)?;
        self.collect(line)
    }

    /// Older input is dropped first, never afterwards: that would take the answer too.
    pub(super) fn send(&self, line: &mut Line) -> LineResult<()> {
        line.listen()?;
        let headers = self
            .unit
            .map(|(address, global)| Header::reaching(&[address], global))
            .unwrap_or_default();
        let frames =
            Framing::Guide(headers).frames(std::slice::from_ref(&self.command), Board::Rgb2024);
        for frame in frames.unwrap_or_default() {
            frame.send(line, self.route)?;
        }
        Ok(())
    }

    /// A light report is accepted for `?` only, and an identity for either.
    pub(super) fn collect(&self, line: &mut Line) -> LineResult<Result<Reply, NoReply>> {
        let fits =
            |reply: &Reply| self.command != Command::Query || matches!(reply, Reply::Identity(_));
        line.receive(
            ReplyLimits {
                first_byte: self.first_byte,
                bytes: LONGEST_REPLY,
            },
            |bytes| match self.unit {
                Some((address, _)) => Reply::decode_from_bus(bytes).map(|(from, reply)| {
                    let meaning = format!("From {from}: {reply}");
                    (
                        Some(reply).filter(|reply| from == address && fits(reply)),
                        meaning,
                    )
                }),
                None => {
                    // A 2023 unit's first light is never called 0.
                    let new = bytes.windows(2).any(|pair| pair == b"L0");
                    Reply::decode(bytes, if new { Dialect::Y2024 } else { Dialect::Y2023 }).map(
                        |reply| {
                            let meaning = reply.to_string();
                            (Some(reply).filter(fits), meaning)
                        },
                    )
                }
            },
        )
    }
}
