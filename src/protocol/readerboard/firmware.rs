//! The two ways in which units take commands on RS-485.

use std::{fmt, str::FromStr};

use crate::protocol::{Error, by_name, serde_as_text};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BusFirmware {
    /// It follows the guides: replies, lists and all 64 addresses.
    #[default]
    Repaired,
    /// As its maker publishes it. Version 2.3.7 can be driven one way at addresses 0 to 15, and 2.0.0 not at all.
    Published,
}

impl fmt::Display for BusFirmware {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Repaired => "repaired",
            Self::Published => "published",
        })
    }
}

impl FromStr for BusFirmware {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        by_name(
            "a kind of firmware",
            &[Self::Repaired, Self::Published],
            |kind| kind.to_string(),
            name,
        )
    }
}

serde_as_text!(BusFirmware);
