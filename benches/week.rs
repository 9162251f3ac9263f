//! A simulated week of shows and rules on three signs, with a failing source. Every few minutes there is an
//! unplug, noise, or a restart of a sign or of Signalbox.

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

#[path = "../tests/common/mod.rs"]
mod common;

use std::time::Duration;

use common::{
    ordeal::{MishapKind, Ordeal},
    resident_megabytes,
};

const DAY: Duration = Duration::from_secs(86_400);
/// Noise can change a pixel and spare every answer. Only a read-back would reveal that, so it lasts
/// until the picture has been repeated, which starts within 30 s.
const UNNOTICED_NOISE_LIMIT: Duration = Duration::from_secs(32);

fn main() {
    let mut ordeal = Ordeal::default();
    for day in 1..=7 {
        let mut mishaps = Vec::new();
        let dark_before = ordeal.dark_time();
        while ordeal.rig.now < DAY * day {
            let mishap = ordeal.mishap(30..400);
            let limit = match mishap.kind {
                MishapKind::Noise => UNNOTICED_NOISE_LIMIT,
                _ => mishap.limit(),
            };
            assert!(mishap.wrong_for <= limit, "a sign stayed wrong: {mishap:?}");
            mishaps.push(mishap);
        }
        let longest = |kind: MishapKind| {
            let of_kind = mishaps.iter().filter(|mishap| mishap.kind == kind);
            of_kind
                .map(|mishap| mishap.wrong_for)
                .max()
                .unwrap_or_default()
        };
        println!(
            "Day {day}: {} mishaps, dark for {:.2?}, {:.2} MB resident",
            mishaps.len(),
            ordeal.dark_time() - dark_before,
            resident_megabytes(std::process::id()),
        );
        for kind in MishapKind::ALL {
            println!("  {kind:?}: right again within {:.2?}", longest(kind));
        }
    }
}
