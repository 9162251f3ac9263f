//! `signalctl`. Its flags and JSON are released: add to them, never change them.

mod args;
mod device_commands;
mod flag_values;
mod join;
mod manual;
mod news;
mod output;
mod project_commands;
mod session;
pub mod sim_server;
mod simulate;
mod target;

use std::{
    process::ExitCode,
    sync::{
        Once,
        atomic::{AtomicBool, Ordering},
    },
};

use args::{Cli, CliCommand};
use clap::{CommandFactory, Parser};
use device_commands::{configure, devices, dim, identify, lights, picture, sign, sound, text};
use output::{Output, note};
use project_commands::{calendar, play, preview, running, serve};

use crate::{
    bus::port,
    problem::Problem,
    protocol,
    remote::{Cause, Refusal},
    runtime::session_end,
};

#[derive(Debug)]
enum Failure {
    /// Exit status 2.
    WrongCall(Problem),
    /// Exit status 1.
    Failed(Problem),
    /// By Ctrl-C, once the command on its way was complete. Exit status 130, as if the signal had ended it.
    Interrupted,
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Failed(problem)
    }
}

impl From<protocol::Error> for Failure {
    fn from(error: protocol::Error) -> Self {
        Self::WrongCall(error.into())
    }
}

impl From<Refusal> for Failure {
    fn from(Refusal { cause, problem, .. }: Refusal) -> Self {
        if cause == Cause::Wrong {
            Self::WrongCall(problem)
        } else {
            Self::Failed(problem)
        }
    }
}

fn wrong_call(what: impl Into<String>, advice: impl Into<String>) -> Failure {
    Failure::WrongCall(Problem::new(what, advice))
}

type Outcome<T = ()> = Result<T, Failure>;

pub fn main() -> ExitCode {
    let (status, problem) = match run(Cli::parse()) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Interrupted) => return ExitCode::from(130),
        Err(Failure::Failed(problem)) => (1, problem),
        Err(Failure::WrongCall(problem)) => (2, problem),
    };
    note(format!("error: {problem}"));
    ExitCode::from(status)
}

fn run(
    Cli {
        mut action,
        json,
        dry_run,
    }: Cli,
) -> Outcome {
    let out = Output { json, dry_run };
    join::if_held(&mut action, dry_run)?;
    match action {
        CliCommand::Ports => {
            let ports = port::list();
            if ports.is_empty() && !json {
                note("No serial ports were found.");
            }
            let line = |port: &port::PortInfo| {
                format!(
                    "{}\t{}",
                    port.name,
                    port.product.as_deref().unwrap_or_default()
                )
            };
            out.result(
                &ports,
                ports.iter().map(line).collect::<Vec<_>>().join("\n"),
            )
        }
        CliCommand::Identify { target } => identify::identify(&target, out),
        CliCommand::Picture(picture) => picture::picture(&picture, out),
        CliCommand::Text(text) => text::text(&text, out),
        CliCommand::Graph(graph) => text::graph(&graph, out),
        CliCommand::Clear { target, .. } => sign::clear(&target, out),
        CliCommand::Lights(lights) => lights::lights(&lights, out),
        CliCommand::Dim(dim) => dim::dim(&dim, out),
        CliCommand::Beep(beep) => sound::beep(&beep, out),
        CliCommand::Morse(morse) => sound::morse(&morse, out),
        CliCommand::Configure(configure) => configure::configure(&configure, out),
        CliCommand::Switch(switch) => devices::switch(&switch, out),
        CliCommand::Scale(scale) => devices::scale(&scale, out),
        CliCommand::Digits(digits) => devices::digits(&digits, out),
        CliCommand::Preview(preview) => preview::run(&preview, out),
        CliCommand::Status => running::status(out),
        CliCommand::Play(_)
        | CliCommand::Serve(_)
        | CliCommand::Show(_)
        | CliCommand::Release(_)
        | CliCommand::Set(_)
        | CliCommand::Calendar(_)
        | CliCommand::Simulate(_)
            if dry_run =>
        {
            Err(wrong_call(
                "This command has no dry run.",
                "Leave out --dry-run.",
            ))
        }
        CliCommand::Play(play) => play::run(&play),
        CliCommand::Serve(serve) => serve::run(&serve),
        CliCommand::Show(show) => running::show(show, out),
        CliCommand::Release(release) => running::release(release, out),
        CliCommand::Set(set) => running::set(set, out),
        CliCommand::Calendar(calendar) => calendar::run(&calendar, out),
        CliCommand::Simulate(simulate) => simulate::run(&simulate),
        CliCommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "signalctl", &mut script);
            output::write(&script)
        }
        CliCommand::Manual => {
            output::write(&manual::page().map_err(|error| Problem::new(error.to_string(), ""))?)
        }
    }
}

/// A flag that Ctrl-C and termination set, instead of ending the program.
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C and termination set [`is_interrupted`], and do not end the program.
fn watch_for_interruption() {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| {
        // Without a handler, Ctrl-C still ends the program.
        _ = ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed));
        session_end::watch();
    });
}

fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}
