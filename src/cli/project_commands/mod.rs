//! The commands that run or read a project, or talk to the Signalbox that runs one.

pub mod calendar;
pub mod play;
pub mod preview;
pub mod running;
pub mod serve;
