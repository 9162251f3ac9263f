//! The formats that the `image` crate decodes, with allowances for files that browsers accept and it does not.

use std::io::Cursor;

use image::{
    AnimationDecoder, DynamicImage, Frames, ImageDecoder, ImageError, ImageFormat, ImageReader,
    Limits,
    codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder},
    metadata::Orientation,
};

use super::{
    apng,
    limits::{PIXEL_LIMIT, check_memory, check_size, damaged, too_large},
};
use crate::{
    content::{Frame, import::original::Original},
    problem::{Problem, Result},
};

/// Pixels in all the frames of an animation.
const ANIMATION_PIXEL_LIMIT: u64 = 1_000_000_000;
/// What browsers show for a frame that asks for no delay, or in a GIF for 10 ms.
const NO_DELAY_MS: u32 = 100;
/// Bytes that a decoder may take for colour profiles, text and the like.
const METADATA: u64 = 32 << 20;

pub fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    image::guess_format(bytes)
        .ok()
        .filter(ImageFormat::reading_enabled)
}

fn refused(error: ImageError) -> Problem {
    match error {
        ImageError::Limits(_) => too_large(format!(
            "the limit is {} megapixels, or less if very long and thin",
            PIXEL_LIMIT / 1_000_000
        )),
        ImageError::Unsupported(why) => Problem::new(
            format!(
                "Signalbox cannot read this kind of {} file.",
                why.format_hint().to_string().to_uppercase()
            ),
            "Save the image as a PNG file.",
        ),
        other => damaged(other),
    }
}

pub fn decode(bytes: &[u8], format: ImageFormat) -> Result<Original> {
    // Some decoders copy the file.
    check_memory(bytes.len() as u64 * 2)?;
    match format {
        // The last frame is whole, and only the byte that ends the file is missing.
        ImageFormat::Gif if bytes.ends_with(&[0]) => {
            decode_strictly(&[bytes, b";"].concat(), format)
        }
        ImageFormat::Ico => decode_strictly(bytes, format).or_else(|problem| {
            largest_png_in_icon(bytes).map_or(Err(problem), |png| decode(png, ImageFormat::Png))
        }),
        _ => decode_strictly(bytes, format),
    }
}

fn largest_png_in_icon(bytes: &[u8]) -> Option<&[u8]> {
    let count = u16::from_le_bytes(*bytes.get(4..)?.first_chunk()?);
    let entries = bytes
        .get(6..)?
        .as_chunks::<16>()
        .0
        .iter()
        .take(count.into());
    let images =
        entries.filter_map(|entry| bytes.get(u32::from_le_bytes(*entry.last_chunk()?) as usize..));
    // The width is at the same place in every PNG, with its high byte first.
    images
        .filter(|image| format_of(image) == Some(ImageFormat::Png))
        .max_by_key(|png| png.get(16..20))
}

fn allowing(bytes: u64) -> Limits {
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(bytes + METADATA);
    limits
}

fn decode_strictly(bytes: &[u8], format: ImageFormat) -> Result<Original> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    // Four 16-bit channels, and as much again for the decoder's own use.
    reader.limits(allowing(if format == ImageFormat::Png {
        METADATA
    } else {
        PIXEL_LIMIT * 16
    }));
    let mut decoder = reader.into_decoder().map_err(refused)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    if !is_complete(bytes, format) {
        return Err(damaged("its end is missing"));
    }
    let orientation = orientation(&mut decoder);
    let (decoded, rgba) = (
        decoder.total_bytes(),
        u64::from(width) * u64::from(height) * 4,
    );
    let rows = decoded / u64::from(height.max(1)) * 4;

    // An animation holds the canvas, the one before, and the frame both as it was decoded and as it is shown.
    let for_animation = decoded + rgba * 4 + rows;
    let check = || check_memory(for_animation);
    if let Some(frames) = animation(bytes, format, allowing(for_animation), check)? {
        return collect(frames, format, orientation, decoded + rgba * 2);
    }

    let while_decoding = match format {
        ImageFormat::Png | ImageFormat::Bmp | ImageFormat::Ico => 0,
        // A progressive JPEG keeps two bytes for each sample, and its file may hold four samples a pixel.
        ImageFormat::Jpeg => rgba * 2,
        _ => decoded + rgba,
    };
    let converted = if decoder.color_type() == image::ColorType::Rgba8 {
        0
    } else {
        rgba
    };
    let turned = if orientation == Orientation::NoTransforms {
        0
    } else {
        decoded
    };
    check_memory(decoded + rows + while_decoding.max(converted).max(turned) + bytes.len() as u64)?;
    decoder
        .set_limits(allowing(decoded + rows + while_decoding))
        .map_err(refused)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(refused)?;
    image.apply_orientation(orientation);
    Original::still(image.into_rgba8())
}

