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
    boards::{BoardUnit, Boards, Flow, Pending},
    digits::DigitsUnit,
    line::{Line, LineResult, Lost},
    port::Transport,
    scales::ScaleUnit,
    switches::Switches,
    traffic::{Direction, TrafficEntry},
};
use crate::{
    problem::Problem,
    protocol::{Model, is_stray},
};

const FIRST_RETRY: Duration = Duration::from_millis(250);
const SLOWEST_RETRY: Duration = Duration::from_secs(2);
/// How often an idle port is looked at, for an unplug or for bytes that nobody asked for.
const LISTEN: Duration = Duration::from_millis(250);
/// What was asked for just before closing, such as dashes for a weight, has this long to start.
const LAST_SENDS: Duration = Duration::from_millis(900);
const MOST_JOBS: usize = 64;
/// The usual wait for a device that turns out to be silent.
const A_TIMEOUT: Duration = Duration::from_millis(260);
/// No job but a scale's long report takes more.
const A_LONG_JOB: Duration = Duration::from_secs(1);

pub struct Worker {
    transport: Transport,
    plan: Plan,
    clock: Clock,
    sink: Sink,
    stop: Arc<AtomicBool>,
    link: Link,
    line: Option<Line>,
    retry_at: Duration,
    retry_delay: Duration,
    next_listen: Duration,
    jobs: VecDeque<Job>,
    boards: Boards,
    scales: Vec<ScaleUnit>,
    displays: Vec<DigitsUnit>,
    switches: Switches,
}

impl Worker {
    pub fn new(transport: Transport, plan: Plan, clock: Clock, sink: Sink) -> Self {
        let mut worker = Self {
            transport,
            plan: plan.clone(),
            clock,
            sink,
            stop: Arc::default(),
            link: Link::Closed,
            line: None,
            retry_at: Duration::ZERO,
            retry_delay: FIRST_RETRY,
            next_listen: Duration::ZERO,
            jobs: VecDeque::new(),
            boards: Boards::default(),
            scales: Vec::new(),
            displays: Vec::new(),
            switches: Switches::default(),
        };
        worker.replan(plan);
        worker.set_link(Link::Opening);
        worker
    }

    /// Setting it ends any wait.
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.stop.clone()
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// Notes the request. The line is not used until [`Self::step`].
    pub fn take(&mut self, request: Request) {
        let now = self.clock.now();
        match request {
            Request::Replan(plan) => {
                self.finish_sending(now);
                self.replan(plan);
            }
            Request::Show { to, content, update, ticket } => {
                let wanted = Pending { content, update, ticket, everyone: to.everyone, since: now, is_repeat: false };
                for unit in self.boards.units.iter_mut().filter(|unit| to.devices.contains(&unit.plan.id)) {
                    unit.want(wanted.clone());
                }
            }
            Request::Lights { to, lights } => {
                for unit in self.boards.units.iter_mut().filter(|unit| to.devices.contains(&unit.plan.id)) {
                    unit.want_lights(lights.clone(), to.everyone, now);
                }
            }
            Request::Digits(id, digits) => {
                if let Some(unit) = self.displays.iter_mut().find(|unit| unit.plan.id == id) {
                    unit.want(digits);
                }
                if digits.is_none() {
                    (self.sink)(Event::Digits(id, None));
                }
            }
            Request::Job(job) if self.line.is_none() && self.link != Link::Opening => self.fail(job, not_connected()),
            Request::Job(job) if self.jobs.len() >= MOST_JOBS => {
                self.fail(job, Problem::new("Too many commands are waiting for the line.", "Wait, then try again."));
            }
            Request::Job(job) => self.jobs.push_back(job),
            Request::Cancel => {
                for unit in &mut self.boards.units {
                    unit.stop_reading_fonts(now);
                }
                if let Some(line) = &self.line {
                    _ = self.switches.end_scan(line);
                }
            }
            Request::RetryNow => self.retry_at = now,
            Request::Mark(mark) => (self.sink)(Event::Mark(mark)),
            Request::Tamper(device, tamper) => {
                if let Transport::Simulated(wire) = &self.transport {
                    wire.tamper(device, tamper, now);
                }
            }
        }
        self.publish();
    }

