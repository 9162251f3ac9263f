//! The local socket on Windows, which is a named pipe.

use std::{io, path::Path};

use interprocess::os::windows::{
    local_socket::ListenerOptionsExt, security_descriptor::SecurityDescriptor,
};

use interprocess::local_socket::{GenericFilePath, Listener, ListenerOptions, prelude::*};

pub fn listen(_: &Path, random: u128) -> io::Result<(Listener, String)> {
    let owner_only = SecurityDescriptor::deserialize(widestring::u16cstr!("D:P(A;;GA;;;OW)"))?;
    let address = format!(r"\\.\pipe\signalbox-{random:032x}");
    let name = address.as_str().to_fs_name::<GenericFilePath>()?;
    let listener = ListenerOptions::new()
        .name(name)
        .security_descriptor(owner_only)
        .create_sync()?;
    Ok((listener, address))
}

pub fn is_own(_: &str) -> bool {
    true
}

/// A pipe ends with its process.
pub fn remove(_: &str) {}
