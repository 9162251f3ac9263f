//! Reading with a limit and writing atomically, with errors for people.

mod encoding;

pub use encoding::{decode_any_text, decode_text};

use std::{
    fs::{self, File},
    io::{self, ErrorKind, Read, Write},
    path::Path,
    time::Duration,
};

use crate::{
    content::{
        fonts::{font::Fonts, font_file},
        import,
    },
    problem::{Problem, Result},
};

/// A folder with more `.font` files than this is not a firmware's.
const MOST_FONT_FILES: usize = 64;
/// The waits between tries to replace a locked file, in milliseconds.
const LOCK_WAITS: [u64; 7] = [10, 20, 40, 80, 160, 320, 640];

/// The file's own name, for messages.
pub fn name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into()
}

fn unreadable(path: &Path, error: &io::Error) -> Problem {
    let path = path.display();
    match error.kind() {
        ErrorKind::NotFound => Problem::new(
            format!("There is no file {path}."),
            "Check its name and folder.",
        ),
        ErrorKind::IsADirectory => {
            Problem::new(format!("{path} is a folder."), "Choose a file in it.")
        }
        _ => Problem::new(
            format!("{path} cannot be read ({error})."),
            "Check that you may read it.",
        ),
    }
}

fn is_in_use(error: &io::Error) -> bool {
    const WINDOWS_SHARING_AND_LOCK_VIOLATIONS: [Option<i32>; 2] = [Some(32), Some(33)];
    error.kind() == ErrorKind::ResourceBusy
        || (cfg!(windows) && WINDOWS_SHARING_AND_LOCK_VIOLATIONS.contains(&error.raw_os_error()))
}

pub fn unwritable(path: &Path, error: &io::Error) -> Problem {
    let (why, advice) = match error.kind() {
        _ if is_in_use(error) => (
            "another program is using it".into(),
            "Close that program, or save somewhere else.",
        ),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => (
            "the disk is full".into(),
            "Free some space, or save somewhere else.",
        ),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => (
            "it or its folder is read-only".into(),
            "Save somewhere else.",
        ),
        ErrorKind::NotFound => ("its folder does not exist".into(), "Choose another folder."),
        _ => (error.to_string(), "Save somewhere else."),
    };
    Problem::new(format!("{} was not saved: {why}.", path.display()), advice)
}

pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let too_large = || {
        Problem::new(
            format!(
                "{} is too large: the limit is {} MiB.",
                name(path),
                limit >> 20
            ),
            "Choose a smaller file.",
        )
    };
    let file = File::open(path).map_err(|error| unreadable(path, &error))?;
    if file.metadata().is_ok_and(|about| about.len() > limit) {
        return Err(too_large());
    }
    // A pipe has no length to check beforehand.
    let mut bytes = Vec::new();
    file.take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(path, &error))?;
    if bytes.len() as u64 > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Leaves either the old file or the whole new one, whenever the program is killed.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|error| unwritable(path, &error))
}

/// For a secret. A temporary file is its owner's alone from the start. On Windows, so is the user's folder.
pub fn write_private(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let folder = path.parent().ok_or(ErrorKind::NotFound)?;
        fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new()
            .prefix(".signalbox-")
            .tempfile_in(folder)?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|error| unwritable(path, &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A symbolic link stays one.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let old = fs::metadata(&path).ok();
    match &old {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        Some(old) if old.permissions().readonly() => return Err(ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    let folder = path.parent().ok_or(ErrorKind::NotFound)?;
    let mut new = tempfile::Builder::new()
        .prefix(".signalbox-")
        .make_in(folder, |path| File::create_new(path))?;
    new.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        // Some file systems have no permissions.
        _ = new.as_file().set_permissions(old.permissions());
    }
    new.as_file().sync_all()?;
    let mut new = Some(new);
    let rename = || match new.take().map(|file| file.persist(&path)) {
        Some(Err(failure)) => {
            new = Some(failure.file);
            Err(failure.error)
        }
        _ => Ok(()),
    };
    outlast_lock(rename, cfg!(windows), std::thread::sleep)
}

/// A virus scanner or a search index holds a file for a moment after each change. Windows then denies access to
/// replace it, which `denied_means_locked` says.
fn outlast_lock(
    mut attempt: impl FnMut() -> io::Result<()>,
    denied_means_locked: bool,
    mut sleep: impl FnMut(Duration),
) -> io::Result<()> {
    let mut waits = LOCK_WAITS.into_iter().map(Duration::from_millis);
    loop {
        match attempt() {
            Err(error)
                if is_in_use(&error)
                    || (denied_means_locked && error.kind() == ErrorKind::PermissionDenied) =>
            {
                sleep(waits.next().ok_or(ErrorKind::ResourceBusy)?);
            }
            outcome => return outcome,
        }
    }
}

pub fn read_image(path: &Path) -> Result<import::Source> {
    import::Source::read(&read(path, import::SIZE_LIMIT)?)
        .map_err(|problem| problem.about(name(path)))
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The `.font` files of a folder, or of the folder that a file is in.
pub fn read_fonts(path: &Path) -> Result<Fonts> {
    let path = std::path::absolute(path).map_err(|error| unreadable(path, &error))?;
    let folder = path.parent().filter(|_| path.is_file()).unwrap_or(&path);
    let paths = fs::read_dir(folder)
        .map_err(|error| unreadable(folder, &error))?
        .flatten()
        .map(|entry| entry.path());
    // macOS leaves a hidden twin beside each file on a shared drive.
    let paths = paths.filter(|path| has_extension(path, "font") && !name(path).starts_with('.'));
    let files = paths
        .take(MOST_FONT_FILES)
        .map(|path| Ok((name(&path), read(&path, font_file::SIZE_LIMIT)?)));
    font_file::from_files(files.collect::<Result<_>>()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What comes of a save that is denied `denials` times, and how long it waited.
    fn save(denials: usize, denied_means_locked: bool) -> (Result<()>, Duration) {
        let (mut errors, mut waited) = (
            std::iter::repeat_n(ErrorKind::PermissionDenied, denials),
            Duration::ZERO,
        );
        let attempt = || errors.next().map_or(Ok(()), |kind| Err(kind.into()));
        let outcome = outlast_lock(attempt, denied_means_locked, |wait| waited += wait);
        (
            outcome.map_err(|error| unwritable(Path::new("a"), &error)),
            waited,
        )
    }

    #[test]
    fn a_brief_lock_is_waited_out_and_a_lasting_one_is_not_called_read_only() {
        assert_eq!(save(3, true), (Ok(()), Duration::from_millis(70)));
        let (outcome, waited) = save(usize::MAX, true);
        assert!(
            outcome.unwrap_err().what.contains("another program")
                && waited < Duration::from_secs(2)
        );
        let (outcome, waited) = save(1, false);
        assert!(outcome.unwrap_err().what.contains("read-only") && waited.is_zero());
    }
}