/// Many programs start a WebP's EXIF data with the label that it has in a JPEG.
fn orientation(decoder: &mut impl ImageDecoder) -> Orientation {
    let exif = decoder.exif_metadata().ok().flatten().unwrap_or_default();
    let labelled = exif
        .strip_prefix(b"Exif\0\0")
        .and_then(Orientation::from_exif_chunk);
    labelled
        .or_else(|| decoder.orientation().ok())
        .unwrap_or(Orientation::NoTransforms)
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
                let length = if marker == 0xFF {
                    1
                } else {
                    2 + usize::from(u16::from_be_bytes([high, low]))
                };
                rest = rest.get(length..).unwrap_or_default();
            }
            rest.windows(2).any(|pair| pair == [0xFF, 0xD9])
        }
        ImageFormat::WebP => match *bytes {
            [_, _, _, _, a, b, c, d, ..] => {
                bytes.len() as u64 >= u64::from(u32::from_le_bytes([a, b, c, d])) + 8
            }
            _ => false,
        },
        _ => true,
    }
}

/// `check` is called before anything of an animation's size is allocated.
fn animation(
    bytes: &[u8],
    format: ImageFormat,
    limits: Limits,
    check: impl Fn() -> Result<()>,
) -> Result<Option<Frames<'_>>> {
    let input = Cursor::new(bytes);
    let frames = match format {
        ImageFormat::Gif => {
            check()?;
            let mut decoder = GifDecoder::new(input).map_err(refused)?;
            decoder.set_limits(limits).map(|()| decoder.into_frames())
        }
        ImageFormat::WebP => match WebPDecoder::new(input).map_err(refused)? {
            decoder if decoder.has_animation() => Ok(check().map(|()| decoder.into_frames())?),
            _ => return Ok(None),
        },
        ImageFormat::Png => {
            let decoder = PngDecoder::with_limits(input, limits).map_err(refused)?;
            if !decoder.is_apng().map_err(refused)? {
                return Ok(None);
            }
            check()?;
            match decoder.color_type().bytes_per_pixel() / decoder.color_type().channel_count() {
                1 => decoder.apng().map(AnimationDecoder::into_frames),
                _ => apng::frames(bytes),
            }
        }
        _ => return Ok(None),
    };
    frames.map(Some).map_err(refused)
}

/// `memory` is what decoding one more frame takes.
fn collect(
    frames: Frames<'_>,
    format: ImageFormat,
    orientation: Orientation,
    memory: u64,
) -> Result<Original> {
    let mut original: Option<Original> = None;
    let mut pixels = 0;
    for (index, frame) in frames.enumerate() {
        let frame = frame.map_err(refused)?;
        let ms = match std::time::Duration::from(frame.delay()).as_millis() {
            0 => NO_DELAY_MS,
            ..=10 if format == ImageFormat::Gif => NO_DELAY_MS,
            ms => ms.clamp(
                (*Frame::MS_RANGE.start()).into(),
                (*Frame::MS_RANGE.end()).into(),
            ) as u32,
        };
        let mut image = DynamicImage::from(frame.into_buffer());
        image.apply_orientation(orientation);
        pixels += u64::from(image.width()) * u64::from(image.height());
        let original = match &mut original {
            Some(original) => original,
            None => original.insert(Original::new(image.width(), image.height())?),
        };
        if index >= Frame::LIMIT || pixels > ANIMATION_PIXEL_LIMIT || original.is_full() {
            return Err(too_large(format!("only {index} frames of this size fit")));
        }
        original.push(image.into_rgba8(), ms);
        check_memory(memory + METADATA)?;
    }
    original.ok_or_else(|| damaged("it has no frames"))
}
