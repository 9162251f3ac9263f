//! Image files to frames of pixels.

use std::io::Cursor;

use image::{
    AnimationDecoder, DynamicImage, Frames, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits,
    codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder},
};

use super::{Artwork, PIXEL_LIMIT};
use crate::{
    content::Frame,
    problem::{Problem, Result},
};

/// Pixels in all the frames of an animation.
const ANIMATION_PIXEL_LIMIT: u64 = 1_000_000_000;
/// What browsers show for a frame that asks for no delay.
const NO_DELAY_MS: u32 = 100;

pub fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled)
}

fn damaged(why: impl std::fmt::Display) -> Problem {
    Problem::new(format!("The image is damaged or cut short ({why})."), "Save or download it again.")
}

fn too_large(what: String) -> Problem {
    Problem::new(format!("The image is too large: {what}."), "Make a smaller copy in an image editor.")
}

fn refused(error: ImageError) -> Problem {
    match error {
        ImageError::Limits(_) => too_large(format!("the limit is {} megapixels", PIXEL_LIMIT / 1_000_000)),
        ImageError::Unsupported(why) => Problem::new(format!("{why}."), "Save the image as a PNG file."),
        other => damaged(other),
    }
}

pub fn decode(bytes: &[u8], format: ImageFormat) -> Result<Artwork> {
    let mut limits = Limits::no_limits();
    // Four 16-bit channels, and as much again for the decoder's own use.
    limits.max_alloc = Some(PIXEL_LIMIT * 16);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits.clone());
    let mut decoder = reader.into_decoder().map_err(refused)?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > PIXEL_LIMIT {
        return Err(too_large(format!("{width}×{height}, and the limit is {} megapixels", PIXEL_LIMIT / 1_000_000)));
    }
    if !is_complete(bytes, format) {
        return Err(damaged("its end is missing"));
    }
    if let Some(frames) = animation(bytes, format, limits).map_err(refused)? {
        return collect(frames);
    }
    let orientation = decoder.orientation().map_err(refused)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(refused)?;
    image.apply_orientation(orientation);
    Artwork::still(image.into_rgba8())
}

/// The JPEG and WebP decoders fill in what is missing instead of failing.
fn is_complete(bytes: &[u8], format: ImageFormat) -> bool {
    match format {
        ImageFormat::Jpeg => {
            // Segments are skipped by length, because an EXIF thumbnail has an end mark of its own.
            let mut rest = bytes.get(2..).unwrap_or_default();
            while let [0xFF, marker, high, low, ..] = *rest
                && marker != 0xDA
            {
                let length = if marker == 0xFF { 1 } else { 2 + usize::from(u16::from_be_bytes([high, low])) };
                rest = rest.get(length..).unwrap_or_default();
            }
            rest.windows(2).any(|pair| pair == [0xFF, 0xD9])
        }
        ImageFormat::WebP => match *bytes {
            [_, _, _, _, a, b, c, d, ..] => bytes.len() as u64 >= u64::from(u32::from_le_bytes([a, b, c, d])) + 8,
            _ => false,
        },
        _ => true,
    }
}

fn animation(bytes: &[u8], format: ImageFormat, limits: Limits) -> Result<Option<Frames<'_>>, ImageError> {
    let input = Cursor::new(bytes);
    Ok(match format {
        ImageFormat::Gif => {
            let mut decoder = GifDecoder::new(input)?;
            decoder.set_limits(limits)?;
            Some(decoder.into_frames())
        }
        ImageFormat::WebP => Some(WebPDecoder::new(input)?).filter(WebPDecoder::has_animation).map(|d| d.into_frames()),
        ImageFormat::Png => {
            let decoder = PngDecoder::with_limits(input, limits)?;
            if decoder.is_apng()? { Some(decoder.apng()?.into_frames()) } else { None }
        }
        _ => None,
    })
}

fn collect(frames: Frames<'_>) -> Result<Artwork> {
    let mut artwork: Option<Artwork> = None;
    let mut pixels = 0;
    for (index, frame) in frames.enumerate() {
        let frame = frame.map_err(refused)?;
        let ms = std::time::Duration::from(frame.delay()).as_millis().min((*Frame::MS_RANGE.end()).into()) as u32;
        let image = frame.into_buffer();
        pixels += u64::from(image.width()) * u64::from(image.height());
        let artwork = match &mut artwork {
            Some(artwork) => artwork,
            None => artwork.insert(Artwork::new(image.width(), image.height())?),
        };
        if index >= Frame::LIMIT || pixels > ANIMATION_PIXEL_LIMIT || artwork.is_full() {
            return Err(too_large(format!("only {index} frames of this size fit")));
        }
        artwork.push(image, if ms == 0 { NO_DELAY_MS } else { ms.max(*Frame::MS_RANGE.start()) });
    }
    artwork.ok_or_else(|| damaged("it has no frames"))
}
