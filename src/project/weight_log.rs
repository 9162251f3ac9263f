//! Where and how often a scale's weight is logged.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LogRequest {
    pub path: PathBuf,
    pub rate: LogRate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LogRate {
    /// Zero logs every reading.
    Seconds(u32),
    /// One row when a load has settled, and the next only after the scale was emptied.
    EachWeighing,
}
