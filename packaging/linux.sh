#!/usr/bin/env bash
# Makes the .deb and the tarball. Given a folder, it packs the two programs there and builds nothing.
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"
umask 022

[ $# -gt 0 ] || cargo build --release --locked
programs=${1:-target/release}
root=dist/linux
fresh_folder $root
install -D -t $root/bin "$programs"/{signalbox,signalctl}
strip --remove-section=.comment $root/bin/*
install -D -m644 -t $root/share/applications packaging/linux/signalbox.desktop
install -D -m644 -t $root/share/mime/packages packaging/linux/signalbox.xml
install -D -m644 -t $root/lib/udev/rules.d packaging/linux/70-signalbox.rules
install -D -m644 -t $root/lib/systemd/user packaging/linux/signalbox@.service
install -D -m644 -t $root/share/icons/hicolor/scalable/apps icons/signalbox.svg
for size in 16 32 48 64 128 256 512; do
    install -D -m644 icons/png/signalbox-$size.png $root/share/icons/hicolor/${size}x$size/apps/signalbox.png
done
mkdir -p $root/share/{man/man1,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
gzip -9n <packaging/linux/signalbox.1 >$root/share/man/man1/signalbox.1.gz
$root/bin/signalctl manual | gzip -9n >$root/share/man/man1/signalctl.1.gz
$root/bin/signalctl completions bash >$root/share/bash-completion/completions/signalctl
$root/bin/signalctl completions zsh >$root/share/zsh/vendor-completions/_signalctl
$root/bin/signalctl completions fish >$root/share/fish/vendor_completions.d/signalctl.fish
add_papers $root/share/doc/signalbox
chmod -R u=rwX,go=rX $root

name=signalbox-$version-linux-$(uname -m)
tar -C dist --owner=0 --group=0 --transform "s/^linux/$name/" -czf "dist/$name.tar.gz" linux
echo "dist/$name.tar.gz"

deb=dist/debian/signalbox
fresh_folder dist/debian
mkdir -p $deb/DEBIAN
cp -a $root $deb/usr
papers=$deb/usr/share/doc/signalbox
mv $papers/LICENSE.txt $papers/copyright
printf '\nThe libraries, fonts and icons that are built in have their own licences: see THIRD-PARTY-NOTICES.txt.\n' \
    >>$papers/copyright
maintainer=$(from_manifest maintainer)
sed "s/@MAINTAINER@/$maintainer/" packaging/linux/control >dist/debian/control
printf 'signalbox (%s) unstable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' \
    "$version" "$version" "$maintainer" "$(date -R)" >dist/debian/changelog
gzip -9n <dist/debian/changelog >$papers/changelog.gz
(cd $deb && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
# Debian's tools read ./debian.
cd dist
dpkg-shlibdeps debian/signalbox/usr/bin/*
dpkg-gencontrol -Pdebian/signalbox
# Ubuntu would choose zstd, which older systems cannot read.
dpkg-deb --root-owner-group -Zxz --build debian/signalbox .
