//! Live values, and numbers as people type them. No I/O and no clock.

pub mod numbers;
pub mod value;
