//! How often a sign refreshes its LEDs, and so whether people see it flicker.
//!
//! Firmware 2.3 lights one row of one colour in each pass of its main loop. It dims the matrix by
//! adding idle passes after each row, so dimming slows the refresh. The figures are an Arduino
//! Mega's, the slowest board.

use std::time::Duration;

use crate::{
    content::{Content, Stripe, pixels::transition},
    protocol::readerboard::{Board, Colour, HEIGHT},
};

/// From this rate on, a still picture looks steady.
pub const STEADY_HZ: f64 = 50.0;
/// Under this rate, a scroll flickers visibly.
pub const STEADY_SCROLL_HZ: f64 = 30.0;
/// Pixels that flash faster than this can cause seizures.
const SAFE_FLASH_HZ: f64 = 3.0;

const LIT_PASS_SECONDS: f64 = 1.028e-3;
const IDLE_PASS_SECONDS: f64 = 0.047e-3;
/// Flashing pixels are on for this many passes and off for as many, idle passes included.
const PASSES_OF_A_FLASH: f64 = 1000.0;

/// The firmware's setting for a dimmer, from 0 to 255.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MatrixLevel(pub u8);

impl MatrixLevel {
    pub const FULL: Self = Self(u8::MAX);
    pub const LOWEST: Self = Self(0);

    /// The level whose light is nearest to `percent` of full.
    pub fn giving(percent: u8) -> Self {
        let distance = |level: &Self| (level.light() * 100.0 - f64::from(percent)).abs();
        Self::all()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(Self::FULL)
    }

    /// The dimmest comes first.
    fn all() -> impl Iterator<Item = Self> {
        (0..=u8::MAX).map(Self)
    }

    /// The light that it gives, as a percentage of full.
    pub fn percent(self) -> u8 {
        (self.light() * 100.0).round() as u8
    }

    fn light(self) -> f64 {
        LIT_PASS_SECONDS / self.row_seconds()
    }

    fn idle_passes(self) -> f64 {
        f64::from(u8::MAX - self.0)
    }

    fn row_seconds(self) -> f64 {
        LIT_PASS_SECONDS + self.idle_passes() * IDLE_PASS_SECONDS
    }

    /// How often flashing pixels flash. Idle passes count, so dimming speeds them up.
    pub fn flash_hz(self) -> f64 {
        let pass_seconds = self.row_seconds() / (1.0 + self.idle_passes());
        1.0 / (2.0 * PASSES_OF_A_FLASH * pass_seconds)
    }
}

/// What content asks of the refresh loop.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RefreshLoad {
    /// Every colour bit that occurs anywhere, the flash bit included.
    colour_bits: u8,
    /// The share of time that goes on drawing the steps of a scroll.
    drawing_share: f64,
}

impl RefreshLoad {
    /// A still picture in one colour, which can be dimmed furthest.
    pub const ONE_COLOUR: Self = Self {
        colour_bits: Colour::RED.bits(),
        drawing_share: 0.0,
    };

    /// What to allow for on a sign whose picture is not known.
    pub fn unknown(board: Board) -> Self {
        Self::of_colours([Colour::WHITE.with_flash(true)], board)
    }

    fn of_colours(colours: impl IntoIterator<Item = Colour>, board: Board) -> Self {
        let all = colours.into_iter().fold(0, |bits, it| bits | it.bits());
        let mut colour = Colour::from_bits(all);
        if !board.is_rgb() {
            colour = in_red(colour);
        }
        Self {
            colour_bits: colour.bits(),
            drawing_share: 0.0,
        }
    }

    pub fn of_pixels(columns: &[Stripe], board: Board) -> Self {
        let is_used = |plane: &usize| columns.iter().any(|column| column.0[*plane] != 0);
        let planes = (0..4).filter(is_used);
        Self::of_colours(planes.map(|plane| Colour::from_bits(1 << plane)), board)
    }

    /// `content` must be rendered already, so that a message is the sign's own text.
    pub(crate) fn of(content: &Content, board: Board) -> Self {
        match content {
            Content::Clear => Self::default(),
            Content::Picture(picture, _) => Self::of_pixels(&picture.0, board),
            Content::Graph(graph) => Self::of_colours(graph.bands, board),
            Content::Scroll(scroll) => {
                Self::of_pixels(&scroll.columns.0, board).moving(scroll.speed.step(), board)
            }
            Content::Message(message) => {
                let colours = message.spans.iter().flat_map(|span| span.style.colours());
                let still = Self::of_colours(colours, board);
                match message.scroll {
                    Some(_) => still.moving(transition::STEP, board),
                    None => still,
                }
            }
        }
    }

