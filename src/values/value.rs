//! A typed value, its JSON, and the names that values go by.

use std::{fmt, sync::Arc};

use rust_decimal::{Decimal, prelude::ToPrimitive};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};
use serde_json::Value as Json;

use super::{
    clock::{MomentValue, TimeOfDay},
    meaning::{Meaning, Number, OutOfRange, TextValue, read_amount},
    moments::GivenMoment,
};
use crate::{
    problem::{Problem, Result},
    protocol::ricelake::{Condition, Reading},
};

/// The most characters in a value's name.
const LONGEST_NAME: usize = 100;
/// The most characters in a value's text.
pub const LONGEST_TEXT: usize = 1000;

/// Something that is known about the world. A value that is unknown is the `None` of an `Option<Value>`.
///
/// `Display` gives its text with no format and no language. Rules ask for [`Value::meaning`], and never parse text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Text(TextValue),
    Number(Number),
    YesNo(bool),
    Moment(MomentValue),
    /// Drawn with commas between the items.
    List(Vec<Value>),
    OutOfRange(OutOfRange),
}

/// What a value is expected to hold, so that a menu can offer the tests that suit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    Text,
    Number,
    YesNo,
    /// A number with a unit, or out of range.
    Weight,
    /// Not known until it arrives.
    Any,
}

impl Value {
    /// A number with no unit.
    pub fn number(amount: impl Into<Decimal>) -> Self {
        Self::Number(Number {
            amount: amount.into(),
            unit: None,
        })
    }

    /// Reads text that is to stay a string in JSON, and to be drawn exactly as it is.
    ///
    /// `12.50 lb` and `overload` become the values that a scale gives, which are also strings in JSON.
    pub fn from_text(text: impl Into<String>) -> Self {
        let text = TextValue::read(text.into());
        let meaning = text.meaning();
        if let Some(weight) = meaning.number
            && weight.unit.is_some()
            && weight.to_string() == text.as_str()
        {
            Self::Number(weight)
        } else if let Some(side) = meaning.out_of_range
            && side.word() == text.as_str()
        {
            Self::OutOfRange(side)
        } else {
            Self::Text(text)
        }
    }

