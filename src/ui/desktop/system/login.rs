//! The system's entry that starts Signalbox when the user logs in.

use auto_launch::{
    AutoLaunch, AutoLaunchBuilder, LinuxLaunchMode, MacOSLaunchMode, WindowsEnableMode,
};

use crate::problem::{Problem, Result};

/// Quotes a path for `os`, since `auto_launch` writes it unchanged into a command line or a
/// property list.
fn quoted(path: &str, os: &str) -> String {
    let in_desktop_entry = |character| match character {
        '\\' => r"\\\\".into(),
        '"' | '`' | '$' => format!(r"\\{character}"),
        '%' => "%%".into(),
        '\n' => r"\n".into(),
        other => String::from(other),
    };
    match os {
        "macos" => path.replace('&', "&amp;").replace('<', "&lt;"),
        "windows" => format!("\"{path}\""),
        _ => format!(
            "\"{}\"",
            String::from_iter(path.chars().map(in_desktop_entry))
        ),
    }
}

fn entry() -> auto_launch::Result<AutoLaunch> {
    let program = std::env::current_exe()?;
    let program = quoted(&program.to_string_lossy(), std::env::consts::OS);
    AutoLaunchBuilder::new()
        .set_app_name("Signalbox")
        .set_app_path(&program)
        .set_args(&["--tray"])
        .set_linux_launch_mode(LinuxLaunchMode::XdgAutostart)
        .set_macos_launch_mode(MacOSLaunchMode::LaunchAgent)
        .set_windows_enable_mode(WindowsEnableMode::CurrentUser)
        .build()
}

pub fn is_on() -> bool {
    entry()
        .and_then(|entry| entry.is_enabled())
        .unwrap_or(false)
}

pub fn set(on: bool) -> Result<()> {
    entry()
        .and_then(|entry| if on { entry.enable() } else { entry.disable() })
        .map_err(|error| {
            let what = format!("Starting at login cannot be changed ({error}).");
            Problem::new(
                what,
                "Use the system's own list of programs that start at login.",
            )
        })
}

#[cfg(test)]
mod tests {
    use super::quoted;

    #[test]
    fn a_path_stays_one_word() {
        assert_eq!(
            quoted("/opt/my $apps/100%/signalbox", "linux"),
            r#""/opt/my \\$apps/100%%/signalbox""#
        );
        assert_eq!(
            quoted(r"C:\Program Files\signalbox.exe", "windows"),
            r#""C:\Program Files\signalbox.exe""#
        );
        assert_eq!(
            quoted("/Apps/R&D/signalbox", "macos"),
            "/Apps/R&amp;D/signalbox"
        );
    }
}
