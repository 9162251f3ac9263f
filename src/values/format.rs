//! How a value is written where it is drawn. Rules and JSON never see this text.

use std::{fmt, str::FromStr};

use jiff::ZonedDateTime;
use rust_decimal::{Decimal, RoundingStrategy};
use serde::{Deserialize, Deserializer, Serialize, de::Error};

use super::{
    clock::MomentFormat,
    language::Language,
    meaning::Number,
    moments::{GivenMoment, TimeUnit, as_timer},
    value::Value,
};
use crate::protocol::{ricelake::Unit, serde_as_text};

/// Stands for a value that is unknown, and for a weight that is out of range.
pub const NO_VALUE: &str = "-----";
/// The most decimals, and the most digits that leading zeros make up.
pub const MOST_DIGITS: u8 = 12;
/// The most characters in a unit, and in what stands for an unknown value.
pub const LONGEST_LABEL: usize = 40;

/// The time, the time zone and the language in which values are written.
#[derive(Clone, Debug)]
pub struct FormatContext {
    pub now: ZonedDateTime,
    pub language: Language,
}

/// What an author chose for one value. A value that the choices do not suit is written as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ValueFormat {
    /// `None` keeps the decimals that the number came with.
    #[serde(
        skip_serializing_if = "Option::is_none",
        deserialize_with = "digit_count"
    )]
    pub decimals: Option<u8>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub grouped: bool,
    /// Leading zeros make up this many digits before the decimals.
    #[serde(
        skip_serializing_if = "Option::is_none",
        deserialize_with = "digit_count"
    )]
    pub digits: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub factor: Option<Decimal>,
    /// Follows the number exactly as typed, in place of a weight's own unit. Another unit of weight converts it.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "label")]
    pub unit: Option<String>,
    /// Reads the value as a moment.
    #[serde(rename = "as", skip_serializing_if = "Option::is_none")]
    pub shown_as: Option<ShownAs>,
    /// Once the time left has run out, shows the time since, after a plus sign.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub count_up: bool,
    /// In place of [`NO_VALUE`].
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "label")]
    pub unknown: Option<String>,
}

fn digit_count<'de, D: Deserializer<'de>>(from: D) -> Result<Option<u8>, D::Error> {
    let Some(count) = Option::<i64>::deserialize(from)? else {
        return Ok(None);
    };
    match u8::try_from(count) {
        Ok(count) if count <= MOST_DIGITS => Ok(Some(count)),
        _ => Err(D::Error::custom(format!(
            "a format can have 0 to {MOST_DIGITS} digits, not {count}"
        ))),
    }
}

fn label<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    match Option::<String>::deserialize(from)? {
        Some(text) if text.chars().nth(LONGEST_LABEL).is_some() => Err(D::Error::custom(format!(
            "a format's text can have at most {LONGEST_LABEL} characters"
        ))),
        label => Ok(label),
    }
}

/// What is shown of a moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShownAs {
    Calendar(MomentFormat),
    Until(TimeUnit),
    Since(TimeUnit),
}

impl fmt::Display for ShownAs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Calendar(format) => format.fmt(f),
            Self::Until(unit) => write!(f, "{unit}-until"),
            Self::Since(unit) => write!(f, "{unit}-since"),
        }
    }
}

impl FromStr for ShownAs {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = if let Some(unit) = text.strip_suffix("-until") {
            unit.parse().map(Self::Until)
        } else if let Some(unit) = text.strip_suffix("-since") {
            unit.parse().map(Self::Since)
        } else {
            text.parse().map(Self::Calendar)
        };
        read.map_err(|_| "“as” is a form such as time, date, weekday, minutes-until or days-since")
    }
}

serde_as_text!(ShownAs);

impl ValueFormat {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The value as one line of text. `None` is unknown.
    pub fn write(&self, value: Option<&Value>, context: &FormatContext) -> String {
        let text = match value.and_then(|value| self.known(value, context)) {
            Some(text) => text,
            None => self.unknown.as_deref().unwrap_or(NO_VALUE).into(),
        };
        text.replace(char::is_control, " ")
    }

