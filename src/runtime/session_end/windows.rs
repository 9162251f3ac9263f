//! Windows ends the process as soon as these handlers return, so they do the work themselves.

use std::ptr::{null, null_mut};

use windows_sys::{
    Win32::{
        Foundation::{FALSE, HWND, LPARAM, LRESULT, TRUE, WPARAM},
        System::{
            Console::{
                CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT, CTRL_SHUTDOWN_EVENT, SetConsoleCtrlHandler,
            },
            LibraryLoader::GetModuleHandleW,
        },
        UI::WindowsAndMessaging::{
            CreateWindowExW, DefWindowProcW, DispatchMessageW, GetMessageW, MSG, RegisterClassW,
            WM_ENDSESSION, WNDCLASSW,
        },
    },
    core::{BOOL, w},
};

pub fn watch() {
    // SAFETY: the handler is a plain function, which any thread may run.
    unsafe { SetConsoleCtrlHandler(Some(on_console_event), TRUE) };
    let thread = std::thread::Builder::new().name("session end".into());
    _ = thread.spawn(run_hidden_window);
}

extern "system" fn on_console_event(event: u32) -> BOOL {
    if matches!(
        event,
        CTRL_CLOSE_EVENT | CTRL_LOGOFF_EVENT | CTRL_SHUTDOWN_EVENT
    ) {
        super::finish();
    }
    // The event goes on to the handler of `ctrlc`.
    FALSE
}

/// Only a top-level window is told of a logout, even in a console program once that has loaded
/// `user32.dll`. This one is never shown, and is there whether the real window is or not.
fn run_hidden_window() {
    let name = w!("SignalboxSessionEnd");
    // SAFETY: the name is static, and the structs outlive the calls that take them.
    unsafe {
        let instance = GetModuleHandleW(null());
        RegisterClassW(&WNDCLASSW {
            lpfnWndProc: Some(on_message),
            hInstance: instance,
            lpszClassName: name,
            ..WNDCLASSW::default()
        });
        // No style, position, size, parent or menu.
        let window = CreateWindowExW(
            0,
            name,
            name,
            0,
            0,
            0,
            0,
            0,
            null_mut(),
            null_mut(),
            instance,
            null(),
        );
        if window.is_null() {
            return;
        }
        let mut message = MSG::default();
        while GetMessageW(&mut message, null_mut(), 0, 0) > 0 {
            DispatchMessageW(&message);
        }
    }
}

/// The default procedure agrees to `WM_QUERYENDSESSION`. Another program may still refuse, so
/// nothing stops before `WM_ENDSESSION` says, with a `wparam` other than 0, that the session ends.
#[expect(
    clippy::exit,
    reason = "The devices are finished, and the session is ending."
)]
extern "system" fn on_message(
    window: HWND,
    message: u32,
    wparam: WPARAM,
    lparam: LPARAM,
) -> LRESULT {
    if message == WM_ENDSESSION && wparam != 0 {
        super::finish();
        // An installer that asks programs to close sends the same message, but ends no process.
        std::process::exit(0);
    }
    // SAFETY: the arguments are those that Windows gave.
    unsafe { DefWindowProcW(window, message, wparam, lparam) }
}
