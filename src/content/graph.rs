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
        Self { low, high: if high > low { high } else { low + HEIGHT as f64 } }
    }

    pub fn check(self) -> Result<Self> {
        match self.low < self.high && self.low.is_finite() && self.high.is_finite() {
            true => Ok(self),
            false => Err(Problem::new("The range is empty.", "Make its highest value greater than its lowest.")),
        }
    }

    pub fn height(self, value: f64) -> BarHeight {
        BarHeight::clamped(((value - self.low) / (self.high - self.low) * HEIGHT as f64).round() as usize)
    }
}

/// The colour of each row, top first.
pub type Bands = [Colour; HEIGHT];

pub const TRAFFIC_LIGHT: Bands = {
    use Colour as C;
    [C::RED, C::RED, C::YELLOW, C::YELLOW, C::GREEN, C::GREEN, C::GREEN, C::GREEN]
};

/// A sign hangs for good on pixels that flash with no colour.
pub(super) fn steady_if_dark(colour: Colour) -> Colour {
    if colour.is_lit() { colour } else { Colour::OFF }
}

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
        Self { bars: shown.iter().map(|&value| range.height(value)).collect(), bands, clear_first }
    }

    pub fn commands(&self, board: Board) -> Vec<Command> {
        let mut commands = Vec::from_iter(self.clear_first.then_some(Command::Clear));
        let bands = self.bands.map(steady_if_dark);
        if board.is_rgb() && bands.iter().any(|&colour| colour != bands[0]) {
            commands.extend(self.bars.iter().map(|&height| {
                let lit = |row: usize| row + usize::from(height) >= HEIGHT;
                Command::ColourBar(std::array::from_fn(|row| if lit(row) { bands[row] } else { Colour::OFF }))
            }));
        } else {
            let colour = if board.is_rgb() { bands[0] } else { Colour::RED };
            commands.extend(board.is_2024().then_some(Command::Colour(colour)));
            commands.extend(self.bars.iter().copied().map(Command::Bar));
        }
        commands
    }
}

/// Reads numbers parted by spaces, line breaks, semicolons or commas.
///
/// Where something else parts the numbers, a lone comma between digits is a decimal comma.
pub fn parse_numbers(text: &str) -> Result<Vec<f64>> {
    let words = text.split(|c: char| c.is_whitespace() || c == ';' || c == '\u{FEFF}');
    let words: Vec<_> = words.map(|word| word.trim_matches([',', '"'])).filter(|word| !word.is_empty()).collect();
    let mut values = Vec::new();
    for word in &words {
        let commas = word.matches(',').count();
        let refuse =
            |what, advice| Problem::new(format!("“{}” {what}.", word.chars().take(24).collect::<String>()), advice);
        if commas > 0 && looks_grouped(word) {
            return Err(refuse(
                "could be one number or several",
                "Leave out thousands separators, or put a space after each comma.",
            ));
        }
        let decimal_comma = commas == 1 && words.len() > 1 && !word.contains('.');
        for number in word.replace(',', if decimal_comma { "." } else { " " }).replace('−', "-").split_whitespace() {
            let value = number.trim_end_matches('%').parse().ok().filter(|value: &f64| value.is_finite());
            values.push(value.ok_or_else(|| refuse("is not a number", "Keep only numbers, such as 3 4.5 -2."))?);
        }
    }
    Ok(values)
}

/// Like 1,234 or 12,345.6. Longer runs such as 100,200,300 are taken as lists.
fn looks_grouped(word: &str) -> bool {
    let whole = word.trim_start_matches('-').split('.').next().unwrap_or_default();
    let mut groups = whole.split(',');
    let lead = groups.next().unwrap_or_default();
    let rest: Vec<_> = groups.collect();
    let short_lead = (1..=if rest.len() == 1 { 3 } else { 2 }).contains(&lead.len()) && !lead.starts_with('0');
    short_lead && !rest.is_empty() && rest.iter().all(|group| group.len() == 3)
}
