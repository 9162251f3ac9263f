//! How steady a sign's matrix looks. The main loop lights one row of one colour in each round, so the matrix is
//! dark whenever that loop waits, and flickers when it is slow.

use std::time::Duration;

use super::unit::SimBoard;
use crate::{content::Picture, protocol::readerboard::HEIGHT};

impl SimBoard {
    /// How long in all the matrix has been dark for replies while it had something to show.
    ///
    /// A reply counts in full from the moment that its question is written. Restarts keep the total.
    pub fn dark_time(&self) -> Duration {
        self.dark_times.total
    }

    /// What someone in front of the sign sees: [`Self::picture`], or nothing while a long reply leaves.
    pub fn visible_picture(&self, now: Duration) -> Picture {
        if self.dark_times.latest.contains(&now) {
            Picture::BLANK
        } else {
            self.picture(now)
        }
    }

    /// How many times a second the whole picture is lit, or `None` if nothing is lit.
    pub fn refresh_hz(&self, now: Duration) -> Option<f64> {
        let stripes = self.picture(now).0;
        let is_used = |&plane: &usize| stripes.iter().any(|stripe| stripe.0[plane] != 0);
        let colours = (0..3).filter(is_used).count();
        if colours == 0 {
            return None;
        }
        let row_time = self.hardware().row_times.at_level(self.matrix_level);
        let picture_time = row_time * (HEIGHT * colours) as u32;
        Some(1.0 / picture_time.as_secs_f64())
    }
}
