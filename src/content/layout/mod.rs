//! A sign divided into regions, each of which shows its own text, picture, bar or chart.
//!
//! [`lay_out`] turns a [`Layout`] into pictures. The engine, the editor, thumbnails and exports all use its result.

mod check;
mod figures;
mod graphs;
mod laid_out;
mod layer;
mod line;
mod region;
mod report;
mod text;
mod track;
mod value_source;

use serde::{Deserialize, Serialize};

pub use figures::{Bar, Chart, ChartData, ChartStyle, ColourStep, Colours, Quantity};
pub use laid_out::{LaidOut, lay_out};
pub use line::LEAST_SCROLL_STEPS;
pub use region::{Region, RegionContent};
pub use report::{RegionMotion, RegionReport};
pub use value_source::ValueSource;

use crate::content::text::message::{Field, Message};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Layout {
    /// Later ones draw over earlier ones, and their dark pixels are transparent.
    pub regions: Vec<Region>,
}

/// [`Layout::check`] refuses numbers that are not finite, so every layout equals itself.
impl Eq for Layout {}

impl Layout {
    pub const MOST_REGIONS: usize = 32;

    /// The content of its only region, if that fills the sign and has no colours that follow a value.
    pub fn plain_content(&self) -> Option<&RegionContent> {
        match &self.regions[..] {
            [only] if only.fills_sign() && only.colours.is_none() => Some(&only.content),
            _ => None,
        }
    }

    pub fn messages(&self) -> impl Iterator<Item = &Message> {
        self.regions.iter().filter_map(Region::message)
    }

    pub fn messages_mut(&mut self) -> impl Iterator<Item = &mut Message> {
        self.regions.iter_mut().filter_map(Region::message_mut)
    }

    /// The name of every value that it reads. A name may come more than once.
    pub fn value_names(&self) -> Vec<&str> {
        let fields = self.messages().flat_map(Message::fields);
        let mut names: Vec<&str> = fields.filter_map(Field::value_name).collect();
        names.extend(self.regions.iter().flat_map(Region::figure_names));
        names
    }

    /// The values whose history its charts show.
    pub fn charted_names(&self) -> impl Iterator<Item = &str> {
        self.regions
            .iter()
            .filter_map(|region| match &region.content {
                RegionContent::Chart(Chart {
                    data: ChartData::History { value, .. },
                    ..
                }) => Some(value.as_str()),
                _ => None,
            })
    }

    /// Calls `rename` on the name of every value that it reads.
    pub fn rename_values(&mut self, rename: &dyn Fn(&mut String)) {
        for message in self.messages_mut() {
            message.rename_values(rename);
        }
        for region in &mut self.regions {
            region.figure_names_mut().into_iter().for_each(rename);
        }
    }

    /// Whether a value or the clock can change what it shows.
    pub fn is_live(&self) -> bool {
        let has_fields = self.messages().flat_map(Message::fields).next().is_some();
        has_fields || self.regions.iter().any(|it| !it.figure_names().is_empty())
    }

    /// Its words on one line, with its fields named in brackets.
    pub fn plain_text(&self) -> String {
        let texts: Vec<String> = self.messages().map(Message::plain_text).collect();
        texts.join(" ")
    }
}
