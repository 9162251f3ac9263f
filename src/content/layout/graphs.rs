//! Draws bars and charts.

use std::{ops::Range, time::Duration};

use super::{Bar, Chart, ChartData, ChartStyle, Colours, Quantity, Region, ValueSource};
use crate::{content::Bitmap, protocol::readerboard::Colour, values::value::Value};

/// A bar or chart, and what its author should know about it.
pub(super) struct Drawing {
    pub bitmap: Bitmap,
    pub warning: Option<String>,
}

/// The numbers that the two ends of a bar or chart stand for.
#[derive(Clone, Copy)]
struct Scale {
    low: f64,
    high: f64,
}

impl Scale {
    /// From 0 to 1. A high end below the low end makes a bar that fills as its value falls.
    fn share(self, number: f64) -> f64 {
        if self.low == self.high {
            return if number > self.high { 1.0 } else { 0.0 };
        }
        ((number - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

fn read(quantity: &Quantity, values: &dyn ValueSource) -> Option<f64> {
    match quantity {
        Quantity::Number(number) => Some(*number),
        Quantity::Value(name) => values.number(name),
    }
}

/// The region's colour, where `own` is the number that it shows.
pub(super) fn colour_for(region: &Region, own: Option<f64>, values: &dyn ValueSource) -> Colour {
    let Some(colours) = &region.colours else {
        return Colours::USUAL;
    };
    match &colours.value {
        Some(name) => colours.at(values.number(name)),
        None => colours.at(own),
    }
}

fn fill(bitmap: &mut Bitmap, columns: Range<usize>, rows: Range<usize>, colour: Colour) {
    for x in columns {
        for y in rows.clone() {
            bitmap.set(x as i32, y as i32, colour);
        }
    }
}

/// A dotted line, so that an unknown value does not look like zero.
fn unknown(region: &Region, values: &dyn ValueSource) -> Drawing {
    let mut bitmap = Bitmap::blank(region.width);
    let colour = colour_for(region, None, values);
    for x in (0..region.width).step_by(2) {
        bitmap.set(x as i32, region.height as i32 / 2, colour);
    }
    Drawing {
        bitmap,
        warning: None,
    }
}

pub(super) fn draw_bar(bar: &Bar, region: &Region, values: &dyn ValueSource) -> Drawing {
    let (Some(number), Some(low), Some(high)) = (
        read(&bar.value, values),
        read(&bar.low, values),
        read(&bar.high, values),
    ) else {
        return unknown(region, values);
    };
    let share = Scale { low, high }.share(number);
    let colour = colour_for(region, Some(number), values);

    let mut bitmap = Bitmap::blank(region.width);
    let mut columns = 0..region.width;
    let mut rows = 0..region.height;
    if bar.outline && region.width > 2 && region.height > 2 {
        fill(&mut bitmap, columns, rows, colour);
        columns = 1..region.width - 1;
        rows = 1..region.height - 1;
        fill(&mut bitmap, columns.clone(), rows.clone(), Colour::OFF);
    }
    if region.height > region.width {
        rows.start = rows.end - filled_length(share, rows.len());
    } else {
        columns.end = columns.start + filled_length(share, columns.len());
    }
    fill(&mut bitmap, columns, rows, colour);

    let warning = (low == high).then(|| "Its two ends are the same number.".into());
    Drawing { bitmap, warning }
}

/// A bar looks empty or full only when it is.
fn filled_length(share: f64, length: usize) -> usize {
    let nearest = (share * length as f64).round() as usize;
    if share > 0.0 && share < 1.0 && length > 1 {
        nearest.clamp(1, length - 1)
    } else {
        nearest
    }
}

pub(super) fn draw_chart(chart: &Chart, region: &Region, values: &dyn ValueSource) -> Drawing {
    let all = chart_numbers(&chart.data, region.width, values);
    let numbers = &all[all.len().saturating_sub(region.width)..];
    let Some(scale) = chart_scale(chart, numbers, values) else {
        return unknown(region, values);
    };

    // Few numbers get several columns each, with a dark one between them where there is room.
    let spaced = (region.width + 1) / numbers.len();
    let has_gaps = chart.style == ChartStyle::Columns && spaced >= 3;
    let gap = usize::from(has_gaps);
    let pitch = (region.width + gap) / numbers.len();
    let left = (region.width + gap - pitch * numbers.len()) / 2;

    let mut bitmap = Bitmap::blank(region.width);
    let mut last_top: Option<usize> = None;
    for (index, number) in numbers.iter().enumerate() {
        let Some(number) = *number else {
            last_top = None;
            continue;
        };
        let colour = colour_for(region, Some(number), values);
        let start = left + index * pitch;
        let columns = start..start + pitch - gap;
        // The lowest number still lights the bottom row, so that it differs from an unknown one.
        let bottom = region.height - 1;
        let top = bottom - (scale.share(number) * bottom as f64).round() as usize;
        match chart.style {
            ChartStyle::Columns => fill(&mut bitmap, columns, top..region.height, colour),
            ChartStyle::Line => {
                fill(&mut bitmap, columns, top..top + 1, colour);
                let from = last_top.unwrap_or(top);
                let joint = from.min(top) + 1..from.max(top);
                fill(&mut bitmap, start..start + 1, joint, colour);
            }
        }
        last_top = Some(top);
    }

    let warning = (numbers.len() < all.len()).then(|| {
        format!(
            "It has room for only the last {} of its {} numbers.",
            numbers.len(),
            all.len()
        )
    });
    Drawing { bitmap, warning }
}

fn chart_numbers(data: &ChartData, width: usize, values: &dyn ValueSource) -> Vec<Option<f64>> {
    match data {
        ChartData::Numbers(numbers) => numbers.iter().copied().map(Some).collect(),
        ChartData::History { value, seconds } => {
            values.history(value, Duration::from_secs((*seconds).into()), width)
        }
        ChartData::List(name) => values.value(name).map_or(Vec::new(), listed_numbers),
    }
}

/// A script or a JSON source gives a list as text, such as `3 1 4` or `[3,1,4]`.
fn listed_numbers(value: Value) -> Vec<Option<f64>> {
    match value {
        Value::List(items) => items.iter().map(Value::amount).collect(),
        Value::Text(text) => text
            .as_str()
            .split(|it: char| it.is_whitespace() || "[],;\"".contains(it))
            .filter(|word| !word.is_empty())
            .map(|word| Value::parse(word).amount())
            .collect(),
        other => vec![other.amount()],
    }
}

/// `None` if no number is known, or an end is not.
fn chart_scale(chart: &Chart, numbers: &[Option<f64>], values: &dyn ValueSource) -> Option<Scale> {
    let known = || numbers.iter().flatten().copied();
    let least = known().reduce(f64::min)?;
    let most = known().reduce(f64::max)?;
    let low = match (&chart.low, chart.style) {
        (Some(low), _) => read(low, values)?,
        // Columns are compared by their heights, so they start at zero.
        (None, ChartStyle::Columns) => least.min(0.0),
        (None, ChartStyle::Line) => least,
    };
    let high = match &chart.high {
        Some(high) => read(high, values)?,
        None => most.max(low),
    };
    Some(Scale { low, high })
}
