//! Work that must be done before the program ends, however it ends.
//!
//! On a normal quit, owners drop their [`ExitTask`]s. When the user logs out or closes the console,
//! the system may end the process with nothing dropped. Whatever learns of that calls [`finish`].

#[cfg(windows)]
mod windows;

use std::{
    sync::{Arc, Mutex, PoisonError, Weak, mpsc},
    time::Duration,
};

/// Windows gives a program five seconds, and a stuck port takes two to close.
const TIME_LIMIT: Duration = Duration::from_secs(4);

/// Every task that has not been dropped. A static, because the system calls back with no context.
static TASKS: Mutex<Vec<Weak<RunOnce>>> = Mutex::new(Vec::new());

struct RunOnce(Mutex<Option<Box<dyn FnOnce() + Send>>>);

impl RunOnce {
    /// Returns when the work is done, also if another thread is doing it.
    fn run(&self) {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(work) = slot.take() {
            work();
        }
    }
}

/// Work that is done once: when this is dropped, or at [`finish`] if that comes first.
#[must_use = "dropping it does the work"]
pub struct ExitTask(Arc<RunOnce>);

impl ExitTask {
    pub fn new(work: impl FnOnce() + Send + 'static) -> Self {
        let task = Arc::new(RunOnce(Mutex::new(Some(Box::new(work)))));
        let mut tasks = TASKS.lock().unwrap_or_else(PoisonError::into_inner);
        tasks.retain(|other| other.strong_count() > 0);
        tasks.push(Arc::downgrade(&task));
        Self(task)
    }
}

impl Drop for ExitTask {
    fn drop(&mut self) {
        self.0.run();
    }
}

/// Does every [`ExitTask`] now, and waits up to four seconds for them. Any thread may call it. The
/// program must end afterwards, since its engine has stopped.
pub fn finish() {
    let tasks = TASKS.lock().unwrap_or_else(PoisonError::into_inner).clone();
    // Nothing is sent. The channel closes when the last thread drops its sender.
    let (sender, all_done) = mpsc::channel::<()>();
    // Each gets a thread, so that a task that hangs holds up neither the others nor the caller.
    for task in tasks.iter().filter_map(Weak::upgrade) {
        let sender = sender.clone();
        _ = std::thread::Builder::new().spawn(move || {
            task.run();
            drop(sender);
        });
    }
    drop(sender);
    _ = all_done.recv_timeout(TIME_LIMIT);
}

/// Has [`finish`] called when Windows ends the session or closes the console. Other systems send a
/// signal, and let the program end by itself.
///
/// Call it after `ctrlc::set_handler`. Windows asks the newest handler first, and that of `ctrlc`
/// returns at once, which ends the process.
pub fn watch() {
    #[cfg(windows)]
    windows::watch();
}
