//! What is playing, kept in the user's folder so that it goes on after a quit, a crash or a reboot.

mod file;
mod format_1;
mod record;
mod restoring;
mod watching;
mod writer;

pub use file::{Memory, Writing};
pub use restoring::Resumed;
pub use watching::PlayingWatcher;
pub use writer::Writer;
