//! Commands on their way to one or more units. Units that need the same bytes get them in the same frames.

use std::{collections::VecDeque, time::Duration};

use super::{
    framing::{Frame, Framing},
    scrolling::StepTime,
    unit::{BoardUnit, Subject},
};
use crate::{
    bus::{
        Route,
        line::{Line, LineResult},
    },
    content::sign::delta,
    ids::DeviceId,
    problem::Result,
    protocol::readerboard::{Buffer, Command, Header},
};

/// How long a picture keeps the line where other devices need regular turns.
const PIECE_TIME: Duration = Duration::from_millis(120);
/// The plane-columns that take about that long at 9600 baud.
const PIECE: usize = 32;

#[derive(Debug)]
pub(super) struct Batch {
    subject: Subject,
    pub units: Vec<DeviceId>,
    route: Route,
    frames: VecDeque<Frame>,
    time: StepTime,
}

/// What one unit needs.
struct Need {
    commands: Vec<Command>,
    /// The commands as they would go to the global address, to compare with another unit's.
    bytes: Vec<u8>,
    buffer_after: Buffer,
}

impl Need {
    fn of(unit: &BoardUnit, subject: Subject, now: Duration, in_pieces: bool) -> Result<Self> {
        let mut commands = unit.commands(subject, now)?;
        // Each piece would need the published firmware's padding again.
        if in_pieces && !unit.encoder.published {
            let columns = PIECE / unit.board().spec().planes.max(1);
            let pieces = commands.into_iter().flat_map(|command| match command {
                Command::Image(image) => delta::split(image, columns)
                    .into_iter()
                    .map(Command::Image)
                    .collect(),
                other => vec![other],
            });
            commands = pieces.collect();
        }
        let mut framing = unit.encoder.framing_for_everyone(unit.buffer, in_pieces);
        let bytes = framing
            .frames(&commands, unit.board())?
            .into_iter()
            .flat_map(|frame| frame.bytes)
            .collect();
        Ok(Self {
            commands,
            bytes,
            buffer_after: framing.buffer(),
        })
    }
}

impl Batch {
    /// Takes what `units[lead]` waits for, and from every other unit that is `free` and waits for the same.
    pub fn begin(
        units: &mut [BoardUnit],
        (lead, subject): (usize, Subject),
        is_free: impl Fn(DeviceId) -> bool,
        line: &Line,
        in_pieces: bool,
    ) -> Option<Self> {
        let now = line.now();
        let need = match Need::of(&units[lead], subject, now, in_pieces) {
            Ok(need) => need,
            Err(problem) => {
                units[lead].refuse(subject, problem);
                return None;
            }
        };
        let (route, mut encoder) = (units[lead].plan.route, units[lead].encoder);
        let shares_line = |unit: &BoardUnit| {
            !unit.is_on_usb() && encoder.address.is_some() && unit.plan.route == route
        };
        let sharing = units.iter().filter(|unit| shares_line(unit)).count();
        let mut members = vec![(lead, need.buffer_after)];
        for (at, unit) in units
            .iter()
            .enumerate()
            .filter(|&(at, unit)| at != lead && shares_line(unit))
        {
            if is_free(unit.plan.id)
                && unit.due(subject).is_some_and(|since| since <= now)
                && let Ok(own) = Need::of(unit, subject, now, in_pieces)
                && own.bytes == need.bytes
            {
                members.push((at, own.buffer_after));
            }
        }

        let buffer = units[lead].buffer;
        let mut framing = if members.len() == sharing && units[lead].may_use_global_address(subject)
        {
            encoder.framing_for_everyone(buffer, in_pieces)
        } else if encoder.published {
            // It has no lists, so the others get their own turns.
            members.truncate(1);
            encoder.framing(buffer, in_pieces)
        } else {
            let addresses: Vec<_> = members
                .iter()
                .filter_map(|&(at, _)| units[at].address())
                .collect();
            Framing::Guide(Header::reaching(&addresses, encoder.global))
        };
        let boards = members.iter().map(|&(at, _)| units[at].board());
        encoder.board = boards
            .max_by_key(|board| board.spec().drawing)
            .unwrap_or(encoder.board);
        let frames = framing
            .frames(&need.commands, encoder.board)
            .unwrap_or_default();
        for &(at, buffer) in &members {
            units[at].begin(subject, buffer, now);
        }
        Some(Self {
            subject,
            units: members.iter().map(|&(at, _)| units[at].plan.id).collect(),
            route,
            time: StepTime {
                start: line.done_at(),
                takes: encoder.cost_of(&frames).time,
            },
            frames: frames.into(),
        })
    }

    /// How many frames go in the next turn, and how long they take. Short ones go together where they `may_join`,
    /// so that a small change is not left half drawn while a scale is read.
    pub fn next_piece(&self, line: &Line, may_join: bool) -> (usize, Duration) {
        let mut piece = (0, Duration::ZERO);
        for frame in &self.frames {
            let time = piece.1 + line.time_for(self.route, frame.bytes.len()) + frame.work;
            if piece.0 > 0 && (!may_join || time > PIECE_TIME) {
                break;
            }
            piece = (piece.0 + 1, time);
        }
        piece
    }

    /// Returns whether that was the last.
    pub fn send_frame(&mut self, units: &mut [BoardUnit], line: &mut Line) -> LineResult<bool> {
        let frame = self.frames.pop_front();
        if let Some(frame) = &frame {
            frame.send(line, self.route)?;
        }
        for unit in units
            .iter_mut()
            .filter(|unit| self.units.contains(&unit.plan.id))
        {
            if let Some(command) = frame.as_ref().and_then(|frame| frame.completes.as_ref()) {
                unit.matrix.mirror(command, line.wire_free_at());
            }
            if self.frames.is_empty() {
                unit.sent(self.subject, self.time, line.done_at());
            }
        }
        Ok(self.frames.is_empty())
    }
}
