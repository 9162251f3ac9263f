#!/usr/bin/env bash
# Fuzzes each parser for SECONDS (default 180). It needs cargo-fuzz, and no nightly compiler.
set -euo pipefail
cd "$(dirname "$0")"
# Committed under its real name, it would make `cargo install --git` ask which package is meant.
cp manifest.toml Cargo.toml
mkdir -p corpus/{reply,font,command,project}
planes=$(printf '00%.0s' {1..64})
printf 'Q0M=355?IT$V3$R2.3.7$S$L0G_______$F/1234R0@GY$SS_$Dff__$M%s$%s$\n' "$planes" "$planes" >corpus/reply/identity
printf '\xd3L0G______$FR0@GY_B$SS_$\n' >corpus/reply/lights
printf '\x02-  12.50KNM\r\n' >corpus/reply/weight
printf '[default]\n@@|\n[$41 A]\n.@|\n@.|\n[66 B]\n->$41,0\n' >corpus/font/small
printf 'I.0<ff81$18$$01$\x04T..Ua\x061b\x0c3\x1b\x04<Lhi\x1b\x04F/1234GY$\x04HK12345678\x04=355?\x04' >corpus/command/many
cp ../tests/fixtures/*.signalbox corpus/project
for target in reply font command project; do
    cargo fuzz run --sanitizer none --debug-assertions $target -- -max_total_time="${1:-180}" -print_final_stats=1
done
