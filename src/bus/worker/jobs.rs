//! The things that are done once.

use std::{sync::Arc, time::Duration};

use super::Worker;
use crate::{
    bus::{
        Answer, Configured, Event, Job, Link, Presence, Route, Standing,
        configure::{AFTER_REOPENING, STORING, seek},
        line::{Line, LineResult, Lost, Patience, check_line_feeds},
    },
    content::Picture,
    ids::DeviceId,
    problem::{Problem, Result},
    protocol::{
        Model, dss,
        readerboard::{BaudRate, BusDecoder, Command, Settings},
    },
};

pub(super) const SCAN: Job = Job::Switch(dss::Command::StatusOfAll);
const RAW_REPLY: Patience = Patience { first_byte: Duration::from_millis(350), bytes: 16 * 1024 };
const RAW_LIMIT: usize = 4096;
/// A native-USB board may leave and come back while its port is closed.
const REOPEN_TRIES: u32 = 10;

fn unknown_device() -> Problem {
    Problem::new("That device is not on this connection.", "Choose it again.")
}

impl Worker {
    pub(super) fn next_job(&mut self, line: &mut Line) -> LineResult<()> {
        let Some(job) = self.jobs.pop_front() else { return Ok(()) };
        let outcome = self.run(&job, line);
        self.publish();
        match outcome {
            Ok(Ok(None)) => {}
            Ok(Ok(Some(answer))) => line.tell(Event::Finished(job, Ok(answer))),
            Ok(Err(problem)) => self.fail(job, problem),
            Err(lost) => {
                let advice = "It was not sent again. Look at the device before you repeat it.";
                self.fail(job, Problem::new("The connection ended before the device answered.", advice));
                return Err(lost);
            }
        }
        Ok(())
    }

    /// Gives no answer for a job that goes on in the background.
    fn run(&mut self, job: &Job, line: &mut Line) -> LineResult<Result<Option<Answer>>> {
        let board = job.device().and_then(|id| self.boards.get(id));
        let scale = self.scales.iter_mut().find(|unit| Some(unit.plan.id) == job.device());
        let answer = match (job, board, scale) {
            (Job::AllOff, ..) => Ok(self.boards.all_off(line, &self.plan).map(|()| Answer::Done)?),
            (Job::Command(_, command), Some(unit), _) => {
                let sent = unit.send(line, command.clone())?;
                unit.ask_again(line.done_at());
                sent.map(|()| Answer::Done)
            }
            (Job::Identify(_), Some(unit), _) => unit.identify(line)?.map(Answer::Identity),
            (Job::ReadPicture(_), Some(unit), _) => unit
                .identify(line)?
                .map(|identity| Answer::Picture(Arc::new(Picture::from_planes(identity.board, &identity.planes)))),
            (Job::ReadFonts(_), Some(unit), _) => return Ok(unit.start_reading_fonts(line)?.map(|()| None)),
            (Job::Configure(id, settings), Some(_), _) => self.configure(line, *id, *settings)?.map(Answer::Configured),
            (&SCAN, ..) if self.plan.units.iter().any(|unit| unit.model != Model::Switch) => {
                self.switches.start_scan(line);
                return Ok(Ok(None));
            }
            (Job::Switch(command), ..) => self.switches.command(line, *command)?.map(Answer::Switches),
            (Job::Scale(_, command), _, Some(unit)) => unit.command(line, command)?.map(Answer::Text),
            (Job::Weigh(_), _, Some(unit)) => unit.weigh(line)?.map(Answer::Weight),
            (Job::Raw(device, bytes), ..) => {
                let route =
                    device.and_then(|id| self.plan.unit(id)).map_or(Route::at(self.plan.line), |unit| unit.route);
                let heard = self.raw(line, route, bytes)?;
                if heard.is_ok() {
                    self.boards.abandon_batch(line.now());
                    self.boards.units.iter_mut().for_each(|unit| unit.let_go(bytes, line.now()));
                    line.doubt_selection(&self.plan);
                }
                heard
            }
            (Job::Terminal(route, bytes), ..) => self.raw(line, *route, bytes)?,
            _ => Err(unknown_device()),
        };
        Ok(answer.map(Some))
    }

