//! The real desktop: its tray, its login items and its sleep.

mod ending;
mod login;
#[cfg(target_os = "macos")]
pub mod macos;
mod tray;
#[cfg(target_os = "linux")]
pub mod x_server;

use std::sync::{Mutex, MutexGuard, PoisonError};

use eframe::egui::Context;

use super::{Desktop, DesktopAction, TrayView};
use crate::problem::{Problem, Result};

/// The actions that the window has not taken yet.
struct Inbox {
    actions: Vec<DesktopAction>,
    /// The window to wake, once there is one.
    window: Option<Context>,
}

/// A static, because the system calls back with no context of ours, from any thread, and perhaps
/// before there is a window.
static INBOX: Mutex<Inbox> = Mutex::new(Inbox {
    actions: Vec::new(),
    window: None,
});

fn inbox() -> MutexGuard<'static, Inbox> {
    INBOX.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Hands an action to the window, and wakes it.
fn post(action: DesktopAction) {
    let mut inbox = inbox();
    inbox.actions.push(action);
    if let Some(window) = &inbox.window {
        window.request_repaint();
    }
}

pub struct SystemDesktop {
    tray: tray::Tray,
    awake: Option<keepawake::KeepAwake>,
}

impl SystemDesktop {
    pub fn new(ctx: &Context) -> Self {
        inbox().window = Some(ctx.clone());
        ending::watch();
        #[cfg(target_os = "macos")]
        macos::set_menu();
        Self {
            tray: tray::Tray::new(),
            awake: None,
        }
    }
}

impl Desktop for SystemDesktop {
    fn has_tray(&self) -> bool {
        self.tray.is_visible()
    }

    fn set_tray(&mut self, view: Option<&TrayView>) {
        self.tray.set(view);
    }

    fn take_actions(&mut self) -> Vec<DesktopAction> {
        std::mem::take(&mut inbox().actions)
    }

    fn starts_at_login(&self) -> bool {
        login::is_on()
    }

    fn set_start_at_login(&mut self, on: bool) -> Result<()> {
        login::set(on)
    }

    fn keep_awake(&mut self, on: bool) -> Result<()> {
        if !on {
            self.awake = None;
            return Ok(());
        }
        let mut request = keepawake::Builder::default();
        request
            .idle(true)
            .app_name("Signalbox")
            .app_reverse_domain("app.signalbox.Signalbox")
            .reason("A device is playing");
        let awake = request.create().map_err(|error| {
            let what = format!("The computer cannot be kept awake ({error}).");
            Problem::new(what, "Turn off sleep in the system's power settings.")
        })?;
        self.awake = Some(awake);
        Ok(())
    }
}
