//! The open project, its live buses and its running shows: what the window and the command line share.

mod act;
mod backdrop;
mod conductor;
mod document;
mod feeder;
mod hub;
mod live;
mod orders;
mod performance;
mod readout;
mod stage;
mod weight_log;

pub use act::{Act, step_length};
pub use conductor::Conductor;
pub use document::Document;
pub use hub::Engine;
pub use live::Live;
pub use orders::{Order, Origin, Playing, Report};
pub use stage::{Action, Moment};
pub use weight_log::LogRequest;
