//! Messages, and how they become a sign's text commands or pixels.

mod fields;
pub mod fill;
pub mod fitting;
pub(super) mod layout;
mod letters;
pub mod message;
pub mod pages;
pub mod pixel_text;
pub mod setting;
pub mod typeset;
