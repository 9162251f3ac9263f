//! A weight with its unit and condition, read from an answer or a stream frame.

use std::{fmt, str::FromStr};

use super::{Decimal, STX};
use crate::protocol::{Error, by_name, serde_as_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    Pound,
    Kilogram,
    Ounce,
    ShortTon,
    Tonne,
    Gram,
}

impl Unit {
    pub const ALL: &[Self] = &[
        Self::Pound,
        Self::Kilogram,
        Self::Ounce,
        Self::ShortTon,
        Self::Tonne,
        Self::Gram,
    ];

    /// Exactly how many grams it is.
    pub fn grams(self) -> Decimal {
        match self {
            Self::Pound => Decimal::new(45_359_237, 5),
            Self::Ounce => Decimal::new(28_349_523_125, 9),
            Self::ShortTon => Decimal::new(90_718_474, 2),
            Self::Kilogram => Decimal::from(1000),
            Self::Tonne => Decimal::from(1_000_000),
            Self::Gram => Decimal::ONE,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["lb", "kg", "oz", "tn", "t", "g"][*self as usize])
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        by_name("a unit of weight", Self::ALL, |unit| unit.to_string(), name)
    }
}

serde_as_text!(Unit);

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Condition {
    Valid,
    Motion,
    CentreOfZero,
    Overload,
    Underrange,
    Invalid,
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            [
                "valid",
                "motion",
                "zero",
                "overload",
                "underrange",
                "invalid",
            ][*self as usize],
        )
    }
}

/// A weight as the indicator gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// `None` when out of range or invalid.
    pub weight: Option<Decimal>,
    /// `None` when it is blank, or is a stream frame's `T`, which stands for both the tonne and the short ton.
    pub unit: Option<Unit>,
    pub net: bool,
    pub condition: Condition,
}

const NOT_A_WEIGHT: Error = Error::Malformed("not a weight");

impl Reading {
    /// Reads the body of a reply to `XG`, `XN` or `XT`, such as ` 1234.00 lb`.
    pub fn from_weight(body: &[u8]) -> Result<Self, Error> {
        let text = str::from_utf8(body).map_err(|_| NOT_A_WEIGHT)?.trim();
        let (number, unit) = text.split_at(
            text.find(|c: char| c.is_ascii_alphabetic())
                .unwrap_or(text.len()),
        );
        let (weight, condition) = number_field(number)?;
        let unit = if unit.is_empty() {
            None
        } else {
            Some(unit.parse()?)
        };
        Ok(Self {
            weight,
            unit,
            net: false,
            condition,
        })
    }

    /// Reads the body of a reply to `S`: sign, seven characters of weight, unit, mode and status.
    pub fn from_stream(body: &[u8]) -> Result<Self, Error> {
        let text = str::from_utf8(body)
            .ok()
            .filter(|text| text.is_ascii())
            .ok_or(NOT_A_WEIGHT)?;
        let text = text
            .trim_start_matches(char::from(STX))
            .trim_end_matches(['\r', '\n']);
        // There is no checksum, so the length is the only sign of a lost digit.
        let &[
            b' ' | b'+' | b'-',
            _,
            _,
            _,
            _,
            _,
            _,
            _,
            unit,
            mode @ (b'G' | b'N'),
            status,
        ] = text.as_bytes()
        else {
            return Err(NOT_A_WEIGHT);
        };
        let unit = match unit {
            b'L' => Some(Unit::Pound),
            b'K' => Some(Unit::Kilogram),
            b'O' => Some(Unit::Ounce),
            b'G' => Some(Unit::Gram),
            b'T' | b' ' => None,
            _ => return Err(NOT_A_WEIGHT),
        };
        let (weight, condition) = match (number_field(&text[..8]), status) {
            (Ok((None, range)), _) => (None, range),
            (_, b'I') => (None, Condition::Invalid),
            (_, b'O') if text.starts_with('-') => (None, Condition::Underrange),
            (_, b'O') => (None, Condition::Overload),
            (Ok((weight, _)), b' ') => (weight, Condition::Valid),
            (Ok((weight, _)), b'M') => (weight, Condition::Motion),
            (Ok((weight, _)), b'Z') => (weight, Condition::CentreOfZero),
            _ => return Err(NOT_A_WEIGHT),
        };
        Ok(Self {
            weight,
            unit,
            net: mode == b'N',
            condition,
        })
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.weight, self.unit) {
            (Some(weight), Some(unit)) => write!(f, "{weight} {unit}"),
            (Some(weight), None) => weight.fmt(f),
            _ => self.condition.fmt(f),
        }
    }
}

fn number_field(text: &str) -> Result<(Option<Decimal>, Condition), Error> {
    let text = text.trim();
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).trim_start();
    let run_of = |marks: &str| digits.len() >= 2 && digits.chars().all(|c| marks.contains(c));
    if run_of("&^-") {
        return Ok((None, Condition::Overload));
    }
    if run_of(":_") {
        return Ok((None, Condition::Underrange));
    }
    if digits.len() > 16
        || !digits
            .chars()
            .all(|c| c.is_ascii_digit() || c == '.' || c == ',')
    {
        return Err(NOT_A_WEIGHT);
    }
    let size = Decimal::from_str_exact(&digits.replace(',', ".")).map_err(|_| NOT_A_WEIGHT)?;
    Ok((
        Some(if text.starts_with('-') && !size.is_zero() {
            -size
        } else {
            size
        }),
        Condition::Valid,
    ))
}
