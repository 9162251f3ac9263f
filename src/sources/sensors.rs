//! Microphone in use, camera in use and screen locked, from what the operating system says.

use std::{collections::BTreeSet, time::Duration};

use super::{
    system::{Sensor, SensorResult},
    watcher::{Feed, SourceReading, Watcher},
};
use crate::{
    engine::SourceStatus,
    project::sources::{DeviceUse, InUse, SourceValues},
};

const INTERVAL: Duration = Duration::from_secs(1);

/// Watches a microphone or a camera.
pub(super) struct InUseWatcher {
    pub settings: InUse,
    pub apps: Sensor<Vec<String>>,
    /// Says which of the two it is.
    pub values: fn(DeviceUse) -> SourceValues,
}

pub(super) struct LockWatcher {
    pub is_locked: Sensor<bool>,
}

impl Watcher for InUseWatcher {
    fn look(&mut self, feed: &Feed) -> Duration {
        let found = (self.apps)().map(|apps| device_use(apps, &self.settings.ignore));
        report(feed, found.map(self.values));
        INTERVAL
    }
}

impl Watcher for LockWatcher {
    fn look(&mut self, feed: &Feed) -> Duration {
        let found = (self.is_locked)().map(|is_locked| SourceValues::ScreenLock { is_locked });
        report(feed, found);
        INTERVAL
    }
}

fn report(feed: &Feed, found: SensorResult<SourceValues>) {
    feed.change(|reading| match found {
        Ok(values) => {
            // A new reading has a new time, which would wake the engine every second.
            let is_unchanged = reading.state.status == SourceStatus::Working
                && reading.values.as_ref() == Some(&values);
            if !is_unchanged {
                *reading = SourceReading::good(values, None);
            }
        }
        Err(status) => {
            reading.state.status = status;
            reading.values = None;
        }
    });
}

/// In `apps`, an app that the system does not name has an empty name.
fn device_use(apps: Vec<String>, ignore: &[String]) -> DeviceUse {
    let ignored_words: Vec<String> = ignore
        .iter()
        .map(|word| word.trim().to_lowercase())
        .filter(|word| !word.is_empty())
        .collect();
    let is_ignored = |app: &str| {
        ignored_words
            .iter()
            .any(|word| app.to_lowercase().contains(word))
    };
    let apps: BTreeSet<String> = apps.into_iter().filter(|app| !is_ignored(app)).collect();
    if apps.is_empty() {
        return DeviceUse::IDLE;
    }

    let names: Vec<String> = apps.into_iter().filter(|name| !name.is_empty()).collect();
    DeviceUse {
        is_in_use: true,
        apps: if names.is_empty() { None } else { Some(names) },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ignored_apps_do_not_count_and_an_unnamed_one_does() {
        let of = |apps: &[&str]| {
            let apps = apps.iter().map(|&app| app.into()).collect();
            device_use(apps, &[" obs ".into(), String::new()])
        };
        let in_use_by = |apps| DeviceUse {
            is_in_use: true,
            apps,
        };
        assert_eq!(of(&["OBS Studio"]), DeviceUse::IDLE);
        assert_eq!(
            of(&["Zoom", "OBS Studio", "Firefox", "Zoom"]),
            in_use_by(Some(vec!["Firefox".into(), "Zoom".into()]))
        );
        assert_eq!(of(&[""]), in_use_by(None));
    }
}
