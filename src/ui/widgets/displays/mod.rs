//! Drawings of what a device shows.

pub mod lamps;
pub mod leds;
pub mod segments;
