//! The signs and lights of one bus, and whose frames go next.

mod actions;
mod asking;
mod dimmers;
mod driving;
mod features;
mod fonts;
mod lamps;
mod matrix;
mod planning;
mod sending;
mod settings;
mod unit;

use std::time::Duration;

use sending::{
    batch::{Batch, BatchStart, Piece},
    work::{SendKind, Waiting},
};
use unit::BoardUnit;

use super::{
    Plan, Route,
    connection::Connection,
    driver::Steps,
    line::{Line, LineResult},
};
use crate::{
    ids::DeviceId,
    protocol::readerboard::{Header, Pace},
};

pub(super) use asking::seeking::{Answering, SEARCH_TIME, Search};
pub use dimmers::lamp_commands;
pub use features::Feature;
pub use sending::encoder::{Cost, PUBLISHED_FRAMING};

/// Frames that go out one after another, with other work between them.
#[derive(Debug, Default)]
struct Lane {
    batch: Option<Batch>,
    next_piece: Piece,
    last_turn: Duration,
}

/// Steps have a lane of their own, so that a long picture for one sign does not stop a scroll on another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LaneId {
    Content,
    Steps,
}

/// A unit, by its index, and what it waits to be sent.
struct NextSend {
    unit: usize,
    waiting: Waiting,
}

#[derive(Debug, Default)]
pub(super) struct Boards {
    units: Vec<BoardUnit>,
    lanes: [Lane; 2],
}

impl Boards {
    fn lane(&self, id: LaneId) -> &Lane {
        &self.lanes[id as usize]
    }

    fn follow(&mut self, plan: &Plan, now: Duration) {
        self.abandon_batches(now);
        let mut before = std::mem::take(&mut self.units);
        for new in &plan.units {
            let Some(board) = new.model.board() else {
                continue;
            };
            let mut unit = match before.iter().position(|unit| unit.plan.is_same_device(new)) {
                Some(index) => before.remove(index),
                None => BoardUnit::new(new.clone(), board, plan, now),
            };
            unit.follow(new.clone(), plan, now);
            self.units.push(unit);
        }
    }

    fn start_afresh(&mut self, now: Duration) {
        self.abandon_batches(now);
        for unit in &mut self.units {
            unit.reset(now);
        }
    }

    fn publish(&mut self, bus: &Connection) {
        let has_scroll = self.steps(bus.now()).is_some();
        for unit in &mut self.units {
            if has_scroll {
                unit.matrix
                    .skip_read_back("A read-back would have stopped another sign's scroll.");
            }
            unit.follow_matrix(bus.now());
            unit.publish(bus);
        }
    }

    /// Drops what was under way, and has the units want it again.
    fn abandon_batches(&mut self, now: Duration) {
        let interrupted = self.units_in_batches();
        for lane in &mut self.lanes {
            lane.batch = None;
        }
        for unit in &mut self.units {
            if interrupted.contains(&unit.plan.id) {
                unit.restore(now);
            }
        }
    }

    /// The pace of a unit that turned out to be a slower model than the plan says.
    fn unplanned_pace(&self) -> Option<Pace> {
        self.units
            .iter()
            .find_map(|unit| match unit.plan.model.board()?.spec().pace {
                Some(_) => None,
                None => unit.board().spec().pace,
            })
    }

    fn is_sending(&self, lane: LaneId) -> bool {
        self.lane(lane).batch.is_some()
    }

    fn batches(&self) -> impl Iterator<Item = &Batch> {
        self.lanes.iter().filter_map(|lane| lane.batch.as_ref())
    }

    fn units_in_batches(&self) -> Vec<DeviceId> {
        self.batches()
            .flat_map(|batch| batch.units.clone())
            .collect()
    }

    fn is_sending_to(&self, id: DeviceId) -> bool {
        self.batches().any(|batch| batch.units.contains(&id))
    }

    /// From when a unit can be told something outside a batch, if that is known yet.
    fn free_at(&self, id: DeviceId) -> Option<Duration> {
        let Some(unit) = self.units.iter().find(|unit| unit.plan.id == id) else {
            return Some(Duration::ZERO);
        };
        if self.is_sending_to(id) || unit.has_urgent_waiting() {
            return None;
        }
        Some(unit.contact.free_at())
    }

