//! What is refused, and in which words.

use std::fmt::Display;

use crate::problem::{Problem, Result};

/// Pixels in one image.
pub const PIXEL_LIMIT: u64 = 150_000_000;
/// Bytes for the reduced copies and for whatever else goes on meanwhile.
const SPARE: u64 = 96 << 20;

pub fn damaged(why: impl Display) -> Problem {
    Problem::new(
        format!("The image is damaged or cut short ({why})."),
        "Save or download it again.",
    )
}

pub fn too_large(what: impl Display) -> Problem {
    Problem::new(
        format!("The image is too large: {what}."),
        "Make a smaller copy in an image editor.",
    )
}

pub fn too_complex() -> Problem {
    Problem::new(
        "This SVG is too complex to draw.",
        "Save it as a PNG file in your editor.",
    )
}

pub fn check_size(width: u32, height: u32) -> Result<()> {
    match u64::from(width) * u64::from(height) > PIXEL_LIMIT {
        true => Err(too_large(format!(
            "{width}×{height}, and the limit is {} megapixels",
            PIXEL_LIMIT / 1_000_000
        ))),
        false => Ok(()),
    }
}

pub fn check_text_size(bytes: &[u8], format: &str, limit: usize) -> Result<()> {
    match bytes.len() > limit {
        true => Err(too_large(format!(
            "the limit for {format} is {} MiB",
            limit >> 20
        ))),
        false => Ok(()),
    }
}

/// A decoder that runs out of memory ends the program, so what it will need is asked for first, and given back.
pub fn check_memory(bytes: u64) -> Result<()> {
    let needed = bytes + bytes.min(SPARE);
    let mut trial = Vec::<u8>::new();
    let is_free =
        usize::try_from(needed).is_ok_and(|needed| trial.try_reserve_exact(needed).is_ok());
    // An unused allocation would be optimised away.
    std::hint::black_box(&trial);
    match is_free {
        true => Ok(()),
        false => Err(too_large(format!(
            "reading it takes {} MiB of memory, and less is free",
            needed >> 20
        ))),
    }
}
