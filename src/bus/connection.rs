//! What the drivers of one port share, whether or not it is open.

use std::{
    sync::{Arc, atomic::AtomicBool},
    time::Duration,
};

use super::{Clock, Event, Plan, Sink, line::Line, port::Transport};
use crate::problem::Result;

pub(super) struct Connection {
    pub transport: Transport,
    pub plan: Plan,
    pub clock: Clock,
    pub sink: Sink,
    pub stop: Arc<AtomicBool>,
    /// How many times the port has been opened.
    pub openings: u64,
}

impl Connection {
    pub fn now(&self) -> Duration {
        self.clock.now()
    }

    pub fn tell(&self, event: Event) {
        (self.sink)(event);
    }

    pub fn replan(&mut self, plan: Plan) {
        if let Transport::Simulated(wire) = &self.transport {
            wire.rewire(&self.plan, &plan);
        }
        self.plan = plan;
    }

    pub fn open(&mut self) -> Result<Line> {
        let settings = self.plan.opening_line();
        let port = self
            .transport
            .open(settings, self.plan.has_board_on_usb(), &self.clock)?;
        self.openings += 1;
        let mut line = Line::new(
            port,
            settings,
            self.clock.clone(),
            self.sink.clone(),
            self.stop.clone(),
        );
        line.follow(&self.plan);
        line.doubt_selection(&self.plan);
        Ok(line)
    }
}
