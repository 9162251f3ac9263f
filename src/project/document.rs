//! The project being edited: its file, and its history for undo.

use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{Project, file, recovery::Work};
use crate::{files, problem::Result};

/// Snapshots share whatever an edit did not touch.
const MOST_UNDOS: usize = 500;

#[derive(Debug)]
struct Snapshot {
    project: Arc<Project>,
    /// The edit that lies between this and the next.
    label: &'static str,
}

#[derive(Debug)]
pub struct Document {
    project: Arc<Project>,
    path: Option<PathBuf>,
    saved: Option<Arc<Project>>,
    undos: VecDeque<Snapshot>,
    redos: Vec<Snapshot>,
    /// Edits with this key join the last undo step.
    gesture: Option<(&'static str, u64)>,
}

impl Document {
    pub fn new(project: Project) -> Self {
        let project = Arc::new(project);
        Self {
            saved: Some(project.clone()),
            ..Self::recovered(Work {
                project,
                origin: None,
            })
        }
    }

    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            path: Some(absolute(path)),
            ..Self::new(file::open(path)?)
        })
    }

    pub fn recovered(Work { project, origin }: Work) -> Self {
        Self {
            project,
            path: origin,
            saved: None,
            undos: VecDeque::new(),
            redos: Vec::new(),
            gesture: None,
        }
    }

    pub fn project(&self) -> &Arc<Project> {
        &self.project
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn name(&self) -> String {
        self.path().map_or("Untitled".into(), |path| {
            files::name(&path.with_extension(""))
        })
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved
            .as_ref()
            .is_none_or(|saved| !Arc::ptr_eq(saved, &self.project))
    }

    pub fn unsaved_work(&self) -> Option<Work> {
        self.is_unsaved().then(|| Work {
            project: self.project.clone(),
            origin: self.path.clone(),
        })
    }

    /// On failure nothing changes, here or on disk.
    pub fn save_as(&mut self, path: &Path) -> Result<()> {
        file::save(&self.project, path).map(|()| self.mark_saved(path))
    }

    /// Like [`Self::save_as`], but returns `false` instead of replacing what someone else has saved there since.
    pub fn save_over(&mut self, path: &Path) -> Result<bool> {
        let is_theirs = |found: &Project| self.saved.as_deref().is_some_and(|ours| found != ours);
        let saved = file::save_unless(&self.project, path, is_theirs)?;
        if saved {
            self.mark_saved(path);
        }
        Ok(saved)
    }

    fn mark_saved(&mut self, path: &Path) {
        (self.path, self.saved, self.gesture) =
            (Some(absolute(path)), Some(self.project.clone()), None);
    }

    /// One undo step, unless nothing changes. Edits in a row with the same label and `gesture` are one step.
    pub fn edit<T>(
        &mut self,
        label: &'static str,
        gesture: Option<u64>,
        change: impl FnOnce(&mut Project) -> T,
    ) -> T {
        let mut changed = Project::clone(&self.project);
        let outcome = change(&mut changed);
        changed.follow_renamed_values(&self.project);
        if changed != *self.project {
            let before = std::mem::replace(&mut self.project, Arc::new(changed));
            let gesture = gesture.map(|key| (label, key));
            if gesture.is_none() || gesture != self.gesture {
                self.undos.push_back(Snapshot {
                    project: before,
                    label,
                });
            }
            if self.undos.len() > MOST_UNDOS {
                self.undos.pop_front();
            }
            self.gesture = gesture;
            self.redos.clear();
        }
        outcome
    }

    /// The next edit starts an undo step of its own.
    pub fn end_gesture(&mut self) {
        self.gesture = None;
    }

    /// Records a fact about the hardware, which undo must not take back.
    pub fn correct(&mut self, change: impl Fn(&mut Project)) {
        let history = self
            .undos
            .iter_mut()
            .chain(&mut self.redos)
            .map(|snapshot| &mut snapshot.project);
        for project in history.chain([&mut self.project]) {
            let mut changed = Project::clone(project);
            change(&mut changed);
            if changed != **project {
                *project = Arc::new(changed);
            }
        }
    }

    pub fn undo_label(&self) -> Option<&'static str> {
        self.undos.back().map(|snapshot| snapshot.label)
    }

    pub fn redo_label(&self) -> Option<&'static str> {
        self.redos.last().map(|snapshot| snapshot.label)
    }

    /// The project as Undo would leave it.
    pub fn before_undo(&self) -> Option<&Project> {
        self.undos.back().map(|snapshot| &*snapshot.project)
    }

    pub fn undo(&mut self) {
        if let Some(snapshot) = self.undos.pop_back() {
            let later = self.go_to(snapshot);
            self.redos.push(later);
        }
    }

    pub fn redo(&mut self) {
        if let Some(snapshot) = self.redos.pop() {
            let earlier = self.go_to(snapshot);
            self.undos.push_back(earlier);
        }
    }

    fn go_to(&mut self, Snapshot { project, label }: Snapshot) -> Snapshot {
        self.gesture = None;
        Snapshot {
            project: std::mem::replace(&mut self.project, project),
            label,
        }
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}
