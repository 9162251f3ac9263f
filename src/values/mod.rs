//! Live values with their types, how they are written, and numbers and times as people type them. No I/O and no clock.

pub mod clock;
pub mod format;
pub mod language;
pub mod meaning;
pub mod moments;
pub mod numbers;
pub mod value;
