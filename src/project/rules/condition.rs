//! One thing that a rule asks of the values.

use std::{cmp::Ordering, fmt};

use serde::{Deserialize, Serialize};

use crate::{
    content::text::message::{TIME, WEEKDAY},
    project::{Days, Schedule, TimeOfDay},
    protocol::ricelake::{self, Decimal, Unit},
    values::value::{Value, ValueKind},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Condition {
    Value(Comparison),
    Within(Schedule),
    Outside(Schedule),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Comparison {
    pub name: String,
    pub test: Test,
    /// Not used by [`Test::IsUnknown`].
    #[serde(default = "yes")]
    pub value: Value,
    /// Makes `value` a weight, so that a scale's Units key does not change its meaning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<Unit>,
}

fn yes() -> Value {
    Value::YesNo(true)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Test {
    Is,
    IsNot,
    Over,
    Under,
    AtLeast,
    AtMost,
    Contains,
    IsUnknown,
}

impl Test {
    /// Those that a menu should offer for a value of this kind, the most usual first.
    pub fn suiting(kind: ValueKind) -> &'static [Self] {
        use Test::*;
        match kind {
            ValueKind::YesNo => &[Is, IsUnknown],
            ValueKind::Text => &[Is, IsNot, Contains, IsUnknown],
            ValueKind::Number | ValueKind::Weight => {
                &[Over, Under, AtLeast, AtMost, Is, IsNot, IsUnknown]
            }
            ValueKind::Any => &[Is, IsNot, Over, Under, AtLeast, AtMost, Contains, IsUnknown],
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Is => "is",
            Self::IsNot => "is not",
            Self::Over => "is over",
            Self::Under => "is under",
            Self::AtLeast => "is at least",
            Self::AtMost => "is at most",
            Self::Contains => "contains",
            Self::IsUnknown => "is unknown",
        }
    }
}

impl Condition {
    pub fn value(name: &str, test: Test, value: Value) -> Self {
        Self::Value(Comparison {
            name: name.into(),
            test,
            value,
            unit: None,
        })
    }

    pub fn is_yes(name: &str) -> Self {
        Self::value(name, Test::Is, yes())
    }

    /// The names of the values that it depends on.
    pub fn reads(&self) -> Vec<&str> {
        match self {
            Self::Value(comparison) => vec![&comparison.name],
            Self::Within(_) | Self::Outside(_) => vec![TIME, WEEKDAY],
        }
    }

    /// `None` if it cannot be told, for a value that is unknown or cannot be compared.
    pub fn holds(&self, value_of: impl Fn(&str) -> Option<Value>) -> Option<bool> {
        match self {
            Self::Value(comparison) => comparison.holds(value_of(&comparison.name).as_ref()),
            Self::Within(schedule) => is_within(*schedule, value_of),
            Self::Outside(schedule) => is_within(*schedule, value_of).map(|within| !within),
        }
    }
}

/// By the clock's values, so that another time or day can be tried.
fn is_within(schedule: Schedule, value_of: impl Fn(&str) -> Option<Value>) -> Option<bool> {
    let time: TimeOfDay = value_of(TIME)?.to_string().parse().ok()?;
    let weekday = value_of(WEEKDAY)?.to_string().to_lowercase();
    let day = Days::NAMES
        .iter()
        .position(|name| weekday.starts_with(&name.to_lowercase()))?;
    Some(schedule.includes(Days::any(day).to_datetime(time.to_string().parse().ok()?)))
}

impl Comparison {
    /// What a menu should start with for a value of this kind.
    pub fn usual(name: &str, kind: ValueKind) -> Self {
        let value = match kind {
            ValueKind::YesNo | ValueKind::Any => yes(),
            ValueKind::Number | ValueKind::Weight => Value::Number(Decimal::ZERO),
            ValueKind::Text => Value::Text(String::new()),
        };
        let unit = (kind == ValueKind::Weight).then_some(Unit::Kilogram);
        Self {
            name: name.into(),
            test: Test::suiting(kind)[0],
            value,
            unit,
        }
    }

    pub fn holds(&self, found: Option<&Value>) -> Option<bool> {
        match self.test {
            Test::IsUnknown => Some(found.is_none()),
            Test::Is => self.equals(found?),
            Test::IsNot => self.equals(found?).map(|equal| !equal),
            Test::Over => self.compare(found?).map(Ordering::is_gt),
            Test::Under => self.compare(found?).map(Ordering::is_lt),
            Test::AtLeast => self.compare(found?).map(Ordering::is_ge),
            Test::AtMost => self.compare(found?).map(Ordering::is_le),
            Test::Contains => Some(folded(found?).contains(&folded(&self.value))),
        }
    }

    fn equals(&self, found: &Value) -> Option<bool> {
        if self.unit.is_some() {
            return self.compare(found).map(Ordering::is_eq);
        }
        let as_numbers = found
            .as_number()
            .zip(self.value.as_number())
            .map(|(found, wanted)| found == wanted);
        let as_answers = || {
            found
                .as_yes_no()
                .zip(self.value.as_yes_no())
                .map(|(found, wanted)| found == wanted)
        };
        Some(
            as_numbers
                .or_else(as_answers)
                .unwrap_or_else(|| folded(found) == folded(&self.value)),
        )
    }

    /// A weight compares only with a weight, and a number only with a number.
    fn compare(&self, found: &Value) -> Option<Ordering> {
        let (limit, text) = (self.value.as_number()?, folded(found));
        match self.unit {
            _ if text == ricelake::Condition::Overload.to_string() => Some(Ordering::Greater),
            _ if text == ricelake::Condition::Underrange.to_string() => Some(Ordering::Less),
            Some(unit) => Some(grams(&text)?.cmp(&limit.checked_mul(unit.grams())?)),
            None => Some(found.as_number()?.cmp(&limit)),
        }
    }
}

fn folded(value: &Value) -> String {
    value.to_string().trim().to_lowercase()
}

fn grams(weight: &str) -> Option<Decimal> {
    let (number, unit) = weight.split_at(weight.find(char::is_alphabetic)?);
    Value::parse(number)
        .as_number()?
        .checked_mul(unit.parse::<Unit>().ok()?.grams())
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let when = |schedule: &Schedule| match schedule.is_all_day() {
            true => schedule.days.summary(),
            false => format!("{} {}", schedule.days.summary(), schedule.hours()),
        };
        match self {
            Self::Within(schedule) => write!(f, "the time is within {}", when(schedule)),
            Self::Outside(schedule) => write!(f, "the time is outside {}", when(schedule)),
            Self::Value(Comparison {
                name,
                test,
                value,
                unit,
            }) => {
                write!(f, "{name} {}", test.words())?;
                match (test, value, unit) {
                    (Test::IsUnknown, ..) => Ok(()),
                    (_, Value::Text(text), _) => write!(f, " “{text}”"),
                    (_, value, Some(unit)) => write!(f, " {value} {unit}"),
                    (_, value, None) => write!(f, " {value}"),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Test::*, *};

    #[test]
    fn values_compare_as_a_person_would_compare_them() {
        let cases = [
            ("ON", Is, "yes", None, Some(true)),
            ("0", Is, "no", None, Some(true)),
            ("2", Is, "yes", None, Some(false)),
            ("007", Is, "7.0", None, Some(true)),
            ("Zoom ", Is, "zoom", None, Some(true)),
            ("unavailable", IsNot, "yes", None, Some(true)),
            ("ÉTÉ à Paris", Contains, "été", None, Some(true)),
            ("10", Over, "9", None, Some(true)),
            ("10", Over, "10", None, Some(false)),
            ("10", AtLeast, "10.0", None, Some(true)),
            ("-1", Under, "0", None, Some(true)),
            ("10", AtMost, "9.99", None, Some(false)),
            ("unavailable", Under, "5", None, None),
            ("5", Under, "many", None, None),
            ("50 lb", Over, "22.6", Some(Unit::Kilogram), Some(true)),
            ("50 lb", Over, "22.7", Some(Unit::Kilogram), Some(false)),
            ("16OZ", Is, "1", Some(Unit::Pound), Some(true)),
            ("overload", Over, "99999", Some(Unit::Tonne), Some(true)),
            ("overload", AtMost, "5", None, Some(false)),
            ("underrange", Under, "-5", Some(Unit::Gram), Some(true)),
            ("50 lb", Over, "1", None, None),
            ("50", IsNot, "1", Some(Unit::Pound), None),
            (
                "79228162514264337593543950335 t",
                Over,
                "1",
                Some(Unit::Pound),
                None,
            ),
        ];
        for (found, test, value, unit, expected) in cases {
            let comparison = Comparison {
                name: String::new(),
                test,
                value: Value::parse(value),
                unit,
            };
            assert_eq!(
                comparison.holds(Some(&Value::parse(found))),
                expected,
                "{found} {comparison:?}"
            );
            assert_eq!(comparison.holds(None), None, "{comparison:?}");
        }
    }
}
