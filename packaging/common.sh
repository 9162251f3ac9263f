# shellcheck shell=bash
# Shared by the three packaging scripts. They work in the project's root and write to dist/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

from_manifest() {
    sed -n "s/^$1 = \"\(.*\)\"/\1/p" Cargo.toml | head -1
}

# shellcheck disable=SC2034
version=$(from_manifest version)

fresh_folder() {
    rm -rf "$1"
    mkdir -p "$1"
}

# add_papers FOLDER: the manual, the licence and the third-party notices.
add_papers() {
    mkdir -p "$1"
    cp -R README.md docs "$1"
    cp LICENSE "$1/LICENSE.txt"
    python3 packaging/notices.py >"$1/THIRD-PARTY-NOTICES.txt"
}
