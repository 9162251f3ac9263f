//! The turns, requests and jobs of signs and lights.

use std::{sync::Arc, time::Duration};

use super::{Boards, Flow, matrix::Pending, unit::BoardUnit};
use crate::{
    bus::{
        Answer, Event, Job, Request,
        connection::Connection,
        driver::{A_LONG_JOB, A_TIMEOUT, COURTESY, Driver, Needs, Outcome, Turn},
        line::{Line, LineResult},
    },
    content::{Picture, sound::Sound},
    problem::Result,
    protocol::readerboard::{BusDecoder, Command},
};

/// A question to a sign or light that would hold up a scroll on a bus is put off for this long.
const FOR_A_SCROLL: Duration = Duration::from_secs(20);
/// What was asked for just before closing, such as dashes for a weight, has this long to start.
const LAST_SENDS: Duration = Duration::from_millis(900);

#[derive(Clone, Copy)]
enum Task {
    Frame(Flow),
    Attend(usize),
    FontPage(usize),
}

/// Every task, in the order of the turns.
fn tasks(units: usize) -> impl Iterator<Item = Task> {
    let of_units = (0..units).flat_map(|at| [Task::Attend(at), Task::FontPage(at)]);
    [Task::Frame(Flow::Steps), Task::Frame(Flow::Content)]
        .into_iter()
        .chain(of_units)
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
            match *request {
                Request::Show {
                    ref to,
                    ref content,
                    update,
                    ticket,
                } if to.devices.contains(&unit.plan.id) => {
                    let (content, everyone) = (content.clone(), to.everyone);
                    unit.want(Pending {
                        content,
                        update,
                        ticket,
                        everyone,
                        since: now,
                        is_repeat: false,
                    });
                }
                Request::Lights { ref to, ref lights } if to.devices.contains(&unit.plan.id) => {
                    unit.want_lights(lights.clone(), to.everyone, now);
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
        let room = self
            .steps(now)
            .filter(|_| bus.plan.wiring.is_shared())
            .map_or(Duration::MAX, |steps| steps.room);
        let question = |unit: &BoardUnit| {
            let due = unit
                .question_due()
                .filter(|_| !self.is_sending_to(unit.plan.id))?;
            let takes = line.with_delay(unit.question_time(now));
            let due = if takes > room {
                due + FOR_A_SCROLL
            } else {
                due
            };
            Some(Turn {
                courtesy: 2 * COURTESY,
                takes: Some(takes),
                listens: true,
                ..Turn::question(due)
            })
        };
        let turn = |task| match task {
            Task::Frame(Flow::Steps) => Some(Turn {
                takes: None,
                ..Turn::at(self.frame_due(Flow::Steps, now)?)
            }),
            Task::Frame(Flow::Content) => self.frame_due(Flow::Content, now).map(Turn::unhurried),
            Task::Attend(at) => question(&self.units[at]),
            Task::FontPage(at) => self.units[at].font_page_due().map(Turn::question),
        };
        tasks(self.units.len()).map(turn).collect()
    }

    fn prepare(&mut self, turn: usize, line: &Line, needs: Needs) -> Duration {
        match tasks(self.units.len()).nth(turn) {
            Some(Task::Frame(flow)) => self.choose_piece(flow, line, needs.regular_turns),
            Some(Task::Attend(at)) => self.units[at].question_time(line.now()).max(A_TIMEOUT),
            _ => A_LONG_JOB,
        }
    }

    fn take_turn(&mut self, turn: usize, _: &Connection, line: &mut Line) -> LineResult<()> {
        let crowd = self.units.len();
        match tasks(crowd).nth(turn) {
            Some(Task::Frame(flow)) => self.send_piece(flow, line)?,
            Some(Task::Attend(at)) => self.units[at].attend(line, crowd)?,
            Some(Task::FontPage(at)) => {
                if let Some(outcome) = self.units[at].read_font_page(line)? {
                    line.tell(Event::Finished(
                        Job::ReadFonts(self.units[at].plan.id),
                        outcome.map(Answer::Fonts),
                    ));
                }
            }
            None => {}
        }
        Ok(())
    }

    fn needs(&self, now: Duration) -> Needs {
        let awaits_answer = self.units.iter().any(BoardUnit::has_open_question);
        Needs {
            awaits_answer,
            mid_picture: self.is_sending(Flow::Content),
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
            return Ok(Outcome::Finished(Ok(self
                .all_off(line, &bus.plan)
                .map(done)?)));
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
            Job::ReadPicture(_) => unit.identify(line)?.map(|identity| {
                Answer::Picture(Arc::new(Picture::from_planes(
                    identity.board,
                    &identity.planes,
                )))
            }),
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
        let command = |bytes: &[u8]| {
            self.units
                .iter()
                .find_map(|unit| Command::decode(bytes, unit.board()).frame())
        };
        Ok(match BusDecoder::split(bytes).first() {
            Some((header, body)) => {
                Some(command(body).map_or(header.to_string(), |it| format!("{header}: {it}")))
            }
            None => command(bytes).map(|command| command.to_string()),
        })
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
