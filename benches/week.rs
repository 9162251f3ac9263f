//! A simulated week of shows and rules on three signs, with a failing source, and an unplug, a restart or noise every
//! few minutes.

#[path = "../tests/common/mod.rs"]
mod common;

use std::time::Duration;

use common::{ordeal::Ordeal, resident_megabytes};

const DAY: Duration = Duration::from_secs(86_400);

fn main() {
    let mut ordeal = Ordeal::default();
    let mut worst = Duration::ZERO;
    for day in 1..=7 {
        let (mut mishaps, mut longest) = (0, Duration::ZERO);
        while ordeal.rig.now < DAY * day {
            (mishaps, longest) = (mishaps + 1, longest.max(ordeal.mishap(30..400)));
        }
        let memory = resident_megabytes(std::process::id());
        println!(
            "Day {day}: {mishaps} mishaps, right again within {longest:.2?}, {memory:.2} MB resident"
        );
        worst = worst.max(longest);
    }
    assert!(
        worst <= Duration::from_secs(5),
        "a sign stayed wrong for {worst:?}"
    );
}
