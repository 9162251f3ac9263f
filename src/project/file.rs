//! The project as a JSON file. docs/project-format.md describes it.

use std::{
    hash::{DefaultHasher, Hasher},
    path::Path,
};

use serde::Deserialize;

use super::Project;
use crate::{
    files::{self, decode_text},
    problem::{Problem, Result},
};

/// Raise it with any change that an earlier release could not read, and keep a fixture of each.
pub const FORMAT: u32 = 3;
pub const EXTENSION: &str = "signalbox";
/// About 300,000 frames.
const SIZE_LIMIT: u64 = 256 << 20;

fn damaged(why: impl std::fmt::Display) -> Problem {
    let why: String = why.to_string().chars().take(400).collect();
    Problem::new(
        format!("The project is damaged: {why}."),
        "The file was left as it is. Correct it, or open a backup.",
    )
}

fn not_a_project() -> Problem {
    Problem::new(
        "This is not a Signalbox project.",
        format!("Choose a .{EXTENSION} file."),
    )
}

/// Reads only the number, since the rest of a newer project may not parse.
fn check_format(text: &str) -> Result<()> {
    #[derive(Deserialize)]
    struct Heading {
        signalbox: Option<u64>,
    }

    let heading: Heading = serde_json::from_str(text).map_err(damaged)?;
    match heading.signalbox {
        None | Some(0) => Err(not_a_project()),
        Some(format) if format > FORMAT.into() => Err(Problem::new(
            format!(
                "A newer Signalbox made this project (format {format}; this one reads up to {FORMAT})."
            ),
            "The file was left as it is. Update Signalbox to open it.",
        )),
        Some(_) => Ok(()),
    }
}

pub fn parse(bytes: &[u8]) -> Result<Project> {
    let (text, is_undecodable) = decode_text(bytes);
    if !text.trim_start().starts_with('{') {
        return Err(not_a_project());
    }
    if is_undecodable {
        let good_part = text
            .split(char::REPLACEMENT_CHARACTER)
            .next()
            .unwrap_or_default();
        let line = good_part.split('\n').count();
        return Err(Problem::new(
            format!("Line {line} is not UTF-8 or UTF-16 text."),
            "Save the file as UTF-8.",
        ));
    }
    check_format(&text)?;

    let mut project: Project = serde_json::from_str(&text).map_err(damaged)?;
    if project.format < 3 {
        project.keep_thin_lower_case();
    }
    project.format = FORMAT;
    let mut project = project.checked().map_err(damaged)?;
    project.move_graph_to_library();
    Ok(project)
}

pub fn to_bytes(project: &Project) -> Result<Vec<u8>> {
    let unsaveable = |why: String| {
        Problem::new(
            format!("The project cannot be saved: {why}."),
            "Undo the last change.",
        )
    };
    // What could not be opened again must not replace what can.
    project.clone().checked().map_err(unsaveable)?;
    let mut bytes =
        serde_json::to_vec_pretty(project).map_err(|error| unsaveable(error.to_string()))?;
    bytes.push(b'\n');
    if bytes.len() as u64 > SIZE_LIMIT {
        return Err(unsaveable(format!(
            "it is larger than {} MiB",
            SIZE_LIMIT >> 20
        )));
    }
    Ok(bytes)
}

/// Tells whether a file still has the bytes that it had.
///
/// Another release may work it out differently. That can only make an unchanged file look changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint(pub u64);

impl Fingerprint {
    fn of(bytes: &[u8]) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(bytes);
        Self(hasher.finish())
    }
}

/// A project as it was found on disk.
#[derive(Debug)]
pub struct ProjectOnDisk {
    pub project: Project,
    pub fingerprint: Fingerprint,
}

/// Also clears away what a killed save of it left, since the project may never be saved again.
pub fn read(path: &Path) -> Result<ProjectOnDisk> {
    if let Ok(resolved) = path.canonicalize()
        && let Some(folder) = resolved.parent()
    {
        files::remove_abandoned(folder);
    }
    let bytes = files::read(path, SIZE_LIMIT)?;
    Ok(ProjectOnDisk {
        project: parse(&bytes).map_err(|problem| problem.about(files::name(path)))?,
        fingerprint: Fingerprint::of(&bytes),
    })
}

pub fn open(path: &Path) -> Result<Project> {
    Ok(read(path)?.project)
}

/// The project that saving to `path` would replace. A file that this release cannot open is never replaced: it may be
/// newer, or worth mending.
fn replaced_at(path: &Path) -> Result<Option<ProjectOnDisk>> {
    let exists = path
        .metadata()
        .is_ok_and(|old| old.is_file() && old.len() > 0);
    if !exists {
        return Ok(None);
    }
    match read(path) {
        Ok(old) => Ok(Some(old)),
        Err(problem) => Err(Problem::new(
            format!("{} It was not overwritten.", problem.what),
            "Save under another name.",
        )),
    }
}

/// Saves unless `must_stay` says so of the project at `path`. Returns the new file's fingerprint if it saved.
pub fn save_unless(
    project: &Project,
    path: &Path,
    must_stay: impl Fn(&ProjectOnDisk) -> bool,
) -> Result<Option<Fingerprint>> {
    if replaced_at(path)?.is_some_and(|old| must_stay(&old)) {
        return Ok(None);
    }
    let bytes = to_bytes(project)?;
    files::write(path, &bytes)?;
    Ok(Some(Fingerprint::of(&bytes)))
}

pub fn save(project: &Project, path: &Path) -> Result<()> {
    save_unless(project, path, |_| false).map(drop)
}