    /// `None` if a number becomes too large to work out.
    fn known(&self, value: &Value, context: &FormatContext) -> Option<String> {
        let language = context.language;
        if let Value::List(items) = value {
            return self.list(items, context);
        }
        if let Some(shown_as) = self.shown_as {
            return match value.moment() {
                Some(moment) => self.moment(moment, shown_as, context),
                None => Some(value.to_string()),
            };
        }
        match value {
            Value::Number(number) => self.number(*number, language),
            Value::Text(text) => match text.meaning().number {
                // Text such as 007 or 1.10 may be a code, so it is a number only if the author treats it as one.
                Some(number) if self.is_for_numbers() => self.number(number, language),
                _ => Some(value.to_string()),
            },
            Value::YesNo(yes) => Some(language.yes_or_no(*yes).into()),
            Value::Moment(moment) => Some(moment.format().write(moment.local(), language)),
            Value::List(_) | Value::OutOfRange(_) => Some(value.to_string()),
        }
    }

    fn list(&self, items: &[Value], context: &FormatContext) -> Option<String> {
        let texts: Option<Vec<String>> =
            items.iter().map(|item| self.known(item, context)).collect();
        let has_numbers = items.iter().any(|item| matches!(item, Value::Number(_)));
        let has_decimal_commas = has_numbers && context.language.decimal_mark() == ",";
        Some(texts?.join(if has_decimal_commas { "; " } else { ", " }))
    }

    /// Whether any choice is about numbers.
    pub fn is_for_numbers(&self) -> bool {
        self.decimals.is_some()
            || self.grouped
            || self.digits.is_some()
            || self.factor.is_some()
            || self.unit.is_some()
    }

    fn moment(
        &self,
        moment: GivenMoment,
        shown_as: ShownAs,
        context: &FormatContext,
    ) -> Option<String> {
        let FormatContext { now, language } = context;
        let count = |count: u64, unit: TimeUnit| {
            if unit == TimeUnit::Time {
                return Some(as_timer(count));
            }
            self.number(
                Number {
                    amount: count.into(),
                    unit: None,
                },
                *language,
            )
        };
        match shown_as {
            ShownAs::Calendar(format) => Some(format.write(moment.local(now), *language)),
            ShownAs::Since(unit) => count(unit.since(moment, now), unit),
            ShownAs::Until(unit) => match unit.since(moment, now) {
                passed if self.count_up && passed > 0 => Some(format!("+{}", count(passed, unit)?)),
                _ => count(unit.until(moment, now), unit),
            },
        }
    }

    fn number(&self, number: Number, language: Language) -> Option<String> {
        let mut amount = self.in_chosen_unit(number)?;
        if let Some(factor) = self.factor {
            amount = amount.checked_mul(factor)?.normalize();
        }
        let digits = self.digits_of(amount, language);
        Some(match (&self.unit, number.unit) {
            (Some(chosen), _) => format!("{digits}{chosen}"),
            // After a factor, the weight's own unit would be untrue.
            (None, Some(own)) if self.factor.is_none() => format!("{digits} {own}"),
            (None, _) => digits,
        })
    }

    /// Converts a weight, unless the author does so with a factor.
    fn in_chosen_unit(&self, number: Number) -> Option<Decimal> {
        let chosen: Option<Unit> = self.unit.as_ref().and_then(|unit| unit.trim().parse().ok());
        let (Some(own), Some(chosen)) = (number.unit, chosen) else {
            return Some(number.amount);
        };
        if own == chosen || self.factor.is_some() {
            return Some(number.amount);
        }
        let converted = number.grams()?.checked_div(chosen.grams())?;
        match self.decimals {
            Some(_) => Some(converted),
            None => Some(rounded(converted, 3).normalize()),
        }
    }

    fn digits_of(&self, amount: Decimal, language: Language) -> String {
        let amount = match self.decimals {
            Some(decimals) => rounded(amount, decimals),
            None => amount,
        };
        let plain = amount.abs().to_string();
        let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
        let width = |count: Option<u8>| usize::from(count.unwrap_or(0).min(MOST_DIGITS));

        let mut text = format!("{whole:0>0$}", width(self.digits));
        if self.grouped {
            text = language.grouped(&text);
        }
        let fraction = format!("{fraction:0<0$}", width(self.decimals));
        if !fraction.is_empty() {
            text.push_str(language.decimal_mark());
            text.push_str(&fraction);
        }
        if amount.is_sign_negative() && !amount.is_zero() {
            text.insert(0, '-');
        }
        text
    }
}

fn rounded(amount: Decimal, decimals: u8) -> Decimal {
    let decimals = decimals.min(MOST_DIGITS).into();
    amount.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero)
}
