//! The error that people read, and two helpers for its wording.

use std::fmt;

use crate::protocol;

/// An error for people: what happened, and what to try.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Problem {
    pub what: String,
    pub advice: String,
}

pub type Result<T, E = Problem> = std::result::Result<T, E>;

impl Problem {
    pub fn new(what: impl Into<String>, advice: impl Into<String>) -> Self {
        Self {
            what: what.into(),
            advice: advice.into(),
        }
    }

    /// Names the file or device that the problem is with.
    pub fn about(self, subject: impl fmt::Display) -> Self {
        Self {
            what: format!("{subject}: {}", self.what),
            ..self
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.what)?;
        if self.advice.is_empty() {
            Ok(())
        } else {
            write!(f, "\n{}", self.advice)
        }
    }
}

impl std::error::Error for Problem {}

impl From<protocol::Error> for Problem {
    fn from(error: protocol::Error) -> Self {
        let advice = match error {
            protocol::Error::TooLong { .. } => "Shorten it.",
            protocol::Error::Forbidden { .. } => "Take that character out.",
            protocol::Error::Unsupported { .. } => "Check the device's model, or leave this out.",
            protocol::Error::EarlyFirmware => "Load a released firmware onto the sign.",
            _ => "Correct it and try again.",
        };
        Self::new(format!("{}.", capitalised(&error.to_string())), advice)
    }
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    let Some(first) = characters.next() else {
        return String::new();
    };
    first.to_uppercase().chain(characters).collect()
}

/// "1 frame", "2 frames".
pub fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{number} {noun}{ending}")
}
