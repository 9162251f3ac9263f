#!/usr/bin/env bash
# Makes png/signalbox-*.png, signalbox.ico and signalbox.icns from signalbox.svg.
# Needs rsvg-convert, and either ImageMagick or Python 3 with Pillow.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

have() { command -v "$1" >/dev/null; }

missing=
if ! have rsvg-convert; then
    echo "make.sh: rsvg-convert is missing (apt install librsvg2-bin, or brew install librsvg)" >&2
    missing=yes
fi
if have magick; then
    ico_tool=magick
# Windows has an unrelated program called convert.
elif have convert && [[ $(convert -version 2>/dev/null) == *ImageMagick* ]]; then
    ico_tool=convert
elif have python3 && python3 -c 'import PIL' 2>/dev/null; then
    ico_tool=pillow
else
    echo "make.sh: ImageMagick or Pillow is missing (apt install imagemagick, or pip install pillow)" >&2
    missing=yes
fi
[[ -z $missing ]] || exit 1

tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

# Each size is rendered from the SVG, which is sharper than scaling a bitmap.
mkdir -p png
for size in 16 24 32 48 64 128 256 512 1024; do
    rsvg-convert -w "$size" -h "$size" -o "$tmp/$size.png" signalbox.svg
    # 1024 is only for the Retina entry of the ICNS file.
    if ((size <= 512)); then cp "$tmp/$size.png" "png/signalbox-$size.png"; fi
done

ico_images=(png/signalbox-{16,24,32,48,64,128,256}.png)
if [[ $ico_tool == pillow ]]; then
    python3 - "${ico_images[@]}" <<'PYTHON'
import sys
from PIL import Image

images = [Image.open(path) for path in sys.argv[1:]]
images[-1].save("signalbox.ico", sizes=[i.size for i in images], append_images=images[:-1])
PYTHON
else
    "$ico_tool" "${ico_images[@]}" signalbox.ico
fi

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

echo "Made png/signalbox-*.png, signalbox.ico and signalbox.icns in $PWD"
