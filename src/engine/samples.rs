//! What simulated sources say until something else is tried.

use crate::{
    project::{Source, SourceKind},
    values::value::Value,
};

/// A quiet moment, with a meeting to come.
pub(super) fn of(source: &Source) -> impl Iterator<Item = (String, Option<Value>)> {
    let samples: &[&str] = match source.kind {
        SourceKind::Microphone(_) | SourceKind::Camera(_) => &["no", ""],
        SourceKind::ScreenLock => &["no"],
        SourceKind::Calendar(_) => &["no", "Team meeting", "Design review", "25"],
        SourceKind::Mqtt(_) | SourceKind::Web(_) => &["21.5"],
    };
    source
        .values()
        .into_iter()
        .zip(samples)
        .map(|((name, _), sample)| (name, Some(Value::parse(sample))))
}
