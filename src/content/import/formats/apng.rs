//! Animated PNG with 16 bits a channel, which the `image` crate does not read.

use std::io::Cursor;

use image::{
    Delay, Frame, Frames, GenericImage, ImageError, ImageFormat, ImageResult, Pixel, Rgba,
    RgbaImage, error::DecodingError,
};
use png::{BlendOp, DisposeOp, Transformations};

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
    Ok(Frames::new(Box::new((0..count).map(move |_| {
        let channels = reader
            .next_frame(&mut buffer)
            .map_err(failed)?
            .color_type
            .samples();
        let control = reader
            .info()
            .frame_control
            .ok_or_else(|| failed("a frame has no position"))?;
        let mut shown = canvas.clone();
        let mut part = shown.sub_image(
            control.x_offset,
            control.y_offset,
            control.width,
            control.height,
        );
        let places = (0..control.height).flat_map(|y| (0..control.width).map(move |x| (x, y)));
        for ((x, y), samples) in places.zip(buffer.chunks_exact(channels)) {
            let new = match *samples {
                [red, green, blue, alpha] => Rgba([red, green, blue, alpha]),
                [grey, alpha] => Rgba([grey, grey, grey, alpha]),
                _ => return Err(failed("its colours are of an unknown kind")),
            };
            let kept = canvas.get_pixel_mut(control.x_offset + x, control.y_offset + y);
            let mut pixel = *kept;
            match control.blend_op {
                BlendOp::Source => pixel = new,
                BlendOp::Over => pixel.blend(&new),
            }
            part.put_pixel(x, y, pixel);
            match control.dispose_op {
                DisposeOp::None => *kept = pixel,
                DisposeOp::Background => *kept = Rgba([0; 4]),
                DisposeOp::Previous => {}
            }
        }
        let per_second = if control.delay_den == 0 {
            100
        } else {
            control.delay_den
        };
        let delay =
            Delay::from_numer_denom_ms(u32::from(control.delay_num) * 1000, per_second.into());
        Ok(Frame::from_parts(shown, 0, 0, delay))
    }))))
}
