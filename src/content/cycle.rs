//! Steps that follow each other and then start again.

use std::time::Duration;

/// Which of the steps with these `lengths` runs after `elapsed`, and for how long it has. `None` if they take no time.
pub fn position(
    lengths: impl Iterator<Item = Duration> + Clone,
    elapsed: Duration,
) -> Option<(usize, Duration)> {
    let cycle: Duration = lengths.clone().sum();
    let mut age = Duration::from_nanos(elapsed.as_nanos().checked_rem(cycle.as_nanos())? as u64);
    for (index, length) in lengths.enumerate() {
        if age < length {
            return Some((index, age));
        }
        age -= length;
    }
    None
}
