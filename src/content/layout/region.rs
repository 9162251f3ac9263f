//! One rectangle of a layout, and how it is written in the project file.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Bar, Chart, ChartData, Colours, Quantity};
use crate::{
    content::{Bitmap, Frame, text::message::Message},
    protocol::readerboard::{HEIGHT, WIDTH},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "RegionKeys", into = "RegionKeys")]
pub struct Region {
    pub column: usize,
    pub width: usize,
    pub row: usize,
    pub height: usize,
    pub content: RegionContent,
    /// The colour of a bar, a chart or text. With none, text has its own colours and the others are green.
    pub colours: Option<Colours>,
    /// Earlier regions are darkened behind what it shows, so that a caption stays readable.
    pub darkens_ground: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum RegionContent {
    Message(Message),
    /// Its top left corner is the region's.
    Picture(Arc<Bitmap>),
    /// A built-in icon, by its name. It is centred.
    Icon(String),
    /// They loop. Their top left corner is the region's.
    Frames(Vec<Frame>),
    Bar(Bar),
    Chart(Chart),
}

impl RegionContent {
    /// What kind of thing it is, as a person would say it.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Message(_) => "text",
            Self::Picture(_) => "picture",
            Self::Icon(_) => "icon",
            Self::Frames(_) => "animation",
            Self::Bar(_) => "bar",
            Self::Chart(_) => "chart",
        }
    }
}

impl Region {
    /// A region that is as high as the sign.
    pub fn new(column: usize, width: usize, content: RegionContent) -> Self {
        Self {
            column,
            width,
            row: 0,
            height: HEIGHT,
            content,
            colours: None,
            darkens_ground: false,
        }
    }

    pub fn fills_sign(&self) -> bool {
        self.column == 0 && self.width == WIDTH && self.row == 0 && self.height == HEIGHT
    }

    /// Whether it has pixels, and all of them lie on the sign.
    pub fn is_on_sign(&self) -> bool {
        (1..=WIDTH.saturating_sub(self.column)).contains(&self.width)
            && (1..=HEIGHT.saturating_sub(self.row)).contains(&self.height)
    }

    pub(super) fn shares_columns_with(&self, other: &Self) -> bool {
        let end = |region: &Self| region.column.saturating_add(region.width);
        self.column < end(other) && other.column < end(self)
    }

    pub fn message(&self) -> Option<&Message> {
        match &self.content {
            RegionContent::Message(message) => Some(message),
            _ => None,
        }
    }

    pub fn message_mut(&mut self) -> Option<&mut Message> {
        match &mut self.content {
            RegionContent::Message(message) => Some(message),
            _ => None,
        }
    }

    pub(super) fn quantities(&self) -> Vec<&Quantity> {
        match &self.content {
            RegionContent::Bar(bar) => vec![&bar.value, &bar.low, &bar.high],
            RegionContent::Chart(chart) => chart.low.iter().chain(&chart.high).collect(),
            _ => Vec::new(),
        }
    }

    /// The values that its bar, chart and colours read.
    pub(super) fn figure_names(&self) -> Vec<&str> {
        let quantities = self.quantities().into_iter();
        let mut names: Vec<&str> = quantities.filter_map(Quantity::value_name).collect();
        if let RegionContent::Chart(chart) = &self.content {
            names.extend(chart.data.value_name());
        }
        if let Some(colours) = &self.colours {
            names.extend(colours.value.as_deref());
        }
        names
    }

    pub(super) fn figure_names_mut(&mut self) -> Vec<&mut String> {
        let mut names: Vec<&mut String> = Vec::new();
        let mut quantities: Vec<&mut Quantity> = Vec::new();
        match &mut self.content {
            RegionContent::Bar(bar) => {
                quantities.extend([&mut bar.value, &mut bar.low, &mut bar.high]);
            }
            RegionContent::Chart(chart) => {
                quantities.extend(chart.low.iter_mut().chain(&mut chart.high));
                if let ChartData::History { value, .. } | ChartData::List(value) = &mut chart.data {
                    names.push(value);
                }
            }
            _ => {}
        }
        for quantity in quantities {
            if let Quantity::Value(name) = quantity {
                names.push(name);
            }
        }
        if let Some(colours) = &mut self.colours {
            names.extend(&mut colours.value);
        }
        names
    }
}

/// A region's keys in the project file. Serde cannot both flatten an enum and refuse unknown keys.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RegionKeys {
    column: usize,
    width: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<Message>,
    #[serde(skip_serializing_if = "Option::is_none")]
    picture: Option<Arc<Bitmap>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    icon: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    frames: Option<Vec<Frame>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bar: Option<Bar>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chart: Option<Chart>,
    #[serde(skip_serializing_if = "Option::is_none")]
    colors: Option<Colours>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    darken: bool,
}

impl From<Region> for RegionKeys {
    fn from(region: Region) -> Self {
        let mut keys = Self {
            column: region.column,
            width: region.width,
            row: (region.row != 0).then_some(region.row),
            height: (region.height != HEIGHT).then_some(region.height),
            colors: region.colours,
            darken: region.darkens_ground,
            ..Self::default()
        };
        match region.content {
            RegionContent::Message(message) => keys.message = Some(message),
            RegionContent::Picture(bitmap) => keys.picture = Some(bitmap),
            RegionContent::Icon(name) => keys.icon = Some(name),
            RegionContent::Frames(frames) => keys.frames = Some(frames),
            RegionContent::Bar(bar) => keys.bar = Some(bar),
            RegionContent::Chart(chart) => keys.chart = Some(chart),
        }
        keys
    }
}

impl TryFrom<RegionKeys> for Region {
    type Error = &'static str;

    fn try_from(keys: RegionKeys) -> Result<Self, Self::Error> {
        let contents = [
            keys.message.map(RegionContent::Message),
            keys.picture.map(RegionContent::Picture),
            keys.icon.map(RegionContent::Icon),
            keys.frames.map(RegionContent::Frames),
            keys.bar.map(RegionContent::Bar),
            keys.chart.map(RegionContent::Chart),
        ];
        let mut given = contents.into_iter().flatten();
        let (Some(content), None) = (given.next(), given.next()) else {
            return Err(
                "a region has exactly one of message, picture, icon, frames, bar and chart",
            );
        };
        let row = keys.row.unwrap_or(0);
        Ok(Self {
            column: keys.column,
            width: keys.width,
            row,
            height: keys.height.unwrap_or(HEIGHT.saturating_sub(row)),
            content,
            colours: keys.colors,
            darkens_ground: keys.darken,
        })
    }
}
