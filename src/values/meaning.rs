//! What a value means to a rule, and the one place where text from outside is read for its meaning.

use std::fmt;

use jiff::civil::Weekday;
use rust_decimal::Decimal;

use super::{
    clock::{DAY_NAMES, TimeOfDay, weekdays},
    moments::GivenMoment,
};
use crate::protocol::ricelake::Unit;

/// A longer text is not read as a number.
const LONGEST_NUMBER: usize = 64;

/// A number, which is a weight if it has a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub amount: Decimal,
    pub unit: Option<Unit>,
}

impl Number {
    /// `None` if it has no unit, or is too large to convert.
    pub fn grams(self) -> Option<Decimal> {
        self.amount.checked_mul(self.unit?.grams())
    }

    /// Reads `21.5`, `1e3`, `50 lb` and `16oz`.
    fn read(text: &str) -> Option<Self> {
        if let Some(amount) = read_amount(text) {
            return Some(Self { amount, unit: None });
        }
        let (amount, unit) = text.split_at(text.find(char::is_alphabetic)?);
        Some(Self {
            amount: read_amount(amount.trim())?,
            unit: Some(unit.parse().ok()?),
        })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.unit {
            Some(unit) => write!(f, "{} {unit}", self.amount),
            None => self.amount.fmt(f),
        }
    }
}

/// Reads digits with a sign, a point and an exponent, and nothing else. `Decimal` alone would also read `1_000`.
pub(super) fn read_amount(text: &str) -> Option<Decimal> {
    let is_allowed = |byte: u8| byte.is_ascii_digit() || b"+-.eE".contains(&byte);
    if text.len() > LONGEST_NUMBER || !text.bytes().all(is_allowed) {
        return None;
    }
    let exponent: i8 = match text.split_once(['e', 'E']) {
        Some((_, exponent)) => exponent.parse().ok()?,
        None => 0,
    };
    if exponent == 0 {
        text.parse().ok()
    } else {
        Decimal::from_scientific(text).ok()
    }
}

/// A measurement that is beyond what the instrument can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutOfRange {
    Over,
    Under,
}

impl OutOfRange {
    pub fn word(self) -> &'static str {
        match self {
            Self::Over => "overload",
            Self::Under => "underrange",
        }
    }
}

/// Everything that a value can stand for. `1` is a number, a yes and one o'clock; a rule asks for the one that it
/// needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Meaning {
    pub number: Option<Number>,
    pub yes_no: Option<bool>,
    pub out_of_range: Option<OutOfRange>,
    pub time_of_day: Option<TimeOfDay>,
    pub weekday: Option<Weekday>,
}

impl Meaning {
    /// Case and outer spaces make no difference.
    fn read(text: &str) -> Self {
        let text = text.trim().to_lowercase();
        let yes_no = match text.as_str() {
            "yes" | "true" | "on" | "1" => Some(true),
            "no" | "false" | "off" | "0" => Some(false),
            _ => None,
        };
        let out_of_range = [OutOfRange::Over, OutOfRange::Under]
            .into_iter()
            .find(|side| side.word() == text);
        let weekday = weekdays()
            .zip(DAY_NAMES)
            .find(|(_, name)| {
                text.get(..3)
                    .is_some_and(|it| it.eq_ignore_ascii_case(name))
            })
            .map(|(day, _)| day);
        Self {
            number: Number::read(&text),
            yes_no,
            out_of_range,
            time_of_day: text.parse().ok(),
            weekday,
        }
    }

    pub(super) fn of_number(number: Number) -> Self {
        let mut meaning = Self {
            number: Some(number),
            ..Self::default()
        };
        let Number { amount, unit } = number;
        if unit.is_some() {
            return meaning;
        }
        meaning.time_of_day = TimeOfDay::from_number(amount);
        // Other programs send 1 and 0 for yes and no, but 1.0 is a measurement.
        if amount.scale() == 0 && amount.is_sign_positive() && amount <= Decimal::ONE {
            meaning.yes_no = Some(!amount.is_zero());
        }
        meaning
    }
}

/// Text exactly as it arrived, with the meaning that was read from it then. `007` is drawn as `007`, and equals 7.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextValue {
    text: String,
    meaning: Meaning,
    moment: Option<GivenMoment>,
}

impl TextValue {
    pub(super) fn read(text: String) -> Self {
        let meaning = Meaning::read(&text);
        let moment = GivenMoment::read(&text);
        Self {
            text,
            meaning,
            moment,
        }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn meaning(&self) -> Meaning {
        self.meaning
    }

    pub(super) fn moment(&self) -> Option<GivenMoment> {
        self.moment
    }
}
