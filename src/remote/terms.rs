//! `for`, `key` and `alert`, as the command line, HTTP and MQTT read them.

use std::{str::FromStr, time::Duration};

use serde::{Deserialize, Serialize};

use crate::engine::{ClaimOptions, Rank, Slot};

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
        let stay = text
            .parse::<jiff::SignedDuration>()
            .ok()
            .filter(|_| is_plain)
            .and_then(|it| Duration::try_from(it).ok());
        let stay = stay.filter(|stay| !stay.is_zero() && *stay <= LONGEST_STAY);
        stay.map(Self)
            .ok_or("give a duration such as 30s, 5m or 2h, of at most a year")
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
pub struct Key(pub(super) String);

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.is_empty()
            || text.chars().nth(LONGEST_KEY).is_some()
            || text.contains(char::is_control)
        {
            true => Err(format!(
                "a key is one line of 1 to {LONGEST_KEY} characters"
            )),
            false => Ok(Self(text.into())),
        }
    }
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

/// With none of the three, a plain send. Without `stay`, a claim lasts until it is released.
pub fn terms(stay: Option<Stay>, key: Option<Key>, alert: bool) -> ClaimOptions {
    let rank = match () {
        _ if alert => Rank::Alert,
        _ if stay.is_some() || key.is_some() => Rank::Hold,
        _ => Rank::Base,
    };
    ClaimOptions {
        slot: Slot {
            rank,
            key: key.map(|key| key.0).unwrap_or_default(),
        },
        stay: stay.map(|stay| stay.0),
    }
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
