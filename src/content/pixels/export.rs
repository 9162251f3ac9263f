//! Pictures as commands and as image files.

use std::{io::Cursor, sync::LazyLock};

use image::{
    Delay, ImageFormat, Rgba, RgbaImage,
    codecs::gif::{GifEncoder, Repeat},
    imageops,
};

use crate::{
    content::{Frame, Picture, PixelScroll, Placing, Stride, sign::delta},
    problem::{Problem, Result},
    protocol::readerboard::{Board, Colour, Command, HEIGHT, Header, WIDTH, bus_frame, usb_frame},
};

/// One whole `I` command for each picture: after `header` on RS-485, or for USB if there is none.
pub fn commands<'a>(
    pictures: impl IntoIterator<Item = &'a Picture>,
    board: Board,
    placing: Placing,
    header: Option<&Header>,
) -> Result<Vec<u8>> {
    let draw = |picture| delta::draw(picture, board, placing);
    framed(pictures.into_iter().flat_map(draw), board, header)
}

/// A clear and every step of one pass. Whoever sends them sets the speed.
pub fn scroll(scroll: &PixelScroll, board: Board, header: Option<&Header>) -> Result<Vec<u8>> {
    framed(scroll.pass(Stride::Column, board), board, header)
}

fn framed(
    commands: impl IntoIterator<Item = Command>,
    board: Board,
    header: Option<&Header>,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for command in commands {
        let command = command.encode(board)?;
        bytes.extend(match header {
            Some(header) => bus_frame(header, &command),
            None => usb_frame(&command),
        });
    }
    Ok(bytes)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Look {
    /// One pixel for each LED.
    #[default]
    Pixels,
    /// Round, glowing LEDs on a dark panel.
    Leds,
}

/// Pixels from one LED to the next in [`Look::Leds`].
pub const PITCH: u32 = 16;
pub const PANEL: [u8; 3] = [12, 13, 16];

/// The most frames of a GIF in [`Look::Leds`], and of a recording.
pub const MOST_GIF_FRAMES: usize = 2000;

/// How an LED of this colour looks.
pub fn led_rgb(colour: Colour) -> [u8; 3] {
    const LOOKS: [[u8; 3]; 8] = [
        [33, 35, 41],
        [255, 59, 48],
        [52, 226, 96],
        [255, 200, 40],
        [58, 112, 255],
        [244, 82, 232],
        [48, 222, 236],
        [246, 246, 250],
    ];
    LOOKS[usize::from(colour.bits() & 7)]
}

fn render(picture: &Picture, look: Look) -> RgbaImage {
    if look == Look::Pixels {
        return RgbaImage::from_fn(WIDTH as u32, HEIGHT as u32, |x, y| {
            opaque(pure_rgb(picture.get(x as i32, y as i32)))
        });
    }
    let mut image = RgbaImage::new(WIDTH as u32 * PITCH, HEIGHT as u32 * PITCH);
    for (x, y) in Picture::points() {
        let led = &LEDS[usize::from(picture.get(x, y).bits() & 7)];
        let pitch = i64::from(PITCH);
        imageops::replace(&mut image, led, i64::from(x) * pitch, i64::from(y) * pitch);
    }
    image
}

/// The square around an LED, for each colour's bits.
static LEDS: LazyLock<[RgbaImage; 8]> = LazyLock::new(|| {
    std::array::from_fn(|bits| {
        let colour = Colour::from_bits(bits as u8);
        RgbaImage::from_fn(PITCH, PITCH, |x, y| opaque(pixel_of_led(colour, x, y)))
    })
});

fn opaque([red, green, blue]: [u8; 3]) -> Rgba<u8> {
    Rgba([red, green, blue, 255])
}

/// Each of red, green and blue fully on or off.
pub fn pure_rgb(colour: Colour) -> [u8; 3] {
    [1, 2, 4].map(|bit| if colour.bits() & bit == 0 { 0 } else { 255 })
}

/// One pixel of the square around an LED. Distances are shares of the square's side.
fn pixel_of_led(colour: Colour, x: u32, y: u32) -> [u8; 3] {
    const LED_RADIUS: f32 = 0.38;
    const GLOW_RADIUS: f32 = 0.75;
    const GLOW_STRENGTH: f32 = 0.8;

    let from_centre = |at: u32| (at as f32 + 0.5) / PITCH as f32 - 0.5;
    let distance = from_centre(x).hypot(from_centre(y));
    let mut share = ((LED_RADIUS - distance) * PITCH as f32 + 0.5).clamp(0.0, 1.0);
    if colour.is_lit() {
        share = share.max((GLOW_RADIUS - distance) * GLOW_STRENGTH);
    }
    let led = led_rgb(colour);
    std::array::from_fn(|channel| {
        (f32::from(PANEL[channel]) * (1.0 - share) + f32::from(led[channel]) * share) as u8
    })
}

fn failed(error: image::ImageError) -> Problem {
    Problem::new(
        format!("The image could not be made: {error}."),
        "Try the other look, or fewer frames.",
    )
}

pub fn png(picture: &Picture, look: Look) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    render(picture, look)
        .write_to(&mut bytes, ImageFormat::Png)
        .map_err(failed)?;
    Ok(bytes.into_inner())
}

pub fn gif(frames: &[Frame], look: Look) -> Result<Vec<u8>> {
    if look == Look::Leds && frames.len() > MOST_GIF_FRAMES {
        return Err(Problem::new(
            format!("A GIF with the LED look has at most {MOST_GIF_FRAMES} frames."),
            "Try the other look, or fewer frames.",
        ));
    }
    let mut bytes = Vec::new();
    let mut encoder = GifEncoder::new_with_speed(&mut bytes, 10);
    encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
    for frame in frames {
        let delay = Delay::from_saturating_duration(frame.duration());
        let image = image::Frame::from_parts(render(&frame.picture, look), 0, 0, delay);
        encoder.encode_frame(image).map_err(failed)?;
    }
    drop(encoder);
    Ok(bytes)
}
