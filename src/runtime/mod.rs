//! Runs the engine against ports, files and a clock: on threads, or on a virtual clock.

mod call;
mod host;
mod logs;
mod preview;
mod rehearsal;
mod resume;
mod script_devices;
pub mod session_end;
mod simulation;
mod sources;
pub mod stored;
mod threads;
mod weight_file;
mod weight_log;

pub use call::{Call, Handle, Running};
pub use host::{Runtime, real_moment};
pub use preview::{DevicePreview, LONGEST_RECORDING, PreviewRequest, PreviewStill, PreviewSubject};
pub use rehearsal::Rehearsal;
pub use resume::{Memory, Resumed};
pub use simulation::Simulation;
pub use threads::EngineThread;
