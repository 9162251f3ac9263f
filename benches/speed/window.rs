//! A real window against an empty one: start-up, memory and idling. It needs Linux and a display.

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use eframe::egui::{CentralPanel, Context, Ui};
use signalbox::{
    project::Home,
    ui::{App, StartOptions, native_options},
};

use crate::{common::resident_megabytes, median, milliseconds, row};

pub const CHILD: &str = "as-child";
const KINDS: [&str; 2] = ["empty", "demo"];
const SETTLING: Duration = Duration::from_secs(8);
const IDLING: Duration = Duration::from_secs(30);

/// Prints a line after each frame has been shown.
struct Reporter(Option<App>, u64);

impl eframe::App for Reporter {
    fn logic(&mut self, ctx: &Context, frame: &mut eframe::Frame) {
        // A frame is on the screen once the next one starts.
        if self.1 == 0 {
            ctx.request_repaint();
        } else {
            println!("frame");
        }
        self.1 += 1;
        self.0.iter_mut().for_each(|app| app.logic(ctx, frame));
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        match &mut self.0 {
            Some(app) => app.ui(ui, frame),
            None => _ = CentralPanel::default().show(ui, |_| {}),
        }
    }
}

pub fn child(kind: &str) {
    let start = StartOptions {
        demo: true,
        ..StartOptions::new(Home::of_user())
    };
    let options = native_options(&start.home);
    let create = Box::new(|context: &eframe::CreationContext| {
        Ok(Box::new(Reporter(
            (kind == "demo").then(|| App::new(&context.egui_ctx, start)),
            0,
        )) as Box<dyn eframe::App>)
    });
    eframe::run_native("Benchmark", options, create).unwrap();
}

/// Of all its threads.
fn cpu_time(pid: u32) -> Duration {
    let threads = std::fs::read_dir(format!("/proc/{pid}/task"))
        .unwrap()
        .flatten();
    let nanos = threads.filter_map(|it| {
        std::fs::read_to_string(it.path().join("schedstat"))
            .ok()?
            .split(' ')
            .next()?
            .parse()
            .ok()
    });
    nanos.map(Duration::from_nanos).sum()
}

/// Milliseconds to the first frame, and what `watch` makes of the process and its frames.
fn launch<T>(kind: &str, watch: impl FnOnce(u32, std::sync::mpsc::Receiver<()>) -> T) -> (f64, T) {
    let (home, (sender, frames)) = (tempfile::tempdir().unwrap(), std::sync::mpsc::channel());
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args([CHILD, kind])
        .env("SIGNALBOX_HOME", home.path())
        .stdout(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    std::thread::spawn(move || {
        lines
            .map_while(Result::ok)
            .try_for_each(|_| sender.send(()))
    });
    frames.recv().expect("no window opened");
    let outcome = (milliseconds(start.elapsed()), watch(child.id(), frames));
    child.kill().unwrap();
    child.wait().unwrap();
    outcome
}

pub fn run() {
    let starts: Vec<_> = (0..21)
        .map(|_| KINDS.map(|kind| launch(kind, |_, _| ()).0))
        .collect();
    let [empty, demo] = [0, 1].map(|kind| median(starts.iter().map(|pair| pair[kind]).collect()));
    row(
        "Start to first frame, demo against an empty window",
        empty,
        demo,
        "ms",
    );

    let [empty, demo] = KINDS.map(|kind| {
        let idle = |pid, frames: std::sync::mpsc::Receiver<()>| {
            std::thread::sleep(SETTLING);
            let before = (frames.try_iter().count(), cpu_time(pid)).1;
            std::thread::sleep(IDLING);
            let share = (cpu_time(pid) - before).div_duration_f64(IDLING);
            (
                resident_megabytes(pid),
                frames.try_iter().count(),
                100.0 * share,
            )
        };
        launch(kind, idle).1
    });
    row("Resident memory", empty.0, demo.0, "MB");
    println!(
        "Idle for {IDLING:?}, demo connected: {} repaints, {:.2}% of a core (empty window: {}, {:.2}%)",
        demo.1, demo.2, empty.1, empty.2
    );
}
