//! How fast a scroll or a motion goes.

use std::{fmt, ops::RangeInclusive, time::Duration};

use serde::{Deserialize, Serialize};

/// Columns a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "u32")]
pub struct Speed(u8);

impl Speed {
    pub const RANGE: RangeInclusive<u32> = 1..=60;
    /// The speed of the sign's own scroll.
    pub const OF_SIGN: Self = Self(10);
    pub const USUAL: Self = Self(20);

    pub fn clamped(columns_a_second: u32) -> Self {
        Self(columns_a_second.clamp(*Self::RANGE.start(), *Self::RANGE.end()) as u8)
    }

    pub fn get(self) -> u32 {
        self.0.into()
    }

    /// The time from one column to the next.
    pub fn step(self) -> Duration {
        Duration::from_secs(1) / self.get()
    }
}

impl TryFrom<u32> for Speed {
    type Error = String;

    fn try_from(value: u32) -> Result<Self, String> {
        let (least, most) = Self::RANGE.into_inner();
        if !Self::RANGE.contains(&value) {
            return Err(format!(
                "a speed is from {least} to {most} columns a second"
            ));
        }
        Ok(Self::clamped(value))
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} a second",
            crate::problem::count(self.0.into(), "column")
        )
    }
}
