//! Keeps displays and linked devices up to date.

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use super::{
    Report,
    readout::{self, Shown},
    stage::Stage,
};
use crate::{
    bus::{Request, STALE_AFTER, Update},
    ids::DeviceId,
    project::Outlet,
    protocol::{Model, seven_segment::Digits},
};

#[derive(Debug, Default)]
pub(super) struct Feeder {
    given: BTreeMap<(DeviceId, Outlet), Shown>,
    /// Scales that have been reported as stale.
    stale: BTreeSet<DeviceId>,
}

impl Feeder {
    /// These devices are fed again, even if nothing has changed.
    pub fn forget(&mut self, devices: &[DeviceId]) {
        self.given.retain(|(id, _), _| !devices.contains(id));
    }

    /// Returns when the next reading goes stale.
    pub fn tick(&mut self, stage: &mut Stage) -> Duration {
        self.feed(stage);
        self.report_stale(stage)
    }

    fn feed(&mut self, stage: &mut Stage) {
        let project = stage.project.clone();
        let mut wanted = BTreeMap::new();
        for display in project.devices.iter().filter(|device| device.model == Model::Digits) {
            let digits = Digits::fit(&display.digits).map_or(Digits::DASHES, |fitted| fitted.digits);
            wanted.insert((display.id, Outlet::Display), Shown::Digits(digits));
        }
        for link in project.links.iter().filter(|link| link.enabled) {
            let shown = readout::shown(&link.output, stage.live.good_reading(link.scale, stage.moment.now));
            wanted.insert((link.to, link.output.outlet()), shown);
        }
        for (&(id, _), shown) in wanted.iter().filter(|&(key, shown)| self.given.get(key) != Some(shown)) {
            match (shown, project.device(id)) {
                (Shown::Digits(digits), Some(display)) => stage.ask(display.bus, Request::Digits(id, Some(*digits))),
                (Shown::Content(content), _) => _ = stage.show(&id.into(), content, Update::Changes),
                (Shown::Lights(lights), _) => stage.set_lights(&id.into(), lights),
                (Shown::Digits(_), None) => {}
            }
        }
        self.given = wanted;
    }

    fn report_stale(&mut self, stage: &mut Stage) -> Duration {
        let now = stage.moment.now;
        let ends: Vec<_> = stage.live.weighings().map(|(id, weighing)| (id, weighing.at + STALE_AFTER)).collect();
        for &(id, end) in &ends {
            if end > now {
                self.stale.remove(&id);
            } else if self.stale.insert(id) {
                stage.tell(Report::Stale(id));
            }
        }
        ends.into_iter().map(|(_, end)| end).filter(|&end| end > now).min().unwrap_or(Duration::MAX)
    }
}
