//! One question to a sign or light, and its answer.

use std::time::Duration;

use crate::{
    bus::{
        Route,
        boards::sending::framing::Framing,
        line::{Line, LineResult, NoReply, ReplyLimits},
    },
    protocol::{
        Decoded,
        readerboard::{
            Address, Board, Command, Dialect, GlobalAddress, Header, Identity, LONGEST_REPLY,
            LightReport, Reply, WIDTH, usb_frame,
        },
    },
};

/// About how long `board`'s answer to `Q` is.
pub fn identity_bytes(board: Board) -> usize {
    80 + board.spec().planes * (2 * WIDTH + 1)
}

/// A unit on RS-485.
#[derive(Clone, Copy, Debug)]
pub struct AskedUnit {
    pub address: Address,
    pub global: GlobalAddress,
}

#[derive(Debug)]
pub struct Question {
    /// `Q` or `?`.
    pub command: Command,
    pub route: Route,
    /// `None` over USB.
    pub unit: Option<AskedUnit>,
    pub first_byte: Duration,
    /// It is led by a terminator, since a sign may wake with half a command in its buffer.
    pub ends_open_command: bool,
}

pub enum UnitReply {
    Identity(Box<Identity>),
    Lights {
        report: LightReport,
        dialect: Dialect,
    },
}

impl Question {
    pub fn ask(&self, line: &mut Line) -> LineResult<Result<UnitReply, NoReply>> {
        if let Some(problem) = line.route_refusal(self.route) {
            return Ok(Err(NoReply::Refused(problem)));
        }
        self.send(line)?;
        self.collect(line)
    }

    /// Older input is dropped first, never afterwards: that would take the answer too.
    pub fn send(&self, line: &mut Line) -> LineResult<()> {
        line.listen()?;
        let headers = match self.unit {
            Some(unit) => Header::reaching(&[unit.address], unit.global),
            None => Vec::new(),
        };
        let frames =
            Framing::Guide(headers).frames(std::slice::from_ref(&self.command), Board::Rgb2024);
        for mut frame in frames.unwrap_or_default() {
            if self.ends_open_command {
                frame.bytes.splice(..0, usb_frame(&[]));
            }
            frame.send(line, self.route)?;
        }
        Ok(())
    }

    pub fn collect(&self, line: &mut Line) -> LineResult<Result<UnitReply, NoReply>> {
        let patience = ReplyLimits {
            first_byte: self.first_byte,
            bytes: LONGEST_REPLY,
        };
        line.receive(patience, |bytes| self.decode(bytes))
    }

    /// Gives the reply if it answers this question, and its meaning for the record of traffic.
    fn decode(&self, bytes: &[u8]) -> Decoded<(Option<UnitReply>, String)> {
        if let Some(unit) = self.unit {
            return Reply::decode_from_bus(bytes).map(|(from, reply)| {
                let meaning = format!("From {from}: {reply}");
                let reply = if from == unit.address {
                    self.accept(reply, Dialect::Y2024)
                } else {
                    None
                };
                (reply, meaning)
            });
        }
        // A 2023 unit's first light is never called 0.
        let is_2024 = bytes.windows(2).any(|pair| pair == b"L0");
        let dialect = if is_2024 {
            Dialect::Y2024
        } else {
            Dialect::Y2023
        };
        Reply::decode(bytes, dialect).map(|reply| {
            let meaning = reply.to_string();
            (self.accept(reply, dialect), meaning)
        })
    }

    /// A light report answers only `?`, and an identity answers either question.
    fn accept(&self, reply: Reply, dialect: Dialect) -> Option<UnitReply> {
        match reply {
            Reply::Identity(identity) => Some(UnitReply::Identity(identity)),
            Reply::Lights(_) if self.command == Command::Query => None,
            Reply::Lights(report) => Some(UnitReply::Lights { report, dialect }),
        }
    }
}
