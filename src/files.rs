//! Reading with a limit and writing atomically, with errors for people.

use std::{
    fs::{self, File},
    io::{self, ErrorKind, Read, Write},
    path::Path,
};

use crate::{
    content::{font::Fonts, font_file, import},
    problem::{Problem, Result},
};

/// A folder with more `.font` files than this is not a firmware's.
const MOST_FONT_FILES: usize = 64;

/// The file's own name, for messages.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}

fn unreadable(path: &Path, error: &io::Error) -> Problem {
    let path = path.display();
    match error.kind() {
        ErrorKind::NotFound => Problem::new(format!("There is no file {path}."), "Check its name and folder."),
        ErrorKind::IsADirectory => Problem::new(format!("{path} is a folder."), "Choose a file in it."),
        _ => Problem::new(format!("{path} cannot be read ({error})."), "Check that you may read it."),
    }
}

pub fn unwritable(path: &Path, error: &io::Error) -> Problem {
    let (why, advice) = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            ("the disk is full".into(), "Free some space, or save somewhere else.")
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            ("it or its folder is read-only".into(), "Save somewhere else.")
        }
        ErrorKind::NotFound => ("its folder does not exist".into(), "Choose another folder."),
        _ => (error.to_string(), "Save somewhere else."),
    };
    Problem::new(format!("{} was not saved: {why}.", path.display()), advice)
}

pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let too_large = || {
        Problem::new(
            format!("{} is too large: the limit is {} MiB.", name(path), limit >> 20),
            "Choose a smaller file.",
        )
    };
    let file = File::open(path).map_err(|error| unreadable(path, &error))?;
    if file.metadata().is_ok_and(|about| about.len() > limit) {
        return Err(too_large());
    }
    // A pipe has no length to check beforehand.
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Leaves either the old file or the whole new one, whenever the program is killed.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|error| unwritable(path, &error))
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
    let mut new = tempfile::Builder::new().prefix(".signalbox-").make_in(folder, |path| File::create_new(path))?;
    new.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        // Some file systems have no permissions.
        _ = new.as_file().set_permissions(old.permissions());
    }
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}

pub fn read_image(path: &Path) -> Result<import::Source> {
    import::Source::read(&read(path, import::SIZE_LIMIT)?).map_err(|problem| problem.about(name(path)))
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The `.font` files of a folder, or of the folder that a file is in.
pub fn read_fonts(path: &Path) -> Result<Fonts> {
    let path = std::path::absolute(path).map_err(|error| unreadable(path, &error))?;
    let folder = path.parent().filter(|_| path.is_file()).unwrap_or(&path);
    let paths = fs::read_dir(folder).map_err(|error| unreadable(folder, &error))?.flatten().map(|entry| entry.path());
    // macOS leaves a hidden twin beside each file on a shared drive.
    let paths = paths.filter(|path| has_extension(path, "font") && !name(path).starts_with('.'));
    let files = paths.take(MOST_FONT_FILES).map(|path| Ok((name(&path), read(&path, font_file::SIZE_LIMIT)?)));
    font_file::from_files(files.collect::<Result<_>>()?)
}
