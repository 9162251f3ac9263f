#!/usr/bin/env bash
# run.sh [SECONDS [TARGET...]] fuzzes each target for SECONDS (default 180). It needs cargo-fuzz, and no nightly compiler.
set -euo pipefail
cd "$(dirname "$0")"
# Committed under its real name, it would make `cargo install --git` ask which package is meant.
cp manifest.toml Cargo.toml
all=$(cargo run --quiet --example seed)
chosen=${*:2}
for target in ${chosen:-$all}; do
    SIGNALBOX_FUZZ_TARGET=$target cargo fuzz run --sanitizer none --debug-assertions parser "corpus/$target" -- \
        -max_total_time="${1:-180}" -timeout=60 -print_final_stats=1
done