    fn raw(&self, line: &mut Line, route: Route, bytes: &[u8]) -> LineResult<Result<Answer>> {
        if bytes.len() > RAW_LIMIT {
            let what = format!("That is {} bytes, and the limit is {RAW_LIMIT}.", bytes.len());
            return Ok(Err(Problem::new(what, "Send it in parts.")));
        }
        if let Some(problem) = check_line_feeds(&self.plan, bytes).err().or_else(|| line.route_refusal(route)) {
            return Ok(Err(problem));
        }
        line.listen()?;
        line.send(
            route,
            bytes,
            self.meaning_of(bytes).map_or("Typed bytes".into(), |words| format!("Typed: {words}")),
        )?;
        Ok(Ok(Answer::Bytes(line.gather(RAW_REPLY, "Answer to typed bytes")?)))
    }

    fn meaning_of(&self, bytes: &[u8]) -> Option<String> {
        let command =
            |bytes: &[u8]| self.boards.units.iter().find_map(|unit| Command::decode(bytes, unit.board).frame());
        match BusDecoder::split(bytes).first() {
            Some((header, body)) => {
                Some(command(body).map_or(header.to_string(), |command| format!("{header}: {command}")))
            }
            None => (command(bytes).map(|command| command.to_string()))
                .or_else(|| dss::Command::decode(bytes).frame().map(|command| command.to_string())),
        }
    }

    /// Tries the new speed, then the old, then both again on a reopened port.
    fn configure(&mut self, line: &mut Line, id: DeviceId, wanted: Settings) -> LineResult<Result<Configured>> {
        let Some(unit) = self.boards.get(id) else { return Ok(Err(unknown_device())) };
        let Route { switch, line: old_line } = unit.plan.route;
        if unit.address().is_some() {
            return Ok(Err(Problem::new("Settings cannot be changed over RS-485.", "Connect the unit by USB.")));
        }
        if let Some(problem) = line.refusal(wanted.usb_baud.line()) {
            return Ok(Err(Problem { what: format!("Nothing was changed. {}", problem.what), ..problem }));
        }
        // This also brings the unit into step, so that the command is not lost.
        if let Err(problem) = unit.identify(line)? {
            return Ok(Err(Problem { what: format!("Nothing was changed. {}", problem.what), ..problem }));
        }
        if let Err(problem) = unit.send(line, Command::Configure(wanted))? {
            return Ok(Err(problem));
        }
        line.wait_until(line.done_at() + STORING)?;

        let mut speeds = vec![wanted.usb_baud];
        speeds.extend(BaudRate::new(old_line.baud.get()).ok().filter(|&old| old != wanted.usb_baud));
        let mut found = match seek(line, switch, &speeds, Duration::ZERO, drop) {
            Ok(found) => found.ok(),
            Err(Lost::Port(_)) => None,
            Err(stopped) => return Err(stopped),
        };
        if found.is_none() {
            self.set_unit_line(id, wanted.usb_baud.line());
            if self.reopen(line)? {
                found = seek(line, switch, &speeds, line.now() + AFTER_REOPENING, drop)?.ok();
            }
        }
        self.set_unit_line(id, found.as_ref().map_or(old_line, |(settings, _)| *settings));
        let standing = match (found, self.boards.get(id)) {
            (Some((settings, identity)), Some(unit)) => {
                unit.state.presence = Presence::Answering;
                Standing::Answers(settings, unit.take_identity(identity, line.now()))
            }
            _ => Standing::Silent,
        };
        Ok(Ok(Configured { wanted, old_line, standing }))
    }

    fn set_unit_line(&mut self, id: DeviceId, settings: crate::protocol::LineSettings) {
        let mut plan = self.plan.clone();
        plan.units.iter_mut().filter(|unit| unit.id == id).for_each(|unit| unit.route.line = settings);
        self.replan(plan);
    }

    fn reopen(&mut self, line: &mut Line) -> LineResult<bool> {
        line.close();
        for _ in 0..REOPEN_TRIES {
            line.wait_until(line.now() + STORING)?;
            if let Ok(reopened) = self.open() {
                *line = reopened;
                self.start_afresh(Link::Open);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
