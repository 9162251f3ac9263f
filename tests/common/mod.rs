//! What the test programs and the benchmarks share.
#![allow(dead_code, reason = "Each program uses only some of it.")]

pub mod cheapest;
pub mod damage;
pub mod fonts;
pub mod layouts;
pub mod ordeal;
pub mod rig;
pub mod samples;
pub mod scrolling;
pub mod servers;
pub mod serving;
pub mod workshop;

use proptest::test_runner::{Config, RngSeed};

/// Seeded, so that a failure repeats.
pub fn cases(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(485),
        failure_persistence: None,
        ..Config::default()
    }
}

/// For tests on a real port, which have no virtual clock. The limit is only there to end a hang.
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = std::time::Instant::now();
    while !holds() {
        assert!(start.elapsed().as_secs() < 60, "never happened: {what}");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

/// The share of `bytes_per_second` that is used while there is always a new picture waiting.
pub fn busy_share(board: signalbox::protocol::readerboard::Board, bytes_per_second: f64) -> f64 {
    let (project, bus, sign) = samples::on_usb(board);
    let mut rig = rig::Rig::new(project);
    rig.run(3.0);
    let before = rig.wire(bus).bytes_written;
    for seed in 0..1200 {
        rig.send(
            sign,
            signalbox::engine::Playable::Stroke(signalbox::content::Content::picture(
                samples::noise(seed),
            )),
        );
        rig.run(0.05);
    }
    // The last frame is counted when it is written, and leaves a little later.
    let wire = rig.wire(bus);
    (wire.bytes_written - before) as f64
        / ((wire.host_done_at().max(rig.now).as_secs_f64() - 3.0) * bytes_per_second)
}

/// Linux only.
pub fn resident_megabytes(pid: u32) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let kibibytes = status.lines().find_map(|line| {
        line.strip_prefix("VmRSS:")?
            .trim()
            .strip_suffix(" kB")?
            .parse::<f64>()
            .ok()
    });
    kibibytes.unwrap() * 1024.0 / 1e6
}
