//! The speed of a sign's line, as far as rendering needs to know it.

use std::time::Duration;

/// How fast a sign takes drawing commands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineSpeed {
    pub byte_time: Duration,
    /// What each command costs beyond its own bytes.
    pub command_time: Duration,
}

impl LineSpeed {
    /// A paced RGB sign on its own cable at 9600 baud.
    pub const FACTORY: Self = Self {
        byte_time: Duration::from_nanos(1_000_000_000 / 750),
        command_time: Duration::from_millis(10),
    };
}
