//! Reads the command line and opens the window.

use std::{
    cell::Cell,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use clap::Parser;
use eframe::{NativeOptions, egui};

use super::{
    App, StartOptions,
    desktop::{
        alert::{alert, report_panics},
        graphics,
        system::SystemDesktop,
    },
};
use crate::{
    project::Home,
    remote::{self, Remote},
};

/// Control panel for LED readerboards, Busylights and the devices on their RS-485 bus
#[derive(Parser)]
#[command(name = "signalbox", version)]
struct Arguments {
    /// A .signalbox file to open
    project: Option<PathBuf>,
    /// Open the simulated workshop
    #[arg(long, conflicts_with = "project")]
    demo: bool,
    /// Start with the window hidden, if the desktop has a tray
    #[arg(long)]
    tray: bool,
}

pub fn native_options(home: &Home) -> NativeOptions {
    let icon =
        eframe::icon_data::from_png_bytes(include_bytes!("../../icons/png/signalbox-128.png"));
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("signalbox")
        .with_inner_size([1280.0, 800.0])
        .with_min_inner_size([1024.0, 640.0])
        .with_icon(icon.unwrap_or_default());
    NativeOptions {
        viewport,
        persistence_path: Some(home.0.join("window.ron")),
        #[cfg(target_os = "linux")]
        event_loop_builder: Some(Box::new(prefer_x11)),
        ..NativeOptions::default()
    }
}

/// The window library takes no dropped files on Wayland, so Xwayland is used where the desktop has
/// it.
#[cfg(target_os = "linux")]
fn prefer_x11(builder: &mut eframe::EventLoopBuilder<eframe::UserEvent>) {
    if super::desktop::alert::is_set("DISPLAY") {
        winit::platform::x11::EventLoopBuilderExtX11::with_x11(builder);
    }
}

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut start = StartOptions {
        project: arguments.project,
        demo: arguments.demo,
        in_tray: arguments.tray,
        native_dialogs: true,
        computer_language: sys_locale::get_locales().find_map(|tag| tag.parse().ok()),
        ..StartOptions::new(Home::of_user())
    };
    // eframe keeps the window's place here, and makes no folder for it.
    _ = std::fs::create_dir_all(&start.home.0);
    report_panics(start.home.clone(), None);
    match Remote::for_window(&start.home, start.project.as_deref()) {
        Ok(remote::Start::First(remote)) => start.remote = remote,
        Ok(remote::Start::HandedOver) => return ExitCode::SUCCESS,
        Ok(remote::Start::Refused(problem)) => {
            alert(&start.home, &problem.to_string());
            return ExitCode::FAILURE;
        }
        // The window is still of use where no socket can be made.
        Err(problem) => {
            start.trouble = Some(problem.about("signalctl cannot reach this Signalbox"))
        }
    }

    #[cfg(target_os = "macos")]
    super::desktop::system::macos::prepare();
    run_window(&start)
}

/// Tries each graphics API in turn, and runs the window on the first that works.
fn run_window(start: &StartOptions) -> ExitCode {
    let mut reasons = Vec::new();
    let has_opened = Cell::new(false);
    for graphics in graphics::ALL {
        let create = Box::new(|context: &eframe::CreationContext| {
            let app = App::new(&context.egui_ctx, start.clone())
                .with_desktop(SystemDesktop::new(&context.egui_ctx));
            report_panics(start.home.clone(), app.autosave());
            has_opened.set(true);
            Ok(Box::new(app) as Box<dyn eframe::App>)
        });
        let mut options = native_options(&start.home);
        (graphics.choose)(&mut options);
        match eframe::run_native("Signalbox", options, create) {
            Ok(()) => return ExitCode::SUCCESS,
            // The display has gone away, as at a logout, and the app has quit in order.
            Err(error) if has_opened.get() => {
                _ = writeln!(
                    io::stderr(),
                    "The window has closed: {}",
                    cause(&error.to_string())
                );
                return ExitCode::FAILURE;
            }
            Err(error) => reasons.push(format!(
                "{} failed: {}",
                graphics.name,
                cause(&error.to_string())
            )),
        }
    }
    let advice = "Update the graphics driver, or start it in a desktop session. signalctl works without a window.";
    let reasons = reasons.join("\n");
    let text = format!("Signalbox cannot open its window.\n{advice}\n\n{reasons}");
    alert(&start.home, &text);
    ExitCode::FAILURE
}

/// An error without the source file and line that the window library puts before it.
fn cause(error: &str) -> &str {
    let after_file = error.rsplit(".rs:").next().unwrap_or_default();
    after_file.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':' || c == ' ')
}
