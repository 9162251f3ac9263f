//! Commands to 485DSS switches, their polling, and the scan of all addresses.

use std::time::Duration;

use super::{
    Answer, Event, Job, Plan, Request, Route, SwitchBoard,
    connection::Connection,
    driver::{Driver, Outcome, Turn},
    line::{Line, LineResult, NoReply, ReplyLimits},
};
use crate::{
    problem::Result,
    protocol::{
        Decoded, Model,
        dss::{Command, LINE, REPLY_SLOT, Status},
    },
};

const SCAN: Job = Job::Switch(Command::StatusOfAll);
const ROUTE: Route = Route::at(LINE);
const ADDRESSES: u16 = 256;
const POLL: Duration = Duration::from_secs(1);
/// For polls and scans. It allows for one slot, the reply and a USB adapter's delay; the line adds a gateway's delay.
const QUICK_REPLY: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(50),
    bytes: 32,
};
/// For the user's own question, which is asked once and so can wait longer.
const SLOW_REPLY: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(300),
    bytes: 64,
};
/// How often a broadcast reports its progress.
const PROGRESS_EVERY: Duration = Duration::from_millis(250);
/// The scan's place in the list of turns. The poll comes after it.
const SCAN_TURN: usize = 0;

#[derive(Debug, Default)]
pub(super) struct Switches {
    board: SwitchBoard,
    /// The switch that the user turned on.
    user_selected: Option<u8>,
    /// When the scan last had its turn.
    scan_turn: Duration,
    next_poll: Duration,
    /// The place of the last one polled, among [`Self::to_poll`].
    polled_last: usize,
}

impl Driver for Switches {
    fn reset(&mut self, bus: &Connection) {
        *self = Self::default();
        bus.tell(Event::Switches(self.board.clone()));
    }

    fn take(&mut self, request: &Request, _: &Connection, line: Option<&mut Line>) {
        if let Request::Cancel = request
            && let Some(line) = line
        {
            self.end_scan(line);
        }
    }

    /// Shows a switch as off once other traffic has needed the bus.
    fn catch_up(&mut self, _: &Connection, line: Option<&mut Line>) {
        if let Some(line) = line
            && self.user_selected.is_some()
            && line.selected() != self.user_selected
        {
            self.mark_selected(line, None);
        }
    }

    fn turns(&self, bus: &Connection, _: &Line) -> Vec<Option<Turn>> {
        let is_scanning = self.board.scanning.is_some();
        let is_polling = bus.plan.wiring.carries_answers() && !self.to_poll(&bus.plan).is_empty();
        vec![
            is_scanning.then(|| Turn::unhurried(self.scan_turn)),
            is_polling.then(|| Turn::question(self.next_poll)),
        ]
    }

    fn take_turn(&mut self, turn: usize, bus: &Connection, line: &mut Line) -> LineResult<()> {
        line.routine = true;
        if turn == SCAN_TURN {
            self.scan_next(line)
        } else {
            self.poll(line, &bus.plan)
        }
    }

    fn do_job(&mut self, job: &Job, bus: &mut Connection, line: &mut Line) -> LineResult<Outcome> {
        let Job::Switch(command) = *job else {
            return Ok(Outcome::NotMine);
        };
        if let Some(problem) = line.refusal(LINE) {
            return Ok(Outcome::Finished(Err(problem)));
        }
        // A broadcast would keep other devices waiting for seconds, so then the addresses are asked one at a time.
        let has_other_devices = bus
            .plan
            .units
            .iter()
            .any(|unit| unit.model != Model::Switch);
        if *job == SCAN && has_other_devices {
            self.board.scanning = Some(0);
            self.scan_turn = line.now();
            return Ok(Outcome::Started);
        }
        let statuses = self.command(line, command)?;
        Ok(Outcome::Finished(statuses.map(Answer::Switches)))
    }

    fn running_jobs(&self) -> Vec<Job> {
        if self.board.scanning.is_some() {
            vec![SCAN]
        } else {
            Vec::new()
        }
    }

    fn read_typed(&self, bytes: &[u8]) -> Result<Option<String>> {
        Ok(Command::decode(bytes)
            .frame()
            .map(|command| command.to_string()))
    }

    /// Turns off a switch that was on only to reach a device.
    fn finish(&mut self, line: &mut Line) {
        if line.selected().is_some() && self.user_selected.is_none() {
            _ = line.take_route(ROUTE);
        }
    }
}

/// A decoder for [`Line::receive`] that accepts the statuses that are `wanted`.
fn decode(wanted: impl Fn(Status) -> bool) -> impl Fn(&[u8]) -> Decoded<(Option<Status>, String)> {
    move |bytes| {
        Status::decode(bytes).map(|status| {
            let accepted = wanted(status).then_some(status);
            (accepted, status.to_string())
        })
    }
}

impl Switches {
    fn record_status(&mut self, line: &Line, address: u8, status: Option<Status>) {
        if self.board.seen.insert(address, status) != Some(status) {
            line.tell(Event::Switches(self.board.clone()));
        }
    }

