//! Each figure of docs/performance.md beside its baseline. Name parts, such as `window`, to run only those.

#![allow(
    clippy::expect_used,
    clippy::panic,
    clippy::unreachable,
    clippy::unwrap_used,
    reason = "A benchmark fails by panicking."
)]
#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "It uses real files, threads and time."
)]
#![allow(clippy::print_stdout, reason = "It prints its figures.")]

#[path = "../../tests/common/mod.rs"]
mod common;

mod calendar;
mod files;
mod frame;
mod layout;
mod line;
mod remote;
mod rules;
#[cfg(target_os = "linux")]
mod sources;
mod window;

use std::time::{Duration, Instant};

fn row(what: &str, baseline: f64, ours: f64, unit: &str) {
    println!(
        "{what:58} baseline {baseline:10.2}  ours {ours:10.2} {unit:6} ratio {:.2}",
        ours / baseline
    );
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

/// The median milliseconds of the baseline (0) and of ours (1). They take turns, so that drift hits both.
fn in_turns(runs: usize, mut work: impl FnMut(usize)) -> [f64; 2] {
    let mut times = [Vec::new(), Vec::new()];
    for turn in 0..2 * runs {
        let start = Instant::now();
        work(turn % 2);
        times[turn % 2].push(milliseconds(start.elapsed()));
    }
    times.map(median)
}

fn main() {
    let names: Vec<_> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    if let [child, kind] = &names[..]
        && child == window::CHILD
    {
        return window::child(kind);
    }
    let parts = [
        ("window", window::run as fn()),
        ("frame", frame::run),
        ("line", line::run),
        ("layout", layout::run),
        ("files", files::run),
        ("rules", rules::run),
        ("remote", remote::run),
        ("calendar", calendar::run),
        #[cfg(target_os = "linux")]
        ("sources", sources::run),
    ];
    for (name, run) in parts {
        if names.is_empty() || names.iter().any(|it| it == name) {
            run();
        }
    }
}
