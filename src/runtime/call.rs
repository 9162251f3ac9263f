//! Work that another thread has done beside the engine, where it sees every report at once.

use std::{collections::HashMap, sync::Arc};

use crate::{
    bus::{Answer, Event, Job},
    engine::{LiveState, Moment, Order},
    ids::{BusId, DeviceId},
    problem::Result,
    project::{Device, Project},
};

/// Run when it arrives and whenever anything has happened, until it returns true. It must never block.
pub type Call = Box<dyn FnMut(&mut dyn Running, Moment) -> bool + Send>;

/// Takes calls to an engine from any thread. One that the engine will never run is dropped.
#[derive(Clone)]
pub struct Handle(pub Arc<dyn Fn(Call) + Send + Sync>);

impl Handle {
    pub fn call(&self, call: Call) {
        (self.0)(call);
    }
}

/// The running engine, as a [`Call`] sees it.
pub trait Running {
    /// With its guests.
    fn project(&self) -> Arc<Project>;
    fn live(&self) -> &LiveState;
    /// [`Self::live`] has the claims that follow from it when this returns.
    fn carry_out(&mut self, order: Order, moment: Moment);
    /// Drives a device that the project lacks, for as long as it is in use. Its own id is not used.
    fn add_guest(&mut self, device: Device, moment: Moment) -> Result<DeviceId>;
    /// Says that a device is in use, in case it is a guest.
    fn keep_guest(&mut self, id: DeviceId, moment: Moment);
    fn is_guest(&self, id: DeviceId) -> bool;
    fn heard(&mut self) -> &mut Heard;
}

/// What the workers have said that only calls wait for.
#[derive(Debug, Default)]
pub struct Heard {
    last_mark: u64,
    marks: HashMap<BusId, u64>,
    answers: Vec<(BusId, Job, Result<Answer>)>,
}

impl Heard {
    /// For [`crate::bus::Request::Mark`].
    pub fn new_mark(&mut self) -> u64 {
        self.last_mark += 1;
        self.last_mark
    }

    pub fn has_mark(&self, bus: BusId, mark: u64) -> bool {
        self.marks.get(&bus).is_some_and(|&heard| heard >= mark)
    }

    /// Each answer is given once, so two who ask the same get one each.
    pub fn take_answer(&mut self, bus: BusId, job: &Job) -> Option<Result<Answer>> {
        let at = self
            .answers
            .iter()
            .position(|(on, done, _)| (*on, done) == (bus, job))?;
        Some(self.answers.remove(at).2)
    }

    pub(super) fn note(&mut self, bus: BusId, event: &Event) {
        match event {
            Event::Mark(mark) => _ = self.marks.insert(bus, *mark),
            Event::Finished(job, answer) => self.answers.push((bus, job.clone(), answer.clone())),
            _ => {}
        }
    }

    pub(super) fn forget_answers(&mut self) {
        self.answers.clear();
    }
}
