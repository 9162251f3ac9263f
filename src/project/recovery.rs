//! Keeps a copy of unsaved work, for after a crash.
//!
//! Each running copy of the app has a slot: `NAME.signalbox`, the work; `NAME.lock`, locked while that copy
//! runs; and `NAME.origin`, the file that the work belongs to. A slot whose lock is free is an orphan.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use super::{Home, Project, file};
use crate::{
    files,
    problem::{Problem, Result},
};

/// The least time between two copies, and so about the most work that a crash loses.
const INTERVAL: Duration = Duration::from_secs(2);

#[derive(Clone, Debug)]
pub struct Work {
    pub project: Arc<Project>,
    pub origin: Option<PathBuf>,
}

#[derive(Debug)]
pub struct Slot {
    path: PathBuf,
    _lock: File,
}

impl Slot {
    fn folder(home: &Home) -> PathBuf {
        home.0.join("recovery")
    }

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
        Self::sweep(&folder);
        files::remove_abandoned(&folder);
        let path = folder.join(format!("{:016x}.{}", fastrand::u64(..), file::EXTENSION));
        fs::create_dir_all(&folder)
            .and_then(|()| Self::take(path))
            .map_err(|error| files::unwritable(&folder, &error))
    }

    /// Removes the locks of copies that were killed with nothing unsaved.
    fn sweep(folder: &Path) {
        // A young lock may belong to a copy that is about to take it.
        let is_old = |path: &Path| {
            let age = path
                .metadata()
                .and_then(|about| about.modified())
                .ok()
                .and_then(|at| at.elapsed().ok());
            age.is_some_and(|age| age > Duration::from_secs(60))
        };
        let paths = fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        for lock in paths.filter(|path| files::has_extension(path, "lock") && is_old(path)) {
            drop(Self::take(lock.with_extension(file::EXTENSION)));
        }
    }

    /// The newest work that a crashed copy left and that `wanted` accepts, with its slot.
    pub fn orphan(home: &Home, wanted: impl Fn(&Work) -> bool) -> Option<(Self, Work)> {
        let paths = fs::read_dir(Self::folder(home))
            .ok()?
            .flatten()
            .map(|entry| entry.path());
        let mut paths: Vec<_> = paths
            .filter(|path| files::has_extension(path, file::EXTENSION))
            .collect();
        paths.sort_by_cached_key(|path| {
            std::cmp::Reverse(path.metadata().and_then(|about| about.modified()).ok())
        });
        paths.into_iter().find_map(|path| {
            let slot = Self::take(path).ok()?;
            let origin = fs::read_to_string(slot.path.with_extension("origin"))
                .ok()
                .filter(|path| !path.is_empty());
            let work = Work {
                project: Arc::new(file::open(&slot.path).ok()?),
                origin: origin.map(PathBuf::from),
            };
            wanted(&work).then_some((slot, work))
        })
    }

    /// With no work, empties the slot.
    pub fn store(&self, work: Option<&Work>) -> Result<()> {
        let origin_file = self.path.with_extension("origin");
        let origin = work
            .and_then(|work| work.origin.as_deref()?.to_str())
            .unwrap_or_default();
        // One project's work must never be found under another's name, so the name goes first and comes last.
        let renamed = fs::read_to_string(&origin_file).unwrap_or_default() != origin;
        if renamed {
            _ = fs::remove_file(&origin_file);
        }
        match work {
            Some(work) => files::write(&self.path, &file::to_bytes(&work.project)?)?,
            None => _ = fs::remove_file(&self.path),
        }
        if renamed && !origin.is_empty() {
            files::write(&origin_file, origin.as_bytes())
        } else {
            Ok(())
        }
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        if !self.path.exists() {
            _ = fs::remove_file(self.path.with_extension("lock"));
        }
    }
}

#[derive(Debug, Default)]
struct Shared {
    work: Option<Work>,
    changed: bool,
    closed: bool,
    trouble: Option<Problem>,
}

/// Writes the newest work to a slot, on a thread of its own.
#[derive(Clone, Debug)]
pub struct Autosave(Arc<(Mutex<Shared>, Condvar, Mutex<Option<Slot>>)>);

impl Autosave {
    pub fn start(slot: Slot) -> Self {
        let autosave = Self(Arc::new((
            Mutex::default(),
            Condvar::new(),
            Mutex::new(Some(slot)),
        )));
        let writer = autosave.clone();
        let run = move || {
            let signal = &writer.0.1;
            while signal
                .wait_while(writer.shared(), |now| !now.changed && !now.closed)
                .is_ok_and(|now| !now.closed)
            {
                writer.flush();
                drop(signal.wait_timeout_while(writer.shared(), INTERVAL, |now| !now.closed));
            }
        };
        if let Err(error) = std::thread::Builder::new()
            .name("autosave".into())
            .spawn(run)
        {
            autosave.shared().trouble =
                Some(Problem::new(error.to_string(), "Close some programs."));
        }
        autosave
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` says that nothing is unsaved.
    pub fn keep(&self, work: Option<Work>) {
        let mut shared = self.shared();
        shared.changed |= work.is_some() || shared.work.is_some();
        shared.work = work;
        self.0.1.notify_one();
    }

    /// Why the last copy could not be written.
    pub fn trouble(&self) -> Option<Problem> {
        self.shared().trouble.clone()
    }

    /// Writes now, and says where, if anything is unsaved.
    pub fn flush(&self) -> Option<PathBuf> {
        let slot = self.0.2.lock().unwrap_or_else(PoisonError::into_inner);
        let work = {
            let mut shared = self.shared();
            shared.changed = false;
            shared.work.clone()
        };
        let path: &Path = &slot.as_ref()?.path;
        let stored = slot.as_ref()?.store(work.as_ref());
        self.shared().trouble = stored.clone().err();
        work.and(stored.ok()).map(|()| path.into())
    }

    /// Writes a last time and frees the slot.
    pub fn close(&self) {
        self.flush();
        self.shared().closed = true;
        self.0.1.notify_one();
        *self.0.2.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }
}
