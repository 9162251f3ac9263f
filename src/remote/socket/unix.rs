//! The local socket on Linux and macOS.

use std::{
    fs, io,
    os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt},
    path::Path,
};

use interprocess::local_socket::{GenericFilePath, Listener, ListenerOptions, prelude::*};

/// The longest address of a socket on macOS. Linux allows a little more.
const LONGEST_PATH: usize = 103;

/// Returns the listener and its address.
///
/// Its folder is made private, since some systems ignore a socket's own permissions.
pub fn listen(folder: &Path, random: u128) -> io::Result<(Listener, String)> {
    fs::set_permissions(folder, fs::Permissions::from_mode(0o700))?;
    let usual = std::path::absolute(folder.join("socket"))?;
    let address = match usual.to_str() {
        Some(path) if path.len() <= LONGEST_PATH => path.to_owned(),
        _ => {
            let short_folder = format!("/tmp/signalbox-{random:032x}");
            fs::DirBuilder::new().mode(0o700).create(&short_folder)?;
            format!("{short_folder}/socket")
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

/// Whether this user owns the socket. Another user may have taken the name of a socket that was left in /tmp.
pub fn is_own(address: &str) -> bool {
    fs::symlink_metadata(address)
        .is_ok_and(|socket| socket.uid() == nix::unistd::geteuid().as_raw())
}

/// Removes the socket, and its folder if that is then empty.
pub fn remove(address: &str) {
    if !is_own(address) || fs::remove_file(address).is_err() {
        return;
    }
    if let Some(folder) = address.strip_suffix("/socket") {
        _ = fs::remove_dir(folder);
    }
}
