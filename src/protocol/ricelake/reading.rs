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
        f.write_str(match self {
            Self::Pound => "lb",
            Self::Kilogram => "kg",
            Self::Ounce => "oz",
            Self::ShortTon => "tn",
            Self::Tonne => "t",
            Self::Gram => "g",
        })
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
        f.write_str(match self {
            Self::Valid => "valid",
            Self::Motion => "motion",
            Self::CentreOfZero => "zero",
            Self::Overload => "overload",
            Self::Underrange => "underrange",
            Self::Invalid => "invalid",
        })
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
const SIGN_AND_WEIGHT_LENGTH: usize = 8;
const LONGEST_NUMBER: usize = 16;

impl Reading {
    /// Reads the body of a reply to `XG`, `XN` or `XT`, such as ` 1234.00 lb`.
    pub fn from_weight(body: &[u8]) -> Result<Self, Error> {
        let text = str::from_utf8(body).map_err(|_| NOT_A_WEIGHT)?.trim();
        let unit_start = text
            .find(|c: char| c.is_ascii_alphabetic())
            .unwrap_or(text.len());
        let (number, unit) = text.split_at(unit_start);
        let WeightField { weight, condition } = WeightField::read(number)?;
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
        let Some((number, letters)) = text.split_at_checked(SIGN_AND_WEIGHT_LENGTH) else {
            return Err(NOT_A_WEIGHT);
        };
        let &[unit, mode @ (b'G' | b'N'), status] = letters.as_bytes() else {
            return Err(NOT_A_WEIGHT);
        };
        if !number.starts_with([' ', '+', '-']) {
            return Err(NOT_A_WEIGHT);
        }
        let unit = match unit {
            b'L' => Some(Unit::Pound),
            b'K' => Some(Unit::Kilogram),
            b'O' => Some(Unit::Ounce),
            b'G' => Some(Unit::Gram),
            b'T' | b' ' => None,
            _ => return Err(NOT_A_WEIGHT),
        };
        let WeightField { weight, condition } = WeightField::read_with_status(number, status)?;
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

/// What the number in a reply says.
struct WeightField {
    weight: Option<Decimal>,
    condition: Condition,
}

impl WeightField {
    fn without_weight(condition: Condition) -> Self {
        Self {
            weight: None,
            condition,
        }
    }

    /// Reads a number, or the row of marks that takes its place when the weight is out of range.
    fn read(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text).trim_start();
        let is_run_of =
            |marks: &str| digits.len() >= 2 && digits.chars().all(|c| marks.contains(c));
        if is_run_of("&^-") {
            return Ok(Self::without_weight(Condition::Overload));
        }
        if is_run_of(":_") {
            return Ok(Self::without_weight(Condition::Underrange));
        }

        let is_allowed = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
        if digits.len() > LONGEST_NUMBER || !digits.chars().all(is_allowed) {
            return Err(NOT_A_WEIGHT);
        }
        let size = Decimal::from_str_exact(&digits.replace(',', ".")).map_err(|_| NOT_A_WEIGHT)?;
        let is_negative = text.starts_with('-') && !size.is_zero();
        Ok(Self {
            weight: Some(if is_negative { -size } else { size }),
            condition: Condition::Valid,
        })
    }

    /// Reads the number of a stream frame. Marks for out of range count for more than the frame's status letter.
    fn read_with_status(text: &str, status: u8) -> Result<Self, Error> {
        let field = Self::read(text);
        if field.as_ref().is_ok_and(|field| field.weight.is_none()) {
            return field;
        }
        let condition = match status {
            b'I' => return Ok(Self::without_weight(Condition::Invalid)),
            b'O' if text.starts_with('-') => {
                return Ok(Self::without_weight(Condition::Underrange));
            }
            b'O' => return Ok(Self::without_weight(Condition::Overload)),
            b' ' => Condition::Valid,
            b'M' => Condition::Motion,
            b'Z' => Condition::CentreOfZero,
            _ => return Err(NOT_A_WEIGHT),
        };
        Ok(Self {
            weight: field?.weight,
            condition,
        })
    }
}
