//! The pieces that panels are made of.

mod controls;
mod dragging;
pub mod icons;
pub mod lamps;
mod layout;
pub mod leds;
pub mod notices;
mod schedule;
pub mod segments;
mod send;
mod tones;
mod transcript;
pub mod transitions;

pub use controls::*;
pub use dragging::*;
pub use layout::*;
pub use schedule::*;
pub use send::*;
pub use tones::*;
pub use transcript::Transcript;

pub use super::theme::Tone;
