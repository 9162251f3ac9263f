//! What simulated sources say until something else is tried.

use crate::{project::Source, values::value::Value};

/// Each of the source's values, after its name.
pub(in crate::engine) fn of(source: &Source) -> impl Iterator<Item = (String, Option<Value>)> {
    let samples = source.sample_values().into_iter();
    samples.map(|sample| (sample.name, sample.value))
}
