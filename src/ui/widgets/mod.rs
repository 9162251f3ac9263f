//! The pieces that panels are made of.

mod buttons;
mod controls;
mod dragging;
mod fields;
pub mod icons;
pub mod lamps;
mod layout;
pub mod leds;
mod menus;
pub mod notices;
mod schedule;
pub mod segments;
mod send;
mod tones;
mod transcript;
pub mod transitions;
mod words;

pub use buttons::*;
pub use controls::*;
pub use dragging::*;
pub use fields::*;
pub use layout::*;
pub use menus::*;
pub use schedule::*;
pub use send::*;
pub use tones::*;
pub use transcript::Transcript;
pub use words::*;

pub use super::theme::Tone;
