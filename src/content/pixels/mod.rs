//! Pictures, animations and scrolls as pixels, and the operations on them.

pub(super) mod bitmap;
pub mod draw;
pub mod export;
pub(super) mod frame;
pub mod graph;
pub mod icons;
pub mod motion;
pub(super) mod picture;
pub(super) mod pixel_scroll;
pub(super) mod speed;
pub(super) mod stripe;
pub mod transition;
