//! Writes what a unit stores, and finds out where that left it.

use std::{sync::Arc, time::Duration};

use super::{Boards, SEARCH_TIME, Search, features::Feature, unit::BoardUnit};
use crate::{
    bus::{
        AfterWriting, Configured, Route,
        connection::Connection,
        line::{Line, LineLost, LineResult},
    },
    problem::{Problem, Result},
    protocol::{
        LineSettings,
        readerboard::{BaudRate, Command, Identity, SerialNumber, Settings},
    },
};

/// A native-USB board may leave and come back while its port is closed.
const REOPEN_TRIES: u32 = 10;
const REOPEN_WAIT: Duration = Duration::from_millis(400);

fn unchanged(problem: Problem) -> Problem {
    Problem {
        what: format!("Nothing was changed. {}", problem.what),
        ..problem
    }
}

impl BoardUnit {
    /// Sends a command that the unit stores, and waits until it reads again.
    fn store(
        &mut self,
        bus: &Connection,
        line: &mut Line,
        command: Command,
    ) -> LineResult<Result<()>> {
        if let Err(problem) = self.check(Feature::of_command(&command)) {
            return Ok(Err(problem));
        }
        // This also brings the unit into step, so that the command is not lost.
        if let Err(problem) = self.identify(line)? {
            return Ok(Err(unchanged(problem)));
        }
        let sent = self.act(line, &[command])?;
        self.publish(bus);
        line.wait_until(self.contact.free_at())?;
        Ok(sent)
    }

    pub fn set_serial(
        &mut self,
        bus: &Connection,
        line: &mut Line,
        serial: &SerialNumber,
    ) -> LineResult<Result<Arc<Identity>>> {
        if let Err(problem) = self.store(bus, line, Command::SetSerial(serial.clone()))? {
            return Ok(Err(problem));
        }
        let identity = match self.identify(line)? {
            Ok(identity) => identity,
            Err(problem) => return Ok(Err(problem)),
        };
        if identity.serial != serial.as_str() {
            return Ok(Err(Problem::new(
                format!(
                    "The unit did not take the serial number. It has “{}”.",
                    identity.serial
                ),
                "Try again. If that fails, set BESPOKE_SERIAL_NUMBER when you build its firmware.",
            )));
        }
        Ok(Ok(identity))
    }
}

impl Boards {
    /// Tries the new speed, then the old, then both again on a reopened port.
    pub(super) fn configure(
        &mut self,
        at: usize,
        wanted: Settings,
        bus: &mut Connection,
        line: &mut Line,
    ) -> LineResult<Result<Configured>> {
        let Route {
            switch,
            line: old_line,
        } = self.units[at].plan.route;
        if let Some(problem) = line.refusal(wanted.usb_baud.line()) {
            return Ok(Err(unchanged(problem)));
        }
        if let Err(problem) = self.units[at].store(bus, line, Command::Configure(wanted))? {
            return Ok(Err(problem));
        }

        let mut speeds = vec![wanted.usb_baud];
        if let Ok(old) = BaudRate::new(old_line.baud.get())
            && old != wanted.usb_baud
        {
            speeds.push(old);
        }
        let mut search = Search {
            switch,
            speeds: &speeds,
            until: Duration::ZERO,
        };
        let mut found = match search.run(line, drop) {
            Ok(found) => found.ok(),
            Err(LineLost::Port(_)) => None,
            Err(stopped) => return Err(stopped),
        };
        if found.is_none() {
            self.set_unit_line(at, bus, wanted.usb_baud.line());
            if self.reopen(bus, line)? {
                search.until = line.now() + SEARCH_TIME;
                found = search.run(line, drop)?.ok();
            }
        }

        self.set_unit_line(at, bus, found.as_ref().map_or(old_line, |unit| unit.line));
        let standing = match found {
            Some(unit) => {
                let identity = self.units[at].found(unit.identity, line.now());
                AfterWriting::Answers(unit.line, identity)
            }
            None => AfterWriting::Silent,
        };
        Ok(Ok(Configured {
            wanted,
            old_line,
            standing,
        }))
    }

    fn set_unit_line(&mut self, at: usize, bus: &mut Connection, settings: LineSettings) {
        let mut plan = bus.plan.clone();
        if let Some(unit) = plan
            .units
            .iter_mut()
            .find(|unit| unit.id == self.units[at].plan.id)
        {
            unit.route.line = settings;
        }
        bus.replan(plan);
        self.follow(&bus.plan, bus.now());
    }

    fn reopen(&mut self, bus: &mut Connection, line: &mut Line) -> LineResult<bool> {
        line.close();
        for _ in 0..REOPEN_TRIES {
            line.wait_until(line.now() + REOPEN_WAIT)?;
            if let Ok(reopened) = bus.open() {
                *line = reopened;
                self.start_afresh(bus.now());
                self.publish(bus);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
