//! Keeps one port open, and does the work that is due on it.

mod jobs;
mod turns;

use std::{
    collections::VecDeque,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use turns::Task;

use super::{
    Answer, Clock, Event, Job, Link, Plan, Request, Route, Sink,
    connection::Connection,
    driver::{A_LONG_JOB, Driver, Needs},
    drivers,
    line::{Line, LineLost, LineResult},
    port::Transport,
    traffic::{Direction, TrafficEntry},
};
use crate::{problem::Problem, protocol::is_stray};

const FIRST_RETRY: Duration = Duration::from_millis(250);
const SLOWEST_RETRY: Duration = Duration::from_secs(2);
/// How often an idle port is looked at, for an unplug or for bytes that nobody asked for.
const LISTEN: Duration = Duration::from_secs(1);
const MOST_JOBS: usize = 64;

pub struct Worker {
    bus: Connection,
    drivers: Vec<Box<dyn Driver>>,
    link: Link,
    line: Option<Line>,
    retry_at: Duration,
    retry_delay: Duration,
    next_listen: Duration,
    jobs: VecDeque<Job>,
}

impl Worker {
    pub fn new(transport: Transport, plan: Plan, clock: Clock, sink: Sink) -> Self {
        let mut worker = Self {
            bus: Connection {
                transport,
                plan: plan.clone(),
                clock,
                sink,
                stop: Arc::default(),
                openings: 0,
            },
            drivers: drivers(),
            link: Link::Closed,
            line: None,
            retry_at: Duration::ZERO,
            retry_delay: FIRST_RETRY,
            next_listen: Duration::ZERO,
            jobs: VecDeque::new(),
        };
        worker.replan(plan);
        worker.set_link(Link::Opening);
        worker
    }

    /// Setting it ends any wait.
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.bus.stop.clone()
    }

    pub fn is_stopped(&self) -> bool {
        self.bus.stop.load(Ordering::Relaxed)
    }

    /// Notes the request. The line is not used until [`Self::step`].
    pub fn take(&mut self, request: Request) {
        let now = self.bus.now();
        for driver in &mut self.drivers {
            driver.take(&request, &self.bus, self.line.as_mut());
        }
        match request {
            Request::Replan(plan) => self.replan(plan),
            Request::Job(job) if self.line.is_none() && self.link != Link::Opening => {
                self.fail(job, not_connected())
            }
            Request::Job(job) if self.jobs.len() >= MOST_JOBS => {
                self.fail(
                    job,
                    Problem::new(
                        "Too many commands are waiting for the line.",
                        "Wait, then try again.",
                    ),
                );
            }
            Request::Job(job) => self.jobs.push_back(job),
            Request::RetryNow => self.retry_at = now,

            Request::Tamper(device, tamper) => {
                if let Transport::Simulated(wire) = &self.bus.transport {
                    wire.tamper(device, tamper, now);
                }
            }
            _ => {}
        }
        self.catch_up(None);
    }

    fn replan(&mut self, plan: Plan) {
        if let Some(line) = &mut self.line {
            line.follow(&plan);
        }
        // A port that will not change to the connection's new speed is opened afresh.
        self.line
            .take_if(|line| line.refusal(plan.opening_line()).is_some());
        self.bus.replan(plan);
        for driver in &mut self.drivers {
            driver.replan(&self.bus);
        }
    }

    fn fail(&self, job: Job, problem: Problem) {
        self.bus.tell(Event::Finished(job, Err(problem)));
    }

    /// `in_use` is the line while a task has it.
    fn catch_up(&mut self, in_use: Option<&mut Line>) {
        let mut line = in_use.or(self.line.as_mut());
        for driver in &mut self.drivers {
            driver.catch_up(&self.bus, line.as_deref_mut());
        }
    }

    fn set_link(&mut self, link: Link) {
        let note = match &link {
            _ if link == self.link => return,
            Link::Open => Some("Connected".into()),
            Link::Retrying(problem) => Some(problem.what.clone()),
            Link::Closed | Link::Opening => None,
        };
        if let Some(note) = note {
            self.bus.tell(Event::Traffic(TrafficEntry::new(
                self.bus.now(),
                Direction::Note,
                &[],
                note,
                false,
            )));
        }
        self.link = link.clone();
        self.bus.tell(Event::Link(link));
    }

    fn start_afresh(&mut self, link: Link) {
        for job in self.drivers.iter().flat_map(|driver| driver.running_jobs()) {
            self.fail(
                job,
                Problem::new(
                    "The connection ended before this was finished.",
                    "Start it again.",
                ),
            );
        }
        for driver in &mut self.drivers {
            driver.reset(&self.bus);
        }
        self.catch_up(None);
        self.set_link(link);
    }

    fn retry_later(&mut self, problem: Problem) {
        self.start_afresh(Link::Retrying(problem));
        for job in std::mem::take(&mut self.jobs) {
            self.fail(job, not_connected());
        }
        self.retry_at = self.bus.now() + self.retry_delay;
        self.retry_delay = (self.retry_delay * 2).min(SLOWEST_RETRY);
    }

    /// Does one piece of work, if any is due. Returns when to call again, unless a request comes first.
    pub fn step(&mut self) -> Duration {
        let now = self.bus.now();
        let Some(mut line) = self.line.take() else {
            if now < self.retry_at {
                return self.retry_at;
            }
            match self.bus.open() {
                Ok(line) => {
                    self.line = Some(line);
                    self.start_afresh(Link::Open);
                }
                Err(problem) => self.retry_later(problem),
            }
            return now;
        };
        let needs = self
            .drivers
            .iter()
            .map(|driver| driver.needs(now))
            .fold(Needs::default(), Needs::and);
        let task = match self.next_task(&line, needs) {
            Ok(task) => task,
            Err(later) => {
                self.line = Some(line);
                return later;
            }
        };
        match self.perform(task, needs, &mut line) {
            Ok(()) | Err(LineLost::Stopped) => {
                self.line = Some(line);
                self.catch_up(None);
            }
            Err(LineLost::Port(error)) => self.retry_later(lost(&error)),
        }
        now
    }

    fn perform(&mut self, task: Task, needs: Needs, line: &mut Line) -> LineResult<()> {
        let takes = match task {
            Task::Job(_) => A_LONG_JOB,
            Task::Turn { driver, turn, .. } => self.drivers[driver].prepare(turn, line, needs),
            Task::Listen => Duration::ZERO,
        };
        for driver in &mut self.drivers {
            driver.make_way(line.with_delay(takes), line)?;
        }
        line.routine = false;
        match task {
            Task::Job(at) => self.do_job(at, line)?,
            Task::Turn { driver, turn, .. } => {
                self.drivers[driver].take_turn(turn, &self.bus, line)?
            }
            Task::Listen => listen(line)?,
        }
        if matches!(task, Task::Listen | Task::Turn { listens: true, .. }) {
            // The port has proved itself, so the next loss starts with a quick retry.
            self.next_listen = line.now() + LISTEN;
            self.retry_delay = FIRST_RETRY;
        }
        Ok(())
    }

    /// Lets each driver finish, and the last bytes leave.
    pub fn finish(mut self) {
        self.bus.stop.store(false, Ordering::Relaxed);
        if let Some(line) = &mut self.line {
            for driver in &mut self.drivers {
                driver.finish(line);
            }
            _ = line.drain();
        }
    }
}

pub fn not_connected() -> Problem {
    Problem::new(
        "The port is not connected, so nothing was sent.",
        "Connect it, then try again.",
    )
}

fn lost(error: &std::io::Error) -> Problem {
    if let Some(problem) = error
        .get_ref()
        .and_then(|cause| cause.downcast_ref::<Problem>())
    {
        return problem.clone();
    }
    match error.kind() {
        std::io::ErrorKind::TimedOut | std::io::ErrorKind::WouldBlock => Problem::new(
            "The port has stopped taking data.",
            "Unplug it and plug it in again.",
        ),
        _ => Problem::new("The connection was lost.", "Check the cable and the power."),
    }
}

/// Takes in what came unasked. From behind a switch, that is an unknown device's answer.
fn listen(line: &mut Line) -> LineResult<()> {
    let heard = line.listen()?;
    let switch = line.selected();
    if switch.is_some() && !heard.iter().all(|&byte| is_stray(byte)) {
        let route = Route {
            switch,
            line: line.settings(),
        };
        let job = Job::Terminal(route, Vec::new());
        line.tell(Event::Finished(job, Ok(Answer::Bytes(heard))));
    }
    Ok(())
}
