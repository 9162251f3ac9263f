//! What a sign or a light shows, and the commands that make it so. No I/O, no threads, no clock.

mod accents;
mod bitmap;
pub mod compose;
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
mod layout;
pub mod lights;
pub mod message;
pub mod motion;
pub mod numbers;
mod picture;
mod pixel_font;
mod pixel_scroll;
mod pixel_text;
pub mod repertoire;
mod screen;
mod send;
pub mod sound;
pub mod transition;
pub mod typeset;

pub use bitmap::Bitmap;
pub use delta::Placing;
pub use encoding::{decode_any_text, decode_text};
pub use picture::{Frame, Picture, Stripe};
pub use pixel_scroll::{PixelScroll, Progress, Speed, Stride};
pub use screen::Screen;
pub use send::{Content, Prior};
