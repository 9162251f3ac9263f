//! Replaces a file in one step, so that a kill or a full disk never leaves half of it.

use std::{
    fs::{self, Permissions},
    io::{self, ErrorKind, Write},
    path::Path,
    time::Duration,
};

use super::temporary::{self, Readers};
use crate::problem::{Problem, Result};

/// The waits between tries to replace a locked file.
const LOCK_WAITS_MS: [u64; 7] = [10, 20, 40, 80, 160, 320, 640];

fn is_in_use(error: &io::Error) -> bool {
    const WINDOWS_SHARING_AND_LOCK_VIOLATIONS: [Option<i32>; 2] = [Some(32), Some(33)];
    error.kind() == ErrorKind::ResourceBusy
        || (cfg!(windows) && WINDOWS_SHARING_AND_LOCK_VIOLATIONS.contains(&error.raw_os_error()))
}

/// Explains why `path` could not be written.
pub fn unwritable(path: &Path, error: &io::Error) -> Problem {
    let not_saved = |why: &str, advice: &str| {
        Problem::new(format!("{} was not saved: {why}.", path.display()), advice)
    };
    if is_in_use(error) {
        return not_saved(
            "another program is using it",
            "Close that program, or save somewhere else.",
        );
    }
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => not_saved(
            "the disk is full",
            "Free some space, or save somewhere else.",
        ),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            not_saved("it or its folder is read-only", "Save somewhere else.")
        }
        ErrorKind::NotFound => not_saved("its folder does not exist", "Choose another folder."),
        _ => not_saved(&error.to_string(), "Save somewhere else."),
    }
}

/// Leaves either the old file or the whole new one, whenever the program is killed.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        // A symbolic link stays one.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        replace(&path, bytes, Readers::Usual, permissions_to_keep(&path)?)
    };
    write().map_err(|error| unwritable(path, &error))
}

/// Like [`write()`], for a secret. Only its owner can ever read the file, and its folder is made if need be.
pub fn write_private(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        fs::create_dir_all(path.parent().ok_or(ErrorKind::NotFound)?)?;
        replace(path, bytes, Readers::OwnerOnly, None)
    };
    write().map_err(|error| unwritable(path, &error))
}

/// The permissions of the file at `path`, if there is one. Fails if it must not be replaced.
fn permissions_to_keep(path: &Path) -> io::Result<Option<Permissions>> {
    let Ok(old) = fs::metadata(path) else {
        return Ok(None);
    };
    if !old.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    if old.permissions().readonly() {
        return Err(ErrorKind::PermissionDenied.into());
    }
    Ok(Some(old.permissions()))
}

#[expect(
    clippy::disallowed_methods,
    reason = "Another program holds the file, in real time."
)]
fn replace(
    path: &Path,
    bytes: &[u8],
    readers: Readers,
    permissions: Option<Permissions>,
) -> io::Result<()> {
    let folder = path.parent().ok_or(ErrorKind::NotFound)?;
    temporary::remove_abandoned(folder);

    let mut file = temporary::create(folder, readers)?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(permissions) = permissions {
        // Some file systems have no permissions.
        _ = file.as_file().set_permissions(permissions);
    }
    file.as_file().sync_all()?;

    let mut unrenamed = Some(file);
    let rename = || {
        if let Some(file) = unrenamed.take()
            && let Err(failure) = file.persist(path)
        {
            unrenamed = Some(failure.file);
            return Err(failure.error);
        }
        Ok(())
    };
    retry_while_locked(rename, cfg!(windows), std::thread::sleep)
}

/// A virus scanner or a search index holds a file for a moment after each change. Windows then denies access to
/// replace it, which `denied_means_locked` says.
fn retry_while_locked(
    mut attempt: impl FnMut() -> io::Result<()>,
    denied_means_locked: bool,
    mut sleep: impl FnMut(Duration),
) -> io::Result<()> {
    let is_locked = |error: &io::Error| {
        is_in_use(error) || (denied_means_locked && error.kind() == ErrorKind::PermissionDenied)
    };
    let mut waits = LOCK_WAITS_MS.into_iter().map(Duration::from_millis);
    loop {
        match attempt() {
            Err(error) if is_locked(&error) => sleep(waits.next().ok_or(ErrorKind::ResourceBusy)?),
            outcome => return outcome,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What comes of a save that is denied `denials` times, and how long it waited.
    fn save(denials: usize, denied_means_locked: bool) -> (Result<()>, Duration) {
        let mut errors = std::iter::repeat_n(ErrorKind::PermissionDenied, denials);
        let mut waited = Duration::ZERO;
        let attempt = || errors.next().map_or(Ok(()), |kind| Err(kind.into()));
        let outcome = retry_while_locked(attempt, denied_means_locked, |wait| waited += wait);
        let outcome = outcome.map_err(|error| unwritable(Path::new("a"), &error));
        (outcome, waited)
    }

    #[test]
    fn a_brief_lock_is_waited_out_and_a_lasting_one_is_not_called_read_only() {
        assert_eq!(save(3, true), (Ok(()), Duration::from_millis(70)));

        let (outcome, waited) = save(usize::MAX, true);
        assert!(outcome.unwrap_err().what.contains("another program"));
        assert!(waited < Duration::from_secs(2));

        let (outcome, waited) = save(1, false);
        assert!(outcome.unwrap_err().what.contains("read-only"));
        assert!(waited.is_zero());
    }
}
