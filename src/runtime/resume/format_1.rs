//! Reads the first form of `playing.json`, which has no version and holds one project.

use std::{path::PathBuf, time::Duration};

use jiff::Timestamp;
use serde::Deserialize;

use super::record::{End, LogRecord, Record, RecordedContent, SendRecord, ShowRecord};
use crate::{
    ids::{DeviceId, ShowId},
    project::LogRate,
    runtime::stored::StoredOptions,
};

/// Each `stay` in it is an end, counted from `epoch`.
#[derive(Deserialize)]
pub struct FirstForm {
    project: String,
    epoch: Timestamp,
    shows: Vec<FirstShow>,
    sends: Vec<(FirstRecipients, RecordedContent, StoredOptions)>,
    logs: Vec<(DeviceId, FirstLog)>,
}

#[derive(Deserialize)]
struct FirstShow {
    show: ShowId,
    to: Option<FirstRecipients>,
    terms: StoredOptions,
    step: usize,
    paused: bool,
}

#[derive(Deserialize)]
struct FirstRecipients {
    devices: Vec<DeviceId>,
}

#[derive(Deserialize)]
struct FirstLog {
    path: PathBuf,
    rate: LogRate,
}

impl FirstForm {
    /// `modified` is the file's own time, which stands in for the time at which it was saved.
    pub fn into_record(self, modified: Option<Timestamp>) -> Record {
        let epoch = self.epoch;
        let end = |stay: Option<Duration>| match stay {
            Some(stay) => End::At(epoch.checked_add(stay).unwrap_or(Timestamp::MAX)),
            None => End::Never,
        };
        let shows: Vec<ShowRecord> = self
            .shows
            .into_iter()
            .map(|show| ShowRecord {
                show: show.show,
                devices: show.to.map(|to| to.devices),
                slot: show.terms.slot,
                end: end(show.terms.stay),
                step: show.step,
                paused: show.paused,
            })
            .collect();
        let sends: Vec<SendRecord> = self
            .sends
            .into_iter()
            .map(|(to, what, options)| SendRecord {
                devices: to.devices,
                what,
                slot: options.slot,
                end: end(options.stay),
                was_found: false,
            })
            .collect();
        let logs = self.logs.into_iter().map(|(scale, log)| LogRecord {
            scale,
            path: log.path,
            rate: log.rate,
        });

        // Nothing that had ended was ever written, so a later time is that of a copy.
        let mut ends = shows
            .iter()
            .map(|show| show.end)
            .chain(sends.iter().map(|send| send.end));
        let saved_at = match modified {
            Some(modified) if !ends.any(|end| matches!(end, End::At(at) if at < modified)) => {
                modified.max(epoch)
            }
            _ => epoch,
        };
        Record {
            project: self.project,
            saved_at,
            shows,
            sends,
            logs: logs.collect(),
        }
    }
}