    fn status(
        &mut self,
        line: &mut Line,
        address: u8,
        limits: ReplyLimits,
    ) -> LineResult<Result<Status, NoReply>> {
        // The switch that the user turned on goes off for the question, and on again after it.
        let to_restore = if line.selected() == self.user_selected {
            self.user_selected
        } else {
            None
        };
        let command = Command::Status(address);
        let from_this_switch = decode(|status| status.address == address);
        let status = line.ask(
            ROUTE,
            &command.encode(),
            command.to_string(),
            limits,
            from_this_switch,
        )?;
        let status = status.map(|status| Status {
            selected: status.selected || to_restore == Some(address),
            ..status
        });
        self.record_status(line, address, status.clone().ok());
        line.take_route(Route {
            switch: to_restore,
            line: LINE,
        })?;
        Ok(status)
    }

    fn mark_selected(&mut self, line: &Line, address: Option<u8>) {
        self.user_selected = address;
        for status in self.board.seen.values_mut().flatten() {
            status.selected = Some(status.address) == address;
        }
        line.tell(Event::Switches(self.board.clone()));
    }

    fn command(&mut self, line: &mut Line, command: Command) -> LineResult<Result<Vec<Status>>> {
        match command {
            Command::On(address) => {
                line.take_route(Route {
                    switch: Some(address),
                    line: LINE,
                })?;
                self.mark_selected(line, Some(address));
            }
            Command::AllOff => {
                line.forget_selection();
                line.send(ROUTE, &command.encode(), command.to_string())?;
                self.mark_selected(line, None);
            }
            Command::Status(address) => {
                let status = self.status(line, address, SLOW_REPLY)?;
                return Ok(status
                    .map(|status| vec![status])
                    .map_err(|failure| failure.problem(LINE)));
            }
            Command::StatusOfAll => return self.broadcast(line).map(Ok),
        }
        Ok(Ok(Vec::new()))
    }

    /// Asks every address with one command. The replies take the bus for over five seconds.
    fn broadcast(&mut self, line: &mut Line) -> LineResult<Vec<Status>> {
        line.listen()?;
        line.send(
            ROUTE,
            &Command::StatusOfAll.encode(),
            Command::StatusOfAll.to_string(),
        )?;
        let start = line.done_at();
        let end = start + REPLY_SLOT * ADDRESSES.into() + SLOW_REPLY.first_byte + line.delay();
        self.board.seen.clear();
        while line.now() < end {
            let limits = ReplyLimits {
                first_byte: end.saturating_sub(line.now()).min(PROGRESS_EVERY),
                ..SLOW_REPLY
            };
            match line.receive(limits, decode(|_| true)) {
                Ok(Ok(status)) => {
                    self.board.seen.insert(status.address, Some(status));
                }
                Ok(Err(_)) => {}
                Err(lost) => {
                    // The worker fails this job itself, so it must not be listed as running too.
                    self.board.scanning = None;
                    return Err(lost);
                }
            }
            let slots = line.now().saturating_sub(start).as_millis() / REPLY_SLOT.as_millis();
            self.board.scanning = Some(slots.min(ADDRESSES.into()) as u16);
            line.tell(Event::Switches(self.board.clone()));
        }
        for address in 0..=u8::MAX {
            self.board.seen.entry(address).or_default();
        }
        Ok(self.end_scan(line))
    }

    fn scan_next(&mut self, line: &mut Line) -> LineResult<()> {
        let Some(done) = self.board.scanning else {
            return Ok(());
        };
        _ = self.status(line, done as u8, QUICK_REPLY)?;
        self.board.scanning = Some(done + 1);
        self.scan_turn = line.now();
        line.tell(Event::Switches(self.board.clone()));
        if done + 1 == ADDRESSES {
            let found = self.end_scan(line);
            line.tell(Event::Finished(SCAN, Ok(Answer::Switches(found))));
        }
        Ok(())
    }

    fn end_scan(&mut self, line: &Line) -> Vec<Status> {
        self.board.scanning = None;
        line.tell(Event::Switches(self.board.clone()));
        self.board.seen.values().flatten().copied().collect()
    }

    /// The polled switches, and those that have not been asked yet.
    fn to_poll(&self, plan: &Plan) -> Vec<u8> {
        let mut addresses = Vec::new();
        for unit in plan.all(Model::Switch) {
            if let Some(address) = unit.address
                && (unit.polled || !self.board.seen.contains_key(&address))
            {
                addresses.push(address);
            }
        }
        addresses
    }

    fn poll(&mut self, line: &mut Line, plan: &Plan) -> LineResult<()> {
        let addresses = self.to_poll(plan);
        self.polled_last = (self.polled_last + 1) % addresses.len().max(1);
        if let Some(&address) = addresses.get(self.polled_last) {
            _ = self.status(line, address, QUICK_REPLY)?;
            self.next_poll = line.now() + POLL / addresses.len() as u32;
        }
        Ok(())
    }
}