    /// What has waited longest goes first, but a repeat goes after all else that is due.
    fn next_send(&self, lane: LaneId, now: Duration) -> Option<NextSend> {
        let candidates = self.units.iter().enumerate().filter_map(|(index, unit)| {
            if self.is_sending_to(unit.plan.id) {
                return None;
            }
            let waiting = match lane {
                LaneId::Content => unit.waiting(now)?,
                LaneId::Steps => Waiting {
                    kind: SendKind::Step,
                    since: unit.due(SendKind::Step)?,
                },
            };
            Some(NextSend {
                unit: index,
                waiting,
            })
        });
        candidates.min_by_key(|next| {
            let Waiting { kind, since } = next.waiting;
            (since.max(now), kind.is_repeat(), since)
        })
    }

    fn frame_due(&self, id: LaneId, now: Duration) -> Option<Duration> {
        let lane = self.lane(id);
        if lane.batch.is_some() {
            return Some(lane.last_turn);
        }
        let next = self.next_send(id, now)?;
        Some(next.waiting.since.max(lane.last_turn))
    }

    fn steps(&self, now: Duration) -> Option<Steps> {
        let room_of = |unit: &BoardUnit| {
            unit.due(SendKind::Step)?;
            Some(unit.matrix.scrolling.as_ref()?.room)
        };
        Some(Steps {
            room: self.units.iter().filter_map(room_of).min()?,
            last: self.lane(LaneId::Steps).last_turn,
            next: self.frame_due(LaneId::Steps, now)?,
        })
    }

    /// Whether any unit but this one has a scroll under way.
    fn scrolls_beside(&self, unit: usize) -> bool {
        let mut units = self.units.iter().enumerate();
        units.any(|(index, other)| index != unit && other.due(SendKind::Step).is_some())
    }

    /// Chooses what to send as late as possible, so that it is the newest. Returns how long its next turn takes.
    /// `regular_turns` says that other devices need them.
    fn choose_piece(&mut self, id: LaneId, line: &Line, regular_turns: bool) -> Duration {
        if !self.is_sending(id)
            && let Some(next) = self.next_send(id, line.now())
        {
            let start = BatchStart {
                lead: next.unit,
                kind: next.waiting.kind,
                busy: &self.units_in_batches(),
                in_pieces: regular_turns
                    || (id == LaneId::Content && self.scrolls_beside(next.unit)),
            };
            self.lanes[id as usize].batch = Batch::begin(&mut self.units, &start, line);
        }
        let may_join = regular_turns && self.steps(line.now()).is_none();
        let lane = &mut self.lanes[id as usize];
        lane.next_piece = match &lane.batch {
            Some(batch) => batch.next_piece(line, may_join),
            None => Piece::default(),
        };
        lane.next_piece.time
    }

    fn send_piece(&mut self, id: LaneId, line: &mut Line) -> LineResult<()> {
        let lane = &mut self.lanes[id as usize];
        for _ in 0..lane.next_piece.frames.max(1) {
            let Some(batch) = &mut lane.batch else {
                break;
            };
            let is_finished = batch.send_frame(&mut self.units, line)?;
            if is_finished {
                lane.batch = None;
            }
        }
        lane.last_turn = line.now();
        Ok(())
    }

    fn has_change_due(&self, now: Duration) -> bool {
        self.next_send(LaneId::Content, now)
            .is_some_and(|next| next.waiting.since <= now && !next.waiting.kind.is_repeat())
    }

    /// Completes the change that is on its way, so that no sign is left with half of it, and starts others until `until`.
    fn finish_sending(&mut self, line: &mut Line, until: Duration) -> LineResult<()> {
        while self.is_sending(LaneId::Steps) {
            self.send_piece(LaneId::Steps, line)?;
        }
        while self.is_sending(LaneId::Content)
            || (line.now() < until && self.has_change_due(line.now()))
        {
            self.choose_piece(LaneId::Content, line, false);
            self.send_piece(LaneId::Content, line)?;
        }
        Ok(())
    }

    /// On a bus this is one byte, which reaches units that are not in the plan too.
    fn all_off(&mut self, line: &mut Line, plan: &Plan) -> LineResult<()> {
        self.abandon_batches(line.now());
        let mut routes: Vec<Route> = Vec::new();
        if plan.wiring.is_shared() {
            routes.push(Route::at(plan.line));
        }
        for unit in &mut self.units {
            unit.turned_off(line.now());
            if !unit.is_on_usb() && !routes.contains(&unit.plan.route) {
                routes.push(unit.plan.route);
            }
        }
        let header = Header::all_off(plan.global);
        for route in routes {
            line.send(route, &header.encode(), header.to_string())?;
        }
        Ok(())
    }
}
