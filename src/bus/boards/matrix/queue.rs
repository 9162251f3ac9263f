//! Content that waits to be sent to one sign.

use std::{collections::VecDeque, time::Duration};

use crate::{bus::Update, content::Content};

/// Merges that may wait their turn.
const MOST_WAITING: usize = 64;

#[derive(Clone, Debug)]
pub struct Pending {
    /// It is rendered already.
    pub content: Content,
    pub update: Update,
    pub ticket: u64,
    pub may_use_global_address: bool,
    pub is_urgent: bool,
    /// From when it waits. What has waited longest on a line goes first.
    pub since: Duration,
    /// The sign has had it before, and may have lost it.
    pub is_resend: bool,
}

impl Pending {
    pub fn new(content: Content, update: Update, ticket: u64, since: Duration) -> Self {
        Self {
            content,
            update,
            ticket,
            may_use_global_address: false,
            is_urgent: false,
            since,
            is_resend: false,
        }
    }
}

#[derive(Debug, Default)]
pub struct ContentQueue {
    waiting: VecDeque<Pending>,
    in_flight: Option<Pending>,
}

impl ContentQueue {
    pub fn next(&self) -> Option<&Pending> {
        self.waiting.front()
    }

    /// What is on its way, and then what waits.
    pub fn iter(&self) -> impl Iterator<Item = &Pending> {
        self.in_flight.iter().chain(&self.waiting)
    }

    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// A newer picture takes over the older one's place in the line's order.
    pub fn push(&mut self, mut wanted: Pending) {
        if let Some(older) = self.next() {
            wanted.since = wanted.since.min(older.since);
        }
        if wanted.content.replaces_everything() {
            self.waiting.clear();
        } else if self.waiting.len() >= MOST_WAITING {
            self.waiting.pop_front();
        }
        self.waiting.push_back(wanted);
    }

    /// Puts `earlier` first, unless what follows would replace it at once.
    pub fn push_front(&mut self, earlier: Pending) {
        let is_replaced = self
            .next()
            .is_some_and(|next| next.content.replaces_everything());
        if !is_replaced {
            self.waiting.push_front(earlier);
        }
    }

    pub fn drop_next(&mut self) -> Option<Pending> {
        self.waiting.pop_front()
    }

    pub fn begin_next(&mut self) {
        self.in_flight = self.waiting.pop_front();
    }

    pub fn take_in_flight(&mut self) -> Option<Pending> {
        self.in_flight.take()
    }
}
