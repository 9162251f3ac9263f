//! The things that are done once.

use std::{sync::Arc, time::Duration};

use super::Worker;
use crate::{
    bus::{
        Answer, Configured, Event, Feature, Job, Link, Route, Standing,
        configure::{AFTER_REOPENING, seek},
        line::{Line, LineResult, Lost, Patience, check_line_feeds},
    },
    content::{Picture, sound::Sound},
    ids::DeviceId,
    problem::{Problem, Result},
    protocol::{
        Model, dss,
        readerboard::{BaudRate, BusDecoder, Command, Identity, SerialNumber, Settings},
    },
};

pub(super) const SCAN: Job = Job::Switch(dss::Command::StatusOfAll);
const RAW_REPLY: Patience = Patience { first_byte: Duration::from_millis(350), bytes: 16 * 1024 };
const RAW_LIMIT: usize = 4096;
/// A native-USB board may leave and come back while its port is closed.
const REOPEN_TRIES: u32 = 10;
const REOPEN_WAIT: Duration = Duration::from_millis(400);

fn unknown_device() -> Problem {
    Problem::new("That device is not on this connection.", "Choose it again.")
}

fn unchanged(problem: Problem) -> Problem {
    Problem { what: format!("Nothing was changed. {}", problem.what), ..problem }
}

impl Worker {
    pub(super) fn do_job(&mut self, at: usize, line: &mut Line) -> LineResult<()> {
        let Some(job) = self.jobs.remove(at) else { return Ok(()) };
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
        let done = |()| Answer::Done;
        let answer = match (job, board, scale) {
            (Job::AllOff, ..) => Ok(self.boards.all_off(line, &self.plan).map(done)?),
            (Job::Command(_, command), Some(unit), _) => unit.act(line, std::slice::from_ref(command))?.map(done),
            (Job::Sound(_, sound), Some(unit), _) => unit.sound(line, sound)?.map(done),
            (Job::Silence(_), Some(unit), _) => unit.act(line, &[Sound::silence()])?.map(done),
            (Job::Blink(_), Some(unit), _) => unit.blink(line.now()).map(done),
            (Job::SetSerial(id, serial), Some(_), _) => self.set_serial(line, *id, serial)?.map(Answer::Identity),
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
                    self.boards.abandon_batches(line.now());
                    for unit in &mut self.boards.units {
                        unit.let_go(bytes, line.now());
                    }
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
            |bytes: &[u8]| self.boards.units.iter().find_map(|unit| Command::decode(bytes, unit.board()).frame());
        match BusDecoder::split(bytes).first() {
            Some((header, body)) => {
                Some(command(body).map_or(header.to_string(), |command| format!("{header}: {command}")))
            }
            None => (command(bytes).map(|command| command.to_string()))
                .or_else(|| dss::Command::decode(bytes).frame().map(|command| command.to_string())),
        }
    }

    /// Sends a command that the unit stores, and waits until it reads again.
    fn store(&mut self, line: &mut Line, id: DeviceId, command: Command) -> LineResult<Result<()>> {
        let Some(unit) = self.boards.get(id) else { return Ok(Err(unknown_device())) };
        if let Err(problem) = unit.check(Feature::of_command(&command)) {
            return Ok(Err(problem));
        }
        // This also brings the unit into step, so that the command is not lost.
        if let Err(problem) = unit.identify(line)? {
            return Ok(Err(unchanged(problem)));
        }
        let sent = unit.act(line, &[command])?;
        let free_at = unit.free_at();
        self.publish();
        line.wait_until(free_at)?;
        Ok(sent)
    }

    fn set_serial(
        &mut self,
        line: &mut Line,
        id: DeviceId,
        serial: &SerialNumber,
    ) -> LineResult<Result<Arc<Identity>>> {
        if let Err(problem) = self.store(line, id, Command::SetSerial(serial.clone()))? {
            return Ok(Err(problem));
        }
        let Some(unit) = self.boards.get(id) else { return Ok(Err(unknown_device())) };
        Ok(unit.identify(line)?.and_then(|identity| match identity.serial == serial.as_str() {
            true => Ok(identity),
            false => Err(Problem::new(
                format!("The unit did not take the serial number. It has “{}”.", identity.serial),
                "Try again. If that fails, set BESPOKE_SERIAL_NUMBER when you build its firmware.",
            )),
        }))
    }

    /// Tries the new speed, then the old, then both again on a reopened port.
    fn configure(&mut self, line: &mut Line, id: DeviceId, wanted: Settings) -> LineResult<Result<Configured>> {
        let Some(unit) = self.boards.get(id) else { return Ok(Err(unknown_device())) };
        let Route { switch, line: old_line } = unit.plan.route;
        if let Some(problem) = line.refusal(wanted.usb_baud.line()) {
            return Ok(Err(unchanged(problem)));
        }
        if let Err(problem) = self.store(line, id, Command::Configure(wanted))? {
            return Ok(Err(problem));
        }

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
            (Some((settings, identity)), Some(unit)) => Standing::Answers(settings, unit.found(identity, line.now())),
            _ => Standing::Silent,
        };
        Ok(Ok(Configured { wanted, old_line, standing }))
    }

    fn set_unit_line(&mut self, id: DeviceId, settings: crate::protocol::LineSettings) {
        let mut plan = self.plan.clone();
        if let Some(unit) = plan.units.iter_mut().find(|unit| unit.id == id) {
            unit.route.line = settings;
        }
        self.replan(plan);
    }

    fn reopen(&mut self, line: &mut Line) -> LineResult<bool> {
        line.close();
        for _ in 0..REOPEN_TRIES {
            line.wait_until(line.now() + REOPEN_WAIT)?;
            if let Ok(reopened) = self.open() {
                *line = reopened;
                self.start_afresh(Link::Open);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
