//! A readerboard or a Busylight, as unforgiving as the published firmware.

mod framing;
mod grammar;
mod hardware;
mod obeying;
mod reader;
mod scratch;
mod speaker;
mod unit;

pub use hardware::Arduino;
pub use speaker::{SimSpeaker, Sound};
pub use unit::{Limits, START_UP, SimBoard};
