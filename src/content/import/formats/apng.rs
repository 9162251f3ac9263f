//! Animated PNG with 16 bits a channel, which the `image` crate does not read.

use std::io::Cursor;

use image::{
    Delay, Frame, Frames, ImageError, ImageFormat, ImageResult, Pixel, Rgba, RgbaImage,
    error::DecodingError,
};
use png::{BlendOp, DisposeOp, FrameControl, Transformations};

fn failed(why: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> ImageError {
    ImageError::Decoding(DecodingError::new(ImageFormat::Png.into(), why))
}

pub fn frames(bytes: &[u8]) -> ImageResult<Frames<'_>> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::normalize_to_color8() | Transformations::ALPHA);
    let mut reader = decoder.read_info().map_err(failed)?;
    let count = reader
        .info()
        .animation_control
        .map_or(0, |control| control.num_frames);
    let mut canvas = RgbaImage::new(reader.info().width, reader.info().height);
    let mut buffer = vec![0; reader.output_buffer_size().unwrap_or_default()];
    if reader.info().frame_control.is_none() {
        // A still for programs that cannot animate.
        reader.next_frame(&mut buffer).map_err(failed)?;
    }
    let next_frame = move |_| {
        let output = reader.next_frame(&mut buffer).map_err(failed)?;
        let control = reader.info().frame_control;
        let control = control.ok_or_else(|| failed("a frame has no position"))?;
        let pixels = buffer.chunks_exact(output.color_type.samples());
        let shown = compose(&mut canvas, &control, pixels)?;
        Ok(Frame::from_parts(shown, 0, 0, delay(&control)))
    };
    Ok(Frames::new(Box::new((0..count).map(next_frame))))
}

/// Returns `canvas` with a frame's pixels drawn on it, and leaves `canvas` as the next frame should find it.
fn compose<'a>(
    canvas: &mut RgbaImage,
    control: &FrameControl,
    pixels: impl Iterator<Item = &'a [u8]>,
) -> ImageResult<RgbaImage> {
    let mut shown = canvas.clone();
    let columns = control.x_offset..control.x_offset + control.width;
    let rows = control.y_offset..control.y_offset + control.height;
    let places = rows.flat_map(|y| columns.clone().map(move |x| (x, y)));
    for (place, samples) in places.zip(pixels) {
        let new = match *samples {
            [red, green, blue, alpha] => Rgba([red, green, blue, alpha]),
            [grey, alpha] => Rgba([grey, grey, grey, alpha]),
            _ => return Err(failed("its colours are of an unknown kind")),
        };
        match control.blend_op {
            BlendOp::Source => shown[place] = new,
            BlendOp::Over => shown[place].blend(&new),
        }
        match control.dispose_op {
            DisposeOp::None => canvas[place] = shown[place],
            DisposeOp::Background => canvas[place] = Rgba([0; 4]),
            DisposeOp::Previous => {}
        }
    }
    Ok(shown)
}

fn delay(control: &FrameControl) -> Delay {
    // The format says that a denominator of 0 means 100.
    let per_second = match control.delay_den {
        0 => 100,
        given => given,
    };
    Delay::from_numer_denom_ms(u32::from(control.delay_num) * 1000, per_second.into())
}
