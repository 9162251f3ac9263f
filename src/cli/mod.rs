//! `signalctl`. Its flags and JSON are released: add to them, never change them.

mod args;
mod calendar;
mod configure;
mod devices;
mod flag_values;
mod identify;
mod join;
mod lights;
mod manual;
mod news;
mod output;
mod picture;
mod play;
mod running;
mod serve;
mod session;
mod sign;
pub mod sim_server;
mod simulate;
mod sound;
mod target;
mod text;

use std::{
    process::ExitCode,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use args::{Action, Cli};
use clap::{CommandFactory, Parser};
use output::{Output, note};

use crate::{
    bus::port,
    problem::Problem,
    protocol,
    remote::{Cause, Refusal},
};

#[derive(Debug)]
enum Failure {
    /// Exit status 2.
    WrongCall(Problem),
    /// Exit status 1.
    Failed(Problem),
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
    fn from(Refusal { cause, problem }: Refusal) -> Self {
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
        Action::Ports => {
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
        Action::Identify { target } => identify::identify(&target, out),
        Action::Picture(picture) => picture::picture(&picture, out),
        Action::Text(text) => text::text(&text, out),
        Action::Graph(graph) => text::graph(&graph, out),
        Action::Clear { target, .. } => sign::clear(&target, out),
        Action::Lights(lights) => lights::lights(&lights, out),
        Action::Beep(beep) => sound::beep(&beep, out),
        Action::Morse(morse) => sound::morse(&morse, out),
        Action::Configure(configure) => configure::configure(&configure, out),
        Action::Switch(switch) => devices::switch(&switch, out),
        Action::Scale(scale) => devices::scale(&scale, out),
        Action::Digits(digits) => devices::digits(&digits, out),
        Action::Status => running::status(out),
        Action::Play(_)
        | Action::Serve(_)
        | Action::Show(_)
        | Action::Release(_)
        | Action::Set(_)
        | Action::Calendar(_)
        | Action::Simulate(_)
            if dry_run =>
        {
            Err(wrong_call(
                "This command has no dry run.",
                "Leave out --dry-run.",
            ))
        }
        Action::Play(play) => play::run(&play),
        Action::Serve(serve) => serve::run(&serve),
        Action::Show(show) => running::show(show, out),
        Action::Release(release) => running::release(release, out),
        Action::Set(set) => running::set(set, out),
        Action::Calendar(calendar) => calendar::run(&calendar, out),
        Action::Simulate(simulate) => simulate::run(&simulate),
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "signalctl", &mut script);
            output::write(&script)
        }
        Action::Manual => {
            output::write(&manual::page().map_err(|error| Problem::new(error.to_string(), ""))?)
        }
    }
}

/// A flag that Ctrl-C and termination set, instead of ending the program.
fn interruption() -> Arc<AtomicBool> {
    let flag = Arc::<AtomicBool>::default();
    let raised = flag.clone();
    // Without a handler, Ctrl-C still ends the program.
    _ = ctrlc::set_handler(move || raised.store(true, Ordering::Relaxed));
    flag
}
