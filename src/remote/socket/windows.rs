//! The local socket on Windows, which is a named pipe.

use std::{io, path::Path};

use interprocess::{
    local_socket::{GenericFilePath, Listener, ListenerOptions, prelude::*},
    os::windows::{local_socket::ListenerOptionsExt, security_descriptor::SecurityDescriptor},
};

/// Returns the listener and its address.
pub fn listen(_folder: &Path, random: u128) -> io::Result<(Listener, String)> {
    // A protected access list whose one entry gives the owner all rights.
    let owner_only = SecurityDescriptor::deserialize(widestring::u16cstr!("D:P(A;;GA;;;OW)"))?;
    let address = format!(r"\\.\pipe\signalbox-{random:032x}");
    let name = address.as_str().to_fs_name::<GenericFilePath>()?;
    let listener = ListenerOptions::new()
        .name(name)
        .security_descriptor(owner_only)
        .create_sync()?;
    Ok((listener, address))
}

/// A pipe's owner is not checked. Its name is random, and is kept in the user's own folder.
pub fn is_own(_address: &str) -> bool {
    true
}

/// A pipe ends with its process.
pub fn remove(_address: &str) {}
