//! The window's time, which is the engine's: the real clock, or a simulation's.

use std::{cell::RefCell, rc::Rc, time::Duration};

use crate::{
    bus::Clock,
    engine::Moment,
    runtime::{Simulation, real_moment},
};

pub type SharedSimulation = Rc<RefCell<Simulation>>;

thread_local! {
    static SIMULATION: RefCell<Option<SharedSimulation>> = const { RefCell::new(None) };
}

/// Makes the window on this thread keep the simulation's time, or with none the real time.
pub fn follow(simulation: Option<SharedSimulation>) {
    SIMULATION.set(simulation);
}

fn simulated() -> Option<Moment> {
    SIMULATION.with_borrow(|simulation| Some(simulation.as_ref()?.borrow().moment()))
}

pub fn moment() -> Moment {
    simulated().unwrap_or_else(real_moment)
}

pub fn now() -> Duration {
    simulated().map_or_else(|| Clock::Real.now(), |moment| moment.now)
}
