//! The turns, requests and jobs of signs and lights.

use std::{sync::Arc, time::Duration};

use super::{Boards, LaneId, unit::BoardUnit};
use crate::{
    bus::{
        Answer, Job, Request,
        connection::Connection,
        driver::{A_LONG_JOB, A_TIMEOUT, COURTESY, Driver, Needs, Outcome, Turn},
        line::{Line, LineResult},
    },
    content::sound::Sound,
    problem::Result,
    protocol::readerboard::{BusDecoder, Command},
};

/// A question to a sign or light that would hold up a scroll on a bus is put off for this long.
const QUESTION_DELAY_DURING_SCROLL: Duration = Duration::from_secs(20);
/// What was asked for just before closing, such as dashes for a weight, has this long to start.
const LAST_SENDS: Duration = Duration::from_millis(900);

#[derive(Clone, Copy)]
enum BoardTurn {
    Frame(LaneId),
    Question(usize),
    FontPage(usize),
}

/// Every turn that these units can want, in a fixed order.
fn board_turns(units: usize) -> impl Iterator<Item = BoardTurn> {
    let of_units = (0..units).flat_map(|at| [BoardTurn::Question(at), BoardTurn::FontPage(at)]);
    [
        BoardTurn::Frame(LaneId::Steps),
        BoardTurn::Frame(LaneId::Content),
    ]
    .into_iter()
    .chain(of_units)
}

impl Boards {
    /// `room` is how long the line is free between the steps of a scroll.
    fn question_turn(&self, unit: &BoardUnit, line: &Line, room: Duration) -> Option<Turn> {
        if self.is_sending_to(unit.plan.id) {
            return None;
        }
        let mut due = unit.question_due()?;
        let takes = line.with_delay(unit.question_time(line.now()));
        let is_read_back = unit.read_back_due().is_some();
        if takes > room {
            due += QUESTION_DELAY_DURING_SCROLL;
        }
        // A read-back follows the last byte at once, so that the sign is dark before the content is seen.
        let courtesy = if is_read_back {
            Duration::ZERO
        } else {
            2 * COURTESY
        };
        Some(Turn {
            courtesy,
            takes: Some(takes),
            listens: true,
            ..Turn::question(due)
        })
    }
}

impl Driver for Boards {
    fn replan(&mut self, bus: &Connection) {
        self.follow(&bus.plan, bus.now());
    }

    fn reset(&mut self, bus: &Connection) {
        self.start_afresh(bus.now());
    }

    fn take(&mut self, request: &Request, bus: &Connection, line: Option<&mut Line>) {
        let now = bus.now();
        if let (Request::Replan(_), Some(line)) = (request, line) {
            _ = self.finish_sending(line, now);
        }
        for unit in &mut self.units {
            match request {
                Request::Show(show) if show.to.devices.contains(&unit.plan.id) => {
                    unit.want(show, now)
                }
                Request::Cancel => unit.stop_reading_fonts(now),
                _ => {}
            }
        }
    }

    fn catch_up(&mut self, bus: &Connection, line: Option<&mut Line>) {
        if let Some(line) = line {
            line.slow_to(self.unplanned_pace());
        }
        self.publish(bus);
    }

    fn turns(&self, bus: &Connection, line: &Line) -> Vec<Option<Turn>> {
        let now = line.now();
        let room = match self.steps(now) {
            Some(steps) if bus.plan.wiring.is_shared() => steps.room,
            _ => Duration::MAX,
        };
        let turn = |kind: BoardTurn| match kind {
            BoardTurn::Frame(LaneId::Steps) => {
                let due = self.frame_due(LaneId::Steps, now)?;
                Some(Turn {
                    takes: None,
                    ..Turn::at(due)
                })
            }
            BoardTurn::Frame(LaneId::Content) => {
                self.frame_due(LaneId::Content, now).map(Turn::unhurried)
            }
            BoardTurn::Question(at) => self.question_turn(&self.units[at], line, room),
            BoardTurn::FontPage(at) => self.units[at].font_page_due().map(Turn::question),
        };
        board_turns(self.units.len()).map(turn).collect()
    }

