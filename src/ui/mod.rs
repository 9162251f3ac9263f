//! The window. It never touches a port and never waits for one.

mod app;
mod desktop;
mod dialogs;
mod launch;
mod panels;
mod parts;
mod shell;
mod state;
mod theme;
mod widgets;

pub use app::App;
pub use desktop::{Desktop, DesktopAction, TrayEntry, TrayPicture, TrayView, alert::report_panics};
pub use launch::{main, native_options};
pub use state::app_state::StartOptions;
