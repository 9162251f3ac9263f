//! The window. It never touches a port and never waits for one.
//!
//! Each group below uses only those above it.

// State.
mod app_state;
mod chosen;
mod clock;
mod commands;
mod desktop;
mod history;
mod notices;
mod sending;
mod status;
mod tab;
mod theme;
mod workspace;

// What panels and dialogs are made of.
mod composition;
mod demo;
mod playing;
mod presets;
mod rule_sets;
mod thumbnails;
mod tray;
mod widgets;

// Dialogs, and the parts of the window.
mod dialogs;
mod header;
mod item_menu;
mod library;
mod menu;
mod panels;
mod project_files;
mod staying;
mod traffic;
mod tree;
mod trouble;
mod welcome;

// The app that owns them.
mod alert;
mod answers;
mod app;
mod graphics;
mod launch;
mod system;

pub use alert::report_panics;
pub use app::App;
pub use app_state::Start;
pub use desktop::{Action, Desktop, TrayEntry, TrayPicture, TrayView};
pub use launch::{main, native_options};
