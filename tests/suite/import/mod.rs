//! Images and exported commands, in and out.

mod budget;
mod command_line;
mod exports;
mod formats;
mod layouts;
mod logos;
mod plain;
mod text_formats;

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage, imageops};
use signalbox::{
    content::{
        Bitmap, Frame, Picture, Placing,
        import::{CellSize, Fit, Imported, Layout, Method, Options, Pixels, Source},
        pixels::export::{self, Look},
    },
    protocol::{notation, readerboard::*},
};

use crate::common::samples::noise;

fn steady(seed: u64) -> Picture {
    Picture::from_fn({
        let noise = noise(seed);
        move |x, y| noise.get(x, y).with_flash(false)
    })
}

fn pixels(picture: &Picture) -> DynamicImage {
    image::load_from_memory(&export::png(picture, Look::Pixels).unwrap()).unwrap()
}

fn file(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn first_with(bytes: &[u8], options: Options) -> Picture {
    *Source::read(bytes).unwrap().frame(0, &options).picture
}

fn first(bytes: &[u8]) -> Picture {
    first_with(bytes, Options::default())
}

fn png(image: impl Into<DynamicImage>) -> Vec<u8> {
    file(image, ImageFormat::Png)
}

/// What `signalctl picture` makes of it with no flags.
fn usual(bytes: &[u8]) -> (Vec<Frame>, Vec<String>) {
    let source = Source::read(bytes).unwrap();
    let options = source.usual(Layout::Frames);
    assert_eq!(source.candidates()[0].options, options);
    match source.convert(&options).unwrap() {
        Imported {
            pixels: Pixels::Frames(frames),
            notes,
        } => (frames, notes),
        banner => panic!("{banner:?}"),
    }
}

fn usual_picture(bytes: &[u8]) -> Picture {
    *usual(bytes).0[0].picture
}

fn refusal(bytes: &[u8]) -> String {
    Source::read(bytes).map(|_| ()).unwrap_err().what
}

fn svg(body: &str) -> Vec<u8> {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 8">{body}</svg>"#)
        .into_bytes()
}

/// An SVG element that draws [`bar`].
const BAR: &str = r#"<rect x="3" width="2" height="8" fill="red"/>"#;

fn bar() -> Picture {
    Picture::from_fn(|x, _| {
        if (3..5).contains(&x) {
            Colour::RED
        } else {
            Colour::OFF
        }
    })
}

/// One pixel for each LED.
fn strip(bitmap: &Bitmap) -> RgbaImage {
    RgbaImage::from_fn(bitmap.width() as u32, 8, |x, y| {
        let bits = bitmap.get(x as i32, y as i32).bits();
        Rgba([bits & 1, bits >> 1 & 1, bits >> 2 & 1, 1].map(|bit| bit * 255))
    })
}

fn zigzag(width: usize) -> Bitmap {
    Bitmap::from_fn(width, |x, y| {
        if y <= (x % 14 - 7).abs() {
            Colour::LIT[x as usize / 23 % 7]
        } else {
            Colour::OFF
        }
    })
}

/// Frame `index` of a ball that drops.
fn ball(index: i32, x: i32, y: i32) -> Colour {
    if (2..5).contains(&x) && (0..2).contains(&(y - index)) {
        Colour::YELLOW
    } else {
        Colour::OFF
    }
}
