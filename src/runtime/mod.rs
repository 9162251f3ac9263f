//! Runs the engine against ports, files and a clock: on threads, or on a virtual clock.

mod host;
mod simulation;
mod sources;
mod threads;
mod weight_log;

pub use host::{Runtime, real_moment};
pub use simulation::Simulation;
pub use threads::EngineThread;