    fn replan(&mut self, plan: Plan) {
        let now = self.clock.now();
        if let Transport::Simulated(wire) = &self.transport {
            wire.rewire(&self.plan, &plan);
        }
        self.boards.abandon_batches(now);
        let mut boards = std::mem::take(&mut self.boards.units);
        let mut scales = std::mem::take(&mut self.scales);
        let mut displays = std::mem::take(&mut self.displays);
        for new in &plan.units {
            match new.model {
                Model::Board(board) => {
                    let known = boards.extract_if(.., |unit| unit.plan.is_same_device(new)).next();
                    let mut unit = known.unwrap_or_else(|| BoardUnit::new(new.clone(), board, &plan, now));
                    unit.follow(new.clone(), &plan, now);
                    self.boards.units.push(unit);
                }
                Model::Scale => {
                    let known = scales.extract_if(.., |unit| unit.plan == *new).next();
                    self.scales.push(known.unwrap_or_else(|| ScaleUnit::new(new.clone())));
                }
                Model::Digits => {
                    let known = displays.extract_if(.., |unit| unit.plan.id == new.id).next();
                    let mut unit = known.unwrap_or_else(|| DigitsUnit::new(new.clone()));
                    unit.plan = new.clone();
                    self.displays.push(unit);
                }
                Model::Switch => {}
            }
        }
        if let Some(line) = &mut self.line {
            line.follow(&plan);
        }
        // A port that will not change to the connection's new speed is opened afresh.
        self.line.take_if(|line| line.refusal(plan.opening_line()).is_some());
        self.plan = plan;
    }

    fn fail(&self, job: Job, problem: Problem) {
        (self.sink)(Event::Finished(job, Err(problem)));
    }

    fn publish(&mut self) {
        let now = self.clock.now();
        for unit in &mut self.boards.units {
            unit.publish(&self.sink, now);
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
            (self.sink)(Event::Traffic(TrafficEntry::new(self.clock.now(), Direction::Note, &[], note, false)));
        }
        self.link = link.clone();
        (self.sink)(Event::Link(link));
    }

    fn open(&mut self) -> Result<Line, Problem> {
        let settings = self.plan.opening_line();
        let port = self.transport.open(settings, self.plan.has_board_on_usb(), &self.clock)?;
        let mut line = Line::new(port, settings, self.clock.clone(), self.sink.clone(), self.stop.clone());
        line.follow(&self.plan);
        line.doubt_selection(&self.plan);
        Ok(line)
    }

    /// What was known about the devices no longer holds.
    fn start_afresh(&mut self, link: Link) {
        let now = self.clock.now();
        self.boards.abandon_batches(now);
        for unit in &mut self.boards.units {
            unit.reset(now);
        }
        for display in &mut self.displays {
            display.reset();
        }
        self.switches = Switches::default();
        (self.sink)(Event::Switches(Default::default()));
        self.publish();
        self.set_link(link);
    }

    fn retry_later(&mut self, problem: Problem) {
        self.start_afresh(Link::Retrying(problem));
        for job in std::mem::take(&mut self.jobs) {
            self.fail(job, not_connected());
        }
        self.retry_at = self.clock.now() + self.retry_delay;
        self.retry_delay = (self.retry_delay * 2).min(SLOWEST_RETRY);
    }

    /// Does one piece of work, if any is due. Returns when to call again, unless a request comes first.
    pub fn step(&mut self) -> Duration {
        let now = self.clock.now();
        let Some(mut line) = self.line.take() else {
            if now < self.retry_at {
                return self.retry_at;
            }
            match self.open() {
                Ok(line) => {
                    self.line = Some(line);
                    self.start_afresh(Link::Open);
                }
                Err(problem) => self.retry_later(problem),
            }
            return now;
        };
        let task = match self.next_task(&line) {
            Ok(task) => task,
            Err(later) => {
                self.line = Some(line);
                return later;
            }
        };
        match self.perform(task, &mut line) {
            Ok(()) | Err(Lost::Stopped) => {
                self.switches.follow_line(&line);
                self.line = Some(line);
                self.publish();
            }
            Err(Lost::Port(error)) => self.retry_later(lost(&error)),
        }
        now
    }

