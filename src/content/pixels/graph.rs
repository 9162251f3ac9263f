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
        let high = values.iter().copied().fold(low, f64::max);
        Self {
            low,
            high: if high > low {
                high
            } else {
                low + HEIGHT as f64
            },
        }
    }

    pub fn check(self) -> Result<Self> {
        match self.low < self.high && self.low.is_finite() && self.high.is_finite() {
            true => Ok(self),
            false => Err(Problem::new(
                "The range is empty.",
                "Make its highest value greater than its lowest.",
            )),
        }
    }

    pub fn height(self, value: f64) -> BarHeight {
        BarHeight::clamped(
            ((value - self.low) / (self.high - self.low) * HEIGHT as f64).round() as usize,
        )
    }
}

/// The colour of each row, top first.
pub type Bands = [Colour; HEIGHT];

pub const TRAFFIC_LIGHT: Bands = {
    use Colour as C;
    [
        C::RED,
        C::RED,
        C::YELLOW,
        C::YELLOW,
        C::GREEN,
        C::GREEN,
        C::GREEN,
        C::GREEN,
    ]
};

/// Bars that enter from the right and push the picture left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
        let mut commands = Vec::from_iter(self.clear_first.then_some(Command::Clear));
        if board.is_rgb() && self.bands.iter().any(|&colour| colour != self.bands[0]) {
            commands.extend(self.bars.iter().map(|&height| {
                let lit = |row: usize| row + usize::from(height) >= HEIGHT;
                Command::ColourBar(std::array::from_fn(|row| {
                    if lit(row) {
                        self.bands[row]
                    } else {
                        Colour::OFF
                    }
                }))
            }));
        } else {
            let colour = if board.is_rgb() {
                self.bands[0]
            } else {
                Colour::RED
            };
            commands.extend(board.is_2024().then_some(Command::Colour(colour)));
            commands.extend(self.bars.iter().copied().map(Command::Bar));
        }
        commands
    }
}
