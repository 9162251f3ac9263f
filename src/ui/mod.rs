//! The window. It never touches a port and never waits for one.

mod answers;
mod app;
mod app_state;
mod chosen;
mod commands;
mod dialogs;
mod graphics;
mod header;
mod history;
mod launch;
mod library;
mod menu;
mod notices;
mod panels;
mod playing;
mod project_files;
mod status;
mod theme;
mod traffic;
mod tree;
mod welcome;
mod widgets;

pub use app::{App, Start};
pub use launch::{main, native_options, report_panics};
