//! Text in more than one colour.

use serde::{Deserialize, Serialize};

use crate::{
    content::Stripe,
    protocol::readerboard::{Colour, HEIGHT},
};

const RAINBOW: [Colour; 6] = [
    Colour::RED,
    Colour::YELLOW,
    Colour::GREEN,
    Colour::CYAN,
    Colour::BLUE,
    Colour::MAGENTA,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Fill {
    Rainbow {
        by: FillBy,
    },
    /// The span's own colour, and another.
    TwoColors {
        by: FillBy,
        second: Colour,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FillBy {
    Letter,
    Row,
}

impl Fill {
    pub fn by(self) -> FillBy {
        match self {
            Self::Rainbow { by } | Self::TwoColors { by, .. } => by,
        }
    }

    /// Every colour that it uses in a span whose `own` colour is this.
    pub fn colours(self, own: Colour) -> Vec<Colour> {
        let all = match self {
            Self::Rainbow { .. } => RAINBOW.to_vec(),
            Self::TwoColors { second, .. } => vec![own, second],
        };
        all.iter()
            .map(|colour| colour.with_flash(own.flashes()))
            .collect()
    }

    /// The colour of the letter or row with this number. It flashes if the span's `own` colour does.
    fn colour(self, own: Colour, number: usize) -> Colour {
        let colour = match self {
            // Most letters leave the last row empty, so the colours end above it.
            Self::Rainbow { by: FillBy::Row } => RAINBOW[number.saturating_sub(1).min(5)],
            Self::Rainbow { by: FillBy::Letter } => RAINBOW[number % RAINBOW.len()],
            Self::TwoColors { by, second } => {
                let is_second = match by {
                    FillBy::Letter => number % 2 == 1,
                    FillBy::Row => number >= HEIGHT / 2,
                };
                if is_second { second } else { own }
            }
        };
        colour.with_flash(own.flashes())
    }
}

/// The colour of each row of one letter.
#[derive(Clone, Copy)]
pub(super) struct Ink {
    /// For the whole letter, unless it is filled by row.
    pub colour: Colour,
    row_fill: Option<Fill>,
}

impl Ink {
    pub fn stripe(self, rows: u8) -> Stripe {
        let Some(fill) = self.row_fill else {
            return Stripe::of(rows, self.colour);
        };
        let mut stripe = Stripe::default();
        for row in (0..HEIGHT).filter(|row| rows >> row & 1 != 0) {
            stripe.set(row, fill.colour(self.colour, row));
        }
        stripe
    }
}

/// Hands out the inks of a line's letters, from the left.
#[derive(Default)]
pub(super) struct Inks {
    letters_filled: usize,
}

impl Inks {
    /// A blank takes the colour of the letter before it, so it costs no colour code and skips no colour.
    pub fn next(&mut self, own: Colour, fill: Option<Fill>, is_blank: bool) -> Ink {
        let Some(by_letter) = fill.filter(|fill| fill.by() == FillBy::Letter) else {
            return Ink {
                colour: own,
                row_fill: fill,
            };
        };
        self.letters_filled += usize::from(!is_blank);
        Ink {
            colour: by_letter.colour(own, self.letters_filled.saturating_sub(1)),
            row_fill: None,
        }
    }
}
