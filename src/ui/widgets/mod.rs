//! The pieces that panels are made of. Other code names them through this module, whichever file
//! they are in.

mod displays;
mod input;
mod layout;
pub mod notices;
mod tones;
mod transcript;
mod words;

pub use displays::{lamps, leds, segments};
pub use input::{
    buttons::*, controls::*, dragging::*, fields::*, icons, menus::*, schedule::*, send::*,
    transitions,
};
pub use layout::*;
pub use tones::*;
pub use transcript::Transcript;
pub use words::*;

pub use super::theme::Tone;
