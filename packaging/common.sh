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

# add_papers FOLDER: the manual, the licence and the third-party notices.
add_papers() {
    local notices=target/THIRD-PARTY-NOTICES.txt
    if [ ! $notices -nt Cargo.lock ]; then
        need_tool cargo-about --features cli
        mkdir -p target
        cargo fetch --locked
        cargo about generate --frozen --fail --config packaging/about.toml --output-file $notices packaging/notices.hbs
    fi
    mkdir -p "$1"
    cp -R README.md docs "$1"
    cat $notices packaging/icon-notice.txt >"$1/THIRD-PARTY-NOTICES.txt"
    cp LICENSE "$1/LICENSE.txt"
}
