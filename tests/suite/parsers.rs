//! Each fuzz target, on its seeds and on damaged copies of them.
//!
//! `SIGNALBOX_FUZZ_SECONDS=60 cargo test --test suite parsers -- --nocapture` gives each target a minute of new
//! inputs, and `SIGNALBOX_FUZZ_TARGET` chooses one.

#[path = "../../fuzz/src/lib.rs"]
mod targets;

use std::{
    collections::BTreeMap,
    ops::Range,
    sync::mpsc::{self, RecvTimeoutError},
    time::{Duration, Instant},
};

use fastrand::Rng;
use targets::Target;

/// Only there to end a hang.
const PATIENCE: Duration = Duration::from_secs(120);
const NUMBERS: &str = "0 1 -1 2 7 63 64 255 256 9999 65535 2147483647 4294967295 18446744073709551615 0.00001 1e38 \
    1e-28 79228162514264337593543950335 00010101 99991231";
const CHARACTERS: &str =
    "\0\u{4}\u{1B}\n\r \"\\$%,.-:;=[]/@éßİ×٣\u{301}\u{200D}\u{202E}\u{FE0F}\u{FEFF}\u{10FFFF}ﷺ😀休";

/// With the seeds. Pictures are slow to convert in a test build.
fn quick_inputs(target: &Target) -> usize {
    match target.name {
        "svg" => 5,
        "image" | "calendar" => 25,
        _ => 150,
    }
}

/// One of the longest stretches whose bytes all pass `test`.
fn stretch(bytes: &[u8], test: fn(&u8) -> bool, random: &mut Rng) -> Range<usize> {
    let starts = (0..bytes.len()).filter(|&at| test(&bytes[at]) && (at == 0 || !test(&bytes[at - 1])));
    let start = random.choice(starts.collect::<Vec<_>>()).unwrap_or(0);
    start..start + bytes[start..].iter().take_while(|byte| test(byte)).count()
}

/// Whole numbers, words and lines are changed too, since text with a random byte in it seldom gets past its syntax.
fn damage(bytes: &mut Vec<u8>, donor: &[u8], random: &mut Rng) {
    let at = random.usize(..=bytes.len());
    let span = |length: usize| at..bytes.len().min(at + length);
    let (place, new): (Range<usize>, Vec<u8>) = match random.u8(..10) {
        0 => (span(1), vec![random.u8(..)]),
        1 => (span(random.usize(1..3)), vec![random.choice([0, 1, 0x7F, 0xFF]).unwrap(); random.usize(1..3)]),
        2 => (span(random.choice([1, 8, 1 << 20]).unwrap()), Vec::new()),
        3 => (span(0), bytes[span(random.usize(1..12))].repeat(random.choice([1, 3, 300]).unwrap())),
        4 => (span(0), random.choice(Vec::from_iter(CHARACTERS.chars())).unwrap().to_string().into()),
        5 => (span(0), random.char(' '..'\u{3100}').to_string().into()),
        6 | 7 => {
            let number = random.choice(Vec::from_iter(NUMBERS.split(' '))).unwrap();
            (stretch(bytes, u8::is_ascii_digit, random), number.into())
        }
        kind => {
            let test = if kind == 8 { u8::is_ascii_alphanumeric } else { |byte: &u8| *byte != b'\n' };
            (stretch(bytes, test, random), donor[stretch(donor, test, random)].into())
        }
    };
    bytes.splice(place, new);
}

fn inputs(target: &Target, mut random: Rng) -> impl Iterator<Item = Vec<u8>> {
    let seeds = (target.seeds)();
    seeds.clone().into_iter().chain(std::iter::repeat_with(move || {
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
    let words = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    Some(words.unwrap_or_default().chars().take(60).collect())
}

#[test]
fn no_input_makes_a_parser_panic_or_hang() {
    let long = std::env::var("SIGNALBOX_FUZZ_SECONDS").ok().map(|it| Duration::from_secs(it.parse().unwrap()));
    let mut failures = BTreeMap::new();
    for target in targets::chosen() {
        let random = if long.is_some() { Rng::new() } else { Rng::with_seed(485) };
        let (start, mut count, mut slowest) = (Instant::now(), 0, Duration::ZERO);
        for bytes in inputs(target, random) {
            let began = Instant::now();
            if let Some(why) = failure(target, bytes.clone()) {
                let path = format!("{}/{}-{count}", env!("CARGO_TARGET_TMPDIR"), target.name);
                failures.entry((target.name, why)).or_insert_with(|| std::fs::write(&path, bytes).map(|()| path));
            }
            (count, slowest) = (count + 1, slowest.max(began.elapsed()));
            if long.map_or(count == quick_inputs(target), |long| start.elapsed() > long) {
                break;
            }
        }
        println!("{}: {count} inputs in {:.1?}, the slowest in {slowest:.1?}", target.name, start.elapsed());
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn an_address_that_could_not_be_read_again_is_refused() {
    let address = |letters| signalbox::project::Url::parse(&format!("https://a.example/{}", "é".repeat(letters)));
    assert!(address(600).is_ok() && address(700).unwrap_err().what.contains("longer than 4000"));
}
