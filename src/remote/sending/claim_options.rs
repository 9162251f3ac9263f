//! `for`, `key` and `alert`, as the command line, HTTP and MQTT read them.

use std::{str::FromStr, time::Duration};

use serde::{Deserialize, Serialize};

use crate::engine::{ClaimOptions, Rank};

const LONGEST_STAY: Duration = Duration::from_secs(366 * 24 * 3600);
const LONGEST_KEY: usize = 64;

/// How long a claim or a value lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Stay(pub Duration);

impl FromStr for Stay {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // The library reads many more forms, which would all have to stay valid.
        let is_plain = text
            .chars()
            .all(|it| it.is_ascii_digit() || ".smh".contains(it));
        let parsed = text.parse::<jiff::SignedDuration>().ok();
        match parsed.and_then(|signed| Duration::try_from(signed).ok()) {
            Some(stay) if is_plain && !stay.is_zero() && stay <= LONGEST_STAY => Ok(Self(stay)),
            _ => Err("give a duration such as 30s, 5m or 2h, of at most a year"),
        }
    }
}

impl TryFrom<String> for Stay {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

/// The name by which a sender replaces or releases its claim.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Key(pub(in crate::remote) String);

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_too_long = text.chars().nth(LONGEST_KEY).is_some();
        if text.is_empty() || is_too_long || text.contains(char::is_control) {
            return Err(format!(
                "a key is one line of 1 to {LONGEST_KEY} characters"
            ));
        }
        Ok(Self(text.into()))
    }
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

/// With none of the three, a plain send. Without `stay`, a claim lasts until it is released.
pub fn claim_options(stay: Option<Stay>, key: Option<Key>, is_alert: bool) -> ClaimOptions {
    let rank = if is_alert {
        Rank::Alert
    } else if stay.is_some() || key.is_some() {
        Rank::Hold
    } else {
        Rank::Base
    };
    let mut options = ClaimOptions::new(rank, stay.map(|stay| stay.0));
    options.slot.key = key.map(|key| key.0).unwrap_or_default();
    options
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_duration_has_a_unit_and_a_limit() {
        for (text, seconds) in [
            ("30s", 30.0),
            ("5m", 300.0),
            ("2h", 7200.0),
            ("1h30m", 5400.0),
            ("0.5s", 0.5),
        ] {
            assert_eq!(text.parse(), Ok(Stay(Duration::from_secs_f64(seconds))));
        }
        for text in [
            "",
            "5",
            "0s",
            "-5m",
            "soon",
            "PT5M",
            "9000h",
            "99999999999999999999h",
        ] {
            assert!(text.parse::<Stay>().is_err(), "{text}");
        }
    }
}
