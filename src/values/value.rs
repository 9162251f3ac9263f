//! What a source can say about the world: a text, a number, or yes or no.

use std::{fmt, sync::Arc};

use rust_decimal::Decimal;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};
use serde_json::Value as Json;

use crate::problem::{Problem, Result};

/// In characters.
const LONGEST_NAME: usize = 100;
pub const LONGEST_TEXT: usize = 1000;

/// In JSON it is a string, a number, or `true` or `false`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Text(String),
    Number(Decimal),
    YesNo(bool),
}

/// What a value is expected to hold, so that a menu can offer the tests that suit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    Text,
    Number,
    YesNo,
    /// A text such as `12.50 lb` or `overload`.
    Weight,
    /// Not known until it arrives.
    Any,
}

impl Value {
    /// Reads what was typed or received. It is a number only if it would be written the same again: `007` stays text.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let is_any_of = |words: [&str; 2]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        match Decimal::from_str_exact(text) {
            Ok(number) if number.to_string() == text => Self::Number(number),
            _ if is_any_of(["yes", "true"]) => Self::YesNo(true),
            _ if is_any_of(["no", "false"]) => Self::YesNo(false),
            _ => Self::Text(text.into()),
        }
    }

    /// `null` is unknown. A list or an object is its JSON text.
    pub fn from_json(json: &Json) -> Option<Self> {
        Some(match json {
            Json::Null => return None,
            Json::Bool(yes) => Self::YesNo(*yes),
            Json::String(text) => Self::Text(text.clone()),
            other => {
                let text = other.to_string();
                number(&text).map_or(Self::Text(text), Self::Number)
            }
        })
    }

    /// A number with more digits than JSON's readers keep is a string.
    pub fn to_json(&self) -> Json {
        match self {
            Self::Text(text) => text.as_str().into(),
            Self::YesNo(yes) => (*yes).into(),
            Self::Number(number) => {
                let json = number
                    .to_string()
                    .parse()
                    .ok()
                    .filter(|json| Self::from_json(json).as_ref() == Some(self));
                json.unwrap_or_else(|| number.to_string().into())
            }
        }
    }

    /// Also of a text that holds nothing but a number.
    pub fn as_number(&self) -> Option<Decimal> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(text) => number(text.trim()),
            Self::YesNo(_) => None,
        }
    }

    /// Also of the words and digits that other programs use for yes and no.
    pub fn as_yes_no(&self) -> Option<bool> {
        match self.to_string().trim().to_ascii_lowercase().as_str() {
            "yes" | "true" | "on" | "1" => Some(true),
            "no" | "false" | "off" | "0" => Some(false),
            _ => None,
        }
    }

    /// Refuses a text that [`Self::shortened`] would cut.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Text(text) if text.chars().nth(LONGEST_TEXT).is_some() => Err(Problem::new(
                format!("A value can have at most {LONGEST_TEXT} characters."),
                "Shorten it.",
            )),
            _ => Ok(()),
        }
    }

    pub fn shortened(self) -> Self {
        match self {
            Self::Text(text) if text.len() > LONGEST_TEXT => {
                Self::Text(text.chars().take(LONGEST_TEXT).collect())
            }
            other => other,
        }
    }
}

fn number(text: &str) -> Option<Decimal> {
    // `Decimal` would also read `1_000`.
    let is_plain = text.len() <= 64
        && text
            .bytes()
            .all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    let exponent = text
        .split_once(['e', 'E'])
        .map_or(Some(0), |(_, exponent)| exponent.parse::<i8>().ok());
    match exponent.filter(|_| is_plain)? {
        0 => text.parse().ok(),
        _ => Decimal::from_scientific(text).ok(),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Number(number) => number.fmt(f),
            Self::YesNo(yes) => f.write_str(if *yes { "yes" } else { "no" }),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Some(Json::deserialize(deserializer)?)
            .filter(|json| !json.is_array() && !json.is_object());
        let value = json.as_ref().and_then(Self::from_json);
        value.ok_or_else(|| D::Error::custom("a value is a text, a number, true or false"))
    }
}

/// A value's name as it is matched: without regard to case or spacing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueKey(Arc<str>);

impl ValueKey {
    pub fn of(name: &str) -> Self {
        Self(
            name.split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .to_lowercase()
                .into(),
        )
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

pub fn check_name(name: &str) -> Result<()> {
    if name.trim().is_empty()
        || name.chars().nth(LONGEST_NAME).is_some()
        || name.contains(char::is_control)
    {
        let what = format!("A value's name must be one line of 1 to {LONGEST_NAME} characters.");
        return Err(Problem::new(what, "Use plain words, such as “door open”."));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_typed_is_shown_as_it_was_typed() {
        let texts = ["007", "+44", "1_000", "ON", ""].map(|text| (text, Value::Text(text.into())));
        let others = [
            ("21.50", Value::Number(Decimal::new(2150, 2))),
            ("-3", Value::Number(Decimal::new(-3, 0))),
            ("yes", Value::YesNo(true)),
        ];
        for (typed, expected) in texts.into_iter().chain(others) {
            let value = Value::parse(typed);
            assert_eq!((value.to_string(), value), (typed.into(), expected));
        }
        assert_eq!(Value::parse(" FALSE\n"), Value::YesNo(false));
        assert_eq!(
            ["007", "1e3", "1_000"].map(|it| Value::parse(it).as_number()),
            [Some(7.into()), Some(1000.into()), None]
        );
    }

    #[test]
    fn json_keeps_each_kind_and_every_digit() {
        for text in [
            "21.5",
            "-3",
            "1e-7",
            "true",
            "\"21.5\"",
            "18446744073709551615",
        ] {
            let value: Value = serde_json::from_str(text).unwrap();
            assert_eq!(value.to_json(), text.parse::<Json>().unwrap());
        }
        let long = Value::parse("0.1234567890123456789012");
        assert_eq!(
            Value::from_json(&long.to_json()).unwrap().as_number(),
            long.as_number()
        );
        assert!(matches!(
            Value::from_json(&1e300.into()),
            Some(Value::Text(_))
        ));
        assert_eq!(Value::from_json(&Json::Null), None);
    }

    #[test]
    fn no_text_that_looks_like_a_number_panics() {
        let mut random = fastrand::Rng::with_seed(16);
        for _ in 0..20_000 {
            let text: String = (0..random.usize(..40))
                .filter_map(|_| random.choice(*b"0123999999+-.e").map(char::from))
                .collect();
            let value = Value::parse(&text);
            assert_eq!(value.to_string(), text);
            assert_eq!(
                Value::from_json(&value.to_json()).unwrap().as_number(),
                value.as_number()
            );
        }
    }
}
