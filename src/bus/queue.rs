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

    /// Whether it may be dropped to make room in a full queue. Such an item never supersedes another.
    fn is_expendable(&self) -> bool {
        false
    }

    /// Whether to leave the reader asleep when this is posted.
    fn can_wait(&self) -> bool {
        false
    }
}

#[derive(Debug)]
pub struct Queue<T> {
    items: Arc<Mutex<VecDeque<T>>>,
    wake_reader: Arc<Condvar>,
}

impl<T> Clone for Queue<T> {
    fn clone(&self) -> Self {
        Self {
            items: self.items.clone(),
            wake_reader: self.wake_reader.clone(),
        }
    }
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self {
            items: Arc::default(),
            wake_reader: Arc::default(),
        }
    }
}

impl<T: Queued> Queue<T> {
    fn items(&self) -> MutexGuard<'_, VecDeque<T>> {
        self.items.lock().unwrap_or_else(PoisonError::into_inner)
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
        let is_worth_waking = !item.can_wait();
        items.push_back(item);
        if is_worth_waking {
            self.wake_reader.notify_one();
        }
        true
    }

    /// Everything posted, after waiting up to `patience` for the first item.
    pub fn collect(&self, patience: Duration) -> VecDeque<T> {
        let (mut items, _) = self
            .wake_reader
            .wait_timeout_while(self.items(), patience, |items| items.is_empty())
            .unwrap_or_else(PoisonError::into_inner);
        std::mem::take(&mut items)
    }
}
