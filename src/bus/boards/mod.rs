//! The signs and lights of one bus. Units that need the same bytes get them in the same frames.

mod checking;
mod encoder;
mod features;
mod fonts;
mod framing;
mod unit;

use std::{collections::VecDeque, time::Duration};

pub(super) use checking::{ask, identity_bytes};
pub use encoder::Cost;
pub use features::Feature;
pub use framing::frames;
pub(super) use unit::{BoardUnit, Pending};

use super::{
    Plan, Route,
    line::{Line, LineResult},
};
use crate::{
    content::delta,
    ids::DeviceId,
    problem::Result,
    protocol::readerboard::{Address, Board, Command, GlobalAddress, Header, Pace},
};

/// A picture is cut into pieces of this many plane-columns, about a tenth of a second at 9600 baud,
/// where other devices need regular turns.
const PIECE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Subject {
    Content,
    Lights,
}

#[derive(Debug)]
struct Frame {
    bytes: Vec<u8>,
    meaning: String,
    /// Set on a command's last frame, when every unit has it.
    completes: Option<Command>,
}

/// Commands on their way to one or more units.
#[derive(Debug)]
struct Batch {
    subject: Subject,
    units: Vec<DeviceId>,
    route: Route,
    frames: VecDeque<Frame>,
}

#[derive(Debug, Default)]
pub(super) struct Boards {
    pub units: Vec<BoardUnit>,
    batch: Option<Batch>,
    last_turn: Duration,
}

impl Boards {
    pub fn get(&mut self, id: DeviceId) -> Option<&mut BoardUnit> {
        self.units.iter_mut().find(|unit| unit.plan.id == id)
    }

    /// Drops what was under way. The units want it again.
    pub fn abandon_batch(&mut self, now: Duration) {
        let units = self.batch.take().map(|batch| batch.units).unwrap_or_default();
        self.units.iter_mut().filter(|unit| units.contains(&unit.plan.id)).for_each(|unit| unit.restore(now));
    }

    /// The pace of a unit that turned out to be a slower model than the plan says.
    pub fn unplanned_pace(&self) -> Option<Pace> {
        let unforeseen = |unit: &&BoardUnit| unit.plan.model.board().is_some_and(|board| board.spec().pace.is_none());
        self.units.iter().filter(unforeseen).find_map(|unit| unit.board.spec().pace)
    }

    pub fn is_sending_to(&self, id: DeviceId) -> bool {
        self.batch.as_ref().is_some_and(|batch| batch.units.contains(&id))
    }

    fn longest_waiting(&self) -> Option<(Duration, Subject, usize)> {
        let waiting = self.units.iter().enumerate().filter_map(|(at, unit)| {
            let (since, subject) = unit.waiting()?;
            Some((since, subject, at))
        });
        waiting.min_by_key(|(since, ..)| *since)
    }

    pub fn frame_due(&self) -> Option<Duration> {
        match self.batch {
            Some(_) => Some(self.last_turn),
            None => self.longest_waiting().map(|(since, ..)| since.max(self.last_turn)),
        }
    }

    /// Chooses what to send as late as possible, so that it is the newest. Returns how long its next frame takes.
    pub fn prepare(&mut self, line: &Line, plan: &Plan, in_pieces: bool) -> Duration {
        if self.batch.is_none() {
            self.batch = self.next_batch(line.now(), plan, in_pieces);
        }
        let next = self.batch.as_ref().and_then(|batch| Some((batch.route, batch.frames.front()?)));
        next.map_or(Duration::ZERO, |(route, frame)| line.time_for(route, frame.bytes.len()))
    }

