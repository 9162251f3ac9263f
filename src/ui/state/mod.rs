//! What the window knows and remembers. Nothing here draws.

pub mod app_state;
pub mod chosen;
pub mod clock;
pub mod commands;
pub mod history;
pub mod notices;
pub mod sending;
pub mod status;
pub mod tab;
pub mod workspace;
