//! Keeps a copy of unsaved work, for after a crash.
//!
//! Each running copy of the app has a slot of up to four files. A slot whose lock is free is an orphan.
//!
//! - `NAME.signalbox` is the work.
//! - `NAME.lock` is locked while that copy runs.
//! - `NAME.origin` names the file that the work belongs to.
//! - `NAME.base` has that file's fingerprint from when it was last opened or saved. Release 0.1 wrote none.

use std::{
    cmp::Reverse,
    fs::{self, File},
    path::{Path, PathBuf},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::{Duration, SystemTime},
};

use crate::{
    files,
    problem::{Problem, Result},
    project::{
        Home, Project,
        file::{self, Fingerprint},
    },
};

/// The least time between two copies, and so about the most work that a crash loses.
const INTERVAL: Duration = Duration::from_secs(2);
/// A younger lock file may belong to a copy of the app that is about to lock it.
const STALE_LOCK_AGE: Duration = Duration::from_secs(60);

/// A project with changes that are not saved.
#[derive(Clone, Debug)]
pub struct UnsavedWork {
    pub project: Arc<Project>,
    /// The file that it belongs to.
    pub origin: Option<PathBuf>,
    /// The fingerprint that `origin` had before these changes.
    pub base: Option<Fingerprint>,
}

#[derive(Debug)]
pub struct RecoverySlot {
    path: PathBuf,
    _lock: File,
}

