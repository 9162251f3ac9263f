//! One open port, worked from the main thread.

use std::{
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use super::interface::Session;
use crate::{
    bus::{
        Answer, BoardState, Clock, Delivery, Event, Job, Link, Plan, Queue, Recipients, Request,
        Update, Worker, port::Transport,
    },
    cli::{Outcome, interruption, target::PortArgs, wrong_call},
    content::{Content, fonts::font::Fonts, lights::Lights},
    engine::{LiveState, Report},
    ids::{BusId, DeviceId},
    problem::Result,
    protocol::{
        readerboard::{Board, Identity},
        seven_segment::Digits,
    },
    remote::{Awaited, Receipt, UnitState},
};

const BUS: BusId = BusId(0);
/// The first or only device of a plan.
pub const FIRST: DeviceId = DeviceId(0);
/// How often a wait looks at its condition.
pub(super) const GLANCE: Duration = Duration::from_millis(20);

pub fn with_fonts(mut plan: Plan, fonts: &Arc<Fonts>) -> Plan {
    for unit in &mut plan.units {
        unit.fonts = fonts.clone();
    }
    plan
}

pub(super) struct Direct {
    plan: Plan,
    live: LiveState,
    worker: Option<Worker>,
    events: Queue<Event>,
    answer: Option<Result<Answer>>,
}

impl Direct {
    pub fn open(port: &PortArgs, plan: Plan) -> Outcome<Self> {
        let advice = "Add --port; `signalctl ports` lists them. While Signalbox runs, most commands take --device NAME.";
        let no_port = || wrong_call("No port was given.", advice);
        let transport = Transport::named(port.port.as_deref().ok_or_else(no_port)?, None, &plan);
        let events = Queue::default();
        let inbox = events.clone();
        let worker = Worker::new(
            transport,
            plan.clone(),
            Clock::Real,
            Arc::new(move |event| _ = inbox.post(event)),
        );
        let mut session = Self {
            plan,
            live: LiveState::default(),
            worker: Some(worker),
            events,
            answer: None,
        };
        session.until(|session| session.live.is_open(BUS))?;
        Ok(session)
    }

    fn everyone(&self) -> Recipients {
        Recipients {
            devices: self.units(),
            everyone: false,
        }
    }

    fn boards(&self) -> impl Iterator<Item = &BoardState> {
        self.plan
            .units
            .iter()
            .filter_map(|unit| self.live.board(unit.id))
    }

    fn ask(&mut self, request: Request) {
        if let Some(worker) = &mut self.worker {
            worker.take(request);
        }
    }

    /// Works the line until `done`. A port that fails is not waited for.
    fn until(&mut self, mut done: impl FnMut(&Self) -> bool) -> Result<()> {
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

    /// Returns after one pass, or at Ctrl-C, which then cuts no frame short.
    fn drive_scroll(&mut self, looping: bool) -> Result<()> {
        let interrupted = interruption();
        self.until(|session| {
            let has_failed = session
                .boards()
                .any(|it| matches!(it.content, Delivery::Failed(_)));
            let is_over = !looping && session.boards().all(|it| it.passes > 0);
            has_failed || is_over || interrupted.load(Ordering::Relaxed)
        })
    }

    /// Waits until every unit has it, and says whether that is confirmed.
    fn deliver(&mut self, delivery: impl Fn(&BoardState) -> &Delivery) -> Outcome<Receipt> {
        self.until(|session| session.boards().all(|state| !delivery(state).is_pending()))?;
        let states = self
            .plan
            .units
            .iter()
            .filter_map(|unit| Some((unit, self.live.board(unit.id)?)));
        let receipts = states.map(|(unit, state)| {
            Receipt::of_delivery(delivery(state), &state.presence, unit.address)
        });
        Ok(Receipt::of_all(receipts.collect::<Result<_>>()?))
    }
}

impl Session for Direct {
    fn units(&self) -> Vec<DeviceId> {
        self.plan.units.iter().map(|unit| unit.id).collect()
    }

    fn replan(&mut self, plan: Plan) -> Outcome {
        self.plan = plan.clone();
        self.ask(Request::Replan(plan));
        Ok(())
    }

    fn fresh_identity(&self) -> Option<Arc<Identity>> {
        self.live.board(FIRST)?.identity.clone()
    }

    fn wait_for(&mut self, awaited: Awaited) -> Outcome<UnitState> {
        self.until(|session| {
            session.boards().next().is_some() && session.boards().all(|state| awaited.is_so(state))
        })?;
        Ok(self
            .live
            .board(FIRST)
            .map(UnitState::from)
            .unwrap_or_default())
    }

    fn job(&mut self, job: Job) -> Outcome<Answer> {
        self.ask(Request::Job(job));
        self.until(|session| session.answer.is_some())?;
        Ok(self.answer.take().unwrap_or(Ok(Answer::Done))?)
    }

    fn show(
        &mut self,
        contents: Vec<(Content, Duration)>,
        board: Board,
        fonts: &Arc<Fonts>,
    ) -> Outcome<Receipt> {
        self.replan(with_fonts(self.plan.clone(), fonts))?;
        let last = contents.len() as u64;
        for (ticket, (content, stay)) in (1..).zip(contents) {
            let until = Clock::Real.now() + content.moving_time(board, fonts) + stay;
            let update = if ticket == last {
                Update::Whole
            } else {
                Update::Changes
            };
            let looping = if let Content::Scroll(scroll) = &content {
                Some(scroll.looping)
            } else {
                None
            };
            self.ask(Request::Show {
                to: self.everyone(),
                content,
                update,
                ticket,
            });
            if let Some(looping) = looping {
                self.drive_scroll(looping)?;
            } else if ticket < last {
                self.until(|session| {
                    Clock::Real.now() >= until
                        && session
                            .boards()
                            .all(|it| it.shown >= ticket || !it.content.is_pending())
                })?;
            }
        }
        self.deliver(|state| &state.content)
    }

    fn lights(&mut self, lights: Lights) -> Outcome<Receipt> {
        self.ask(Request::Lights {
            to: self.everyone(),
            lights,
        });
        self.deliver(|state| &state.lights_delivery)
    }

    fn digits(&mut self, digits: Digits, hold: Duration) -> Outcome<Receipt> {
        let (interrupted, end) = (interruption(), Clock::Real.now() + hold);
        self.ask(Request::Digits(FIRST, digits));
        self.until(|session| {
            session.live.digits(FIRST).is_some()
                && (Clock::Real.now() >= end || interrupted.load(Ordering::Relaxed))
        })?;
        Ok(Receipt::sent(""))
    }
}

impl Drop for Direct {
    fn drop(&mut self) {
        if let Some(worker) = self.worker.take() {
            worker.finish();
        }
    }
}
