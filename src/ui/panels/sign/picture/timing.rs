//! Whether the line can carry an animation at its timing.

use std::{collections::HashMap, sync::Arc, time::Duration};

use eframe::egui::Ui;

use crate::{
    bus::Plan, content::Picture, ids::DeviceId, project::Item, ui::state::chosen::ChosenDevices,
};

/// Changes measured in one redraw, so that a long animation never holds the window up.
const AT_A_TIME: usize = 24;

/// The pictures are kept so that their addresses, which are the key, stay theirs.
type FrameCosts = HashMap<[usize; 2], ([Arc<Picture>; 2], Duration)>;

#[derive(Default)]
pub struct Timing {
    line: Option<(Plan, DeviceId)>,
    costs: FrameCosts,
    verdict: Option<(Arc<Item>, Option<Lag>)>,
}

#[derive(Clone, Copy)]
pub struct Lag {
    /// Frames that are over before they have arrived.
    pub late: usize,
    /// What the largest change takes.
    pub longest: Duration,
}

impl Timing {
    pub fn lag(&mut self, ui: &Ui, chosen: &ChosenDevices, item: &Arc<Item>) -> Option<Lag> {
        let frames = item.frames();
        let line = chosen.sign.map(|_| chosen.line())?;
        if self.line.as_ref() != Some(&line) || self.costs.len() > 2 * frames.len() + AT_A_TIME {
            self.line = Some(line.clone());
            self.costs = FrameCosts::new();
            self.verdict = None;
        }
        let last = self
            .verdict
            .as_ref()
            .filter(|(judged, _)| judged.id == item.id);
        if last.is_some_and(|(judged, _)| Arc::ptr_eq(judged, item)) {
            return last?.1;
        }
        let mut measured = 0;
        let mut late = 0;
        let mut longest = Duration::ZERO;
        for (before, frame) in frames.iter().cycle().skip(frames.len() - 1).zip(frames) {
            let key = [&before.picture, &frame.picture].map(|picture| Arc::as_ptr(picture).addr());
            if measured == AT_A_TIME {
                ui.request_repaint();
                return last?.1;
            }
            let &mut (_, time) = self.costs.entry(key).or_insert_with(|| {
                measured += 1;
                (
                    [before.picture.clone(), frame.picture.clone()],
                    ChosenDevices::change_time(&line, &before.picture, &frame.picture),
                )
            });
            late += usize::from(time > frame.duration());
            longest = longest.max(time);
        }
        self.verdict
            .insert((item.clone(), (late > 0).then_some(Lag { late, longest })))
            .1
    }
}