    fn prepare(&mut self, turn: usize, line: &Line, needs: Needs) -> Duration {
        match board_turns(self.units.len()).nth(turn) {
            Some(BoardTurn::Frame(lane)) => self.choose_piece(lane, line, needs.regular_turns),
            Some(BoardTurn::Question(at)) => {
                self.units[at].question_time(line.now()).max(A_TIMEOUT)
            }
            _ => A_LONG_JOB,
        }
    }

    fn take_turn(&mut self, turn: usize, _: &Connection, line: &mut Line) -> LineResult<()> {
        match board_turns(self.units.len()).nth(turn) {
            Some(BoardTurn::Frame(lane)) => self.send_piece(lane, line),
            Some(BoardTurn::Question(at)) => self.units[at].ask_or_collect(line),
            Some(BoardTurn::FontPage(at)) => self.units[at].read_font_page(line),
            None => Ok(()),
        }
    }

    fn needs(&self, now: Duration) -> Needs {
        let awaits_answer = self.units.iter().any(|unit| unit.awaits_answer(now));
        Needs {
            awaits_answer,
            mid_picture: self.is_sending(LaneId::Content),
            steps: self.steps(now),
            regular_turns: false,
        }
    }

    fn job_due(&self, job: &Job) -> Option<Duration> {
        job.device()
            .map_or(Some(Duration::ZERO), |id| self.free_at(id))
    }

    fn do_job(&mut self, job: &Job, bus: &mut Connection, line: &mut Line) -> LineResult<Outcome> {
        let done = |()| Answer::Done;
        if *job == Job::AllOff {
            self.all_off(line, &bus.plan)?;
            return Ok(Outcome::Finished(Ok(Answer::Done)));
        }
        let Some(at) = self
            .units
            .iter()
            .position(|unit| Some(unit.plan.id) == job.device())
        else {
            return Ok(Outcome::NotMine);
        };
        let unit = &mut self.units[at];
        Ok(Outcome::Finished(match job {
            Job::Command(_, command) => unit.act(line, std::slice::from_ref(command))?.map(done),
            Job::Sound(_, sound) => unit.sound(line, sound)?.map(done),
            Job::Silence(_) => unit.act(line, &[Sound::silence()])?.map(done),
            Job::Blink(_) => unit.blink(line.now()).map(done),
            Job::SetSerial(_, serial) => unit.set_serial(bus, line, serial)?.map(Answer::Identity),
            Job::Identify(_) => unit.identify(line)?.map(Answer::Identity),
            Job::ReadPicture(_) => unit
                .read_picture(line)?
                .map(|picture| Answer::Picture(Arc::new(picture))),
            Job::ReadFonts(_) => match unit.start_reading_fonts(line)? {
                Ok(()) => return Ok(Outcome::Started),
                Err(problem) => Err(problem),
            },
            Job::Configure(_, settings) => self
                .configure(at, *settings, bus, line)?
                .map(Answer::Configured),
            _ => return Ok(Outcome::NotMine),
        }))
    }

    fn running_jobs(&self) -> Vec<Job> {
        self.units
            .iter()
            .filter(|unit| unit.font_reading.is_some())
            .map(|unit| Job::ReadFonts(unit.plan.id))
            .collect()
    }

    fn read_typed(&self, bytes: &[u8]) -> Result<Option<String>> {
        let decode = |bytes: &[u8]| {
            self.units
                .iter()
                .find_map(|unit| Command::decode(bytes, unit.board()).frame())
        };
        let frames = BusDecoder::split(bytes);
        let Some((header, body)) = frames.first() else {
            return Ok(decode(bytes).map(|command| command.to_string()));
        };
        Ok(Some(match decode(body) {
            Some(command) => format!("{header}: {command}"),
            None => header.to_string(),
        }))
    }

    fn let_go(&mut self, typed: &[u8], now: Duration) {
        self.abandon_batches(now);
        for unit in &mut self.units {
            unit.let_go(typed, now);
        }
    }

    fn finish(&mut self, line: &mut Line) {
        for unit in &mut self.units {
            unit.end_blink(line.now());
        }
        _ = self.finish_sending(line, line.now() + LAST_SENDS);
    }
}
