//! What a sign or a light shows, and the commands that make it so. No I/O, no threads, no clock.

pub mod brightness;
mod cycle;
pub mod fonts;
pub mod import;
pub mod layout;
pub mod lights;
pub mod pixels;
pub mod render;
pub mod sign;
pub mod simplify;
pub mod sound;
pub mod text;

pub use pixels::bitmap::Bitmap;
pub use pixels::frame::Frame;
pub use pixels::picture::Picture;
pub use pixels::pixel_scroll::{PixelScroll, Progress, Stride};
pub use pixels::speed::Speed;
pub use pixels::stripe::Stripe;
pub use render::{Rendered, SignProfile, render};
pub use sign::delta::Placing;
pub use sign::screen::Screen;
pub use sign::send::{Content, Prior};
pub use sign::sign_string::unchecked_number;
