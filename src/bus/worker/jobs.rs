//! The things that are done once.

use std::time::Duration;

use super::Worker;
use crate::{
    bus::{
        Answer, Event, Job, Route,
        driver::Outcome,
        line::{Line, LineResult, ReplyLimits},
    },
    problem::{Problem, Result},
};

const RAW_REPLY: ReplyLimits = ReplyLimits {
    first_byte: Duration::from_millis(350),
    bytes: 16 * 1024,
};
const RAW_LIMIT: usize = 4096;

impl Worker {
    pub(super) fn do_job(&mut self, at: usize, line: &mut Line) -> LineResult<()> {
        let Some(job) = self.jobs.remove(at) else {
            return Ok(());
        };
        let outcome = self.run(&job, line);
        self.catch_up(Some(line));
        match outcome {
            Ok(Outcome::Started) => {}
            Ok(Outcome::Finished(answer)) => line.tell(Event::Finished(job, answer)),
            Ok(Outcome::NotMine) => self.fail(
                job,
                Problem::new("That device is not on this connection.", "Choose it again."),
            ),
            Err(lost) => {
                let advice = "It was not sent again. Look at the device before you repeat it.";
                self.fail(
                    job,
                    Problem::new("The connection ended before the device answered.", advice),
                );
                return Err(lost);
            }
        }
        Ok(())
    }

    fn run(&mut self, job: &Job, line: &mut Line) -> LineResult<Outcome> {
        match job {
            Job::Raw(device, bytes) => {
                let plan = &self.bus.plan;
                let route = device
                    .and_then(|id| plan.unit(id))
                    .map_or(Route::at(plan.line), |unit| unit.route);
                let heard = self.raw(line, route, bytes)?;
                if heard.is_ok() {
                    for driver in &mut self.drivers {
                        driver.let_go(bytes, line.now());
                    }
                    line.doubt_selection(plan);
                }
                Ok(Outcome::Finished(heard))
            }
            Job::Terminal(route, bytes) => self.raw(line, *route, bytes).map(Outcome::Finished),
            _ => self.offer(job, line),
        }
    }

    fn offer(&mut self, job: &Job, line: &mut Line) -> LineResult<Outcome> {
        let openings = self.bus.openings;
        for at in 0..self.drivers.len() {
            let outcome = self.drivers[at].do_job(job, &mut self.bus, line);
            // A driver that opens the port again resets only itself.
            if self.bus.openings != openings {
                for (_, other) in self
                    .drivers
                    .iter_mut()
                    .enumerate()
                    .filter(|(other, _)| *other != at)
                {
                    other.reset(&self.bus);
                }
            }
            if !matches!(outcome, Ok(Outcome::NotMine)) {
                return outcome;
            }
        }
        Ok(Outcome::NotMine)
    }

    fn raw(&self, line: &mut Line, route: Route, bytes: &[u8]) -> LineResult<Result<Answer>> {
        if bytes.len() > RAW_LIMIT {
            let what = format!(
                "That is {} bytes, and the limit is {RAW_LIMIT}.",
                bytes.len()
            );
            return Ok(Err(Problem::new(what, "Send it in parts.")));
        }
        let meaning = match self.meaning_of_typed(bytes) {
            Ok(meaning) => meaning,
            Err(problem) => return Ok(Err(problem)),
        };
        if let Some(problem) = line.route_refusal(route) {
            return Ok(Err(problem));
        }
        line.listen()?;
        line.send(route, bytes, meaning)?;
        Ok(Ok(Answer::Bytes(
            line.gather(RAW_REPLY, "Answer to typed bytes")?,
        )))
    }

    /// Refuses bytes that would harm any device on the line.
    fn meaning_of_typed(&self, bytes: &[u8]) -> Result<String> {
        let mut meaning: Option<String> = None;
        for driver in &self.drivers {
            meaning = meaning.or(driver.read_typed(bytes)?);
        }
        Ok(match meaning {
            Some(words) => format!("Typed: {words}"),
            None => "Typed bytes".into(),
        })
    }
}
