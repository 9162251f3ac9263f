//! The real desktop: its tray, its login items and its sleep.

mod login;
#[cfg(target_os = "macos")]
pub mod macos;
mod tray;

use std::sync::{Mutex, PoisonError};

use eframe::egui::Context;

use super::{Desktop, DesktopAction, TrayView};
use crate::problem::{Problem, Result};

/// The system calls back with no context of ours, from any thread, and perhaps before there is a window.
static CHOSEN: Mutex<(Vec<DesktopAction>, Option<Context>)> = Mutex::new((Vec::new(), None));

fn chosen() -> std::sync::MutexGuard<'static, (Vec<DesktopAction>, Option<Context>)> {
    CHOSEN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn post(action: DesktopAction) {
    let (actions, ctx) = &mut *chosen();
    actions.push(action);
    if let Some(ctx) = ctx {
        ctx.request_repaint();
    }
}

pub struct SystemDesktop {
    tray: tray::Tray,
    awake: Option<keepawake::KeepAwake>,
}

impl SystemDesktop {
    pub fn new(ctx: &Context) -> Self {
        chosen().1 = Some(ctx.clone());
        // So that ports close in order, and no sign keeps a stale weight. The second signal is for a window that hangs.
        let mut signals = 0;
        _ = ctrlc::set_handler(move || {
            signals += 1;
            if signals > 1 {
                std::process::exit(1)
            } else {
                post(DesktopAction::End)
            }
        });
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
        self.tray.is_seen()
    }

    fn set_tray(&mut self, view: Option<&TrayView>) {
        self.tray.set(view);
    }

    fn take_actions(&mut self) -> Vec<DesktopAction> {
        std::mem::take(&mut chosen().0)
    }

    fn starts_at_login(&self) -> bool {
        login::is_on()
    }

    fn set_start_at_login(&mut self, on: bool) -> Result<()> {
        login::set(on)
    }

    fn keep_awake(&mut self, on: bool) -> Result<()> {
        let mut request = keepawake::Builder::default();
        request
            .idle(true)
            .app_name("Signalbox")
            .app_reverse_domain("app.signalbox.Signalbox")
            .reason("A device is playing");
        self.awake = on.then(|| request.create()).transpose().map_err(|error| {
            let what = format!("The computer cannot be kept awake ({error}).");
            Problem::new(what, "Turn off sleep in the system's power settings.")
        })?;
        Ok(())
    }
}
