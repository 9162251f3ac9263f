#!/usr/bin/env bash
# Makes Signalbox.app and the .dmg for Apple silicon and Intel. On any other system it only lays the bundle
# out, around that system's own programs, so that the layout can be checked.
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"

fresh_folder dist/macos
app=dist/macos/Signalbox.app
mkdir -p $app/Contents/{MacOS,Resources}
sed "s/@VERSION@/$version/" packaging/macos/Info.plist >$app/Contents/Info.plist
cp icons/signalbox.icns $app/Contents/Resources
add_papers $app/Contents/Resources

if [ "$(uname -s)" != Darwin ]; then
    cargo build --release --locked
    cp target/release/{signalbox,signalctl} $app/Contents/MacOS
    echo "$app is a layout only. The real bundle and the .dmg are made on macOS."
    exit
fi

export MACOSX_DEPLOYMENT_TARGET=11.0
for target in aarch64-apple-darwin x86_64-apple-darwin; do
    rustup target add $target
    cargo build --release --locked --target $target
done
for program in signalbox signalctl; do
    lipo -create -output $app/Contents/MacOS/$program target/{aarch64,x86_64}-apple-darwin/release/$program
done
# Apple silicon runs nothing unsigned. Without an identity, the signature is ad hoc.
codesign --force --deep --sign "${SIGNING_IDENTITY:--}" $app
ln -s /Applications dist/macos/Applications
hdiutil create -ov -volname Signalbox -srcfolder dist/macos -format UDZO "dist/signalbox-$version-macos.dmg"
