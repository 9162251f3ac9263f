//! What one project is playing, as `playing.json` holds it. This form is released: only add to it.

use std::{path::PathBuf, time::Duration};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    ids::{DeviceId, ItemId, ShowId},
    project::LogRate,
    protocol::readerboard::Transition,
    runtime::stored::{StoredPlayable, StoredSlot},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The path of the project's file.
    pub project: String,
    pub saved_at: Timestamp,
    pub shows: Vec<ShowRecord>,
    /// The oldest first.
    pub sends: Vec<SendRecord>,
    pub logs: Vec<LogRecord>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum End {
    Never,
    At(Timestamp),
    /// For an alert that has not been seen yet: its time starts when it is shown.
    AfterShowing(Duration),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShowRecord {
    pub show: ShowId,
    /// With none, those of its own target.
    pub devices: Option<Vec<DeviceId>>,
    pub slot: StoredSlot,
    pub end: End,
    pub step: usize,
    pub paused: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SendRecord {
    pub devices: Vec<DeviceId>,
    pub what: RecordedContent,
    pub slot: StoredSlot,
    pub end: End,
    /// Nobody sent it. The devices showed it before a rule or a hold covered it.
    pub was_found: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum RecordedContent {
    /// An animation of the library, which may be very large.
    Item(ItemId, Transition),
    Other(StoredPlayable),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LogRecord {
    pub scale: DeviceId,
    pub path: PathBuf,
    pub rate: LogRate,
}
