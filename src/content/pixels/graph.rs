//! Numbers as bars.

use serde::{Deserialize, Serialize};

use crate::{
    problem::{Problem, Result},
    protocol::readerboard::{BarHeight, Board, Colour, Command, HEIGHT, WIDTH},
};

/// The values that an empty and a full bar stand for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    /// From zero, or the lowest negative value, to the highest value.
    pub fn around(values: &[f64]) -> Self {
        let low = values.iter().copied().fold(0.0, f64::min);
        let mut high = values.iter().copied().fold(low, f64::max);
        if high <= low {
            high = low + HEIGHT as f64;
        }
        Self { low, high }
    }

    pub fn check(self) -> Result<Self> {
        if self.low < self.high && self.low.is_finite() && self.high.is_finite() {
            return Ok(self);
        }
        Err(Problem::new(
            "The range is empty.",
            "Make its highest value greater than its lowest.",
        ))
    }

    pub fn height(self, value: f64) -> BarHeight {
        let share = (value - self.low) / (self.high - self.low);
        BarHeight::clamped((share * HEIGHT as f64).round() as usize)
    }
}

/// The colour of each row, top first.
pub type Bands = [Colour; HEIGHT];

pub const TRAFFIC_LIGHT: Bands = [
    Colour::RED,
    Colour::RED,
    Colour::YELLOW,
    Colour::YELLOW,
    Colour::GREEN,
    Colour::GREEN,
    Colour::GREEN,
    Colour::GREEN,
];

/// Bars that enter from the right and push the picture left.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub bars: Vec<BarHeight>,
    pub bands: Bands,
    pub clear_first: bool,
}

impl Graph {
    /// Keeps the last 64 values: the others would be pushed off at once.
    pub fn new(values: &[f64], range: Range, bands: Bands, clear_first: bool) -> Self {
        let shown = &values[values.len().saturating_sub(WIDTH)..];
        Self {
            bars: shown.iter().map(|&value| range.height(value)).collect(),
            bands,
            clear_first,
        }
    }

    pub fn commands(&self, board: Board) -> Vec<Command> {
        let mut commands = Vec::new();
        if self.clear_first {
            commands.push(Command::Clear);
        }
        let has_several_colours = self.bands.iter().any(|&colour| colour != self.bands[0]);
        if board.is_rgb() && has_several_colours {
            commands.extend(self.bars.iter().map(|&height| self.banded_bar(height)));
            return commands;
        }
        if board.is_2024() {
            let colour = if board.is_rgb() {
                self.bands[0]
            } else {
                Colour::RED
            };
            commands.push(Command::Colour(colour));
        }
        commands.extend(self.bars.iter().copied().map(Command::Bar));
        commands
    }

    fn banded_bar(&self, height: BarHeight) -> Command {
        let mut colours = self.bands;
        let dark_rows = HEIGHT.saturating_sub(height.into());
        colours[..dark_rows].fill(Colour::OFF);
        Command::ColourBar(colours)
    }
}
