//! The project being edited: its file, and its history for undo.

use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    Project,
    file::{self, Fingerprint, ProjectOnDisk},
    user::recovery::UnsavedWork,
};
use crate::{files, problem::Result};

/// This many cost little memory, since snapshots share whatever an edit did not touch.
const MOST_UNDOS: usize = 500;

#[derive(Debug)]
struct Snapshot {
    project: Arc<Project>,
    /// Names the edit that Undo or Redo would apply to get here.
    label: &'static str,
}

/// A run of edits that Undo takes back together, such as one stroke of the pen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct EditGesture {
    label: &'static str,
    key: u64,
}

/// What came of [`Document::save_over`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SaveOutcome {
    Saved,
    /// Nothing was written, because someone else has saved the file since.
    ChangedElsewhere,
    /// Nothing was written, because a recovery copy does not say what the file held.
    PerhapsChanged,
}

#[derive(Debug)]
pub struct Document {
    project: Arc<Project>,
    path: Option<PathBuf>,
    /// The project as it was last opened or saved. Recovered work has none.
    saved: Option<Arc<Project>>,
    /// The fingerprint of the file as it was last opened or saved.
    base: Option<Fingerprint>,
    undos: VecDeque<Snapshot>,
    redos: Vec<Snapshot>,
    /// Further edits of this gesture join the last undo step.
    gesture: Option<EditGesture>,
}

impl Document {
    pub fn new(project: Project) -> Self {
        let project = Arc::new(project);
        let work = UnsavedWork {
            project: project.clone(),
            origin: None,
            base: None,
        };
        Self {
            saved: Some(project),
            ..Self::recovered(work)
        }
    }

    pub fn open(path: &Path) -> Result<Self> {
        let found = file::read(path)?;
        Ok(Self {
            path: Some(absolute(path)),
            base: Some(found.fingerprint),
            ..Self::new(found.project)
        })
    }

    pub fn recovered(work: UnsavedWork) -> Self {
        Self {
            project: work.project,
            path: work.origin,
            saved: None,
            base: work.base,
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

    pub fn unsaved_work(&self) -> Option<UnsavedWork> {
        self.is_unsaved().then(|| UnsavedWork {
            project: self.project.clone(),
            origin: self.path.clone(),
            base: self.base,
        })
    }

    /// On failure nothing changes, here or on disk.
    pub fn save_as(&mut self, path: &Path) -> Result<()> {
        if let Some(fingerprint) = file::save_unless(&self.project, path, |_| false)? {
            self.mark_saved(path, fingerprint);
        }
        Ok(())
    }

    /// Like [`Self::save_as`], but does not replace what someone else may have saved there since.
    pub fn save_over(&mut self, path: &Path) -> Result<SaveOutcome> {
        match file::save_unless(&self.project, path, |found| self.would_lose(found))? {
            Some(fingerprint) => {
                self.mark_saved(path, fingerprint);
                Ok(SaveOutcome::Saved)
            }
            None if self.base.is_some() => Ok(SaveOutcome::ChangedElsewhere),
            None => Ok(SaveOutcome::PerhapsChanged),
        }
    }

    /// Whether the file holds something that this document never did.
    fn would_lose(&self, found: &ProjectOnDisk) -> bool {
        let is_untouched = self.base == Some(found.fingerprint);
        let is_only_reformatted = self.saved.as_deref() == Some(&found.project);
        let is_like_ours = *self.project == found.project;
        !(is_untouched || is_only_reformatted || is_like_ours)
    }

    fn mark_saved(&mut self, path: &Path, fingerprint: Fingerprint) {
        self.path = Some(absolute(path));
        self.saved = Some(self.project.clone());
        self.base = Some(fingerprint);
        self.gesture = None;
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
            let gesture = gesture.map(|key| EditGesture { label, key });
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

    /// Returns the snapshot that leads back.
    fn go_to(&mut self, snapshot: Snapshot) -> Snapshot {
        self.gesture = None;
        let left_behind = std::mem::replace(&mut self.project, snapshot.project);
        Snapshot {
            project: left_behind,
            label: snapshot.label,
        }
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}
