//! Image files and exported commands in, frames out.

mod artwork;
mod commands;
mod decode;
mod ink;

pub use artwork::{Artwork, Fit, Options};

use super::Frame;
use crate::problem::{Problem, Result};

pub const SIZE_LIMIT: u64 = 512 << 20;
/// Pixels in one image.
pub const PIXEL_LIMIT: u64 = 150_000_000;

/// A file that was understood.
#[derive(Debug)]
pub enum Source {
    /// An image, which [`Options`] turn into LEDs.
    Artwork(Artwork),
    /// Sign commands, which say exactly what is lit.
    Commands(Vec<Frame>),
}

impl Source {
    /// Recognises the format by content, whatever the file is called.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        if let Some(format) = decode::format_of(bytes) {
            return decode::decode(bytes, format).map(Self::Artwork);
        }
        commands::read(bytes).map(Self::Commands).ok_or_else(|| {
            Problem::new(
                if bytes.is_empty() { "The file is empty." } else { "This is not an image that Signalbox can read." },
                "Use a PNG, GIF, BMP, JPEG, WebP, ICO, PBM, PGM or PPM file, or commands exported from Signalbox.",
            )
        })
    }

    pub fn frame_count(&self) -> usize {
        match self {
            Self::Artwork(artwork) => artwork.frame_count(),
            Self::Commands(frames) => frames.len(),
        }
    }

    /// `index` is below [`Self::frame_count`].
    pub fn frame(&self, index: usize, options: &Options) -> Frame {
        match self {
            Self::Artwork(artwork) => artwork.frame(index, options),
            Self::Commands(frames) if options.invert => {
                let mut picture = *frames[index].picture;
                let white = crate::protocol::readerboard::Colour::WHITE;
                picture.transform(super::draw::Area::WHOLE, super::draw::Transform::Invert(white));
                Frame::new(picture)
            }
            Self::Commands(frames) => frames[index].clone(),
        }
    }

    pub fn frames(&self, options: &Options) -> Vec<Frame> {
        (0..self.frame_count()).map(|index| self.frame(index, options)).collect()
    }
}
