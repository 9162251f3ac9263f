//! The shapes of letters: the sign's own three fonts, and those that Signalbox draws.

pub(super) mod accents;
pub mod font;
pub mod font_file;
pub mod font_probe;
pub(super) mod pixel_font;
pub mod repertoire;
pub(super) mod small_font;