    fn next_batch(&mut self, now: Duration, plan: &Plan, in_pieces: bool) -> Option<Batch> {
        let (_, subject, first) = self.longest_waiting()?;
        let lead = &self.units[first];
        let (board, route, on_bus) = (lead.board, lead.plan.route, lead.address().is_some());
        let framing = if lead.address().is_some_and(|address| address.get() > 15) { 3 } else { 1 };
        let everyone = lead.may_use_global_address(subject);
        let encoded = |unit: &BoardUnit| -> Result<(Vec<Command>, Vec<Vec<u8>>)> {
            let commands = unit.commands(subject, now, framing)?;
            let bytes = commands.iter().map(|command| command.encode(unit.board)).collect::<Result<_, _>>()?;
            Ok((commands, bytes))
        };
        let (commands, bytes) = match encoded(lead) {
            Ok(encoded) => encoded,
            Err(problem) => {
                self.units[first].refuse(subject, problem);
                return None;
            }
        };

        let shares_line = |unit: &BoardUnit| on_bus && unit.address().is_some() && unit.plan.route == route;
        let sharing = self.units.iter().filter(|unit| shares_line(unit)).count();
        let (mut units, mut addresses) = (Vec::new(), Vec::new());
        for (at, unit) in self.units.iter_mut().enumerate() {
            let alike = || {
                shares_line(unit)
                    && unit.waiting().is_some_and(|(since, wanted)| wanted == subject && since <= now)
                    && encoded(unit).is_ok_and(|(_, own)| own == bytes)
            };
            if at == first || alike() {
                unit.begin(subject, now);
                units.push(unit.plan.id);
                addresses.extend(unit.address());
            }
        }
        let headers = match everyone && units.len() == sharing {
            true => vec![Header::everyone(plan.global)],
            false => Header::reaching(&addresses, plan.global),
        };
        let pieces = commands.into_iter().flat_map(|command| match command {
            Command::Image(image) if in_pieces => {
                delta::split(image, PIECE / board.spec().planes.max(1)).into_iter().map(Command::Image).collect()
            }
            other => vec![other],
        });
        Some(Batch {
            subject,
            units,
            route,
            frames: pieces.flat_map(|piece| described(piece, board, &headers)).collect(),
        })
    }

    pub fn send_frame(&mut self, line: &mut Line) -> LineResult<()> {
        let Some(batch) = &mut self.batch else { return Ok(()) };
        let frame = batch.frames.pop_front();
        if let Some(frame) = &frame {
            line.send(batch.route, &frame.bytes, frame.meaning.clone())?;
        }
        for unit in self.units.iter_mut().filter(|unit| batch.units.contains(&unit.plan.id)) {
            if let Some(command) = frame.as_ref().and_then(|frame| frame.completes.as_ref()) {
                unit.mirror(command, line.wire_free_at());
            }
            if batch.frames.is_empty() {
                unit.sent(batch.subject, line.done_at().max(line.now()));
            }
        }
        self.batch.take_if(|batch| batch.frames.is_empty());
        self.last_turn = line.now();
        Ok(())
    }

    /// On a bus this is one byte, which reaches units that are not in the plan too.
    pub fn all_off(&mut self, line: &mut Line, plan: &Plan) -> LineResult<()> {
        self.abandon_batch(line.now());
        let mut routes = Vec::from_iter(plan.wiring.is_shared().then_some(Route::at(plan.line)));
        for unit in &mut self.units {
            unit.turned_off(line.now());
            if unit.address().is_some() && !routes.contains(&unit.plan.route) {
                routes.push(unit.plan.route);
            }
        }
        let header = Header::all_off(plan.global);
        routes.into_iter().try_for_each(|route| line.send(route, &header.encode(), header.to_string()))
    }
}

fn described(command: Command, board: Board, headers: &[Header]) -> Vec<Frame> {
    let all = frames(&command, board, headers).unwrap_or_default();
    let last = all.len().saturating_sub(1);
    let frame = |(at, bytes)| Frame {
        bytes,
        meaning: headers.get(at).map_or_else(|| command.to_string(), |header: &Header| format!("{header}: {command}")),
        completes: (at == last).then(|| command.clone()),
    };
    all.into_iter().enumerate().map(frame).collect()
}

/// One command for one unit, with its meaning.
fn single(command: Command, board: Board, address: Option<Address>, global: GlobalAddress) -> Option<Frame> {
    described(command, board, &Header::reaching(address.as_slice(), global)).pop()
}
