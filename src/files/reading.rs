//! Reads files that the user names, each up to a limit.

use std::{
    fs::{self, File},
    io::{self, ErrorKind, Read},
    path::Path,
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

/// The file's own name, for messages.
pub fn name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into()
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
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

fn too_large(path: &Path, limit: u64) -> Problem {
    let mebibytes = limit >> 20;
    Problem::new(
        format!("{} is too large: the limit is {mebibytes} MiB.", name(path)),
        "Choose a smaller file.",
    )
}

/// Refuses a file of more than `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| unreadable(path, &error))?;
    if file.metadata().is_ok_and(|about| about.len() > limit) {
        return Err(too_large(path, limit));
    }

    // A pipe has no length to check beforehand.
    let mut bytes = Vec::new();
    file.take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(path, &error))?;
    if bytes.len() as u64 > limit {
        return Err(too_large(path, limit));
    }
    Ok(bytes)
}

pub fn read_image(path: &Path) -> Result<import::Source> {
    let bytes = read(path, import::SIZE_LIMIT)?;
    import::Source::read(&bytes).map_err(|problem| problem.about(name(path)))
}

/// The `.font` files of a folder, or of the folder that a file is in.
pub fn read_fonts(path: &Path) -> Result<Fonts> {
    let path = std::path::absolute(path).map_err(|error| unreadable(path, &error))?;
    let folder = match path.parent() {
        Some(parent) if path.is_file() => parent,
        _ => &path,
    };
    let entries = fs::read_dir(folder).map_err(|error| unreadable(folder, &error))?;
    let font_paths = entries
        .flatten()
        .map(|entry| entry.path())
        // macOS leaves a hidden twin beside each file on a shared drive.
        .filter(|path| has_extension(path, "font") && !name(path).starts_with('.'));

    let mut files = Vec::new();
    for path in font_paths.take(MOST_FONT_FILES) {
        files.push(font_file::FontFile {
            name: name(&path),
            bytes: read(&path, font_file::SIZE_LIMIT)?,
        });
    }
    font_file::from_files(files)
}
