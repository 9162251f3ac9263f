//! Pictures as commands and as image files.

use std::io::Cursor;

use image::{
    Delay, ImageFormat, Rgba, RgbaImage,
    codecs::gif::{GifEncoder, Repeat},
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
    let pitch = match look {
        Look::Pixels => 1,
        Look::Leds => PITCH,
    };
    RgbaImage::from_fn(WIDTH as u32 * pitch, HEIGHT as u32 * pitch, |x, y| {
        let colour = picture.get((x / pitch) as i32, (y / pitch) as i32);
        let [red, green, blue] = match look {
            Look::Pixels => pure_rgb(colour),
            Look::Leds => pixel_of_led(colour, x % pitch, y % pitch),
        };
        Rgba([red, green, blue, 255])
    })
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
