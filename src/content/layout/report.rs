//! What an author is told about each region.

use crate::content::Speed;

/// How a region moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RegionMotion {
    #[default]
    Still,
    /// It turns this many pages.
    Pages(usize),
    Scroll(Speed),
    Animation,
}

/// How one region came out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RegionReport {
    pub motion: RegionMotion,
    /// Its text was set closer together to fit.
    pub is_tightened: bool,
    /// Its text was set in a smaller font to fit.
    pub is_smaller: bool,
    /// Some of its text or picture is never shown.
    pub is_cut: bool,
    /// How many times a second the line can redraw it, in the most colours that it can have.
    pub most_steps_a_second: u32,
    /// Its words, with the fields filled in.
    pub text: String,
    pub warnings: Vec<String>,
}
