//! The desktop around the window: the tray, logging in, sleep and graphics.

pub mod alert;
pub mod graphics;
mod interface;
pub mod staying;
pub mod system;
pub mod tray;

pub use interface::{Action, Desktop, TrayEntry, TrayPicture, TrayView};
