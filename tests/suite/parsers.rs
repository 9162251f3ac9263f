//! Each fuzz target, on its seeds and on damaged copies of them.
//!
//! `SIGNALBOX_FUZZ_SECONDS=60 cargo test --test suite parsers -- --nocapture` gives each target a minute of new
//! inputs, and `SIGNALBOX_FUZZ_TARGET` chooses one.

#[path = "../../fuzz/src/lib.rs"]
mod targets;

use std::{
    collections::BTreeMap,
    sync::mpsc::{self, RecvTimeoutError},
    time::{Duration, Instant},
};

use fastrand::Rng;
use targets::{Target, damage};

/// Only there to end a hang.
const PATIENCE: Duration = Duration::from_secs(120);

/// With the seeds. Pictures are slow to convert in a test build.
fn quick_inputs(target: &Target) -> usize {
    match target.name {
        "svg" => 5,
        "image" | "calendar" | "svg-reader" | "http-picture" => 25,
        _ => 150,
    }
}

fn inputs(target: &Target, mut random: Rng) -> impl Iterator<Item = Vec<u8>> {
    let seeds = (target.seeds)();
    seeds
        .clone()
        .into_iter()
        .chain(std::iter::repeat_with(move || {
            let mut bytes = random.choice(&seeds).unwrap().clone();
            for _ in 0..random.choice([1, 1, 2, 3, 6]).unwrap() {
                damage(&mut bytes, random.choice(&seeds).unwrap(), &mut random);
            }
            bytes
        }))
}

/// Says how the target failed on one input, if it did. A thread that hangs is left behind.
fn failure(target: &'static Target, bytes: Vec<u8>) -> Option<String> {
    let (ended, end) = mpsc::channel::<()>();
    let thread = std::thread::spawn(move || {
        (target.run)(&bytes);
        drop(ended);
    });
    if end.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
        return Some("it hangs".into());
    }
    let panic = thread.join().err()?;
    let words = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    Some(words.unwrap_or_default().chars().take(60).collect())
}

#[test]
fn no_input_makes_a_parser_panic_or_hang() {
    let long = std::env::var("SIGNALBOX_FUZZ_SECONDS")
        .ok()
        .map(|it| Duration::from_secs(it.parse().unwrap()));
    let mut failures = BTreeMap::new();
    for target in targets::chosen() {
        let random = if long.is_some() {
            Rng::new()
        } else {
            Rng::with_seed(485)
        };
        let (start, mut count, mut slowest) = (Instant::now(), 0, Duration::ZERO);
        for bytes in inputs(target, random) {
            let began = Instant::now();
            if let Some(why) = failure(target, bytes.clone()) {
                let path = format!("{}/{}-{count}", env!("CARGO_TARGET_TMPDIR"), target.name);
                failures
                    .entry((target.name, why))
                    .or_insert_with(|| std::fs::write(&path, bytes).map(|()| path));
            }
            (count, slowest) = (count + 1, slowest.max(began.elapsed()));
            if long.map_or(count == quick_inputs(target), |long| start.elapsed() > long) {
                break;
            }
        }
        println!(
            "{}: {count} inputs in {:.1?}, the slowest in {slowest:.1?}",
            target.name,
            start.elapsed()
        );
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn an_address_that_could_not_be_read_again_is_refused() {
    let address = |letters| {
        signalbox::project::Url::parse(&format!("https://a.example/{}", "é".repeat(letters)))
    };
    assert!(address(600).is_ok() && address(700).unwrap_err().what.contains("longer than 4000"));
}
