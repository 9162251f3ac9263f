//! The formats that the `image` crate decodes, with allowances for files that browsers accept and it does not.

use std::{io::Cursor, time::Duration};

use image::{
    AnimationDecoder, DynamicImage, Frames, ImageDecoder, ImageError, ImageFormat, ImageReader,
    ImageResult, Limits,
    codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder},
    metadata::Orientation,
};

use super::{
    apng,
    limits::{ANIMATION_PIXEL_LIMIT, PIXEL_LIMIT, check_size, damaged, too_large},
};
use crate::{
    content::{Frame, import::original::Original},
    problem::{Problem, Result},
};

/// What browsers show for a frame that asks for no delay, or in a GIF for 10 ms.
const NO_DELAY_MS: u32 = 100;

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
    let (entries, _) = bytes.get(6..)?.as_chunks::<16>();
    let images = entries.iter().take(count.into()).filter_map(|entry| {
        let offset = u32::from_le_bytes(*entry.last_chunk()?);
        bytes.get(offset as usize..)
    });
    // The width is at the same place in every PNG, with its high byte first.
    images
        .filter(|image| format_of(image) == Some(ImageFormat::Png))
        .max_by_key(|png| png.get(16..20))
}

fn decode_strictly(bytes: &[u8], format: ImageFormat) -> Result<Original> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    // The library's own limit is lower than ours, which the decoding process enforces.
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(refused)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    if !is_complete(bytes, format) {
        return Err(damaged("its end is missing"));
    }

    let orientation = orientation(&mut decoder);
    if let Some(frames) = animation(bytes, format).map_err(refused)? {
        return collect(frames, format, orientation);
    }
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
        ImageFormat::Jpeg => jpeg_has_end_mark(bytes),
        ImageFormat::WebP => webp_has_stated_length(bytes),
        _ => true,
    }
}

fn jpeg_has_end_mark(bytes: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xDA;
    const END_MARK: [u8; 2] = [0xFF, 0xD9];

    // Segments are skipped by length, because an EXIF thumbnail has an end mark of its own.
    let mut rest = bytes.get(2..).unwrap_or_default();
    while let [0xFF, marker, high, low, ..] = *rest
        && marker != START_OF_SCAN
    {
        let is_padding = marker == 0xFF;
        let length = if is_padding {
            1
        } else {
            2 + usize::from(u16::from_be_bytes([high, low]))
        };
        rest = rest.get(length..).unwrap_or_default();
    }
    rest.windows(2).any(|pair| pair == END_MARK)
}

fn webp_has_stated_length(bytes: &[u8]) -> bool {
    let Some(&stated) = bytes.get(4..).and_then(<[u8]>::first_chunk) else {
        return false;
    };
    bytes.len() as u64 >= u64::from(u32::from_le_bytes(stated)) + 8
}

/// `None` for a still. Every GIF counts as an animation.
fn animation(bytes: &[u8], format: ImageFormat) -> ImageResult<Option<Frames<'_>>> {
    let input = Cursor::new(bytes);
    let frames = match format {
        ImageFormat::Gif => GifDecoder::new(input)?.into_frames(),
        ImageFormat::WebP => {
            let decoder = WebPDecoder::new(input)?;
            if !decoder.has_animation() {
                return Ok(None);
            }
            decoder.into_frames()
        }
        ImageFormat::Png => {
            let decoder = PngDecoder::with_limits(input, Limits::no_limits())?;
            if !decoder.is_apng()? {
                return Ok(None);
            }
            let colours = decoder.color_type();
            let has_eight_bits = colours.bytes_per_pixel() == colours.channel_count();
            if has_eight_bits {
                decoder.apng()?.into_frames()
            } else {
                apng::frames(bytes)?
            }
        }
        _ => return Ok(None),
    };
    Ok(Some(frames))
}

fn delay_ms(frame: &image::Frame, format: ImageFormat) -> u32 {
    let ms = u32::try_from(Duration::from(frame.delay()).as_millis()).unwrap_or(u32::MAX);
    if ms == 0 || (ms <= 10 && format == ImageFormat::Gif) {
        return NO_DELAY_MS;
    }
    ms.clamp(*Frame::MS_RANGE.start(), *Frame::MS_RANGE.end())
}

fn collect(frames: Frames<'_>, format: ImageFormat, orientation: Orientation) -> Result<Original> {
    let mut original: Option<Original> = None;
    let mut pixels = 0;
    for (index, frame) in frames.enumerate() {
        let frame = frame.map_err(refused)?;
        let ms = delay_ms(&frame, format);
        let mut image = DynamicImage::from(frame.into_buffer());
        image.apply_orientation(orientation);

        pixels += u64::from(image.width()) * u64::from(image.height());
        if index >= Frame::LIMIT || pixels > ANIMATION_PIXEL_LIMIT {
            return Err(too_large(format!("only {index} frames of this size fit")));
        }
        let original = match &mut original {
            Some(original) => original,
            None => original.insert(Original::new(image.width(), image.height())?),
        };
        original.push(image.into_rgba8(), ms);
    }
    original.ok_or_else(|| damaged("it has no frames"))
}
