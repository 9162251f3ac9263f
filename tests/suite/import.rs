//! Images and exported commands, in and out.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage, imageops};
use signalbox::{
    content::{
        Frame, Picture, Placing,
        export::{self, Look},
        import::{Fit, Options, Source},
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

#[test]
fn every_format_and_depth_gives_the_same_picture() {
    let (picture, image) = (steady(1), pixels(&steady(1)));
    for format in [ImageFormat::Png, ImageFormat::Gif, ImageFormat::Bmp, ImageFormat::WebP, ImageFormat::Ico] {
        assert_eq!(first(&file(image.clone(), format)), picture, "{format:?}");
    }
    assert_eq!(first(&file(image.to_rgb16(), ImageFormat::Png)), picture);
    assert_eq!(first(&[b"P6 64 8 255\n", image.to_rgb8().as_raw().as_slice()].concat()), picture);
    let corner = Picture::from_fn(|x, y| if (x, y) == (1, 0) { Colour::WHITE } else { Colour::OFF });
    for plain in
        [&b"P1\n2 2\n1 0\n1 1\n"[..], b"P2\n2 2\n15\n7 8\n0 0\n", &file(pixels(&corner).to_luma16(), ImageFormat::Png)]
    {
        assert_eq!(first(plain), corner);
    }
}

#[test]
fn a_rotated_photo_is_turned_upright() {
    let upright = Picture::from_fn(|x, _| if x < 16 { Colour::WHITE } else { Colour::OFF });
    let jpeg = file(pixels(&upright).rotate270().to_rgb8(), ImageFormat::Jpeg);
    let exif = b"\xFF\xE1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    assert_eq!(first(&[&jpeg[..2], exif, &jpeg[2..]].concat()), upright);
}

#[test]
fn enlarged_pixel_art_comes_back_exactly_and_anything_else_is_fitted() {
    assert_eq!(first(&file(pixels(&steady(2)).resize_exact(640, 80, imageops::Nearest), ImageFormat::Png)), steady(2));
    let photo =
        file(RgbaImage::from_fn(301, 299, |x, y| Rgba([0, 0, 200 + ((x + y) % 50) as u8, 255])), ImageFormat::Png);
    let blue = |columns: std::ops::Range<i32>| {
        Picture::from_fn(|x, _| if columns.contains(&x) { Colour::BLUE } else { Colour::OFF })
    };
    assert_eq!(first(&photo), blue(28..36));
    for fit in [Fit::Crop, Fit::Stretch] {
        assert_eq!(first_with(&photo, Options { fit, ..Options::default() }), blue(0..64));
    }
    assert_eq!(first_with(&photo, Options { threshold: 255, ..Options::default() }), Picture::BLANK);
}

#[test]
fn transparency_darkness_inversion_and_dither() {
    let row = |pixels: [[u8; 4]; 3], options| {
        let picture =
            first_with(&file(RgbaImage::from_fn(3, 1, |x, _| Rgba(pixels[x as usize])), ImageFormat::Png), options);
        picture.rows()[0][..3].to_owned()
    };
    let usual = Options::default();
    assert_eq!(row([[127, 0, 0, 255], [128, 0, 0, 255], [255, 255, 255, 0]], usual), ".1.");
    assert_eq!(row([[0, 0, 0, 255], [0, 0, 0, 0], [20, 20, 20, 255]], usual), "7.7");
    assert_eq!(row([[0, 0, 0, 255], [255; 4], [255; 4]], Options { invert: true, ..usual }), "7..");
    let grey = file(RgbaImage::from_pixel(64, 8, Rgba([64, 64, 64, 255])), ImageFormat::Png);
    let dithered = first_with(&grey, Options { dither: true, ..usual });
    assert_eq!(Picture::points().filter(|&(x, y)| dithered.get(x, y).is_lit()).count(), 128);
}

#[test]
fn an_exported_gif_comes_back_with_its_delays() {
    let frames: Vec<_> =
        [(3, 100), (4, 250), (5, 1000)].map(|(seed, ms)| Frame { ms, ..Frame::new(steady(seed)) }).into();
    assert_eq!(Source::read(&export::gif(&frames, Look::Pixels).unwrap()).unwrap().frames(&Options::default()), frames);
    assert_eq!(image::load_from_memory(&export::png(&steady(3), Look::Leds).unwrap()).unwrap().width(), 1024);
}

#[test]
fn a_gifs_disposal_is_followed() {
    // Three frames of one pixel each on a 3×1 screen. The first is kept, and the second is cleared.
    let frame = |left: u8, disposal: u8| {
        [0x21, 0xF9, 4, disposal << 2, 10, 0, 0, 0, 0x2C, left, 0, 0, 0, 1, 0, 1, 0, 0, 2, 2, 0x4C, 0x01, 0]
    };
    let gif =
        [&b"GIF89a\x03\0\x01\0\x80\0\0\0\0\0\xFF\0\0"[..], &frame(0, 1), &frame(1, 2), &frame(2, 1), b";"].concat();
    let rows: Vec<_> = Source::read(&gif)
        .unwrap()
        .frames(&Options::default())
        .iter()
        .map(|it| it.picture.rows()[0][..3].to_owned())
        .collect();
    assert_eq!(rows, ["1..", "11.", "1.1"]);
}

#[test]
fn exported_commands_import_again_in_every_form() {
    let on_bus = Header::reaching(&[Address::clamped(9)], GlobalAddress::FACTORY);
    for (&board, header) in Board::SIGNS.iter().flat_map(|board| [(board, None), (board, on_bus.first())]) {
        let pictures = [noise(6), noise(7)];
        let bytes = export::commands(&pictures, board, Placing::default(), header).unwrap();
        let texts = [notation::escape(&bytes), notation::hex(&bytes), notation::printf(&bytes)]
            .map(|text| format!("\u{FEFF}{text}\r\n").into_bytes());
        for form in texts.iter().chain([&bytes]) {
            let frames = Source::read(form).unwrap().frames(&Options::default());
            assert_eq!(frames.iter().map(|frame| *frame.picture).collect::<Vec<_>>(), pictures.map(|it| it.on(board)));
        }
    }
}

#[cfg(unix)]
#[test]
fn a_real_shell_prints_the_printf_line() {
    let bytes: Vec<u8> = (1..=255).collect();
    assert_eq!(
        std::process::Command::new("sh").args(["-c", &notation::printf(&bytes)]).output().unwrap().stdout,
        bytes
    );
}

#[test]
fn bad_files_are_refused_with_their_cause() {
    let large = pixels(&steady(8)).resize_exact(640, 80, imageops::Triangle);
    for format in [ImageFormat::Png, ImageFormat::Gif, ImageFormat::Bmp, ImageFormat::WebP, ImageFormat::Jpeg] {
        let bytes = file(large.to_rgb8(), format);
        assert!(Source::read(&bytes[..bytes.len() / 2]).unwrap_err().what.contains("cut short"), "{format:?}");
    }
    for (bytes, cause) in
        [(&b""[..], "empty"), (b"Dear Sir", "not an image"), (b"P5 20000 20000 255\n", "150 megapixels")]
    {
        assert!(Source::read(bytes).unwrap_err().what.contains(cause));
    }
}

#[test]
fn a_logo_on_white_lights_its_ink_and_not_its_paper() {
    let inks = [([210, 30, 30], Colour::RED), ([26, 79, 196], Colour::BLUE), ([20, 20, 24], Colour::WHITE)];
    let logo = |ground: [u8; 4]| {
        let image = RgbaImage::from_fn(641, 81, |x, y| match inks.get((x as usize / 100).wrapping_sub(1)) {
            Some(&([red, green, blue], _)) if (20..60).contains(&y) => Rgba([red, green, blue, 255]),
            _ => Rgba(ground),
        });
        file(image, ImageFormat::Png)
    };
    let is_on_white = |bytes: &[u8]| matches!(Source::read(bytes), Ok(Source::Artwork(it)) if it.is_on_white());
    for ground in [[255; 4], [240, 238, 235, 255], [0; 4]] {
        assert!(is_on_white(&logo(ground)), "{ground:?}");
        let picture = first_with(&logo(ground), Options { on_white: true, ..Options::default() });
        assert_eq!([15, 25, 35].map(|x| picture.get(x, 4)), inks.map(|(_, led)| led));
        assert_eq!([picture.get(5, 4), picture.get(25, 0), picture.get(55, 4)], [Colour::OFF; 3]);
    }
    assert!(!is_on_white(&logo([0, 0, 0, 255])));
    assert!(!is_on_white(&file(RgbaImage::from_pixel(64, 8, Rgba([255; 4])), ImageFormat::Png)));
}
