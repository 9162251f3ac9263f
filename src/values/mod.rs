//! Live values with their types, and numbers and times as people type them. No I/O and no clock.

pub mod clock;
pub mod meaning;
pub mod numbers;
pub mod value;