    fn perform(&mut self, task: Task, line: &mut Line) -> LineResult<()> {
        let has_duties =
            self.displays.iter().any(DigitsUnit::is_fed) || self.scales.iter().any(|unit| unit.plan.polled);
        line.slow_to(self.boards.unplanned_pace());
        let takes = match task {
            Task::Feed(_) | Task::Listen => Duration::ZERO,
            Task::Frame(flow) => self.boards.prepare(flow, line, has_duties),
            Task::Attend(at) => self.boards.units[at].question_time(line.now()).max(A_TIMEOUT),
            Task::Weigh(_) | Task::Scan | Task::PollSwitch => A_TIMEOUT,
            Task::Job(_) | Task::FontPage(_) => A_LONG_JOB,
        };
        for display in &mut self.displays {
            let takes = if takes.is_zero() { takes } else { takes + line.delay() };
            if display.starves_by(line.done_at().max(line.now()) + takes, line.now()) {
                display.feed(line)?;
            }
        }
        line.routine = false;
        match task {
            Task::Job(at) => return self.do_job(at, line),
            Task::Feed(at) if self.displays[at].due().is_some_and(|due| due <= line.now()) => {
                self.displays[at].feed(line)?
            }
            Task::Feed(_) => {}
            Task::Weigh(at) => {
                let unit = &mut self.scales[at];
                unit.poll(line, self.transport.simulated_load(unit.plan.id))?;
                // Asking has listened too.
                (self.next_listen, self.retry_delay) = (line.now() + LISTEN, FIRST_RETRY);
            }
            Task::Frame(flow) => self.boards.send_frame(flow, line)?,
            Task::Attend(at) => {
                let crowd = self.boards.units.len();
                self.boards.units[at].attend(line, crowd)?;
            }
            Task::FontPage(at) => {
                let unit = &mut self.boards.units[at];
                if let Some(outcome) = unit.read_font_page(line)? {
                    line.tell(Event::Finished(Job::ReadFonts(unit.plan.id), outcome.map(Answer::Fonts)));
                }
            }
            Task::Scan => {
                if let Some(found) = self.switches.scan_next(line)? {
                    line.tell(Event::Finished(jobs::SCAN, Ok(Answer::Switches(found))));
                }
            }
            Task::PollSwitch => self.switches.poll(line, &self.plan)?,
            Task::Listen => {
                let heard = line.listen()?;
                if let (Some(switch), false) = (line.selected(), heard.iter().all(|&byte| is_stray(byte))) {
                    let job = Job::Terminal(Route { switch: Some(switch), line: line.settings() }, Vec::new());
                    line.tell(Event::Finished(job, Ok(Answer::Bytes(heard))));
                }
                // The port has proved itself, so the next loss starts with a quick retry.
                (self.next_listen, self.retry_delay) = (line.now() + LISTEN, FIRST_RETRY);
            }
        }
        Ok(())
    }

    /// Completes the change that is on its way, so that no sign is left with half of it, and starts others until `until`.
    fn finish_sending(&mut self, until: Duration) {
        let Some(line) = &mut self.line else { return };
        while self.boards.is_sending(Flow::Steps) {
            if self.boards.send_frame(Flow::Steps, line).is_err() {
                return;
            }
        }
        let is_due =
            |boards: &Boards, now| now < until && boards.frame_due(Flow::Content, now).is_some_and(|due| due <= now);
        while self.boards.is_sending(Flow::Content) || is_due(&self.boards, line.now()) {
            self.boards.prepare(Flow::Content, line, false);
            if self.boards.send_frame(Flow::Content, line).is_err() {
                return;
            }
        }
    }

    /// Turns off a switch that was on only to reach a device, and lets the last bytes leave.
    pub fn finish(mut self) {
        self.stop.store(false, Ordering::Relaxed);
        for unit in &mut self.boards.units {
            unit.end_blink(self.clock.now());
        }
        self.finish_sending(self.clock.now() + LAST_SENDS);
        if let Some(line) = &mut self.line {
            if line.selected().is_some() && self.switches.held().is_none() {
                _ = line.take_route(Route::at(crate::protocol::dss::LINE));
            }
            _ = line.drain();
        }
    }
}

pub fn not_connected() -> Problem {
    Problem::new("The port is not connected, so nothing was sent.", "Connect it, then try again.")
}

fn lost(error: &std::io::Error) -> Problem {
    if let Some(problem) = error.get_ref().and_then(|cause| cause.downcast_ref::<Problem>()) {
        return problem.clone();
    }
    match error.kind() {
        std::io::ErrorKind::TimedOut | std::io::ErrorKind::WouldBlock => {
            Problem::new("The port has stopped taking data.", "Unplug it and plug it in again.")
        }
        _ => Problem::new("The connection was lost.", "Check the cable and the power."),
    }
}
