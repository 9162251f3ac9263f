//! Whether the line can carry an animation at its timing.

use std::{collections::HashMap, sync::Arc, time::Duration};

use eframe::egui::Ui;

use crate::{
    bus::Plan, content::Picture, ids::DeviceId, project::Item, ui::state::chosen::ChosenDevices,
};

/// Changes measured in one redraw, so that a long animation never holds the window up.
const AT_A_TIME: usize = 24;

/// How long the line takes to turn one picture into the next.
struct MeasuredChange {
    time: Duration,
    /// Kept alive, so that no other picture gets the addresses that this is stored under.
    _pictures: [Arc<Picture>; 2],
}

/// The result for one version of an animation.
struct LagVerdict {
    item: Arc<Item>,
    lag: Option<Lag>,
}

/// Measures an animation against the chosen sign's line, and remembers the results.
#[derive(Default)]
pub struct LagCheck {
    line: Option<(Plan, DeviceId)>,
    /// By the addresses in memory of the two pictures.
    changes: HashMap<[usize; 2], MeasuredChange>,
    verdict: Option<LagVerdict>,
}

#[derive(Clone, Copy)]
pub struct Lag {
    /// Frames that are over before they have arrived.
    pub late: usize,
    /// What the largest change takes.
    pub longest: Duration,
}

impl LagCheck {
    /// How far the line falls behind, if it does. While an edit is still being measured, it gives
    /// the result from before the edit.
    pub fn lag(&mut self, ui: &Ui, chosen: &ChosenDevices, item: &Arc<Item>) -> Option<Lag> {
        chosen.sign?;
        let frames = item.frames();
        let line = chosen.line();
        let has_stale_changes = self.changes.len() > 2 * frames.len() + AT_A_TIME;
        if self.line.as_ref() != Some(&line) || has_stale_changes {
            *self = Self {
                line: Some(line.clone()),
                ..Self::default()
            };
        }
        let earlier = match &self.verdict {
            Some(verdict) if Arc::ptr_eq(&verdict.item, item) => return verdict.lag,
            Some(verdict) if verdict.item.id == item.id => verdict.lag,
            _ => None,
        };
        let (plan, sign) = &line;
        let mut measured = 0;
        let mut late = 0;
        let mut longest = Duration::ZERO;
        // The first frame comes after the last.
        let frames_before = frames.iter().cycle().skip(frames.len() - 1);
        for (before, frame) in frames_before.zip(frames) {
            if measured == AT_A_TIME {
                ui.request_repaint();
                return earlier;
            }
            let key = [&before.picture, &frame.picture].map(|picture| Arc::as_ptr(picture).addr());
            let change = self.changes.entry(key).or_insert_with(|| {
                measured += 1;
                MeasuredChange {
                    time: ChosenDevices::change_time(plan, *sign, &before.picture, &frame.picture),
                    _pictures: [before.picture.clone(), frame.picture.clone()],
                }
            });
            if change.time > frame.duration() {
                late += 1;
            }
            longest = longest.max(change.time);
        }
        let lag = if late > 0 {
            Some(Lag { late, longest })
        } else {
            None
        };
        self.verdict = Some(LagVerdict {
            item: item.clone(),
            lag,
        });
        lag
    }
}
