//! A bounded channel in which a newer item can replace an older one.

use std::{
    collections::VecDeque,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

const LIMIT: usize = 4096;

pub trait Queued {
    /// Whether `older` need not be read once this has been posted.
    fn supersedes(&self, older: &Self) -> bool;

    /// History, which may be dropped when nobody reads it.
    fn is_expendable(&self) -> bool {
        false
    }

    /// It is not worth waking the reader for.
    fn can_wait(&self) -> bool {
        false
    }
}

#[derive(Debug)]
pub struct Queue<T>(Arc<(Mutex<VecDeque<T>>, Condvar)>);

impl<T> Clone for Queue<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T: Queued> Queue<T> {
    fn items(&self) -> MutexGuard<'_, VecDeque<T>> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Never waits for the reader. Returns false if there was no room.
    pub fn post(&self, item: T) -> bool {
        let mut items = self.items();
        if !item.is_expendable() {
            items.retain(|older| !item.supersedes(older));
        }
        if items.len() >= LIMIT {
            let Some(oldest) = items.iter().position(Queued::is_expendable) else {
                return false;
            };
            items.remove(oldest);
        }
        if !items.push_back_mut(item).can_wait() {
            self.0.1.notify_one();
        }
        true
    }

    /// Everything posted, after waiting up to `patience` for the first item.
    pub fn collect(&self, patience: Duration) -> VecDeque<T> {
        let waited = self
            .0
            .1
            .wait_timeout_while(self.items(), patience, |items| items.is_empty());
        std::mem::take(&mut waited.unwrap_or_else(PoisonError::into_inner).0)
    }
}
