//! The panels that make content for a sign's matrix.

pub mod layout;
pub mod picture;
mod sending;
pub mod text;
