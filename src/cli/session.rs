//! One open port, worked from the main thread.

use std::{sync::Arc, time::Duration};

use super::{
    Outcome,
    output::{Output, note, warn},
    target::{PortArgs, Target},
    wrong_call,
};
use crate::{
    bus::{
        Answer, BoardState, Clock, Delivery, Event, Job, Link, Plan, Presence, Queue, Recipients, Request, Worker,
        port::Transport,
    },
    engine::{LiveState, Report},
    ids::{BusId, DeviceId},
    problem::Result,
    protocol::{Model, readerboard::Board},
};

const BUS: BusId = BusId(0);
/// The first or only device of a plan.
pub const FIRST: DeviceId = DeviceId(0);
/// How often a wait looks at its condition.
const GLANCE: Duration = Duration::from_millis(20);

pub struct Session {
    pub plan: Plan,
    pub live: LiveState,
    worker: Option<Worker>,
    events: Queue<Event>,
    answer: Option<Result<Answer>>,
}

impl Session {
    pub fn open(port: &PortArgs, plan: Plan) -> Outcome<Self> {
        let no_port = || wrong_call("No port was given.", "Add --port; `signalctl ports` lists them.");
        let transport = Transport::named(port.port.as_deref().ok_or_else(no_port)?, None, &plan);
        let events = Queue::default();
        let inbox = events.clone();
        let worker = Worker::new(transport, plan.clone(), Clock::Real, Arc::new(move |event| _ = inbox.post(event)));
        let mut session = Self { plan, live: LiveState::default(), worker: Some(worker), events, answer: None };
        session.until(|session| session.live.is_open(BUS))?;
        Ok(session)
    }

    /// Opens a sign or light. Over USB it waits until the unit has said what it is; otherwise the model is `assumed`.
    pub fn with_board(target: &Target, assumed: Board) -> Outcome<(Self, Board)> {
        let named = target.board()?;
        let board = named.unwrap_or(assumed);
        let mut session = Self::open(&target.port, target.plan(Model::Board(board), target.line())?)?;
        if !target.can_ask() {
            return Ok((session, board));
        }
        let mut told = false;
        session.until(|session| {
            session.boards().any(|state| {
                if matches!(state.presence, Presence::Starting { .. }) && !std::mem::replace(&mut told, true) {
                    note("No answer yet. A sign takes 21 s to start after its port is opened.");
                }
                state.identity.is_some() || matches!(state.presence, Presence::Trouble(_))
            })
        })?;
        let state = session.live.board(FIRST).cloned().unwrap_or_default();
        let found = match (state.identity, state.presence) {
            (_, Presence::Trouble(problem)) => return Err(problem.into()),
            (identity, _) => identity.map_or(board, |identity| identity.board),
        };
        if named.is_some_and(|named| named != found) {
            warn(format!("The unit says that it is a {}, and is treated as one.", found.spec().name));
        }
        let mut plan = target.plan(Model::Board(found), target.line())?;
        plan.units[0].pace = found.spec().pace.filter(|_| !target.no_pacing);
        session.replan(plan);
        Ok((session, found))
    }

    pub fn replan(&mut self, plan: Plan) {
        self.plan = plan.clone();
        self.ask(Request::Replan(plan));
    }

    pub fn everyone(&self) -> Recipients {
        Recipients { devices: self.plan.units.iter().map(|unit| unit.id).collect(), everyone: false }
    }

    pub fn boards(&self) -> impl Iterator<Item = &BoardState> {
        self.plan.units.iter().filter_map(|unit| self.live.board(unit.id))
    }

    pub fn ask(&mut self, request: Request) {
        if let Some(worker) = &mut self.worker {
            worker.take(request);
        }
    }

    /// Works the line until `done`. A port that fails is not waited for.
    pub fn until(&mut self, mut done: impl FnMut(&Self) -> bool) -> Result<()> {
        let mut next = Duration::ZERO;
        loop {
            for event in self.events.collect(Duration::ZERO) {
                match event {
                    Event::Finished(Job::Terminal(..), _) => {}
                    Event::Unreachable(_, problem) => return Err(problem),
                    Event::Finished(_, answer) => self.answer = Some(answer),
                    event => _ = self.live.apply(&Report::Bus(BUS, event)),
                }
            }
            if let Link::Retrying(problem) = self.live.link(BUS) {
                return Err(problem.clone());
            }
            if done(self) {
                return Ok(());
            }
            Clock::Real.wait_until(next.min(Clock::Real.now() + GLANCE));
            next = self.worker.as_mut().map_or(Duration::MAX, Worker::step);
        }
    }

    pub fn job(&mut self, job: Job) -> Result<Answer> {
        self.ask(Request::Job(job));
        self.until(|session| session.answer.is_some())?;
        self.answer.take().unwrap_or(Ok(Answer::Done))
    }

    /// Waits until the units read again, and have back what a job disturbed.
    pub fn recover(&mut self) -> Result<()> {
        let is_restored = |it: &BoardState| {
            let is_pending = it.content.is_pending() || it.lights_delivery.is_pending();
            !is_pending && !matches!(it.presence, Presence::Busy { .. })
        };
        self.until(|session| session.boards().all(is_restored))
    }

    /// Waits until every unit has it, and says whether that is confirmed.
    pub fn deliver(&mut self, delivery: impl Fn(&BoardState) -> &Delivery, out: Output) -> Outcome {
        self.until(|session| session.boards().all(|state| !delivery(state).is_pending()))?;
        let mut doubt = None;
        for (unit, state) in self.plan.units.iter().filter_map(|unit| Some((unit, self.live.board(unit.id)?))) {
            match (delivery(state), &state.presence) {
                (Delivery::Failed(problem), _) => return Err(problem.clone().into()),
                (Delivery::Sent(why), Presence::Trouble(_)) => {
                    warn(format!("Address {}: {why}", unit.address.unwrap_or_default()));
                    doubt = Some(why);
                }
                (Delivery::Sent(why), _) => doubt = Some(why),
                _ => {}
            }
        }
        match doubt {
            Some(why) => out.result(serde_json::json!({ "status": "sent" }), format!("Sent. {why}")),
            None => out.result(serde_json::json!({ "status": "confirmed" }), "Sent, and confirmed by reading back."),
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Some(worker) = self.worker.take() {
            worker.finish();
        }
    }
}
