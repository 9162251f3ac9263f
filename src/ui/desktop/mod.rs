//! The desktop around the window: the tray, logging in, sleep and graphics.

pub mod alert;
pub mod graphics;
mod interface;
pub mod system;
pub mod tray;
pub mod tray_mode;

pub use interface::{Desktop, DesktopAction, TrayEntry, TrayPicture, TrayView};
