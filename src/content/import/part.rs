//! The part of an image that the user has drawn a box round.

use std::{fmt, ops::Range};

use image::imageops;

use super::original::{Original, divided_by_alpha};
use crate::problem::{Problem, Result};

/// A rectangle in the pixels of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImagePart {
    pub left: u32,
    pub top: u32,
    pub width: u32,
    pub height: u32,
}

impl fmt::Display for ImagePart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            left,
            top,
            width,
            height,
        } = self;
        write!(
            f,
            "{width}×{height} pixels, {left} from the left and {top} from the top"
        )
    }
}

impl ImagePart {
    /// This part of every frame. Whatever lies outside the image is left out.
    pub(super) fn cut_from(self, original: &Original) -> Result<Original> {
        let kept = original.finest(0);
        let columns = in_copy(self.left, self.width, original.width, kept.width());
        let rows = in_copy(self.top, self.height, original.height, kept.height());
        if columns.is_empty() || rows.is_empty() {
            return Err(Problem::new(
                "The box holds none of the image.",
                "Draw it again, or use the whole image.",
            ));
        }
        let width = columns.end - columns.start;
        let height = rows.end - rows.start;
        let mut part = Original::new(width, height)?;
        for (index, frame) in original.frames.iter().enumerate() {
            let image = original.finest(index);
            let image = imageops::crop_imm(image, columns.start, rows.start, width, height);
            part.push(divided_by_alpha(image.to_image()), frame.ms);
        }
        part.notes.clone_from(&original.notes);
        Ok(part)
    }
}

/// Where some of the file's pixels are in the copy that was kept, which may be smaller.
fn in_copy(start: u32, length: u32, file_length: u32, copy_length: u32) -> Range<u32> {
    let times_copy = |pixel: u32| u64::from(pixel.min(file_length)) * u64::from(copy_length);
    let from = times_copy(start) / u64::from(file_length);
    let to = times_copy(start.saturating_add(length)).div_ceil(file_length.into());
    from as u32..to as u32
}