fn files_with_extension(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    let paths = entries.flatten().map(|entry| entry.path());
    paths
        .filter(|path| files::has_extension(path, extension))
        .collect()
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

impl RecoverySlot {
    fn folder(home: &Home) -> PathBuf {
        home.0.join("recovery")
    }

    /// Fails if a running copy has the slot.
    fn take(path: PathBuf) -> std::io::Result<Self> {
        let lock = File::options()
            .create(true)
            .append(true)
            .read(true)
            .open(path.with_extension("lock"))?;
        lock.try_lock()?;
        Ok(Self { path, _lock: lock })
    }

    pub fn new(home: &Home) -> Result<Self> {
        let folder = Self::folder(home);
        Self::remove_stale_locks(&folder);
        files::remove_abandoned(&folder);

        let path = folder.join(format!("{:016x}.{}", fastrand::u64(..), file::EXTENSION));
        fs::create_dir_all(&folder)
            .and_then(|()| Self::take(path))
            .map_err(|error| files::unwritable(&folder, &error))
    }

    /// Removes the locks of copies that were killed with nothing unsaved.
    fn remove_stale_locks(folder: &Path) {
        for lock in files_with_extension(folder, "lock") {
            let age = modified(&lock).and_then(|at| at.elapsed().ok());
            if age.is_some_and(|age| age > STALE_LOCK_AGE) {
                // Dropping a slot that holds no work removes its lock.
                drop(Self::take(lock.with_extension(file::EXTENSION)));
            }
        }
    }

    /// The newest work that a crashed copy left and that `wanted` accepts, with its slot.
    pub fn orphan(
        home: &Home,
        wanted: impl Fn(&UnsavedWork) -> bool,
    ) -> Option<(Self, UnsavedWork)> {
        let mut paths = files_with_extension(&Self::folder(home), file::EXTENSION);
        paths.sort_by_cached_key(|path| Reverse(modified(path)));
        for path in paths {
            if let Ok(slot) = Self::take(path)
                && let Some(work) = slot.load()
                && wanted(&work)
            {
                return Some((slot, work));
            }
        }
        None
    }

    /// The text of one of the slot's small files.
    fn label(&self, extension: &str) -> Option<String> {
        const SIZE_LIMIT: u64 = 1 << 20;
        let bytes = files::read(&self.path.with_extension(extension), SIZE_LIMIT).ok()?;
        String::from_utf8(bytes)
            .ok()
            .filter(|text| !text.is_empty())
    }

    fn load(&self) -> Option<UnsavedWork> {
        let base = self.label("base").and_then(|text| text.parse().ok());
        Some(UnsavedWork {
            project: Arc::new(file::open(&self.path).ok()?),
            origin: self.label("origin").map(PathBuf::from),
            base: base.map(Fingerprint),
        })
    }

    /// With no work, empties the slot.
    pub fn store(&self, work: Option<&UnsavedWork>) -> Result<()> {
        let origin = work.and_then(|work| work.origin.as_deref()?.to_str());
        let base = work.and_then(|work| work.base);
        let mut changed_labels = vec![
            ("base", base.map(|base| base.0.to_string())),
            ("origin", origin.map(String::from)),
        ];
        changed_labels.retain(|(extension, text)| self.label(extension) != *text);

        // Work must never be found with the labels of other work, so old ones go first and new ones come last.
        for (extension, _) in &changed_labels {
            _ = fs::remove_file(self.path.with_extension(extension));
        }
        match work {
            Some(work) => files::write(&self.path, &file::to_bytes(&work.project)?)?,
            None => _ = fs::remove_file(&self.path),
        }
        for (extension, text) in changed_labels {
            if let Some(text) = text {
                files::write(&self.path.with_extension(extension), text.as_bytes())?;
            }
        }
        Ok(())
    }
}

impl Drop for RecoverySlot {
    fn drop(&mut self) {
        if !self.path.exists() {
            _ = fs::remove_file(self.path.with_extension("lock"));
        }
    }
}

#[derive(Debug, Default)]
struct AutosaveState {
    work: Option<UnsavedWork>,
    /// Whether `work` has changed since it was last written.
    is_changed: bool,
    is_closed: bool,
    trouble: Option<Problem>,
}

/// Writes the newest work to a slot, on a thread of its own.
#[derive(Clone, Debug)]
pub struct Autosave {
    state: Arc<Mutex<AutosaveState>>,
    wake_writer: Arc<Condvar>,
    /// It has a lock of its own, so that [`Self::keep`] never waits for the disk. `None` once closed.
    slot: Arc<Mutex<Option<RecoverySlot>>>,
}

impl Autosave {
    pub fn start(slot: RecoverySlot) -> Self {
        let autosave = Self {
            state: Arc::default(),
            wake_writer: Arc::default(),
            slot: Arc::new(Mutex::new(Some(slot))),
        };
        let writer = autosave.clone();
        let thread = std::thread::Builder::new().name("autosave".into());
        if let Err(error) = thread.spawn(move || writer.write_until_closed()) {
            let problem = Problem::new(error.to_string(), "Close some programs.");
            autosave.state().trouble = Some(problem);
        }
        autosave
    }

    fn write_until_closed(&self) {
        while self.wait_for_change() {
            self.flush();
            let is_open = |state: &mut AutosaveState| !state.is_closed;
            drop(
                self.wake_writer
                    .wait_timeout_while(self.state(), INTERVAL, is_open),
            );
        }
    }

    /// Returns false if it was closed instead.
    fn wait_for_change(&self) -> bool {
        let is_idle = |state: &mut AutosaveState| !state.is_changed && !state.is_closed;
        let woken = self.wake_writer.wait_while(self.state(), is_idle);
        woken.is_ok_and(|state| !state.is_closed)
    }

    fn state(&self) -> MutexGuard<'_, AutosaveState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn slot(&self) -> MutexGuard<'_, Option<RecoverySlot>> {
        self.slot.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` says that nothing is unsaved.
    pub fn keep(&self, work: Option<UnsavedWork>) {
        let mut state = self.state();
        state.is_changed |= work.is_some() || state.work.is_some();
        state.work = work;
        self.wake_writer.notify_one();
    }

    /// Why the last copy could not be written.
    pub fn trouble(&self) -> Option<Problem> {
        self.state().trouble.clone()
    }

    /// Writes now. Returns where, if anything is unsaved and it could be written.
    pub fn flush(&self) -> Option<PathBuf> {
        let slot = self.slot();
        let work = {
            let mut state = self.state();
            state.is_changed = false;
            state.work.clone()
        };
        let slot = slot.as_ref()?;

        let trouble = slot.store(work.as_ref()).err();
        let holds_work = work.is_some() && trouble.is_none();
        self.state().trouble = trouble;
        holds_work.then(|| slot.path.clone())
    }

    /// Writes a last time and frees the slot.
    pub fn close(&self) {
        self.flush();
        self.state().is_closed = true;
        self.wake_writer.notify_one();
        *self.slot() = None;
    }
}
