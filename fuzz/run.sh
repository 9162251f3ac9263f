#!/usr/bin/env bash
# run.sh [SECONDS [TARGET...]] fuzzes each target for SECONDS (default 180). It needs cargo-fuzz and a C++ compiler, and
# no nightly Rust. Each target's log, and any input that failed, is left in artifacts/.
set -euo pipefail
cd "$(dirname "$0")"
# Committed under its real name, it would make `cargo install --git` ask which package is meant.
cp manifest.toml Cargo.toml
# So that the crates are fuzzed in the versions that are released.
cp ../Cargo.lock .

fuzz() {
    cargo fuzz run --sanitizer none --debug-assertions parser "$@"
}

unset SIGNALBOX_FUZZ_TARGET
all=$(fuzz)
chosen=${*:2}
status=0
for target in ${chosen:-$all}; do
    log=artifacts/$target.log
    if SIGNALBOX_FUZZ_TARGET=$target fuzz "corpus/$target" -- -artifact_prefix="artifacts/$target-" \
        -max_total_time="${1:-180}" -timeout=60 -entropic_scale_per_exec_time=1 -print_final_stats=1 >"$log" 2>&1; then
        echo "$target: $(sed -n 's/^stat::number_of_executed_units: *//p' "$log") inputs"
    else
        echo "$target failed: see fuzz/$log"
        status=1
    fi
done
exit $status
