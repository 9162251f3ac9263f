//! The plain conversion, whose exact results scripts rely on.

use super::*;

#[test]
fn enlarged_pixel_art_comes_back_exactly_and_anything_else_is_fitted() {
    assert_eq!(
        first(&file(
            pixels(&steady(2)).resize_exact(640, 80, imageops::Nearest),
            ImageFormat::Png
        )),
        steady(2)
    );
    let photo = file(
        RgbaImage::from_fn(301, 299, |x, y| {
            Rgba([0, 0, 200 + ((x + y) % 50) as u8, 255])
        }),
        ImageFormat::Png,
    );
    let blue = |columns: std::ops::Range<i32>| {
        Picture::from_fn(|x, _| {
            if columns.contains(&x) {
                Colour::BLUE
            } else {
                Colour::OFF
            }
        })
    };
    assert_eq!(first(&photo), blue(28..36));
    for fit in [Fit::Crop, Fit::Stretch] {
        assert_eq!(
            first_with(
                &photo,
                Options {
                    fit,
                    ..Options::default()
                }
            ),
            blue(0..64)
        );
    }
    assert_eq!(
        first_with(
            &photo,
            Options {
                threshold: 255,
                ..Options::default()
            }
        ),
        Picture::BLANK
    );
}

#[test]
fn transparency_darkness_inversion_and_dither() {
    let row = |pixels: [[u8; 4]; 3], options| {
        let picture = first_with(
            &file(
                RgbaImage::from_fn(3, 1, |x, _| Rgba(pixels[x as usize])),
                ImageFormat::Png,
            ),
            options,
        );
        picture.rows()[0][..3].to_owned()
    };
    let usual = Options::default();
    assert_eq!(
        row(
            [[127, 0, 0, 255], [128, 0, 0, 255], [255, 255, 255, 0]],
            usual
        ),
        ".1."
    );
    assert_eq!(
        row([[0, 0, 0, 255], [0, 0, 0, 0], [20, 20, 20, 255]], usual),
        "7.7"
    );
    assert_eq!(
        row(
            [[0, 0, 0, 255], [255; 4], [255; 4]],
            Options {
                invert: true,
                ..usual
            }
        ),
        "7.."
    );
    let grey = file(
        RgbaImage::from_pixel(64, 8, Rgba([64, 64, 64, 255])),
        ImageFormat::Png,
    );
    let dithered = first_with(
        &grey,
        Options {
            dither: true,
            ..usual
        },
    );
    assert_eq!(
        Picture::points()
            .filter(|&(x, y)| dithered.get(x, y).is_lit())
            .count(),
        128
    );
}

#[test]
fn a_logo_on_white_lights_its_ink_and_not_its_paper() {
    let inks = [
        ([210, 30, 30], Colour::RED),
        ([26, 79, 196], Colour::BLUE),
        ([20, 20, 24], Colour::WHITE),
    ];
    let logo = |ground: [u8; 4]| {
        let image = RgbaImage::from_fn(641, 81, |x, y| {
            match inks.get((x as usize / 100).wrapping_sub(1)) {
                Some(&([red, green, blue], _)) if (20..60).contains(&y) => {
                    Rgba([red, green, blue, 255])
                }
                _ => Rgba(ground),
            }
        });
        file(image, ImageFormat::Png)
    };
    let is_on_white =
        |bytes: &[u8]| matches!(Source::read(bytes), Ok(Source::Artwork(it)) if it.is_on_white());
    for ground in [[255; 4], [240, 238, 235, 255], [0; 4]] {
        assert!(is_on_white(&logo(ground)), "{ground:?}");
        let picture = first_with(
            &logo(ground),
            Options {
                on_white: true,
                ..Options::default()
            },
        );
        assert_eq!(
            [15, 25, 35].map(|x| picture.get(x, 4)),
            inks.map(|(_, led)| led)
        );
        assert_eq!(
            [picture.get(5, 4), picture.get(25, 0), picture.get(55, 4)],
            [Colour::OFF; 3]
        );
    }
    assert!(!is_on_white(&logo([0, 0, 0, 255])));
    assert!(!is_on_white(&file(
        RgbaImage::from_pixel(64, 8, Rgba([255; 4])),
        ImageFormat::Png
    )));
}
