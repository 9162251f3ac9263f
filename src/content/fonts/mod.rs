//! The shapes of letters: the sign's own three fonts, those that Signalbox draws, and the user's.

pub(super) mod accents;
pub(super) mod cluster;
pub mod font;
pub mod font_file;
pub mod font_probe;
pub mod imported_font;
pub(super) mod pixel_font;
pub mod project_font;
pub mod raster;
pub mod repertoire;
pub(super) mod small_font;
