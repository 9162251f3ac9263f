//! Listens for the ways in which the system ends the window's program.

use std::time::Duration;

use super::post;
use crate::{bus::Clock, runtime::session_end, ui::desktop::DesktopAction};

/// How long the window has to close itself after a signal.
const CLOSING_TIME: Duration = Duration::from_secs(3);

pub fn watch() {
    _ = ctrlc::set_handler(on_signal);
    session_end::watch();
    #[cfg(target_os = "linux")]
    super::x_server::watch();
}

/// Runs on a thread of its own. Further signals wait meanwhile, as they must: a logout sends
/// `SIGHUP` straight after `SIGTERM`.
#[expect(
    clippy::exit,
    reason = "The devices are finished, and the window has not closed in time."
)]
fn on_signal() {
    // The devices come first, since the window may hang or have lost its display.
    session_end::finish();
    post(DesktopAction::End);
    Clock::Real.wait_for(CLOSING_TIME);
    std::process::exit(1);
}
