//! The local socket on Linux and macOS.

use std::{
    fs, io,
    os::unix::fs::{MetadataExt, PermissionsExt},
    path::Path,
};

use interprocess::local_socket::{GenericFilePath, Listener, ListenerOptions, prelude::*};

/// What a socket's address holds on macOS, which is the least.
const LONGEST_PATH: usize = 103;

/// The folder keeps other users out, since some systems ignore a socket's own permissions.
pub fn listen(folder: &Path, random: u128) -> io::Result<(Listener, String)> {
    let private = || fs::Permissions::from_mode(0o700);
    fs::set_permissions(folder, private())?;
    let usual = std::path::absolute(folder.join("socket"))?;
    let address = match usual.to_str().filter(|path| path.len() <= LONGEST_PATH) {
        Some(path) => path.to_owned(),
        None => {
            let short = format!("/tmp/signalbox-{random:032x}");
            std::os::unix::fs::DirBuilderExt::mode(&mut fs::DirBuilder::new(), 0o700)
                .create(&short)?;
            short + "/socket"
        }
    };
    _ = fs::remove_file(&address);
    let listener = ListenerOptions::new()
        .name(address.as_str().to_fs_name::<GenericFilePath>()?)
        .reclaim_name(false)
        .create_sync()?;
    fs::set_permissions(&address, fs::Permissions::from_mode(0o600))?;
    Ok((listener, address))
}

/// Another user may have taken the name of a socket that was left in /tmp.
pub fn is_own(address: &str) -> bool {
    fs::symlink_metadata(address)
        .is_ok_and(|socket| socket.uid() == nix::unistd::geteuid().as_raw())
}

pub fn remove(address: &str) {
    if is_own(address) && fs::remove_file(address).is_ok() {
        _ = address.strip_suffix("/socket").map(fs::remove_dir);
    }
}