    /// Reads what was typed or received. It is a number only if it would be written the same again: `007` stays text.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let is_any_of = |words: [&str; 2]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        if let Ok(amount) = Decimal::from_str_exact(text)
            && amount.to_string() == text
        {
            Self::number(amount)
        } else if is_any_of(["yes", "true"]) {
            Self::YesNo(true)
        } else if is_any_of(["no", "false"]) {
            Self::YesNo(false)
        } else {
            Self::from_text(text)
        }
    }

    /// What a scale says. The unit stays with the number, since the scale's Units key changes both.
    pub fn from_reading(reading: Reading) -> Option<Self> {
        match (reading.weight, reading.condition) {
            (Some(amount), _) => Some(Self::Number(Number {
                amount,
                unit: reading.unit,
            })),
            (None, Condition::Overload) => Some(Self::OutOfRange(OutOfRange::Over)),
            (None, Condition::Underrange) => Some(Self::OutOfRange(OutOfRange::Under)),
            (None, _) => None,
        }
    }

    /// `null` is unknown. An array, an object or a number too large for a `Decimal` is its JSON text.
    pub fn from_json(json: &Json) -> Option<Self> {
        match json {
            Json::Null => None,
            Json::Bool(yes) => Some(Self::YesNo(*yes)),
            Json::String(text) => Some(Self::from_text(text)),
            Json::Number(_) | Json::Array(_) | Json::Object(_) => {
                let text = json.to_string();
                match read_amount(&text) {
                    Some(amount) => Some(Self::number(amount)),
                    None => Some(Self::from_text(text)),
                }
            }
        }
    }

    /// Yes or no, and a number with no unit, keep their types. Any other value is the string that is drawn, and so is a
    /// number with more digits than JSON's readers keep.
    pub fn to_json(&self) -> Json {
        if let Self::YesNo(yes) = self {
            return Json::Bool(*yes);
        }
        let text = self.to_string();
        if matches!(self, Self::Number(Number { unit: None, .. }))
            && let Ok(json) = text.parse::<Json>()
            && Self::from_json(&json).as_ref() == Some(self)
        {
            return json;
        }
        Json::String(text)
    }

    pub fn meaning(&self) -> Meaning {
        match self {
            Self::Text(text) => text.meaning(),
            Self::Number(number) => Meaning::of_number(*number),
            Self::YesNo(yes) => Meaning {
                yes_no: Some(*yes),
                ..Meaning::default()
            },
            Self::Moment(moment) => Meaning {
                time_of_day: Some(TimeOfDay::of(moment.local())),
                weekday: Some(moment.local().weekday()),
                ..Meaning::default()
            },
            Self::List(items) => match items.as_slice() {
                [only] => only.meaning(),
                _ => Meaning::default(),
            },
            Self::OutOfRange(side) => Meaning {
                out_of_range: Some(*side),
                ..Meaning::default()
            },
        }
    }

    /// The number that it stands for, if that has no unit.
    pub fn as_number(&self) -> Option<Decimal> {
        match self.meaning().number? {
            Number { amount, unit: None } => Some(amount),
            Number { unit: Some(_), .. } => None,
        }
    }

    /// The moment that it stands for. Any number can be a Unix time.
    pub fn moment(&self) -> Option<GivenMoment> {
        let from_number = || GivenMoment::from_number(self.as_number()?);
        match self {
            Self::Moment(moment) => Some(GivenMoment::Local(moment.local())),
            Self::Text(text) => from_number().or(text.moment()),
            _ => from_number(),
        }
    }

    /// The number that it stands for, whatever its unit, for drawing.
    pub fn amount(&self) -> Option<f64> {
        self.meaning().number?.amount.to_f64()
    }

    fn is_too_long(&self) -> bool {
        let is_over_limit = |text: &str| text.chars().nth(LONGEST_TEXT).is_some();
        match self {
            Self::Text(text) => is_over_limit(text.as_str()),
            Self::List(_) => is_over_limit(&self.to_string()),
            Self::Number(_) | Self::YesNo(_) | Self::Moment(_) | Self::OutOfRange(_) => false,
        }
    }

    /// Refuses a value that [`Self::shortened`] would cut.
    pub fn check(&self) -> Result<()> {
        if self.is_too_long() {
            return Err(Problem::new(
                format!("A value can have at most {LONGEST_TEXT} characters."),
                "Shorten it.",
            ));
        }
        Ok(())
    }

    /// Cuts it to [`LONGEST_TEXT`] characters.
    pub fn shortened(self) -> Self {
        if !self.is_too_long() {
            return self;
        }
        let start: String = self.to_string().chars().take(LONGEST_TEXT).collect();
        Self::from_text(start)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text.as_str()),
            Self::Number(number) => number.fmt(f),
            Self::YesNo(yes) => f.write_str(if *yes { "yes" } else { "no" }),
            Self::Moment(moment) => moment.fmt(f),
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_string).collect();
                f.write_str(&items.join(", "))
            }
            Self::OutOfRange(side) => f.write_str(side.word()),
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
        let value = match Json::deserialize(deserializer)? {
            Json::Array(_) | Json::Object(_) => None,
            json => Self::from_json(&json),
        };
        value.ok_or_else(|| D::Error::custom("a value is a text, a number, true or false"))
    }
}

/// A value's name as it is matched: without regard to case or spacing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueKey(Arc<str>);

impl ValueKey {
    pub fn of(name: &str) -> Self {
        let words: Vec<&str> = name.split_whitespace().collect();
        Self(words.join(" ").to_lowercase().into())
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
    use crate::protocol::ricelake::Unit;

    #[test]
    fn what_is_typed_is_shown_as_it_was_typed() {
        let texts = ["007", "+44", "1_000", "ON", "16OZ", "Overload", ""]
            .map(|text| (text, Value::Text(TextValue::read(text.into()))));
        let others = [
            ("21.50", Value::number(Decimal::new(2150, 2))),
            ("-3", Value::number(Decimal::new(-3, 0))),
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
    fn a_scale_gives_a_number_with_a_unit_and_json_gives_its_text() {
        let weight = Value::Number(Number {
            amount: Decimal::new(1250, 2),
            unit: Some(Unit::Pound),
        });
        for (reply, value, text) in [
            ("  12.50 lb", weight, "12.50 lb"),
            (
                "^^^^^^^ lb",
                Value::OutOfRange(OutOfRange::Over),
                "overload",
            ),
            (
                "_______ lb",
                Value::OutOfRange(OutOfRange::Under),
                "underrange",
            ),
        ] {
            let reading = Reading::from_weight(reply.as_bytes()).unwrap();
            assert_eq!(Value::from_reading(reading).as_ref(), Some(&value));
            assert_eq!(value.to_json(), text);
            assert_eq!(Value::from_json(&text.into()).as_ref(), Some(&value));
            assert_eq!(Value::parse(text), value);
        }
    }

    #[test]
    fn a_list_is_drawn_with_commas_and_cut_like_a_text() {
        let apps = Value::List(vec![Value::from_text("Firefox"), Value::from_text("Zoom")]);
        assert_eq!(apps.to_json(), "Firefox, Zoom");

        let many = Value::List(vec![Value::from_text("Zoom"); LONGEST_TEXT]);
        assert_eq!(many.shortened().to_string().len(), LONGEST_TEXT);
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
