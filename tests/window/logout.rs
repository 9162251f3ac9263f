//! The real program on an X server of its own, driving a simulated light on a pseudo-terminal.
#![cfg(target_os = "linux")]

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use signalbox::{
    bus::{Clock, Wiring, port::SharedWire},
    cli::sim_server::SimServer,
    project::{Home, Preferences, Project, RuleEffect, Target, file},
    protocol::{Model, readerboard::Board},
};

use crate::common::{
    eventually, samples,
    servers::{Running, environment},
};

const LIGHT: Model = Model::Board(Board::Busylight2024);

/// A desktop session in which a rule keeps a light red.
struct Session {
    signalbox: Running,
    x_server: Running,
    wire: SharedWire,
    _port: SimServer,
    folder: tempfile::TempDir,
}

/// Returns the server and the name of its display.
fn start_x_server() -> (Running, String) {
    let mut child = Command::new("Xvfb")
        .args(["-displayfd", "1", "-nolisten", "tcp"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("Xvfb");
    let mut output = BufReader::new(child.stdout.take().unwrap());
    let server = Running(child);
    let mut number = String::new();
    output.read_line(&mut number).unwrap();
    (server, format!(":{}", number.trim()))
}

fn project_with_a_rule(port: &str) -> Project {
    let mut project = Project::default();
    let bus = project.add_bus("Cable", port, Wiring::Direct);
    let light = project.add_device("Light", bus, LIGHT, None).id;
    project.presets[0].lights.steps = "R".parse().unwrap();
    let red = RuleEffect::Preset(project.presets[0].id);
    project.add_rule(Vec::new(), Some(red), Some(Target::Device(light)));
    project
}

fn send(signal: Signal, process: &Running) {
    kill(Pid::from_raw(process.0.id() as i32), signal).unwrap();
}

impl Session {
    fn start() -> Self {
        let (port, wire) = samples::served(&[(LIGHT, None)]);
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("desk.signalbox");
        file::save(&project_with_a_rule(&port.port), &path).unwrap();
        let preferences = Preferences {
            connected: vec![port.port.clone()],
            ..Preferences::default()
        };
        Home(folder.path().into()).remember(&preferences).unwrap();

        let (x_server, display) = start_x_server();
        let signalbox = Running::start(
            Command::new(env!("CARGO_BIN_EXE_signalbox"))
                .arg(&path)
                .envs(environment(folder.path()))
                .env("DISPLAY", display)
                .env_remove("WAYLAND_DISPLAY"),
        );
        let session = Self {
            signalbox,
            x_server,
            wire,
            _port: port,
            folder,
        };
        eventually("a red light", || session.lit() == "R");
        session
    }

    fn lit(&self) -> String {
        let mut wire = self.wire.lock();
        let lights = wire.board(0).unwrap().lights(Clock::Real.now());
        lights.lit.replace('_', "")
    }

    fn expect_an_orderly_end(mut self) {
        eventually("the end of the program", || {
            self.signalbox.0.try_wait().unwrap().is_some()
        });
        eventually("a dark light", || self.lit().is_empty());
        let fault = std::fs::read_to_string(self.folder.path().join("last-error.txt")).ok();
        assert_eq!(fault, None);
    }
}

#[test]
#[ignore = "needs Xvfb and OpenGL"]
fn a_rule_leaves_its_light_when_the_x_server_ends_first() {
    let session = Session::start();
    send(Signal::SIGTERM, &session.x_server);
    session.expect_an_orderly_end();
}

#[test]
#[ignore = "needs Xvfb and OpenGL"]
fn a_rule_leaves_its_light_when_a_hang_up_follows_the_request_to_end() {
    let mut session = Session::start();
    send(Signal::SIGTERM, &session.signalbox);
    send(Signal::SIGHUP, &session.signalbox);
    assert!(session.signalbox.0.wait().unwrap().success());
    session.expect_an_orderly_end();
}

#[test]
#[ignore = "needs Xvfb and OpenGL"]
fn a_rule_leaves_its_light_when_everything_ends_at_once() {
    let session = Session::start();
    send(Signal::SIGHUP, &session.signalbox);
    send(Signal::SIGTERM, &session.x_server);
    session.expect_an_orderly_end();
}
