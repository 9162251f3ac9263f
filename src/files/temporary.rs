//! The temporary files that saves write, and the removal of those that a killed save left.
//!
//! A save locks its file before it writes the first byte, and the system frees that lock when the process ends.

use std::{
    fs::{self, DirEntry, File},
    io,
    path::Path,
    time::Duration,
};

use tempfile::{Builder, NamedTempFile};

const PREFIX: &str = ".signalbox-";
const RANDOM_LENGTH: usize = 6;
/// Release 0.1 wrote names without this, and did not lock its files.
const SUFFIX: &str = ".tmp";
/// A file that its save may not have locked is left alone until it is this old.
const GRACE: Duration = Duration::from_secs(60);

/// Who may read a new file.
#[derive(Clone, Copy)]
pub enum Readers {
    /// Whoever may read the user's other new files.
    Usual,
    /// On Windows, this relies on the user's folder being private.
    OwnerOnly,
}

/// A locked, empty file in `folder`, which is removed when it is dropped.
pub fn create(folder: &Path, readers: Readers) -> io::Result<NamedTempFile> {
    let mut builder = Builder::new();
    builder
        .prefix(PREFIX)
        .rand_bytes(RANDOM_LENGTH)
        .suffix(SUFFIX);
    let file = match readers {
        Readers::Usual => builder.make_in(folder, |path| File::create_new(path))?,
        Readers::OwnerOnly => builder.tempfile_in(folder)?,
    };
    // Where the file system has no locks, `remove_if_abandoned` gets none either, and leaves the file.
    _ = file.as_file().try_lock();
    Ok(file)
}

/// Removes the temporary files in `folder` that no running save is using. What cannot be removed is left.
pub fn remove_abandoned(folder: &Path) {
    let Ok(entries) = fs::read_dir(folder) else {
        return;
    };
    for entry in entries.flatten() {
        _ = remove_if_abandoned(&entry);
    }
}

fn is_temporary_name(name: &str) -> bool {
    let Some(rest) = name.strip_prefix(PREFIX) else {
        return false;
    };
    let random = rest.strip_suffix(SUFFIX).unwrap_or(rest);
    random.len() == RANDOM_LENGTH && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

fn remove_if_abandoned(entry: &DirEntry) -> io::Result<()> {
    let name = entry.file_name();
    let name = name.to_string_lossy();
    if !is_temporary_name(&name) {
        return Ok(());
    }

    let about = entry.metadata()?;
    let was_locked = name.ends_with(SUFFIX) && about.len() > 0;
    let is_old = about.modified()?.elapsed().is_ok_and(|age| age > GRACE);
    if about.is_file() && (was_locked || is_old) {
        File::open(entry.path())?.try_lock_shared()?;
        fs::remove_file(entry.path())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::{io::Write, time::UNIX_EPOCH};

    use super::*;

    #[test]
    fn the_file_of_a_running_save_stays_however_long_it_takes() {
        let folder = tempfile::tempdir().unwrap();
        for readers in [Readers::Usual, Readers::OwnerOnly] {
            let mut file = create(folder.path(), readers).unwrap();
            file.write_all(b"half").unwrap();
            file.as_file().set_modified(UNIX_EPOCH).unwrap();
            remove_abandoned(folder.path());
            assert!(file.path().exists());
        }
    }
}
