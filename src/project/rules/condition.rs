//! One thing that a rule asks of the values.

use std::{cmp::Ordering, fmt};

use serde::{Deserialize, Serialize};

use crate::{
    content::text::message::{TIME, WEEKDAY},
    project::Schedule,
    protocol::ricelake::Unit,
    values::{
        clock::TimeOfWeek,
        meaning::{Number, OutOfRange},
        value::{Value, ValueKind},
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RuleCondition {
    Value(Comparison),
    Within(Schedule),
    Outside(Schedule),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Comparison {
    pub name: String,
    pub test: ValueTest,
    /// Not used by [`ValueTest::IsUnknown`].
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
pub enum ValueTest {
    Is,
    IsNot,
    Over,
    Under,
    AtLeast,
    AtMost,
    Contains,
    IsUnknown,
}

impl ValueTest {
    /// Those that a menu should offer for a value of this kind, the most usual first.
    pub fn suiting(kind: ValueKind) -> &'static [Self] {
        use ValueTest::*;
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

impl RuleCondition {
    pub fn value(name: &str, test: ValueTest, value: Value) -> Self {
        Self::Value(Comparison {
            name: name.into(),
            test,
            value,
            unit: None,
        })
    }

    pub fn is_yes(name: &str) -> Self {
        Self::value(name, ValueTest::Is, yes())
    }

    /// The names of the values that it depends on.
    pub fn reads(&self) -> Vec<&str> {
        match self {
            Self::Value(comparison) => vec![&comparison.name],
            Self::Within(_) | Self::Outside(_) => vec![TIME, WEEKDAY],
        }
    }

    /// Returns `None` if a value is unknown or cannot be compared.
    pub fn holds(&self, value_of: impl Fn(&str) -> Option<Value>) -> Option<bool> {
        match self {
            Self::Value(comparison) => comparison.holds(value_of(&comparison.name).as_ref()),
            Self::Within(schedule) => is_within(*schedule, value_of),
            Self::Outside(schedule) => is_within(*schedule, value_of).map(|within| !within),
        }
    }
}

/// Reads the clock's values, and not the clock, so that another time or day can be tried.
fn is_within(schedule: Schedule, value_of: impl Fn(&str) -> Option<Value>) -> Option<bool> {
    let now = TimeOfWeek {
        day: value_of(WEEKDAY)?.meaning().weekday?,
        time: value_of(TIME)?.meaning().time_of_day?,
    };
    Some(schedule.includes(now))
}

impl Comparison {
    /// What a menu should start with for a value of this kind.
    pub fn usual(name: &str, kind: ValueKind) -> Self {
        let value = match kind {
            ValueKind::YesNo | ValueKind::Any => yes(),
            ValueKind::Number | ValueKind::Weight => Value::number(0),
            ValueKind::Text => Value::from_text(""),
        };
        let unit = if kind == ValueKind::Weight {
            Some(Unit::Kilogram)
        } else {
            None
        };
        Self {
            name: name.into(),
            test: ValueTest::suiting(kind)[0],
            value,
            unit,
        }
    }

    /// `found` is the value that it names. Returns `None` if that is unknown or cannot be compared.
    pub fn holds(&self, found: Option<&Value>) -> Option<bool> {
        match self.test {
            ValueTest::IsUnknown => Some(found.is_none()),
            ValueTest::Is => self.equals(found?),
            ValueTest::IsNot => self.equals(found?).map(|equal| !equal),
            ValueTest::Over => self.compare(found?).map(Ordering::is_gt),
            ValueTest::Under => self.compare(found?).map(Ordering::is_lt),
            ValueTest::AtLeast => self.compare(found?).map(Ordering::is_ge),
            ValueTest::AtMost => self.compare(found?).map(Ordering::is_le),
            ValueTest::Contains => {
                Some(caseless_text(found?).contains(&caseless_text(&self.value)))
            }
        }
    }

    fn equals(&self, found: &Value) -> Option<bool> {
        if self.unit.is_some() {
            return self.compare(found).map(Ordering::is_eq);
        }
        if let Some(found) = found.as_number()
            && let Some(wanted) = self.value.as_number()
        {
            return Some(found == wanted);
        }
        if let Some(found) = found.meaning().yes_no
            && let Some(wanted) = self.value.meaning().yes_no
        {
            return Some(found == wanted);
        }
        Some(caseless_text(found) == caseless_text(&self.value))
    }

    /// A weight compares only with a weight, and a number only with a number. Out of range is beyond any limit.
    fn compare(&self, found: &Value) -> Option<Ordering> {
        let limit = Number {
            amount: self.value.as_number()?,
            unit: self.unit,
        };
        let meaning = found.meaning();
        match meaning.out_of_range {
            Some(OutOfRange::Over) => Some(Ordering::Greater),
            Some(OutOfRange::Under) => Some(Ordering::Less),
            None if limit.unit.is_some() => Some(meaning.number?.grams()?.cmp(&limit.grams()?)),
            None => Some(found.as_number()?.cmp(&limit.amount)),
        }
    }
}

/// The words of a value, for the tests that compare words.
fn caseless_text(value: &Value) -> String {
    value.to_string().trim().to_lowercase()
}

/// As in “Mon–Fri 09:00–17:00”.
fn days_and_hours(schedule: Schedule) -> String {
    if schedule.is_all_day() {
        schedule.days.summary()
    } else {
        format!("{} {}", schedule.days.summary(), schedule.hours())
    }
}

impl fmt::Display for RuleCondition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Within(schedule) => write!(f, "the time is within {}", days_and_hours(*schedule)),
            Self::Outside(schedule) => {
                write!(f, "the time is outside {}", days_and_hours(*schedule))
            }
            Self::Value(comparison) => comparison.fmt(f),
        }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.name, self.test.words())?;
        if self.test == ValueTest::IsUnknown {
            return Ok(());
        }
        let value = &self.value;
        let needs_quotes = !matches!(
            value,
            Value::YesNo(_) | Value::Number(Number { unit: None, .. })
        );
        if needs_quotes {
            write!(f, " “{value}”")
        } else if let Some(unit) = self.unit {
            write!(f, " {value} {unit}")
        } else {
            write!(f, " {value}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{ValueTest::*, *};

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
            (" OverLoad", Over, "5", None, Some(true)),
            ("overload", Is, "Overload", None, Some(true)),
            ("12.50 lb", Is, "12.50 LB", None, Some(true)),
            ("12.50 lb", Contains, "lb", None, Some(true)),
            ("1.0", Is, "yes", None, Some(false)),
            ("01", Is, "yes", None, Some(false)),
            ("1e3", Over, "999", None, Some(true)),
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

    #[test]
    fn a_tried_time_and_weekday_are_read_as_people_type_them() {
        let office_hours = RuleCondition::Within(Schedule::OFFICE_HOURS);
        for (time, weekday, expected) in [
            ("14:05", "Mon", Some(true)),
            ("9", "friday", Some(true)),
            ("8.59", "FRI", Some(false)),
            ("4:59 pm", "Tuesday", Some(true)),
            ("14:05", "Sat", Some(false)),
            ("noon", "Mon", None),
            ("14:05", "1", None),
        ] {
            let tried = |name: &str| Some(Value::parse(if name == TIME { time } else { weekday }));
            assert_eq!(office_hours.holds(tried), expected, "{weekday} {time}");
        }
    }
}
