//! What passes between Signalbox and its decoding process.
//!
//! The request is the file, after its length. A reply is a heading in JSON, after its length, and then each image.

use std::io::{self, ErrorKind, Read, Write};

use image::RgbaImage;
use serde::{Deserialize, Serialize};

use crate::{
    content::import::original::{Original, PixelArt, TimedImage},
    problem::Result,
};

/// All of an [`Original`] but its pixels.
#[derive(Serialize, Deserialize)]
struct ReplyHeading {
    width: u32,
    height: u32,
    delays_ms: Vec<u32>,
    enlargements: Vec<u32>,
    has_transparency: bool,
    has_light: bool,
    notes: Vec<String>,
}

fn write_number(output: &mut impl Write, number: u32) -> io::Result<()> {
    output.write_all(&number.to_le_bytes())
}

fn read_number(input: &mut impl Read) -> io::Result<u32> {
    let mut bytes = [0; 4];
    input.read_exact(&mut bytes)?;
    Ok(u32::from_le_bytes(bytes))
}

pub fn write_bytes(output: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    let length = u32::try_from(bytes.len()).map_err(io::Error::other)?;
    write_number(output, length)?;
    output.write_all(bytes)
}

/// Fails with [`ErrorKind::OutOfMemory`], and does not abort, if there is no room for them.
pub fn read_bytes(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let length = read_number(input)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length as usize)?;
    if input.take(length.into()).read_to_end(&mut bytes)? < length as usize {
        return Err(ErrorKind::UnexpectedEof.into());
    }
    Ok(bytes)
}

fn write_image(output: &mut impl Write, image: &RgbaImage) -> io::Result<()> {
    write_number(output, image.width())?;
    write_number(output, image.height())?;
    write_bytes(output, image)
}

fn read_image(input: &mut impl Read) -> io::Result<RgbaImage> {
    let width = read_number(input)?;
    let height = read_number(input)?;
    RgbaImage::from_raw(width, height, read_bytes(input)?).ok_or(ErrorKind::InvalidData.into())
}

pub fn write_reply(output: &mut impl Write, reply: &Result<Original>) -> io::Result<()> {
    let heading = reply.as_ref().map(|original| ReplyHeading {
        width: original.width,
        height: original.height,
        delays_ms: original.frames.iter().map(|frame| frame.ms).collect(),
        enlargements: original.pixel_art.iter().map(|it| it.enlargement).collect(),
        has_transparency: original.has_transparency,
        has_light: original.has_light,
        notes: original.notes.clone(),
    });
    write_bytes(output, &serde_json::to_vec(&heading)?)?;
    let Ok(original) = reply else {
        return Ok(());
    };

    write_image(output, &original.fine)?;
    for frame in &original.frames {
        write_image(output, &frame.image)?;
    }
    for image in original.pixel_art.iter().flat_map(|art| &art.frames) {
        write_image(output, image)?;
    }
    Ok(())
}

pub fn read_reply(input: &mut impl Read) -> io::Result<Result<Original>> {
    let heading: ReplyHeading = match serde_json::from_slice(&read_bytes(input)?)? {
        Ok(heading) => heading,
        Err(problem) => return Ok(Err(problem)),
    };

    let fine = read_image(input)?;
    let mut frames = Vec::new();
    for ms in heading.delays_ms {
        let image = read_image(input)?;
        frames.push(TimedImage { image, ms });
    }
    let mut pixel_art = Vec::new();
    for enlargement in heading.enlargements {
        let images = frames.iter().map(|_| read_image(input));
        pixel_art.push(PixelArt {
            enlargement,
            frames: images.collect::<io::Result<_>>()?,
        });
    }

    Ok(Ok(Original {
        width: heading.width,
        height: heading.height,
        frames,
        fine,
        pixel_art,
        has_transparency: heading.has_transparency,
        has_light: heading.has_light,
        notes: heading.notes,
    }))
}
