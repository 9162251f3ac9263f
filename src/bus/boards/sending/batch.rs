//! Commands on their way to one or more units. Units that need the same bytes get them in the same frames.

use std::{collections::VecDeque, time::Duration};

use super::{
    framing::{Framing, WireFrame},
    work::{Finished, SendKind},
};
use crate::{
    bus::{
        Route,
        boards::{matrix::StepTime, unit::BoardUnit},
        line::{Line, LineResult},
    },
    content::sign::delta,
    ids::DeviceId,
    problem::Result,
    protocol::readerboard::{Address, Buffer, Command, Header},
};

/// How long a picture keeps the line where other devices need regular turns.
const PIECE_TIME: Duration = Duration::from_millis(120);
/// The plane-columns that take about that long at 9600 baud.
const PIECE_COLUMNS: usize = 32;

#[derive(Debug)]
pub struct Batch {
    kind: SendKind,
    pub units: Vec<DeviceId>,
    route: Route,
    commands: Vec<Command>,
    frames: VecDeque<WireFrame>,
    time: StepTime,
    counts_on_buffer: bool,
}

/// What a batch is to be made of.
pub struct BatchStart<'a> {
    /// The index of the unit whose turn it is.
    pub lead: usize,
    pub kind: SendKind,
    /// Units that are in another batch.
    pub busy: &'a [DeviceId],
    /// Pictures are cut up, so that other devices get turns in between.
    pub in_pieces: bool,
}

/// The frames that go out in one turn.
#[derive(Clone, Copy, Debug, Default)]
pub struct Piece {
    pub frames: usize,
    pub time: Duration,
}

/// What one unit needs.
struct Need {
    commands: Vec<Command>,
    /// The commands as they would go to the global address, to compare with another unit's.
    bytes: Vec<u8>,
    buffer_after: Buffer,
}

struct Member {
    index: usize,
    buffer_after: Buffer,
}

impl Need {
    fn of(unit: &BoardUnit, start: &BatchStart, now: Duration) -> Result<Self> {
        let mut commands = unit.commands(start.kind, now)?;
        // Each piece would need the published firmware's padding again.
        if start.in_pieces && !unit.encoder.published {
            let columns = PIECE_COLUMNS / unit.board().spec().planes.max(1);
            commands = split_pictures(commands, columns);
        }
        let mut framing = unit
            .encoder
            .framing_for_everyone(unit.buffer, start.in_pieces);
        let frames = framing.frames(&commands, unit.board())?;
        let bytes = frames.into_iter().flat_map(|frame| frame.bytes).collect();
        Ok(Self {
            commands,
            bytes,
            buffer_after: framing.buffer(),
        })
    }
}

fn split_pictures(commands: Vec<Command>, columns: usize) -> Vec<Command> {
    let mut pieces = Vec::new();
    for command in commands {
        match command {
            Command::Image(image) => {
                pieces.extend(delta::split(image, columns).into_iter().map(Command::Image))
            }
            other => pieces.push(other),
        }
    }
    pieces
}

/// Whether one frame can reach both units.
fn share_line(lead: &BoardUnit, other: &BoardUnit) -> bool {
    !lead.is_on_usb() && !other.is_on_usb() && lead.plan.route == other.plan.route
}

/// The lead, and every other unit that is free and waits for the same bytes.
fn members(units: &[BoardUnit], start: &BatchStart, need: &Need, now: Duration) -> Vec<Member> {
    let mut members = vec![Member {
        index: start.lead,
        buffer_after: need.buffer_after,
    }];
    for (index, unit) in units.iter().enumerate() {
        if index != start.lead
            && share_line(&units[start.lead], unit)
            && !start.busy.contains(&unit.plan.id)
            && unit.due(start.kind).is_some_and(|since| since <= now)
            && let Ok(own) = Need::of(unit, start, now)
            && own.bytes == need.bytes
        {
            members.push(Member {
                index,
                buffer_after: own.buffer_after,
            });
        }
    }
    members
}

impl Batch {
    /// `None` if the lead's commands cannot be made. It is then told why.
    pub fn begin(units: &mut [BoardUnit], start: &BatchStart, line: &Line) -> Option<Self> {
        let now = line.now();
        let need = match Need::of(&units[start.lead], start, now) {
            Ok(need) => need,
            Err(problem) => {
                units[start.lead].refuse(start.kind, problem, now);
                return None;
            }
        };
        let mut members = members(units, start, &need, now);

        let lead = &units[start.lead];
        let route = lead.plan.route;
        let buffer = lead.buffer;
        let mut encoder = lead.encoder;
        let units_on_line = units.iter().filter(|unit| share_line(lead, unit)).count();
        let mut framing =
            if members.len() == units_on_line && lead.may_use_global_address(start.kind) {
                encoder.framing_for_everyone(buffer, start.in_pieces)
            } else if encoder.published {
                // It has no lists, so the others get their own turns.
                members.truncate(1);
                encoder.framing(buffer, start.in_pieces)
            } else {
                let addresses: Vec<Address> = members
                    .iter()
                    .filter_map(|member| units[member.index].address())
                    .collect();
                Framing::Guide(Header::reaching(&addresses, encoder.global))
            };

        // The frames allow for the member that draws most slowly.
        let boards = members.iter().map(|member| units[member.index].board());
        encoder.board = boards
            .max_by_key(|board| board.spec().drawing)
            .unwrap_or(encoder.board);
        let frames = framing
            .frames(&need.commands, encoder.board)
            .unwrap_or_default();

        for member in &members {
            let unit = &mut units[member.index];
            unit.buffer = member.buffer_after;
            unit.begin(start.kind, now);
        }
        Some(Self {
            kind: start.kind,
            units: members
                .iter()
                .map(|member| units[member.index].plan.id)
                .collect(),
            route,
            commands: need.commands,
            time: StepTime {
                start: line.done_at(),
                takes: encoder.cost_of(&frames).time,
            },
            frames: frames.into(),
            counts_on_buffer: !matches!(buffer, Buffer::Unknown | Buffer::Empty),
        })
    }

    /// Short frames go together where they `may_join`, so that a small change is not left half drawn
    /// while a scale is read.
    pub fn next_piece(&self, line: &Line, may_join: bool) -> Piece {
        let mut piece = Piece::default();
        for frame in &self.frames {
            let time = piece.time + line.time_for(self.route, frame.bytes.len()) + frame.work;
            if piece.frames > 0 && (!may_join || time > PIECE_TIME) {
                break;
            }
            piece.frames += 1;
            piece.time = time;
        }
        piece
    }

    /// Returns whether that was the last.
    pub fn send_frame(&mut self, units: &mut [BoardUnit], line: &mut Line) -> LineResult<bool> {
        line.routine = self.kind.is_repeat();
        let mut completed: Option<Command> = None;
        if let Some(frame) = self.frames.pop_front() {
            frame.send(line, self.route)?;
            completed = frame.completes;
        }
        let is_last = self.frames.is_empty();
        let finished = Finished {
            kind: self.kind,
            commands: &self.commands,
            time: self.time,
            read_at: line.done_at(),
            counted_on_buffer: self.counts_on_buffer,
        };
        for unit in units
            .iter_mut()
            .filter(|unit| self.units.contains(&unit.plan.id))
        {
            if let Some(command) = &completed
                && !self.kind.is_repeat()
            {
                unit.matrix.mirror(command, line.wire_free_at());
            }
            if is_last {
                unit.sent(&finished);
            }
        }
        Ok(is_last)
    }
}
