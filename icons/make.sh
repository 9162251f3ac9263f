#!/usr/bin/env bash
# Makes every other file here from signalbox.svg. Needs rsvg-convert and ImageMagick.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
magick=$(command -v magick || command -v convert)

tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

# Each size is rendered from the SVG, which is sharper than scaling a bitmap.
mkdir -p png
for size in 16 24 32 48 64 128 256 512 1024; do
    rsvg-convert -w "$size" -h "$size" -o "$tmp/$size.png" signalbox.svg
    # 1024 is only for the Retina entry of the ICNS file.
    if ((size <= 512)); then cp "$tmp/$size.png" "png/signalbox-$size.png"; fi
done

"$magick" png/signalbox-{16,24,32,48,64,128,256}.png signalbox.ico
# The side of the Windows installer's last page.
"$magick" -size 164x314 'xc:#22365c' png/signalbox-128.png -geometry +18+40 -composite \
    -alpha off -type Palette -compress None BMP3:installer.bmp

# ImageMagick cannot write ICNS. The file is one chunk holding a chunk for each
# PNG; a chunk is a type, a big-endian length that counts the header, and data.
chunk() {
    local length=$(($(wc -c <"$2") + 8)) bits
    printf %s "$1"
    for bits in 24 16 8 0; do
        printf %b "\\x$(printf %02x $((length >> bits & 255)))"
    done
    cat "$2"
}
for entry in icp4:16 icp5:32 ic11:32 ic12:64 ic07:128 ic08:256 ic13:256 ic09:512 ic14:512 ic10:1024; do
    chunk "${entry%:*}" "$tmp/${entry#*:}.png"
done >"$tmp/chunks"
chunk icns "$tmp/chunks" >signalbox.icns
