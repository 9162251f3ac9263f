//! What a sign or a light shows, and the commands that make it so. No I/O, no threads, no clock.

mod bitmap;
pub mod delta;
pub mod draw;
mod encoding;
pub mod export;
pub mod font;
pub mod font_file;
pub mod font_probe;
pub mod graph;
pub mod guard;
pub mod icons;
pub mod import;
pub mod lights;
pub mod message;
mod picture;
mod pixel_scroll;
pub mod repertoire;
mod screen;
mod send;
pub mod sound;
pub mod transition;
pub mod typeset;

pub use bitmap::Bitmap;
pub use delta::Placing;
pub use encoding::decode_text;
pub use picture::{Frame, Picture, Stripe};
pub use pixel_scroll::{PixelScroll, Progress, Speed, Stride};
pub use screen::Screen;
pub use send::{Content, Prior};
