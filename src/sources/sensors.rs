//! Microphone in use, camera in use and screen locked, from what the operating system says.

use std::{collections::BTreeSet, time::Duration};

use super::{
    system::{Answer, Sensor},
    watcher::{Feed, Reading, Watcher},
};
use crate::{engine::SourceStatus, project::sources::InUse, values::value::Value};

const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct InUseWatcher {
    pub settings: InUse,
    pub apps: Sensor<Vec<String>>,
}

pub(super) struct LockWatcher(pub Sensor<bool>);

impl Watcher for InUseWatcher {
    fn look(&mut self, feed: &Feed) -> Duration {
        tell(
            feed,
            (self.apps)().map(|apps| in_use(apps, &self.settings.ignore)),
        )
    }
}

impl Watcher for LockWatcher {
    fn look(&mut self, feed: &Feed) -> Duration {
        tell(
            feed,
            (self.0)().map(|is_locked| vec![Some(Value::YesNo(is_locked))]),
        )
    }
}

/// Only a change wakes the engine.
fn tell(feed: &Feed, answer: Answer<Vec<Option<Value>>>) -> Duration {
    feed.change(|reading| match answer {
        Ok(values) if reading.state.status == SourceStatus::Working && reading.values == values => {
        }
        Ok(values) => *reading = Reading::good(values, None),
        Err(status) => (reading.state.status, reading.values) = (status, Vec::new()),
    });
    INTERVAL
}

/// Whether it is in use, and by what. An app that the system does not name has an empty name.
fn in_use(apps: Vec<String>, ignore: &[String]) -> Vec<Option<Value>> {
    let words: Vec<_> = ignore
        .iter()
        .map(|word| word.trim().to_lowercase())
        .filter(|word| !word.is_empty())
        .collect();
    let counts = |app: &String| !words.iter().any(|word| app.to_lowercase().contains(word));
    let apps: BTreeSet<_> = apps.into_iter().filter(counts).collect();
    let names: Vec<Value> = apps
        .iter()
        .filter(|name| !name.is_empty())
        .map(Value::from_text)
        .collect();
    vec![
        Some(Value::YesNo(!apps.is_empty())),
        (apps.is_empty() || !names.is_empty()).then_some(Value::List(names)),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ignored_apps_do_not_count_and_an_unnamed_one_does() {
        let of = |apps: &[&str]| {
            in_use(
                apps.iter().map(|&app| app.into()).collect(),
                &[" obs ".into(), String::new()],
            )
        };
        let values = |is_used, apps: Option<&[&str]>| {
            [
                Some(Value::YesNo(is_used)),
                apps.map(|apps| Value::List(apps.iter().copied().map(Value::from_text).collect())),
            ]
        };
        assert_eq!(of(&["OBS Studio"]), values(false, Some(&[])));
        assert_eq!(
            of(&["Zoom", "OBS Studio", "Firefox", "Zoom"]),
            values(true, Some(&["Firefox", "Zoom"]))
        );
        assert_eq!(of(&[""]), values(true, None));
    }
}
