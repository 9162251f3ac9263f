//! Binary image formats.

use super::*;

#[test]
fn every_format_and_depth_gives_the_same_picture() {
    let (picture, image) = (steady(1), pixels(&steady(1)));
    for format in [
        ImageFormat::Png,
        ImageFormat::Gif,
        ImageFormat::Bmp,
        ImageFormat::WebP,
        ImageFormat::Ico,
        ImageFormat::Tiff,
    ] {
        assert_eq!(first(&file(image.clone(), format)), picture, "{format:?}");
    }
    assert_eq!(first(&file(image.to_rgb16(), ImageFormat::Png)), picture);
    assert_eq!(
        first(&[b"P6 64 8 255\n", image.to_rgb8().as_raw().as_slice()].concat()),
        picture
    );
    let corner = Picture::from_fn(|x, y| {
        if (x, y) == (1, 0) {
            Colour::WHITE
        } else {
            Colour::OFF
        }
    });
    for plain in [
        &b"P1\n2 2\n1 0\n1 1\n"[..],
        b"P2\n2 2\n15\n7 8\n0 0\n",
        &file(pixels(&corner).to_luma16(), ImageFormat::Png),
    ] {
        assert_eq!(first(plain), corner);
    }
}

#[test]
fn a_rotated_photo_is_turned_upright() {
    let upright = Picture::from_fn(|x, _| if x < 16 { Colour::WHITE } else { Colour::OFF });
    let jpeg = file(pixels(&upright).rotate270().to_rgb8(), ImageFormat::Jpeg);
    let exif =
        b"\xFF\xE1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    assert_eq!(first(&[&jpeg[..2], exif, &jpeg[2..]].concat()), upright);
}

#[test]
fn a_gifs_disposal_is_followed() {
    // Three frames of one pixel each on a 3×1 screen. The first is kept, and the second is cleared.
    let frame = |left: u8, disposal: u8| {
        [
            0x21,
            0xF9,
            4,
            disposal << 2,
            10,
            0,
            0,
            0,
            0x2C,
            left,
            0,
            0,
            0,
            1,
            0,
            1,
            0,
            0,
            2,
            2,
            0x4C,
            0x01,
            0,
        ]
    };
    let gif = [
        &b"GIF89a\x03\0\x01\0\x80\0\0\0\0\0\xFF\0\0"[..],
        &frame(0, 1),
        &frame(1, 2),
        &frame(2, 1),
        b";",
    ]
    .concat();
    let rows: Vec<_> = Source::read(&gif)
        .unwrap()
        .frames(&Options::default())
        .iter()
        .map(|it| it.picture.rows()[0][..3].to_owned())
        .collect();
    assert_eq!(rows, ["1..", "11.", "1.1"]);
}

#[test]
fn bad_files_are_refused_with_their_cause() {
    let large = pixels(&steady(8)).resize_exact(640, 80, imageops::Triangle);
    for format in [
        ImageFormat::Png,
        ImageFormat::Gif,
        ImageFormat::Bmp,
        ImageFormat::WebP,
        ImageFormat::Jpeg,
    ] {
        let bytes = file(large.to_rgb8(), format);
        assert!(
            Source::read(&bytes[..bytes.len() / 2])
                .unwrap_err()
                .what
                .contains("cut short"),
            "{format:?}"
        );
    }
    for (bytes, cause) in [
        (&b""[..], "empty"),
        (b"Dear Sir", "not an image"),
        (b"P5 20000 20000 255\n", "150 megapixels"),
    ] {
        assert!(Source::read(bytes).unwrap_err().what.contains(cause));
    }
}

#[test]
fn a_gif_may_lack_its_trailer_and_its_shortest_delays_are_those_of_a_browser() {
    let frames = |delays: [u32; 3]| {
        [0, 1, 2].map(|at| Frame {
            ms: delays[at],
            ..Frame::new(steady(at as u64))
        })
    };
    let gif = export::gif(&frames([10, 20, 100]), Look::Pixels).unwrap();
    assert_eq!(usual(&gif).0, frames([100, 20, 100]));
    assert_eq!(
        usual(gif.strip_suffix(b";").unwrap()).0,
        frames([100, 20, 100])
    );
    for missing in 2..200 {
        assert!(
            refusal(&gif[..gif.len() - missing]).contains("cut short"),
            "{missing}"
        );
    }
}

