//! Work that another thread has done beside the engine, where it sees every report at once.

use std::sync::Arc;

use crate::{
    bus::{Answer, Job},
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
    /// With the devices that scripts have added.
    fn project(&self) -> Arc<Project>;
    fn live(&self) -> &LiveState;
    /// [`Self::live`] has the claims that follow from it when this returns.
    fn carry_out(&mut self, order: Order, moment: Moment);
    /// Drives a device that the project lacks, for as long as it is in use. Its own id is not used.
    fn add_script_device(&mut self, device: Device, moment: Moment) -> Result<DeviceId>;
    /// Says that a device is in use, in case a script added it.
    fn note_use(&mut self, id: DeviceId, moment: Moment);
    /// The answer to a job that has just finished. Each is given once, so two who ask the same get one each.
    fn take_answer(&mut self, bus: BusId, job: &Job) -> Option<Result<Answer>>;
}
