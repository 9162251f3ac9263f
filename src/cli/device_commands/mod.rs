//! The commands that send to one device, or ask it something.

pub mod configure;
pub mod devices;
pub mod dim;
pub mod identify;
pub mod lights;
pub mod picture;
pub mod sign;
pub mod sound;
pub mod text;
