//! Quits in order when the X server goes away, as it may do first at a logout.
//!
//! Left alone, Xlib would end the process with nothing dropped, or the window library would panic.

use std::{
    cell::Cell,
    ffi::c_int,
    ptr::{null, null_mut},
};

use x11_dl::xlib::{Display, False, Xlib};

use crate::runtime::session_end;

thread_local! {
    /// A connection that is only used to ask whether the server is there. It is never closed.
    static PROBE: Cell<*mut Display> = const { Cell::new(null_mut()) };
}

/// Call it on the window's thread.
pub fn watch() {
    let Ok(xlib) = Xlib::open() else { return };
    // SAFETY: the handler has the signature that Xlib asks for, and never returns. A null name
    // stands for `$DISPLAY`.
    unsafe {
        (xlib.XSetIOErrorHandler)(Some(on_lost_server));
        PROBE.set((xlib.XOpenDisplay)(null()));
    }
}

/// Does not return if the server has gone. It does nothing on other threads than the window's.
pub fn quit_if_gone() {
    let display = PROBE.get();
    if !display.is_null()
        && let Ok(xlib) = Xlib::open()
    {
        // SAFETY: the connection is open, and only this thread has it.
        unsafe { (xlib.XSync)(display, False) };
    }
}

extern "C" fn on_lost_server(_: *mut Display) -> c_int {
    session_end::finish();
    // SAFETY: it only ends the process. `exit` would run destructors that call Xlib again.
    unsafe { nix::libc::_exit(1) }
}
