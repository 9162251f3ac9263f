//! Finds what an image holds: its foreground, a logo's letters and mark, or the cells of a sprite sheet.

pub mod backing;
pub mod foreground;
pub mod ground;
pub mod ink;
pub mod letter_row;
pub mod logo;
pub mod patches;
pub mod rect;
pub mod shapes;
pub mod sheet;
