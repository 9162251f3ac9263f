//! The ways in which the system ends the window's program: a signal, or the loss of its X server.

use std::time::Duration;

use super::post;
use crate::{runtime::session_end, ui::desktop::DesktopAction};

/// How long the window has to close itself after a signal.
const CLOSING_TIME: Duration = Duration::from_secs(3);

pub fn watch() {
    _ = ctrlc::set_handler(on_signal);
    session_end::watch();
    #[cfg(target_os = "linux")]
    watch_x_server();
}

/// Runs on a thread of its own. Further signals wait meanwhile, as they must: a logout sends
/// `SIGHUP` straight after `SIGTERM`.
fn on_signal() {
    // The devices come first, since the window may hang or have lost its display.
    session_end::finish();
    post(DesktopAction::End);
    std::thread::sleep(CLOSING_TIME);
    std::process::exit(1);
}

/// Xlib ends the process, with nothing dropped, when its server goes away.
#[cfg(target_os = "linux")]
fn watch_x_server() {
    use std::ffi::c_int;

    use x11_dl::xlib::{Display, Xlib};

    extern "C" fn on_lost_server(_: *mut Display) -> c_int {
        session_end::finish();
        // SAFETY: it only ends the process. `exit` would run destructors that call Xlib again.
        unsafe { nix::libc::_exit(1) }
    }

    if let Ok(xlib) = Xlib::open() {
        // SAFETY: the handler has the signature that Xlib asks for, and never returns.
        unsafe { (xlib.XSetIOErrorHandler)(Some(on_lost_server)) };
    }
}
