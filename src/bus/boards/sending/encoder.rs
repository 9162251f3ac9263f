//! What a unit's line makes of content: which commands are quickest on it, and how long they take.

use std::time::Duration;

use super::framing::{Framing, WireFrame};
use crate::{
    bus::{Plan, UnitPlan},
    content::{
        Content, Picture, Prior, Stride,
        fonts::{font::Fonts, repertoire::Repertoire},
        sign::delta,
    },
    problem::Result,
    protocol::{
        LineSettings,
        readerboard::{Address, Board, Buffer, BusFirmware, Command, GlobalAddress, Header, Pace},
    },
};

/// What the published firmware needs around a picture on RS-485: a header, a list and 254 dark columns.
pub const PUBLISHED_FRAMING: usize = 511;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub bytes: usize,
    /// Until the unit has read and obeyed the last byte. A transition starts then.
    pub time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoder {
    pub board: Board,
    pub address: Option<Address>,
    pub global: GlobalAddress,
    /// It is on RS-485 with the firmware as published.
    pub published: bool,
    line: LineSettings,
    pace: Option<Pace>,
}

impl Encoder {
    pub fn new(unit: &UnitPlan, board: Board, plan: &Plan) -> Self {
        Self {
            board,
            address: unit.address.map(|address| Address::clamped(address.into())),
            global: plan.global,
            published: unit.address.is_some() && plan.firmware == BusFirmware::Published,
            line: unit.route.line,
            pace: plan.pace(),
        }
    }

    /// For every unit on the global address.
    pub fn framing_for_everyone(&self, buffer: Buffer, in_pieces: bool) -> Framing {
        if self.published {
            let to = Address::clamped(self.global.into());
            Framing::Published {
                to,
                buffer,
                in_pieces,
            }
        } else {
            Framing::Guide(vec![Header::everyone(self.global)])
        }
    }

    /// For this unit alone.
    pub fn framing(&self, buffer: Buffer, in_pieces: bool) -> Framing {
        match self.address {
            Some(to) if self.published => Framing::Published {
                to,
                buffer,
                in_pieces,
            },
            _ => Framing::Guide(Header::reaching(self.address.as_slice(), self.global)),
        }
    }

    /// What a drawing command costs beyond its own bytes, as the bytes that could be sent in that time.
    fn overhead(&self) -> usize {
        let framing = match self.address {
            _ if self.published => PUBLISHED_FRAMING,
            Some(address) if address.get() > 15 => 3,
            _ => 1,
        };
        let drawing = self
            .pace
            .map_or(Duration::ZERO, |_| self.board.spec().drawing);
        framing + drawing.div_duration_f64(self.time_for(1)).round() as usize
    }

    fn time_for(&self, bytes: usize) -> Duration {
        self.line.wire_time(bytes).max(
            self.pace
                .map_or(Duration::ZERO, |pace| pace.time_for(bytes)),
        )
    }

    pub fn cost_of(&self, frames: &[WireFrame]) -> Cost {
        let bytes = frames.iter().map(|frame| frame.bytes.len()).sum();
        let reading = |pace: Pace| {
            pace.time_for(bytes) + frames.iter().map(|frame| frame.work).sum::<Duration>()
        };
        Cost {
            bytes,
            time: self
                .line
                .wire_time(bytes)
                .max(self.pace.map_or(Duration::ZERO, reading)),
        }
    }

    pub fn cost(&self, commands: &[Command]) -> Result<Cost> {
        Ok(self.cost_of(
            &self
                .framing(Buffer::Empty, false)
                .frames(commands, self.board)?,
        ))
    }

    /// A column takes the published firmware most of a second, so it gets a page and moves that in by itself.
    pub fn stride(&self) -> Stride {
        if self.published {
            Stride::Page
        } else {
            Stride::Column
        }
    }

    /// The commands that turn `old` into `new` without moving the whole matrix.
    pub fn redraw(&self, old: &Picture, new: &Picture) -> Vec<Command> {
        let images = delta::changes(old, new, self.board, self.overhead());
        images.into_iter().map(Command::Image).collect()
    }

    /// `content` must be rendered already.
    pub fn commands(
        &self,
        content: &Content,
        fonts: &Fonts,
        prior: &Prior,
    ) -> Result<Vec<Command>> {
        let sign = Repertoire::of_sign(self.board, fonts);
        match (content, prior) {
            (Content::Scroll(scroll), _) => {
                Command::Clear.encode(self.board)?;
                Ok(scroll.pass(self.stride(), self.board))
            }
            // Blanking single columns takes the published firmware far longer than a clear shows.
            (_, Prior::Text(_) | Prior::SameText) if self.published => {
                content.commands(sign, &Prior::Unknown, 0)
            }
            _ => content.commands(sign, prior, self.overhead()),
        }
    }
}
