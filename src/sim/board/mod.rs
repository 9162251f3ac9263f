//! A simulated readerboard or Busylight, with the faults of the published firmware.

mod boot_loader;
mod dark_times;
mod field_buffer;
mod framing;
mod grammar;
mod hardware;
mod obeying;
mod reader;
mod refresh;
mod replies;
mod speaker;
mod unit;

pub use hardware::Arduino;
pub use speaker::{SimSpeaker, SoundChange, SpeakerSound};
pub use unit::{BoardLimits, START_UP, SimBoard};
