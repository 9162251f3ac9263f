//! The limits on an image, and the words in which one is refused.

use std::{fmt::Display, time::Duration};

use crate::problem::{Problem, Result};

/// The most pixels in one image.
pub const PIXEL_LIMIT: u64 = 150_000_000;
/// The most pixels in all the frames of an animation.
pub const ANIMATION_PIXEL_LIMIT: u64 = 1_000_000_000;

/// What decoding one file may take.
#[derive(Clone, Copy, Debug)]
pub struct WorkLimits {
    pub processor_time: Duration,
    pub memory_bytes: u64,
}

/// For formats whose work grows with their pixels. It leaves room for the largest image on a slow computer.
pub const FOR_PIXELS: WorkLimits = WorkLimits {
    processor_time: Duration::from_secs(120),
    memory_bytes: 2560 << 20,
};

/// A few lines of SVG can ask for endless work, and a real drawing needs little.
pub const FOR_SVG: WorkLimits = WorkLimits {
    processor_time: Duration::from_secs(2),
    memory_bytes: 512 << 20,
};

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

pub fn out_of_time(limits: WorkLimits) -> Problem {
    let seconds = limits.processor_time.as_secs();
    too_large(format!("reading it takes more than {seconds} seconds"))
}

pub fn out_of_memory(limits: WorkLimits) -> Problem {
    let mebibytes = limits.memory_bytes >> 20;
    too_large(format!(
        "reading it takes more than {mebibytes} MiB of memory, or more than is free"
    ))
}

pub fn check_size(width: u32, height: u32) -> Result<()> {
    if u64::from(width) * u64::from(height) > PIXEL_LIMIT {
        let megapixels = PIXEL_LIMIT / 1_000_000;
        return Err(too_large(format!(
            "{width}×{height}, and the limit is {megapixels} megapixels"
        )));
    }
    Ok(())
}

pub fn check_text_size(bytes: &[u8], format: &str, limit: usize) -> Result<()> {
    if bytes.len() > limit {
        let mebibytes = limit >> 20;
        return Err(too_large(format!(
            "the limit for {format} is {mebibytes} MiB"
        )));
    }
    Ok(())
}
