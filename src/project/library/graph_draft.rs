//! The numbers of the Graph tab that earlier releases had, which are now a chart in the library.

use serde::Deserialize;

use crate::{
    content::{
        layout::{Chart, ChartData, ColourStep, Colours, Layout, Quantity, Region, RegionContent},
        pixels::graph::{Bands, Range},
    },
    project::{ItemContent, Project},
    protocol::readerboard::{HEIGHT, WIDTH},
    values::numbers,
};

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::project) struct GraphDraft {
    numbers: String,
    /// With none, the range fits the numbers.
    range: Option<Range>,
    bands: Bands,
}

impl GraphDraft {
    /// The last that a chart can hold. Words that are not numbers are left out.
    fn numbers(&self) -> Vec<f64> {
        let mut all = match numbers::list(&self.numbers) {
            Ok(read) => read.value,
            Err(_) => {
                let words = self.numbers.split_whitespace();
                let readable = words.filter_map(|word| numbers::list(word).ok());
                readable.flat_map(|read| read.value).collect()
            }
        };
        all.split_off(all.len().saturating_sub(Chart::MOST_NUMBERS))
    }

    /// Each column takes the colour of the band that its top was in.
    fn colours(&self, range: Range) -> Colours {
        let mut colours = Colours::plain(self.bands[HEIGHT - 1]);
        for row in (0..HEIGHT - 1).rev() {
            let share = ((HEIGHT - row) as f64 - 0.5) / HEIGHT as f64;
            if self.bands[row] != self.bands[row + 1] {
                colours.steps.push(ColourStep {
                    from: range.low * (1.0 - share) + range.high * share,
                    color: self.bands[row],
                });
            }
        }
        colours
    }

    /// One column for each number, from the right, as the graph had. `None` if it has no numbers.
    fn as_layout(&self) -> Option<Layout> {
        let numbers = self.numbers();
        if numbers.is_empty() {
            return None;
        }
        let width = numbers.len().min(WIDTH);
        let shown = &numbers[numbers.len() - width..];
        let colours = self.colours(self.range.unwrap_or_else(|| Range::around(shown)));
        let chart = Chart {
            low: self.range.map(|range| Quantity::Number(range.low)),
            high: self.range.map(|range| Quantity::Number(range.high)),
            ..Chart::of(ChartData::Numbers(numbers))
        };
        let mut region = Region::new(WIDTH - width, width, RegionContent::Chart(chart));
        region.colours = Some(colours);
        Some(Layout {
            regions: vec![region],
        })
    }
}

impl Project {
    pub(in crate::project) fn move_graph_to_library(&mut self) {
        if let Some(layout) = self.graph.take().and_then(|draft| draft.as_layout()) {
            self.add_item("Graph", ItemContent::Layout(layout));
        }
    }
}
