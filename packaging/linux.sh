#!/usr/bin/env bash
# Makes the .deb and the tarball.
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"
command -v cargo-deb >/dev/null || cargo install --locked cargo-deb

cargo build --release --locked
root=dist/linux
fresh_folder $root
install -D -s -t $root/bin target/release/signalbox target/release/signalctl
install -D -m644 -t $root/share/applications packaging/linux/signalbox.desktop
install -D -m644 -t $root/share/mime/packages packaging/linux/signalbox.xml
install -D -m644 -t $root/lib/udev/rules.d packaging/linux/70-signalbox.rules
install -D -m644 -t $root/share/icons/hicolor/scalable/apps icons/signalbox.svg
for size in 16 32 48 64 128 256 512; do
    install -D -m644 icons/png/signalbox-$size.png $root/share/icons/hicolor/${size}x$size/apps/signalbox.png
done
mkdir -p $root/share/{man/man1,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
$root/bin/signalctl manual | gzip -9n >$root/share/man/man1/signalctl.1.gz
$root/bin/signalctl completions bash >$root/share/bash-completion/completions/signalctl
$root/bin/signalctl completions zsh >$root/share/zsh/vendor-completions/_signalctl
$root/bin/signalctl completions fish >$root/share/fish/vendor_completions.d/signalctl.fish
add_papers $root/share/doc/signalbox

cargo deb --no-build --output dist/
name=signalbox-$version-linux-$(uname -m)
tar -C dist --owner=0 --group=0 --transform "s/^linux/$name/" -czf "dist/$name.tar.gz" linux
echo "dist/$name.tar.gz"
