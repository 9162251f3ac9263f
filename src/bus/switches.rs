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
/// One slot, the reply itself, and a USB adapter's delay. The line adds a gateway's.
const ONE: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(50),
    bytes: 32,
};
/// A single question can afford to wait longer.
const UNHURRIED: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(300),
    bytes: 64,
};
const LISTENING_SLICE: Duration = Duration::from_millis(250);

#[derive(Debug, Default)]
pub(super) struct Switches {
    board: SwitchBoard,
    /// The switch that the user turned on.
    held: Option<u8>,
    /// When the scan last had its turn.
    scan_turn: Duration,
    next_poll: Duration,
    polled_last: usize,
}

impl Driver for Switches {
    fn reset(&mut self, bus: &Connection) {
        *self = Self::default();
        bus.tell(Event::Switches(self.board.clone()));
    }

    fn take(&mut self, request: &Request, _: &Connection, line: Option<&mut Line>) {
        if let (Request::Cancel, Some(line)) = (request, line) {
            self.end_scan(line);
        }
    }

    /// Shows a switch as off once other traffic has needed the bus.
    fn catch_up(&mut self, _: &Connection, line: Option<&mut Line>) {
        if let Some(line) = line.filter(|line| self.held.is_some() && line.selected() != self.held)
        {
            self.mark_selected(line, None);
        }
    }

    fn turns(&self, bus: &Connection, _: &Line) -> Vec<Option<Turn>> {
        let scan = self.board.scanning.map(|_| self.scan_turn);
        let poll = (bus.plan.wiring.carries_answers() && !self.to_poll(&bus.plan).is_empty())
            .then_some(self.next_poll);
        vec![scan.map(Turn::unhurried), poll.map(Turn::question)]
    }

    fn take_turn(&mut self, turn: usize, bus: &Connection, line: &mut Line) -> LineResult<()> {
        line.routine = true;
        if turn == 0 {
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
        // One address at a time is asked, so that other devices get their turns.
        if *job == SCAN
            && bus
                .plan
                .units
                .iter()
                .any(|unit| unit.model != Model::Switch)
        {
            (self.board.scanning, self.scan_turn) = (Some(0), line.now());
            return Ok(Outcome::Started);
        }
        Ok(Outcome::Finished(
            self.command(line, command)?.map(Answer::Switches),
        ))
    }

    fn running_jobs(&self) -> Vec<Job> {
        Vec::from_iter(self.board.scanning.map(|_| SCAN))
    }

    fn read_typed(&self, bytes: &[u8]) -> Result<Option<String>> {
        Ok(Command::decode(bytes)
            .frame()
            .map(|command| command.to_string()))
    }

    /// Turns off a switch that was on only to reach a device.
    fn finish(&mut self, line: &mut Line) {
        if line.selected().is_some() && self.held.is_none() {
            _ = line.take_route(ROUTE);
        }
    }
}

fn decode(wanted: impl Fn(Status) -> bool) -> impl Fn(&[u8]) -> Decoded<(Option<Status>, String)> {
    move |bytes| {
        Status::decode(bytes).map(|status| {
            (
                Some(status).filter(|&status| wanted(status)),
                status.to_string(),
            )
        })
    }
}

impl Switches {
    fn note(&mut self, line: &Line, address: u8, status: Option<Status>) {
        if self.board.seen.insert(address, status) != Some(status) {
            line.tell(Event::Switches(self.board.clone()));
        }
    }

    fn status(
        &mut self,
        line: &mut Line,
        address: u8,
        patience: ReplyLimits,
    ) -> LineResult<Result<Status, NoReply>> {
        // The switch that the user turned on goes off for the question, and on again after it.
        let held = self.held.filter(|&held| line.selected() == Some(held));
        let command = Command::Status(address);
        let question = (&command.encode()[..], command.to_string());
        let status = line.ask(
            ROUTE,
            question,
            patience,
            decode(|status| status.address == address),
        )?;
        let status = status.map(|status| Status {
            selected: status.selected || held == Some(address),
            ..status
        });
        self.note(line, address, status.clone().ok());
        line.take_route(Route {
            switch: held,
            line: LINE,
        })?;
        Ok(status)
    }

    fn mark_selected(&mut self, line: &Line, address: Option<u8>) {
        self.held = address;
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
                let status = self.status(line, address, UNHURRIED)?;
                return Ok(status
                    .map(|status| vec![status])
                    .map_err(|miss| miss.problem(LINE)));
            }
            Command::StatusOfAll => return self.broadcast(line).map(Ok),
        }
        Ok(Ok(Vec::new()))
    }

    /// Asks all at once, which takes the bus for over five seconds.
    fn broadcast(&mut self, line: &mut Line) -> LineResult<Vec<Status>> {
        line.listen()?;
        line.send(
            ROUTE,
            &Command::StatusOfAll.encode(),
            Command::StatusOfAll.to_string(),
        )?;
        let start = line.done_at();
        let end = start + REPLY_SLOT * ADDRESSES.into() + UNHURRIED.first_byte + line.delay();
        self.board.seen.clear();
        while line.now() < end {
            let patience = ReplyLimits {
                first_byte: (end - line.now().min(end)).min(LISTENING_SLICE),
                ..UNHURRIED
            };
            // This job is not left running: if the line is lost, the worker fails it as it does any other.
            if let Ok(status) = line
                .receive(patience, decode(|_| true))
                .inspect_err(|_| self.board.scanning = None)?
            {
                self.board.seen.insert(status.address, Some(status));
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
        _ = self.status(line, done as u8, ONE)?;
        (self.board.scanning, self.scan_turn) = (Some(done + 1), line.now());
        line.tell(Event::Switches(self.board.clone()));
        if done + 1 == ADDRESSES {
            line.tell(Event::Finished(
                SCAN,
                Ok(Answer::Switches(self.end_scan(line))),
            ));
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
        let wanted = plan
            .all(Model::Switch)
            .filter_map(|unit| Some((unit.address?, unit.polled)));
        wanted
            .filter(|(address, polled)| *polled || !self.board.seen.contains_key(address))
            .map(|pair| pair.0)
            .collect()
    }

    fn poll(&mut self, line: &mut Line, plan: &Plan) -> LineResult<()> {
        let addresses = self.to_poll(plan);
        self.polled_last = (self.polled_last + 1) % addresses.len().max(1);
        if let Some(&address) = addresses.get(self.polled_last) {
            _ = self.status(line, address, ONE)?;
            self.next_poll = line.now() + POLL / addresses.len() as u32;
        }
        Ok(())
    }
}
