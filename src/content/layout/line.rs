//! How much redrawing a sign's line can carry.

use crate::{content::Stripe, protocol::readerboard::Board};

/// A region that would scroll in fewer steps a second than this turns pages.
pub const LEAST_SCROLL_STEPS: u32 = 6;
/// Scrolling regions leave the rest of the line to other regions, lights and questions, so that steps stay even.
const PERCENT_FOR_SCROLLING: usize = 80;
/// What a drawing command takes apart from its columns.
const BYTES_FOR_A_COMMAND: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineSpeed {
    pub bytes_a_second: usize,
}

impl LineSpeed {
    pub const FACTORY: Self = Self::of_baud(9600);

    pub const fn of_baud(baud: u32) -> Self {
        Self {
            bytes_a_second: baud as usize / 10,
        }
    }

    /// How many times a second the line can carry `bytes`.
    pub fn steps_a_second(self, bytes: usize) -> u32 {
        let usable = self.bytes_a_second * PERCENT_FOR_SCROLLING / 100;
        (usable / bytes.max(1)) as u32
    }
}

/// The most bytes that redraw `width` columns in the colours of `stripes`.
pub(super) fn bytes_to_redraw(stripes: &[Stripe], width: usize, board: Board) -> usize {
    let is_used = |plane: usize| stripes.iter().any(|stripe| stripe.on(board).0[plane] != 0);
    // The red plane is always sent, because it is the one that clears a column.
    let planes = 1 + (1..4).filter(|&plane| is_used(plane)).count();
    BYTES_FOR_A_COMMAND + 2 * planes * width
}
