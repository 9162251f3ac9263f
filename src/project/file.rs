//! The project as a JSON file. docs/project-format.md describes it.

use std::path::Path;

use serde::Deserialize;

use super::Project;
use crate::{
    files::{self, decode_text},
    problem::{Problem, Result},
};

/// Raise it with any change that an earlier release could not read, and keep a fixture of each.
pub const FORMAT: u32 = 2;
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

pub fn parse(bytes: &[u8]) -> Result<Project> {
    #[derive(Deserialize)]
    struct Heading {
        signalbox: Option<u64>,
    }

    let foreign = || {
        Problem::new(
            "This is not a Signalbox project.",
            format!("Choose a .{EXTENSION} file."),
        )
    };
    let (text, undecodable) = decode_text(bytes);
    if !text.trim_start().starts_with('{') {
        return Err(foreign());
    }
    if undecodable {
        let line = text
            .split('\u{FFFD}')
            .next()
            .unwrap_or_default()
            .split('\n')
            .count();
        return Err(Problem::new(
            format!("Line {line} is not UTF-8 or UTF-16 text."),
            "Save the file as UTF-8.",
        ));
    }
    match serde_json::from_str::<Heading>(&text)
        .map_err(damaged)?
        .signalbox
    {
        None | Some(0) => Err(foreign()),
        Some(format) if format > FORMAT.into() => Err(Problem::new(
            format!(
                "A newer Signalbox made this project (format {format}; this one reads up to {FORMAT})."
            ),
            "The file was left as it is. Update Signalbox to open it.",
        )),
        // Format 2 only adds to format 1.
        Some(_) => Project {
            format: FORMAT,
            ..serde_json::from_str(&text).map_err(damaged)?
        }
        .checked()
        .map_err(damaged),
    }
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
    match bytes.len() as u64 {
        0..=SIZE_LIMIT => Ok(bytes),
        _ => Err(unsaveable(format!(
            "it is larger than {} MiB",
            SIZE_LIMIT >> 20
        ))),
    }
}

/// Also clears away what a killed save of it left, since the project may never be saved again.
pub fn open(path: &Path) -> Result<Project> {
    if let Ok(resolved) = path.canonicalize()
        && let Some(folder) = resolved.parent()
    {
        files::remove_abandoned(folder);
    }

    parse(&files::read(path, SIZE_LIMIT)?).map_err(|problem| problem.about(files::name(path)))
}

/// The project that saving to `path` would replace. A file that this release cannot open is never replaced: it may be
/// newer, or worth mending.
fn replaced_at(path: &Path) -> Result<Option<Project>> {
    let refusal = |problem: Problem| {
        Problem::new(
            format!("{} It was not overwritten.", problem.what),
            "Save under another name.",
        )
    };
    let exists = path
        .metadata()
        .is_ok_and(|old| old.is_file() && old.len() > 0);
    exists.then(|| open(path).map_err(refusal)).transpose()
}

/// Saves unless `keeps` says that the project at `path` must stay. Returns whether it saved.
pub fn save_unless(
    project: &Project,
    path: &Path,
    keeps: impl Fn(&Project) -> bool,
) -> Result<bool> {
    if replaced_at(path)?.is_some_and(|old| keeps(&old)) {
        return Ok(false);
    }
    files::write(path, &to_bytes(project)?).map(|()| true)
}

pub fn save(project: &Project, path: &Path) -> Result<()> {
    save_unless(project, path, |_| false).map(drop)
}
