#![no_main]

use std::sync::LazyLock;

use signalbox_fuzz::{Target, chosen};

static TARGETS: LazyLock<Vec<&Target>> = LazyLock::new(chosen);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for target in TARGETS.iter() {
        (target.run)(bytes);
    }
});
