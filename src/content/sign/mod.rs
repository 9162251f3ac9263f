//! The commands that put content on a matrix, and the model of what the matrix then shows.

pub mod delta;
pub mod guard;
pub mod line_speed;
mod movement;
pub mod refresh;
mod ribbon;
pub(super) mod screen;
pub(super) mod send;
pub(super) mod sign_string;
