//! The ways of turning an image into LEDs, and the choice among them.

pub mod artwork;
pub mod candidates;
mod grid;
mod lettering;
mod pixel_art;
mod plain;
mod sizing;
