//! Tells the user of a fault when there is no window to say it in.

use std::io::IsTerminal;

use crate::{
    project::{Home, recovery::Autosave},
    runtime::session_end,
};

/// Whether an environment variable exists and is not empty.
pub fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

/// From now on a panic saves the unsaved work, and says where.
pub fn report_panics(home: Home, autosave: Option<Autosave>) {
    std::panic::set_hook(Box::new(move |panic| {
        // The window library panics if its X server goes away. That is a logout, and no fault.
        #[cfg(target_os = "linux")]
        super::system::x_server::quit_if_gone();

        let thread = std::thread::current();
        // The autosave thread may hold the lock that saving needs.
        let saved = match &autosave {
            Some(autosave) if thread.name() != Some("autosave") => autosave.flush(),
            _ => None,
        };
        // The window library may abort while it unwinds, before the engine is dropped.
        if thread.name() == Some("main") {
            session_end::finish();
        }
        let work = saved.map_or(String::new(), |path| {
            format!(
                "\nYour unsaved work is in {} and opens at the next start.",
                path.display()
            )
        });
        alert(
            &home,
            &format!("Signalbox has met a fault of its own and must be restarted.{work}\n{panic}"),
        );
    }));
}

/// Prints `text` and keeps it in a file. With no terminal to read it in, shows a message box too.
#[expect(
    clippy::disallowed_methods,
    clippy::print_stderr,
    reason = "It is the last resort, and may run after a panic."
)]
pub fn alert(home: &Home, text: &str) {
    eprintln!("{text}");
    _ = std::fs::write(home.0.join("last-error.txt"), text);
    let has_desktop = !cfg!(target_os = "linux") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
    if std::io::stderr().is_terminal() || !has_desktop {
        return;
    }
    if cfg!(target_os = "linux") {
        // Desktops have no one message box, so the usual programs are tried in turn.
        let programs: [(&str, &[&str]); 4] = [
            ("zenity", &["--error", "--no-markup", "--text"]),
            ("kdialog", &["--error"]),
            ("xmessage", &["-center"]),
            ("notify-send", &["Signalbox"]),
        ];
        for (name, flags) in programs {
            let started = std::process::Command::new(name)
                .args(flags)
                .arg(text)
                .spawn();
            if started.is_ok() {
                break;
            }
        }
    } else {
        rfd::MessageDialog::new()
            .set_level(rfd::MessageLevel::Error)
            .set_title("Signalbox")
            .set_description(text)
            .show();
    }
}
