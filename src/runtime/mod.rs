//! Runs the engine against ports, files and a clock: on threads, or on a virtual clock.

mod call;
mod guests;
mod host;
mod logs;
mod resume;
mod resume_writer;
pub mod session_end;
mod simulation;
mod sources;
mod threads;
mod weight_file;
mod weight_log;

pub use call::{Call, Handle, Running};
pub use host::{Runtime, real_moment};
pub use resume::Memory;
pub use simulation::Simulation;
pub use threads::EngineThread;
