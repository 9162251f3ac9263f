//! Steps that follow each other and then start again.

use std::time::Duration;

/// The step that is running.
#[derive(Clone, Copy, Debug)]
pub struct CyclePosition {
    pub index: usize,
    /// How long the step has run.
    pub age: Duration,
}

/// Where steps with these `lengths` are after `elapsed`. `None` if they take no time.
pub fn position(
    lengths: impl Iterator<Item = Duration> + Clone,
    elapsed: Duration,
) -> Option<CyclePosition> {
    let cycle: Duration = lengths.clone().sum();
    let into_cycle = elapsed.as_nanos().checked_rem(cycle.as_nanos())?;
    let mut age = Duration::from_nanos(into_cycle as u64);
    for (index, length) in lengths.enumerate() {
        if age < length {
            return Some(CyclePosition { index, age });
        }
        age -= length;
    }
    None
}
