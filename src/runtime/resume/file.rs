//! `playing.json`, which has a record for each project that was open lately.

use std::{
    fs,
    path::{Path, PathBuf},
};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{format_1::FirstForm, record::Record};
use crate::{
    files,
    problem::{Problem, Result},
    project::Home,
};

const VERSION: u32 = 2;
const SIZE_LIMIT: u64 = 256 << 20;
/// Beyond this many, the project that was open longest ago is forgotten.
const MOST_PROJECTS: usize = 50;

#[derive(Serialize, Deserialize)]
struct PlayingFile {
    version: u32,
    /// The latest comes first.
    projects: Vec<Record>,
}

/// Enough of any form to tell which it is.
#[derive(Deserialize)]
struct FileVersion {
    version: Option<u32>,
}

/// Where one project's playing is kept.
#[derive(Clone, Debug, PartialEq)]
pub struct Memory {
    file: PathBuf,
    project: String,
}

impl Memory {
    pub fn of(home: &Home, project: &Path) -> Self {
        let project = project.canonicalize().unwrap_or_else(|_| project.into());
        Self {
            file: home.0.join("playing.json"),
            project: project.to_string_lossy().into(),
        }
    }

    pub(super) fn project(&self) -> &str {
        &self.project
    }

    /// `None` if nothing is kept for this project.
    pub(super) fn recall(&self) -> Result<Option<Record>> {
        let records = self.read_all().map_err(|problem| {
            let copy = self.set_aside();
            Problem::new(
                format!("What was playing cannot be resumed. {}", problem.what),
                format!("Start it again.{copy}"),
            )
        })?;
        Ok(records
            .into_iter()
            .find(|record| record.project == self.project))
    }

    /// Keeps an unreadable file from being written over. Returns a sentence that says where it went.
    fn set_aside(&self) -> String {
        let copy = self.file.with_extension("unreadable.json");
        match fs::rename(&self.file, &copy) {
            Ok(()) => format!(" The file was kept as {}.", files::name(&copy)),
            Err(_) => String::new(),
        }
    }

    fn read_all(&self) -> Result<Vec<Record>> {
        if !self.file.exists() {
            return Ok(Vec::new());
        }
        let bytes = files::read(&self.file, SIZE_LIMIT)?;
        let (text, _) = files::decode_text(&bytes);
        let name = files::name(&self.file);
        let damaged =
            |error: serde_json::Error| Problem::new(format!("{name} is damaged ({error})."), "");

        let versioned: FileVersion = serde_json::from_str(&text).map_err(damaged)?;
        match versioned.version {
            None => {
                let first: FirstForm = serde_json::from_str(&text).map_err(damaged)?;
                Ok(vec![first.into_record(self.modified())])
            }
            Some(VERSION) => {
                let file: PlayingFile = serde_json::from_str(&text).map_err(damaged)?;
                Ok(file.projects)
            }
            Some(_) => Err(Problem::new(
                format!("{name} is from a later release of Signalbox."),
                "",
            )),
        }
    }

    fn modified(&self) -> Option<Timestamp> {
        let modified = self
            .file
            .metadata()
            .and_then(|about| about.modified())
            .ok()?;
        Timestamp::try_from(modified).ok()
    }
}

/// A change to one project's record.
#[derive(Debug)]
pub struct Writing {
    pub(super) memory: Memory,
    pub(super) record: Record,
}

impl Writing {
    pub fn write(&self) -> Result<()> {
        self.replace_record()
            .map_err(|problem| problem.about("What is playing will not go on after a restart"))
    }

    fn replace_record(&self) -> Result<()> {
        let Self { memory, record } = self;
        let mut projects = memory.read_all().unwrap_or_else(|_| {
            memory.set_aside();
            Vec::new()
        });
        projects.retain(|other| other.project != memory.project);
        projects.insert(0, record.clone());
        projects.truncate(MOST_PROJECTS);

        let unwritable = |error: std::io::Error| files::unwritable(&memory.file, &error);
        if let Some(folder) = memory.file.parent() {
            fs::create_dir_all(folder).map_err(unwritable)?;
        }
        let bytes = serde_json::to_vec(&PlayingFile {
            version: VERSION,
            projects,
        });
        files::write(
            &memory.file,
            &bytes.map_err(|error| unwritable(error.into()))?,
        )
    }
}
