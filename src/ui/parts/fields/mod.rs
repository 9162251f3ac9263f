//! Choosing a live value, and how it is written.

pub mod editor;
pub mod names;
pub mod picker;
