#!/usr/bin/env bash
# Makes the installer and the portable zip: in Git Bash on Windows with NSIS and 7-Zip, or on Debian with
# nsis, zip, gcc-mingw-w64-x86-64, rustc-web, cargo-web and rust-web-src.
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"

if [ "$(uname -s)" = Linux ]; then
    target=x86_64-pc-windows-gnu
    # Debian has no standard library for this target, so it is built from source.
    build=(env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo build -Zbuild-std)
    copy=(install -s --strip-program=x86_64-w64-mingw32-strip)
    installer=amd64-unicode
else
    target=x86_64-pc-windows-msvc
    build=(env RUSTFLAGS="-C target-feature=+crt-static" cargo build)
    copy=(cp)
    # The only kind that NSIS for Windows comes with.
    installer=x86-unicode
fi
build+=(--release --locked --target "$target" --target-dir target/cross)
"${build[@]}" --bin signalbox
# The GNU linker would keep all of the window's code in it.
"${build[@]}" --bin signalctl --no-default-features

name=signalbox-$version-windows
fresh_folder "dist/$name"
"${copy[@]}" "target/cross/$target"/release/{signalbox,signalctl}.exe "dist/$name"
add_papers "dist/$name"
if [ $target = x86_64-pc-windows-gnu ]; then
    printf '\n%s\nThe MinGW-w64 runtime\n\n' "$(printf '=%.0s' {1..80})" |
        cat - /usr/share/doc/mingw-w64-common/copyright >>"dist/$name/THIRD-PARTY-NOTICES.txt"
fi
makensis -V2 -DVERSION="$version" -DTARGET=$installer packaging/windows/installer.nsi
cd dist
rm -f "$name.zip"
if command -v zip >/dev/null; then zip -qr "$name.zip" "$name"; else 7z a "$name.zip" "$name"; fi
ls "$name.zip" "$name-setup.exe"
