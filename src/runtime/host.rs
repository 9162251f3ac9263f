//! Carries out what the engine decides.

use std::{collections::HashMap, sync::Arc, time::Duration};

use super::weight_log::WeightLog;
use crate::{
    bus::{Clock, Event, Plan, Request, port::Transport},
    engine::{Action, Engine, Moment, Order, Report},
    ids::{BusId, DeviceId},
    problem::Problem,
    project::{Bus, LogRequest, Project},
};

/// A running engine, as the window sees it.
pub trait Runtime {
    fn order(&self, order: Order);
    /// Everything reported since the last call.
    fn reports(&self) -> Vec<Report>;
}

pub fn real_moment() -> Moment {
    Moment { now: Clock::Real.now(), local: jiff::ZonedDateTime::now().datetime() }
}

pub(super) fn overloaded() -> Problem {
    Problem::new("Too much is waiting to be sent, so the last command was dropped.", "Wait, then try again.")
}

/// One worker for each open bus.
pub(super) trait Workers {
    fn open(&mut self, bus: &Bus, plan: Plan, transport: Option<Transport>);
    fn close(&mut self, bus: BusId);
    /// Returns false if too much is waiting already.
    fn ask(&mut self, bus: BusId, request: Request) -> bool;
}

pub(super) struct Host<W> {
    pub engine: Engine,
    pub workers: W,
    /// Each with whether a person would see the difference.
    pub reports: Vec<(Report, bool)>,
    logs: HashMap<DeviceId, WeightLog>,
}

impl<W: Workers> Host<W> {
    pub fn new(project: Arc<Project>, workers: W, moment: Moment) -> Self {
        Self { engine: Engine::new(project, moment), workers, reports: Vec::new(), logs: HashMap::new() }
    }

    /// Call [`Self::tick`] after each, so that things are sent in the order in which they were asked for.
    pub fn order(&mut self, order: Order, moment: Moment) {
        match order {
            Order::Log(scale, request) => self.set_log(scale, request),
            order => self.engine.order(order, moment),
        }
    }

    fn set_log(&mut self, scale: DeviceId, request: Option<LogRequest>) {
        self.logs.remove(&scale);
        match request.map(WeightLog::open) {
            Some(Ok(log)) => _ = self.logs.insert(scale, log),
            Some(Err(problem)) => self.reports.push((Report::Trouble(problem), true)),
            None => {}
        }
        self.reports.push((Report::Logging(scale, self.logs.get(&scale).map(|log| log.state.clone())), true));
    }

    pub fn event(&mut self, bus: BusId, event: Event, moment: Moment) {
        if let Event::Scale(scale, weighing) = &event
            && let Some(log) = self.logs.get_mut(scale)
        {
            let before = log.state.clone();
            if let Some(news) = log.add(weighing, moment) {
                self.reports.push((Report::Trouble(news), true));
            }
            if log.state != before {
                let is_news = log.state.trouble != before.trouble;
                self.reports.push((Report::Logging(*scale, Some(log.state.clone())), is_news));
            }
        }
        self.engine.event(bus, event);
    }

    /// Returns when to call again.
    pub fn tick(&mut self, moment: Moment) -> Duration {
        let next = self.engine.tick(moment);
        for action in self.engine.actions() {
            match action {
                Action::Open(bus, plan, transport) => self.workers.open(&bus, plan, transport),
                Action::Close(bus) => self.workers.close(bus),
                Action::Ask(bus, request) => {
                    if !self.workers.ask(bus, request) {
                        self.reports.push((Report::Trouble(overloaded()), true));
                    }
                }
                Action::Tell(report, is_news) => self.reports.push((report, is_news)),
            }
        }
        next
    }
}
