# shellcheck shell=bash
# Shared by the three packaging scripts. They work in the project's root and write to dist/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# shellcheck disable=SC2034
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -1)

# need_tool CRATE [FLAGS...]
need_tool() {
    command -v "$1" >/dev/null || cargo install --locked "$@"
}

fresh_folder() {
    rm -rf "$1"
    mkdir -p "$1"
}

# add_papers FOLDER TARGET: the manual, the licence, and the notices of what is built into that target.
add_papers() {
    need_tool cargo-about --features cli
    mkdir -p "$1"
    cp -R README.md docs "$1"
    cp LICENSE "$1/LICENSE.txt"
    cargo fetch --locked
    cargo about generate --frozen --fail --target "$2" --config packaging/about.toml \
        --output-file "$1/THIRD-PARTY-NOTICES.txt" packaging/notices.hbs
}
