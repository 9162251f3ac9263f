//! One worker for each open port. It owns the port, and keeps every device on it as it was last asked to be.

mod boards;
mod clock;
mod configure;
mod digits;
mod echo;
pub mod find;
mod line;
mod messages;
mod plan;
pub mod port;
mod queue;
mod scale_cable;
mod scales;
mod switches;
mod thread;
pub mod traffic;
mod worker;

pub use boards::{Cost, Feature};
pub use clock::Clock;
pub use configure::{Configured, Standing};
pub use messages::*;
pub use plan::{Plan, Route, UnitPlan, Wiring};
pub use queue::{Queue, Queued};
pub use thread::BusThread;
pub use worker::{Worker, not_connected};
