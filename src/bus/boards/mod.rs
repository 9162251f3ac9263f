//! The signs and lights of one bus, and whose frames go next.

mod actions;
mod batch;
mod checking;
mod contact;
mod driving;
mod encoder;
mod features;
mod fonts;
mod framing;
mod lamps;
mod matrix;
mod planning;
mod question;
mod read_back;
mod scrolling;
mod seeking;
mod settings;
mod unit;

use std::time::Duration;

use batch::Batch;
pub(super) use contact::START_UP_GRACE;
pub use encoder::Cost;
pub use features::Feature;
pub(super) use seeking::seek;
use unit::{BoardUnit, Subject};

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

/// Frames for one subject that go out one after another, with other work between them.
#[derive(Debug, Default)]
struct Lane {
    batch: Option<Batch>,
    /// How many frames its next turn is for.
    piece: usize,
    last_turn: Duration,
}

/// Steps have a lane of their own, so that a long picture for one sign does not stop a scroll on another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flow {
    Content,
    Steps,
}

#[derive(Debug, Default)]
pub(super) struct Boards {
    units: Vec<BoardUnit>,
    lanes: [Lane; 2],
}

impl Boards {
    fn follow(&mut self, plan: &Plan, now: Duration) {
        self.abandon_batches(now);
        let mut before = std::mem::take(&mut self.units);
        for new in &plan.units {
            let Some(board) = new.model.board() else {
                continue;
            };
            let known = before
                .extract_if(.., |unit| unit.plan.is_same_device(new))
                .next();
            let mut unit = known.unwrap_or_else(|| BoardUnit::new(new.clone(), board, plan, now));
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
        for unit in &mut self.units {
            unit.publish(bus);
        }
    }

    /// Drops what was under way. The units want it again.
    fn abandon_batches(&mut self, now: Duration) {
        for batch in self.lanes.iter_mut().filter_map(|lane| lane.batch.take()) {
            for unit in self
                .units
                .iter_mut()
                .filter(|unit| batch.units.contains(&unit.plan.id))
            {
                unit.restore(now);
            }
        }
    }

    /// The pace of a unit that turned out to be a slower model than the plan says.
    fn unplanned_pace(&self) -> Option<Pace> {
        let unforeseen = |unit: &&BoardUnit| {
            unit.plan
                .model
                .board()
                .is_some_and(|board| board.spec().pace.is_none())
        };
        self.units
            .iter()
            .filter(unforeseen)
            .find_map(|unit| unit.board().spec().pace)
    }

    fn is_sending(&self, flow: Flow) -> bool {
        self.lanes[flow as usize].batch.is_some()
    }

    fn is_sending_to(&self, id: DeviceId) -> bool {
        self.lanes
            .iter()
            .filter_map(|lane| lane.batch.as_ref())
            .any(|batch| batch.units.contains(&id))
    }

    /// From when a unit can be told something outside a batch, if that is known yet.
    fn free_at(&self, id: DeviceId) -> Option<Duration> {
        let unit = self.units.iter().find(|unit| unit.plan.id == id);
        (!self.is_sending_to(id)).then(|| unit.map_or(Duration::ZERO, BoardUnit::free_at))
    }

    fn longest_waiting(&self, flow: Flow, now: Duration) -> Option<(Duration, usize, Subject)> {
        let free = self
            .units
            .iter()
            .enumerate()
            .filter(|(_, unit)| !self.is_sending_to(unit.plan.id));
        let waiting = free.filter_map(|(at, unit)| {
            let (since, subject) = match flow {
                Flow::Content => unit.waiting(now)?,
                Flow::Steps => (unit.due(Subject::Step)?, Subject::Step),
            };
            Some((since, at, subject))
        });
        waiting.min_by_key(|(since, ..)| *since)
    }

    fn frame_due(&self, flow: Flow, now: Duration) -> Option<Duration> {
        let lane = &self.lanes[flow as usize];
        match lane.batch {
            Some(_) => Some(lane.last_turn),
            None => self
                .longest_waiting(flow, now)
                .map(|(since, ..)| since.max(lane.last_turn)),
        }
    }

    fn steps(&self, now: Duration) -> Option<Steps> {
        let scrolls = self
            .units
            .iter()
            .filter(|unit| unit.due(Subject::Step).is_some());
        let room = scrolls
            .filter_map(|unit| Some(unit.matrix.scrolling.as_ref()?.room))
            .min()?;
        let last = self.lanes[Flow::Steps as usize].last_turn;
        Some(Steps {
            last,
            next: self.frame_due(Flow::Steps, now)?,
            room,
        })
    }

    fn scrolls_beside(&self, unit: usize) -> bool {
        self.units
            .iter()
            .enumerate()
            .any(|(at, other)| at != unit && other.due(Subject::Step).is_some())
    }

    /// Chooses what to send as late as possible, so that it is the newest. Returns how long its next turn takes.
    /// `regular_turns` says that other devices need them.
    fn choose_piece(&mut self, flow: Flow, line: &Line, regular_turns: bool) -> Duration {
        if self.lanes[flow as usize].batch.is_none()
            && let Some((_, lead, subject)) = self.longest_waiting(flow, line.now())
        {
            let in_pieces = regular_turns || (flow == Flow::Content && self.scrolls_beside(lead));
            let busy = self.lanes.iter().filter_map(|lane| lane.batch.as_ref());
            let is_free = |id| busy.clone().all(|batch| !batch.units.contains(&id));
            self.lanes[flow as usize].batch =
                Batch::begin(&mut self.units, (lead, subject), is_free, line, in_pieces);
        }
        let may_join = regular_turns && self.steps(line.now()).is_none();
        let lane = &mut self.lanes[flow as usize];
        let (frames, time) = lane
            .batch
            .as_ref()
            .map(|batch| batch.next_piece(line, may_join))
            .unwrap_or_default();
        lane.piece = frames;
        time
    }

    fn send_piece(&mut self, flow: Flow, line: &mut Line) -> LineResult<()> {
        let lane = &mut self.lanes[flow as usize];
        for _ in 0..lane.piece.max(1) {
            if let Some(batch) = &mut lane.batch
                && batch.send_frame(&mut self.units, line)?
            {
                lane.batch = None;
            }
        }
        lane.last_turn = line.now();
        Ok(())
    }

    /// Completes the change that is on its way, so that no sign is left with half of it, and starts others until `until`.
    fn finish_sending(&mut self, line: &mut Line, until: Duration) -> LineResult<()> {
        while self.is_sending(Flow::Steps) {
            self.send_piece(Flow::Steps, line)?;
        }
        let is_due = |boards: &Self, now| {
            now < until
                && boards
                    .frame_due(Flow::Content, now)
                    .is_some_and(|due| due <= now)
        };
        while self.is_sending(Flow::Content) || is_due(self, line.now()) {
            self.choose_piece(Flow::Content, line, false);
            self.send_piece(Flow::Content, line)?;
        }
        Ok(())
    }

    /// On a bus this is one byte, which reaches units that are not in the plan too.
    fn all_off(&mut self, line: &mut Line, plan: &Plan) -> LineResult<()> {
        self.abandon_batches(line.now());
        let mut routes = Vec::from_iter(plan.wiring.is_shared().then_some(Route::at(plan.line)));
        for unit in &mut self.units {
            unit.turned_off(line.now());
            if unit.address().is_some() && !routes.contains(&unit.plan.route) {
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
