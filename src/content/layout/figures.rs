//! Bars, charts, and colours that follow a number, as their author wrote them.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize, Serializer};

use crate::protocol::readerboard::Colour;

/// A number, or the name of a value that gives one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number or the name of a value")]
pub enum Quantity {
    Number(#[serde(serialize_with = "write_number")] f64),
    Value(String),
}

impl Quantity {
    pub fn value_name(&self) -> Option<&str> {
        match self {
            Self::Number(_) => None,
            Self::Value(name) => Some(name),
        }
    }

    fn zero() -> Self {
        Self::Number(0.0)
    }

    fn hundred() -> Self {
        Self::Number(100.0)
    }
}

/// It fills its region from the left, or from the bottom if the region is higher than it is wide.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bar {
    pub value: Quantity,
    /// What an empty bar stands for.
    #[serde(default = "Quantity::zero")]
    pub low: Quantity,
    /// What a full bar stands for.
    #[serde(default = "Quantity::hundred")]
    pub high: Quantity,
    /// A line round the region shows how far there is to go.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub outline: bool,
}

impl Bar {
    /// A bar of the named value, from 0 to 100.
    pub fn of(value: &str) -> Self {
        Self {
            value: Quantity::Value(value.into()),
            low: Quantity::zero(),
            high: Quantity::hundred(),
            outline: false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Chart {
    pub data: ChartData,
    /// With none, the bottom fits the numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub low: Option<Quantity>,
    /// With none, the top fits the numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub high: Option<Quantity>,
    #[serde(default, skip_serializing_if = "ChartStyle::is_default")]
    pub style: ChartStyle,
}

impl Chart {
    /// The time that a history may span.
    pub const SECONDS: RangeInclusive<u32> = 1..=7 * 24 * 3600;
    pub const MOST_NUMBERS: usize = 1000;

    /// Columns whose range fits the numbers.
    pub fn of(data: ChartData) -> Self {
        Self {
            data,
            low: None,
            high: None,
            style: ChartStyle::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum ChartData {
    /// What a value has been over the last `seconds`, with the present at the right.
    History {
        value: String,
        seconds: u32,
    },
    /// The name of a value that holds several numbers.
    List(String),
    Numbers(#[serde(serialize_with = "write_numbers")] Vec<f64>),
}

impl ChartData {
    pub fn value_name(&self) -> Option<&str> {
        match self {
            Self::History { value, .. } | Self::List(value) => Some(value),
            Self::Numbers(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ChartStyle {
    #[default]
    Columns,
    Line,
}

impl ChartStyle {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

/// A colour that follows a number. With no steps it is one plain colour.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Colours {
    /// The colour below every step, and while the number is unknown.
    pub base: Colour,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<ColourStep>,
    /// The value to follow. With none, a bar follows its own value, each of a chart's columns its own number, and text
    /// its first field that names a value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ColourStep {
    #[serde(serialize_with = "write_number")]
    pub from: f64,
    pub color: Colour,
}

impl Colours {
    pub const MOST_STEPS: usize = 16;
    /// The colour of a bar or chart that has none of its own.
    pub const USUAL: Colour = Colour::GREEN;

    pub fn plain(base: Colour) -> Self {
        Self {
            base,
            steps: Vec::new(),
            value: None,
        }
    }

    /// The colour of the highest step that `number` has reached. The steps may be in any order.
    pub fn at(&self, number: Option<f64>) -> Colour {
        let Some(number) = number else {
            return self.base;
        };
        let reached = self.steps.iter().filter(|step| step.from <= number);
        let highest = reached.max_by(|a, b| a.from.total_cmp(&b.from));
        highest.map_or(self.base, |step| step.color)
    }
}

/// Writes a whole number as `200`, not `200.0`.
fn write_number<S: Serializer>(number: &f64, out: S) -> Result<S::Ok, S::Error> {
    let whole = *number as i32;
    if f64::from(whole) == *number {
        out.serialize_i32(whole)
    } else {
        out.serialize_f64(*number)
    }
}

fn write_numbers<S: Serializer>(numbers: &[f64], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(numbers.iter().copied().map(Quantity::Number))
}
