//! Plays claims: moves each one on in time, and gives each outlet's highest to its worker.

mod alert;
mod layout;
mod outlets;
mod player;
mod requests;
mod show;
mod timeline;

pub use alert::GIVE_UP_AFTER;
pub use outlets::Outlets;
pub use show::ShowPlayer;