    /// The same colours, moved by one column in each `step`.
    pub fn moving(self, step: Duration, board: Board) -> Self {
        let drawing_ms = match self.colours() {
            _ if !board.is_rgb() => 2.8,
            1 => 6.7,
            2 => 7.2,
            _ => 8.5,
        };
        Self {
            drawing_share: (drawing_ms / 1000.0 / step.as_secs_f64()).min(1.0),
            ..self
        }
    }

    /// Both at once, as when one is drawn over the other.
    pub fn with(self, other: Self) -> Self {
        Self {
            colour_bits: self.colour_bits | other.colour_bits,
            drawing_share: self.drawing_share.max(other.drawing_share),
        }
    }

    /// How many of red, green and blue are lit in turn. A dark sign counts as one.
    fn colours(self) -> u32 {
        (self.colour_bits & Colour::WHITE.bits())
            .count_ones()
            .max(1)
    }

    pub fn flashes(self) -> bool {
        Colour::from_bits(self.colour_bits).flashes()
    }

    pub fn refresh_hz(self, level: MatrixLevel) -> f64 {
        let rows = HEIGHT as f64 * f64::from(self.colours());
        (1.0 - self.drawing_share) / (rows * level.row_seconds())
    }

    /// The dimmest level at which it does not flicker. That is full where it has no margin at all.
    pub fn lowest_steady_level(self) -> MatrixLevel {
        let is_steady = |level: &MatrixLevel| {
            let flashes_safely = !self.flashes() || level.flash_hz() <= SAFE_FLASH_HZ;
            flashes_safely && self.refresh_hz(*level) >= STEADY_HZ
        };
        MatrixLevel::all()
            .find(is_steady)
            .unwrap_or(MatrixLevel::FULL)
    }
}

/// Red in place of any colour. Dark stays dark, and flashing stays flashing.
pub fn in_red(colour: Colour) -> Colour {
    let has_colour = colour.bits() & Colour::WHITE.bits() != 0;
    if has_colour {
        Colour::RED.with_flash(colour.flashes())
    } else {
        colour
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(colour: Colour) -> RefreshLoad {
        RefreshLoad::of_colours([colour], Board::Rgb2024)
    }

    fn assert_near(found: f64, measured: f64) {
        assert!((found / measured - 1.0).abs() < 0.08, "{found} {measured}");
    }

    #[test]
    fn the_rates_are_those_measured_on_the_firmware() {
        let measured = [
            (255, 120.0, 43.0, 100.0),
            (242, 77.0, 25.0, 62.0),
            (230, 56.0, 18.0, 45.0),
            (191, 31.0, 10.5, 25.0),
            (128, 18.0, 6.0, 14.0),
            (0, 9.8, 3.2, 8.0),
        ];
        for (level, red_hz, white_hz, percent) in measured {
            let level = MatrixLevel(level);
            assert_near(load(Colour::RED).refresh_hz(level), red_hz);
            assert_near(load(Colour::WHITE).refresh_hz(level), white_hz);
            assert_near(level.percent().into(), percent);
        }

        let step = Duration::from_millis(25);
        let scrolling = |colour| load(colour).moving(step, Board::Rgb2024);
        assert_near(scrolling(Colour::RED).refresh_hz(MatrixLevel::FULL), 88.0);
        assert_near(scrolling(Colour::WHITE).refresh_hz(MatrixLevel::FULL), 27.0);
        assert_near(MatrixLevel(0xF0).flash_hz(), 4.7);
    }

    #[test]
    fn one_colour_dims_furthest_and_white_not_at_all() {
        let lowest = |colour| load(colour).lowest_steady_level().percent();
        assert_eq!(lowest(Colour::RED), 41);
        assert_eq!(lowest(Colour::YELLOW), 85);
        assert_eq!(lowest(Colour::WHITE), 100);
        assert!(lowest(Colour::RED.with_flash(true)) > 70);
    }
}
