//! A layout as time passes, on each of a claim's signs.
//!
//! The next picture goes only when the last has arrived. The layout's clock waits at each step or page of text until
//! then, so a slow line slows text down and never skips any. Animations skip frames to keep up with that clock.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use crate::{
    content::{
        Picture,
        layout::{LaidOut, lay_out},
    },
    engine::{buses::Buses, values::layout_values::LayoutValues},
    ids::DeviceId,
    project::Item,
};

/// Text that is late by less than half a step, within these bounds, catches up. The least is shorter than any step.
const LEAST_SLACK: Duration = Duration::from_millis(10);
const MOST_SLACK: Duration = Duration::from_millis(80);

#[derive(Debug)]
pub struct LayoutPlayer {
    item: Arc<Item>,
    signs: BTreeMap<DeviceId, SignLayout>,
    is_live: bool,
    /// The layout's time in the pictures that its signs have.
    elapsed: Duration,
    /// When `elapsed` was last moved on. `None` until the transition is over.
    moved_at: Option<Duration>,
    /// When every region had shown all that it has.
    passed_at: Option<Duration>,
}

#[derive(Debug)]
struct SignLayout {
    laid_out: LaidOut,
    picture: Picture,
}

impl LayoutPlayer {
    /// `None` if the item is no layout.
    pub fn new(item: &Arc<Item>) -> Option<Self> {
        Some(Self {
            is_live: item.layout()?.is_live(),
            item: item.clone(),
            signs: BTreeMap::new(),
            elapsed: Duration::ZERO,
            moved_at: None,
            passed_at: None,
        })
    }

    /// In the layout's own colours.
    pub fn picture(&self, sign: DeviceId) -> Option<Picture> {
        Some(self.signs.get(&sign)?.picture)
    }

    /// Lays it out for each sign that is new, or whose model, look or line has changed.
    pub fn follow_profiles(&mut self, signs: &[DeviceId], buses: &Buses) {
        let Some(layout) = self.item.layout() else {
            return;
        };
        for &sign in signs {
            let Some(profile) = buses.profile(sign) else {
                continue;
            };
            let before = self.signs.get(&sign).map(|it| &it.laid_out);
            if before.is_some_and(|before| before.sign() == profile) {
                continue;
            }
            let mut laid_out = lay_out(layout, &values_for(sign, buses), profile);
            if let Some(before) = before {
                laid_out.continue_from(before, self.elapsed);
            }
            let picture = laid_out.own_colours_at(self.elapsed);
            self.signs.insert(sign, SignLayout { laid_out, picture });
        }
    }

    fn all(&self) -> impl Iterator<Item = &LaidOut> {
        self.signs.values().map(|sign| &sign.laid_out)
    }

    fn pass(&self) -> Duration {
        self.all().map(LaidOut::pass).max().unwrap_or_default()
    }

    fn next_change(&self) -> Option<Duration> {
        self.all()
            .filter_map(|it| it.next_change(self.elapsed))
            .min()
    }

    fn next_text_change(&self, after: Duration) -> Option<Duration> {
        self.all().filter_map(|it| it.next_text_change(after)).min()
    }

    /// Whether it needs Signalbox to go on.
    pub fn goes_on(&self) -> bool {
        self.is_live || self.next_change().is_some()
    }

    /// When its first pass ended. `None` while that runs.
    pub fn passed_at(&self) -> Option<Duration> {
        self.passed_at
    }

    /// When its first pass ends if the line keeps up. `start` is when its transition ends.
    pub fn expected_pass_end(&self, start: Duration) -> Duration {
        let time_left = self.pass().saturating_sub(self.elapsed);
        self.passed_at
            .unwrap_or(self.moved_at.unwrap_or(start) + time_left)
    }

    /// Whether a sign's port is about to close, so that its values must be withheld without waiting.
    pub fn is_closing(&self, buses: &Buses) -> bool {
        self.is_live && self.signs.keys().any(|&sign| buses.is_closing(sign))
    }

    /// Moves its clock on, but not past the next change of text.
    pub fn move_on(&mut self, now: Duration) {
        let since = self.moved_at.replace(now).unwrap_or(now);
        let mut elapsed = self.elapsed + now.saturating_sub(since);
        if let Some(change) = self.next_text_change(self.elapsed) {
            let following = self.next_text_change(change).unwrap_or(Duration::MAX);
            let slack = ((following - change) / 2).clamp(LEAST_SLACK, MOST_SLACK);
            elapsed = elapsed.min(change + slack);
        }
        self.elapsed = elapsed;
        if elapsed >= self.pass() {
            self.passed_at.get_or_insert(now);
        }
    }

    /// Brings each sign's picture up to its clock and the values. Returns whether any has changed.
    pub fn draw(&mut self, buses: &Buses) -> bool {
        let layout = self.item.layout();
        let mut has_changed = false;
        for (&sign, shown) in &mut self.signs {
            if self.is_live
                && let Some(layout) = layout
            {
                let values = values_for(sign, buses);
                shown.laid_out.follow_values(layout, &values, self.elapsed);
            }
            let picture = shown.laid_out.own_colours_at(self.elapsed);
            has_changed |= picture != shown.picture;
            shown.picture = picture;
        }
        has_changed
    }

    /// When to move it on again.
    pub fn next_tick(&self, buses: &Buses) -> Duration {
        let mut next = self.next_change().unwrap_or(Duration::MAX);
        if self.passed_at.is_none() {
            next = next.min(self.pass());
        }
        let time_left = next.saturating_sub(self.elapsed);
        let next = buses.moment.now.saturating_add(time_left);
        if self.is_live {
            next.min(buses.moment.next_second())
        } else {
            next
        }
    }
}

fn values_for(sign: DeviceId, buses: &Buses) -> LayoutValues<'_> {
    LayoutValues {
        values: &buses.live.values,
        moment: buses.moment,
        // A sign whose port closes must not be left with a value that looks up to date.
        knows_only_clock: buses.is_closing(sign),
    }
}
