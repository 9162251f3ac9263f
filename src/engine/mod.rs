//! The open project, its live buses and its running shows: what the window and the command line share.

mod act;
mod backdrop;
mod document;
#[allow(clippy::module_inception)]
mod engine;
mod feeder;
mod live;
mod orders;
mod performance;
mod readout;
mod stage;
mod thread;
mod weight_log;

pub use act::{Playable, step_length};
pub use document::Document;
pub use engine::Engine;
pub use live::LiveState;
pub use orders::{Order, Origin, Playing, Report};
pub use stage::{Action, Moment};
pub use thread::EngineThread;
pub use weight_log::LogRequest;