#[test]
fn an_icon_may_hold_any_kind_of_png() {
    let mut indexed = Vec::new();
    let mut encoder = png::Encoder::new(&mut indexed, 64, 8);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(
        (0..8)
            .flat_map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2].map(|bit| bit * 255))
            .collect::<Vec<u8>>(),
    );
    let indices: Vec<u8> = Picture::points()
        .map(|(x, y)| steady(1).get(x, y).bits())
        .collect();
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&indices)
        .unwrap();
    for inner in [png(pixels(&steady(1)).to_rgb8()), indexed] {
        let head = [
            &[0, 0, 1, 0, 1, 0, 64, 8, 0, 0, 1, 0, 32, 0][..],
            &(inner.len() as u32).to_le_bytes(),
            &[22, 0, 0, 0],
        ];
        assert_eq!(first(&[head.concat(), inner].concat()), steady(1));
    }
}

#[test]
fn a_sixteen_bit_apng_plays_like_an_eight_bit_one() {
    use png::{BitDepth, BlendOp, DisposeOp};
    for (depth, bytes) in [(BitDepth::Eight, 1), (BitDepth::Sixteen, 2)] {
        let mut apng = Vec::new();
        let mut encoder = png::Encoder::new(&mut apng, 3, 1);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_depth(depth);
        encoder.set_animated(4, 0).unwrap();
        encoder.set_frame_delay(1, 4).unwrap();
        let mut writer = encoder.write_header().unwrap();
        let (red, green, clear) = ([255, 0, 0, 255], [0, 255, 0, 255], [0; 4]);
        for (left, row, dispose) in [
            (0, &[red, red, clear][..], DisposeOp::None),
            (1, &[clear, green], DisposeOp::Previous),
            (0, &[green], DisposeOp::Background),
            (2, &[red], DisposeOp::None),
        ] {
            writer.set_frame_position(0, 0).unwrap();
            writer.set_frame_dimension(row.len() as u32, 1).unwrap();
            writer.set_frame_position(left, 0).unwrap();
            writer.set_dispose_op(dispose).unwrap();
            writer.set_blend_op(BlendOp::Over).unwrap();
            writer
                .write_image_data(
                    &row.concat()
                        .into_iter()
                        .flat_map(|level| vec![level; bytes])
                        .collect::<Vec<u8>>(),
                )
                .unwrap();
        }
        writer.finish().unwrap();
        let frames: Vec<_> = usual(&apng)
            .0
            .iter()
            .map(|it| format!("{:.3} {}", it.picture.rows()[0], it.ms))
            .collect();
        assert_eq!(
            frames,
            ["11. 250", "112 250", "21. 250", ".11 250"],
            "{depth:?}"
        );
    }
}

#[test]
fn a_webp_is_turned_upright_with_or_without_the_exif_label() {
    use image::{ImageEncoder, codecs::webp::WebPEncoder};
    for label in [&b""[..], b"Exif\0\0"] {
        let mut webp = Vec::new();
        let mut encoder = WebPEncoder::new_lossless(&mut webp);
        encoder
            .set_exif_metadata(
                [
                    label,
                    b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0",
                ]
                .concat(),
            )
            .unwrap();
        pixels(&steady(1))
            .rotate270()
            .write_with_encoder(encoder)
            .unwrap();
        assert_eq!(first(&webp), steady(1));
    }
}

#[test]
fn no_size_or_option_makes_a_conversion_fail() {
    let mut random = fastrand::Rng::with_seed(14);
    for _ in 0..60 {
        let mut length = || random.choice([1, 2, 7, 8, 9, 17, 40, 65, 130]).unwrap();
        let (width, height) = (length(), length());
        let mut image =
            RgbaImage::from_pixel(width, height, Rgba([random.choice([0, 255]).unwrap(); 4]));
        for _ in 0..random.u32(..12) {
            let colour = Rgba([
                random.u8(..),
                random.u8(..),
                random.u8(..),
                random.u8(100..),
            ]);
            let block = RgbaImage::from_pixel(
                random.u32(1..=width.div_ceil(8)),
                random.u32(1..=height),
                colour,
            );
            imageops::replace(
                &mut image,
                &block,
                random.u32(..width).into(),
                random.u32(..height.div_ceil(3)).into(),
            );
        }
        let source = Source::read(&png(image)).unwrap();
        let candidates = source.candidates();
        assert_eq!(candidates.iter().filter(|it| it.is_best).count(), 1);
        for candidate in candidates {
            let fit = random
                .choice([Fit::Auto, Fit::Fit, Fit::Crop, Fit::Stretch])
                .unwrap();
            let options = Options {
                fit,
                crop_at: random.f32(),
                threshold: random.u8(..),
                ..candidate.options
            };
            let width = source
                .preview(random.usize(..), &options)
                .unwrap()
                .bitmap
                .width();
            assert!(
                width == 64
                    || (options.layout == Layout::Banner && (1..=Bitmap::WIDEST).contains(&width))
            );
        }
    }
}
