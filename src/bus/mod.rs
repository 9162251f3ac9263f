//! One worker for each open port. It owns the port, and keeps every device on it as it was last asked to be.

mod boards;
mod clock;
mod configured;
mod connection;
mod digits;
mod driver;
pub mod find;
mod line;
mod messages;
mod plan;
#[expect(clippy::disallowed_types, reason = "It times real connections.")]
pub mod port;
mod queue;
mod scale_cable;
mod scales;
mod states;
mod switches;
mod thread;
pub mod traffic;
mod worker;

pub use boards::{Cost, Feature, PUBLISHED_FRAMING, lamp_commands};
pub use clock::Clock;
pub use configured::{AfterWriting, Configured};
pub use messages::*;
pub use plan::{Plan, Route, UnitPlan, Wiring};
pub use queue::{Queue, Queued};
pub use states::*;
pub use thread::{BusThread, ClosingPort};
pub use worker::{Worker, not_connected};

/// Every kind of device. Switches come last, since the others may still need one while they finish.
fn drivers() -> Vec<Box<dyn driver::Driver>> {
    vec![
        Box::new(boards::Boards::default()),
        Box::new(digits::Displays::default()),
        Box::new(scales::Scales::default()),
        Box::new(switches::Switches::default()),
    ]
}
