//! Messages, and how they become a sign's text commands or pixels.

pub mod compose;
pub(super) mod layout;
pub mod message;
pub mod pixel_text;
pub mod typeset;
