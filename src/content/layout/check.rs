//! What must hold in a layout that was read from a file.

use super::{Chart, ChartData, Colours, Layout, Quantity, Region, RegionContent};
use crate::{
    content::Frame,
    protocol::readerboard::{HEIGHT, WIDTH},
    values::value::check_name,
};

impl Layout {
    /// An error completes "the layout …", and has no full stop.
    pub fn check(&self) -> Result<(), String> {
        if self.regions.len() > Self::MOST_REGIONS {
            return Err(format!("has more than {} regions", Self::MOST_REGIONS));
        }
        for (index, region) in self.regions.iter().enumerate() {
            check_region(region)
                .map_err(|what| format!("has a region, number {}, that {what}", index + 1))?;
        }
        Ok(())
    }
}

fn check_region(region: &Region) -> Result<(), String> {
    if region.width == 0 || region.column.saturating_add(region.width) > WIDTH {
        return Err(format!("is empty or not within the {WIDTH} columns"));
    }
    if region.height == 0 || region.row.saturating_add(region.height) > HEIGHT {
        return Err(format!("is empty or not within the {HEIGHT} rows"));
    }
    // An empty name is one that the author has not chosen yet.
    let is_bad_name = |name: &str| !name.trim().is_empty() && check_name(name).is_err();
    if region.figure_names().into_iter().any(is_bad_name) {
        return Err("names a value with a name that is too long or has several lines".into());
    }
    if !numbers(region).into_iter().all(f64::is_finite) {
        return Err("has a number that is not finite".into());
    }
    if let Some(colours) = &region.colours
        && colours.steps.len() > Colours::MOST_STEPS
    {
        let most = Colours::MOST_STEPS;
        return Err(format!("has more than {most} colour steps"));
    }
    match &region.content {
        RegionContent::Frames(frames) if !(1..=Frame::LIMIT).contains(&frames.len()) => {
            Err(format!("must have from 1 to {} frames", Frame::LIMIT))
        }
        RegionContent::Chart(chart) => check_chart_data(&chart.data),
        _ => Ok(()),
    }
}

fn check_chart_data(data: &ChartData) -> Result<(), String> {
    match data {
        ChartData::History { seconds, .. } if !Chart::SECONDS.contains(seconds) => {
            Err("must span from 1 second to 7 days".into())
        }
        ChartData::Numbers(numbers) if numbers.len() > Chart::MOST_NUMBERS => {
            Err(format!("has more than {} numbers", Chart::MOST_NUMBERS))
        }
        _ => Ok(()),
    }
}

fn numbers(region: &Region) -> Vec<f64> {
    let mut numbers = Vec::new();
    for quantity in region.quantities() {
        if let Quantity::Number(number) = quantity {
            numbers.push(*number);
        }
    }
    if let Some(colours) = &region.colours {
        numbers.extend(colours.steps.iter().map(|step| step.from));
    }
    if let RegionContent::Chart(chart) = &region.content
        && let ChartData::Numbers(typed) = &chart.data
    {
        numbers.extend(typed);
    }
    numbers
}
