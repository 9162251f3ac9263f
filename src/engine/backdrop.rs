//! What lies behind an urgent message, and what waits to be drawn over that.

use std::collections::BTreeMap;

use super::stage::Stage;
use crate::{
    bus::{Recipients, Update},
    content::Content,
    ids::DeviceId,
};

#[derive(Debug, Default)]
pub(super) struct Backdrop {
    hidden: BTreeMap<DeviceId, Content>,
    overlays: Vec<(Recipients, Content)>,
}

/// A sign whose urgent message has just ended.
pub(super) struct Uncovered {
    sign: DeviceId,
    before: Content,
    urgent_ticket: u64,
}

impl Uncovered {
    /// Does nothing if a show or a link has given the sign something since.
    pub fn put_back(self, stage: &mut Stage) {
        if stage.last_ticket(self.sign) == self.urgent_ticket {
            stage.show(&self.sign.into(), &self.before, Update::Whole);
        }
    }
}

impl Backdrop {
    /// Notes what these signs show, unless that is an earlier urgent message.
    pub fn hide(&mut self, signs: &[DeviceId], stage: &Stage) {
        for &sign in signs {
            self.hidden.entry(sign).or_insert_with(|| stage.snapshot(sign));
        }
    }

    pub fn forget(&mut self, signs: &[DeviceId]) {
        self.hidden.retain(|sign, _| !signs.contains(sign));
    }

    pub fn uncover(&mut self, still_hidden: &[DeviceId], stage: &Stage) -> Vec<Uncovered> {
        let free = self.hidden.extract_if(.., |sign, _| !still_hidden.contains(sign));
        free.map(|(sign, before)| Uncovered { sign, before, urgent_ticket: stage.last_ticket(sign) }).collect()
    }

    pub fn draw_over(&mut self, to: Recipients, content: Content) {
        self.overlays.push((to, content));
    }

    pub fn drop_overlays(&mut self, signs: &[DeviceId]) {
        self.overlays.iter_mut().for_each(|(to, _)| to.leave_out(signs));
    }

    /// Those for `hidden` signs go on waiting. Returns the devices that got any.
    pub fn send_overlays(&mut self, hidden: &[DeviceId], stage: &mut Stage) -> Vec<DeviceId> {
        let mut reached = Vec::new();
        self.overlays.retain_mut(|(waiting, content)| {
            let mut ready = waiting.clone();
            ready.leave_out(hidden);
            waiting.leave_out(&ready.devices);
            stage.show(&ready, content, Update::Whole);
            reached.extend(ready.devices);
            !waiting.devices.is_empty()
        });
        reached
    }
}
