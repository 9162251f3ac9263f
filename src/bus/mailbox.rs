//! A bounded channel in which a newer letter can replace an older one.

use std::{
    collections::VecDeque,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

const LIMIT: usize = 4096;

pub trait Letter {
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
pub struct Mailbox<T>(Arc<(Mutex<VecDeque<T>>, Condvar)>);

impl<T> Clone for Mailbox<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Default for Mailbox<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T: Letter> Mailbox<T> {
    fn letters(&self) -> MutexGuard<'_, VecDeque<T>> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Never waits for the reader. Returns false if there was no room.
    pub fn post(&self, letter: T) -> bool {
        let mut letters = self.letters();
        if !letter.is_expendable() {
            letters.retain(|older| !letter.supersedes(older));
        }
        if letters.len() >= LIMIT {
            let Some(oldest) = letters.iter().position(Letter::is_expendable) else { return false };
            letters.remove(oldest);
        }
        if !letters.push_back_mut(letter).can_wait() {
            self.0.1.notify_one();
        }
        true
    }

    /// Everything posted, after waiting up to `patience` for the first letter.
    pub fn collect(&self, patience: Duration) -> VecDeque<T> {
        let waited = self.0.1.wait_timeout_while(self.letters(), patience, |letters| letters.is_empty());
        std::mem::take(&mut waited.unwrap_or_else(PoisonError::into_inner).0)
    }
}
