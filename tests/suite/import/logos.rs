//! Logos and icons, converted with the usual options.

use signalbox::content::import::ImagePart;

use super::*;

const PAPER: [u8; 4] = [255; 4];
const CHARCOAL: [u8; 4] = [34, 34, 40, 255];
const CLEAR: [u8; 4] = [0; 4];
const SCARLET: [u8; 4] = [225, 30, 30, 255];
const NAVY: [u8; 4] = [20, 40, 150, 255];
const GOLD: [u8; 4] = [250, 210, 0, 255];

fn fill(image: &mut RgbaImage, [left, top, width, height]: [u32; 4], colour: [u8; 4]) {
    imageops::replace(
        image,
        &RgbaImage::from_pixel(width, height, Rgba(colour)),
        left.into(),
        top.into(),
    );
}

/// Writes capitals that are made of straight bars.
fn write(
    image: &mut RgbaImage,
    word: &str,
    [mut left, top, height, stroke]: [u32; 4],
    colour: [u8; 4],
) {
    for letter in word.chars() {
        let width = match letter {
            'I' => stroke,
            'H' => height * 3 / 4,
            _ => height * 5 / 8,
        };
        let stem = |at: u32| [left + (width - stroke) * at / 2, top, stroke, height];
        let bar = |at: u32| [left, top + (height - stroke) * at / 2, width, stroke];
        let bars = match letter {
            'E' => vec![stem(0), bar(0), bar(1), bar(2)],
            'F' => vec![stem(0), bar(0), bar(1)],
            'H' => vec![stem(0), stem(2), bar(1)],
            'L' => vec![stem(0), bar(2)],
            'T' => vec![stem(1), bar(0)],
            _ => vec![stem(0)],
        };
        for bar in bars {
            fill(image, bar, colour);
        }
        left += width + height / 6;
    }
}

/// Reads what [`write`] wrote, where it is lit in `colour` at the full height. Anything else is `?`.
fn read(bitmap: &Bitmap, colour: Colour) -> String {
    let column = |x: i32| {
        (0..8)
            .filter(|&y| bitmap.get(x, y) == colour)
            .map(|y| 1 << y)
            .sum()
    };
    let columns: Vec<u8> = (0..bitmap.width() as i32).map(column).collect();
    let letter = |columns: &[u8]| {
        let mut shapes = columns.to_vec();
        shapes.dedup();
        match shapes[..] {
            [0xFF] => 'I',
            [0xFF, 0x80] => 'L',
            [0x01, 0xFF, 0x01] => 'T',
            [0xFF, 0x08 | 0x10, 0xFF] => 'H',
            [0xFF, 0x09 | 0x11] => 'F',
            [0xFF, 0x89 | 0x91] => 'E',
            _ => '?',
        }
    };
    columns
        .split(|&column| column == 0)
        .filter(|columns| !columns.is_empty())
        .map(letter)
        .collect()
}

fn usual_bitmap(image: RgbaImage) -> Bitmap {
    Bitmap::from(&usual_picture(&png(image)))
}

fn disc(image: &mut RgbaImage, radius: u32, colour: [u8; 4]) {
    let centre = image.width() / 2;
    for (x, y, pixel) in image.enumerate_pixels_mut() {
        if x.abs_diff(centre).pow(2) + y.abs_diff(centre).pow(2) <= radius.pow(2) {
            *pixel = Rgba(colour);
        }
    }
}

/// Also reads it with smoothed edges, and as a JPEG file if it is opaque.
#[track_caller]
fn assert_reads(image: RgbaImage, name: &str, colour: Colour) {
    let smoothed = imageops::resize(
        &image,
        image.width() * 5 / 6,
        image.height() * 5 / 6,
        imageops::Triangle,
    );
    let mut files = vec![png(smoothed.clone())];
    if image.pixels().all(|pixel| pixel[3] == 255) {
        files.push(file(
            DynamicImage::from(smoothed).into_rgb8(),
            ImageFormat::Jpeg,
        ));
    }
    files.push(png(image));
    for file in files {
        let bitmap = Bitmap::from(&usual_picture(&file));
        assert_eq!(read(&bitmap, colour), name, "{bitmap:?}");
    }
}

#[test]
fn outlined_letters_come_out_solid() {
    for (ground, outline, inside, lit) in [
        (PAPER, CHARCOAL, PAPER, Colour::WHITE),
        (CLEAR, PAPER, CHARCOAL, Colour::WHITE),
        (CLEAR, CHARCOAL, GOLD, Colour::YELLOW),
        (CLEAR, SCARLET, CLEAR, Colour::RED),
        ([0, 0, 0, 255], SCARLET, [0, 0, 0, 255], Colour::RED),
        (NAVY, PAPER, SCARLET, Colour::RED),
    ] {
        // The thicker outlines touch each other.
        for thickness in [5, 8] {
            let mut image = RgbaImage::from_pixel(451, 163, Rgba(ground));
            for left in 40 - thickness..=40 + thickness {
                for top in [40 - thickness, 40, 40 + thickness] {
                    write(&mut image, "THIEF", [left, top, 84, 12], outline);
                }
            }
            write(&mut image, "THIEF", [40, 40, 84, 12], inside);
            assert_reads(image, "THIEF", lit);
        }
    }
}

#[test]
fn a_band_under_or_behind_the_name_does_not_squeeze_it() {
    let mut under = RgbaImage::from_pixel(401, 203, Rgba(PAPER));
    write(&mut under, "FILE", [100, 30, 70, 10], CHARCOAL);
    fill(&mut under, [30, 115, 340, 50], SCARLET);
    write(&mut under, "THELITTLEFIT", [90, 128, 24, 4], PAPER);
    assert_reads(under, "FILE", Colour::WHITE);

    let mut across = RgbaImage::new(401, 401);
    disc(&mut across, 130, NAVY);
    fill(&mut across, [20, 150, 360, 100], SCARLET);
    write(&mut across, "THIEF", [70, 165, 70, 10], GOLD);
    assert_reads(across, "THIEF", Colour::YELLOW);

    for underline in [NAVY, GOLD] {
        let mut touching = RgbaImage::from_pixel(451, 163, Rgba(PAPER));
        write(&mut touching, "THETHIEF", [30, 30, 56, 8], NAVY);
        fill(&mut touching, [20, 86, 400, 16], underline);
        assert_reads(touching, "THETHIEF", Colour::BLUE);
    }
}

#[test]
fn a_name_in_a_badge_fills_the_sign() {
    for (ground, rim, face, ink, lit) in [
        (PAPER, NAVY, NAVY, PAPER, Colour::WHITE),
        (CLEAR, CHARCOAL, GOLD, SCARLET, Colour::RED),
        (PAPER, NAVY, PAPER, NAVY, Colour::BLUE),
    ] {
        let mut image = RgbaImage::from_pixel(401, 401, Rgba(ground));
        disc(&mut image, 190, rim);
        disc(&mut image, 170, face);
        write(&mut image, "LIFT", [110, 150, 70, 10], ink);
        write(&mut image, "THELITTLE", [130, 260, 22, 4], ink);
        assert_reads(image, "LIFT", lit);
    }
}

#[test]
fn a_close_or_long_tagline_is_left_out() {
    let mut touching = RgbaImage::from_pixel(401, 163, Rgba(PAPER));
    write(&mut touching, "THIEF", [40, 20, 84, 12], SCARLET);
    write(
        &mut touching,
        "THELITTLEFITTHEFT",
        [40, 104, 24, 4],
        CHARCOAL,
    );
    assert_reads(touching, "THIEF", Colour::RED);

    let mut long = RgbaImage::from_pixel(801, 183, Rgba(PAPER));
    write(&mut long, "THE", [320, 20, 70, 10], NAVY);
    write(&mut long, "THELEFTTEETHFELLTHEFT", [40, 110, 40, 6], NAVY);
    assert_reads(long, "THE", Colour::BLUE);
}

#[test]
fn a_tagline_between_ascenders_is_left_out() {
    let mut image = RgbaImage::from_pixel(451, 163, Rgba(PAPER));
    write(&mut image, "L", [20, 20, 100, 12], NAVY);
    write(&mut image, "H", [360, 20, 100, 12], NAVY);
    write(&mut image, "THEFT", [100, 55, 65, 10], NAVY);
    let without = usual_bitmap(image.clone());
    write(&mut image, "THELITTLEFIT", [130, 26, 18, 3], NAVY);
    assert_eq!(usual_bitmap(image), without);
}

#[test]
fn the_holes_of_solid_letters_are_not_taken_for_letters() {
    let mut image = RgbaImage::from_pixel(401, 123, Rgba(PAPER));
    for (left, width) in [(20, 60), (100, 50), (170, 70), (260, 55)] {
        fill(&mut image, [left, 20, width, 80], NAVY);
        fill(&mut image, [left + 10, 30, width - 20, 60], PAPER);
    }
    let bitmap = usual_bitmap(image).trimmed().unwrap();
    let first_letter = [bitmap.get(0, 4), bitmap.get(3, 4), bitmap.get(3, 0)];
    assert_eq!(first_letter, [Colour::BLUE, Colour::OFF, Colour::BLUE]);
}

#[test]
fn letters_in_two_colours_stay_whole() {
    let mut image = RgbaImage::from_pixel(451, 163, Rgba(PAPER));
    write(&mut image, "THIEF", [40, 40, 84, 12], NAVY);
    let in_one_colour = usual_bitmap(image.clone());
    for (_, y, pixel) in image.enumerate_pixels_mut() {
        if y >= 100 && pixel.0 == NAVY {
            *pixel = Rgba(SCARLET);
        }
    }
    let lit = |bitmap: Bitmap| bitmap.0.iter().map(|it| it.lit()).collect::<Vec<_>>();
    assert_eq!(lit(usual_bitmap(image)), lit(in_one_colour));
}

#[test]
fn an_image_with_no_even_ground_is_not_searched_for_a_name() {
    let shade = |x: u32, y: u32| {
        Rgba([
            130 + (x / 4) as u8,
            130 + (y / 2) as u8,
            255 - (x / 2) as u8,
            255,
        ])
    };
    let mut image = RgbaImage::from_fn(401, 233, shade);
    write(&mut image, "THIEF", [40, 70, 84, 12], CHARCOAL);
    let source = Source::read(&png(image)).unwrap();
    assert_eq!(source.usual(Layout::Frames).method, Method::Trimmed);
}

fn cropped(
    bytes: &[u8],
    [left, top, width, height]: [u32; 4],
) -> signalbox::problem::Result<Source> {
    let Source::Artwork(artwork) = Source::read(bytes)? else {
        panic!("it is no image");
    };
    let part = ImagePart {
        left,
        top,
        width,
        height,
    };
    artwork.cropped(part).map(Source::Artwork)
}

#[test]
fn a_part_is_converted_as_an_image_of_its_own() {
    let mut image = RgbaImage::from_pixel(401, 233, Rgba(PAPER));
    write(&mut image, "THIEF", [30, 20, 84, 12], SCARLET);
    write(&mut image, "LIFT", [30, 150, 48, 6], NAVY);
    let bytes = png(image);
    for part in [[10, 130, 200, 90], [10, 130, u32::MAX, u32::MAX]] {
        let source = cropped(&bytes, part).unwrap();
        let preview = source.preview(0, &source.usual(Layout::Frames)).unwrap();
        assert_eq!(read(&preview.bitmap, Colour::BLUE), "LIFT");
    }
    for part in [[0, 0, 1, 1], [30, 0, 1, 233], [0, 40, 401, 1]] {
        assert!(!cropped(&bytes, part).unwrap().candidates().is_empty());
    }
    for part in [[401, 0, 9, 9], [5, 5, 0, 9]] {
        let problem = cropped(&bytes, part).unwrap_err();
        assert_eq!(problem.what, "The box holds none of the image.");
    }
}

#[test]
fn a_part_of_an_animation_has_every_frame() {
    let frames: Vec<Frame> = (1..4).map(|seed| Frame::new(steady(seed))).collect();
    let gif = export::gif(&frames, Look::Pixels).unwrap();
    let part = cropped(&gif, [10, 0, 54, 8]).unwrap();
    let moved_left = |frame: &Frame| Frame::new(Bitmap::from(&*frame.picture).window(10));
    let expected: Vec<Frame> = frames.iter().map(moved_left).collect();
    assert_eq!(part.frames(&Options::default()), expected);
}

#[test]
fn a_small_name_is_readable_on_any_ground_and_in_any_weight() {
    for (ground, ink, lit) in [
        (PAPER, CHARCOAL, Colour::WHITE),
        (PAPER, [170, 170, 170, 255], Colour::WHITE),
        ([0; 4], [10, 20, 80, 255], Colour::BLUE),
        ([0; 4], PAPER, Colour::WHITE),
        ([0, 0, 0, 255], [0, 70, 10, 255], Colour::GREEN),
        ([20, 60, 160, 255], [250, 210, 0, 255], Colour::YELLOW),
    ] {
        for stroke in [2, 7] {
            let mut image = RgbaImage::from_pixel(401, 263, Rgba(ground));
            write(&mut image, "THIEF", [70, 90, 48, stroke], ink);
            assert_eq!(
                read(&usual_bitmap(image), lit),
                "THIEF",
                "{ink:?} on {ground:?}, {stroke} thick"
            );
        }
    }
}

#[test]
fn neither_a_mark_nor_a_tagline_shrinks_the_name() {
    for mark in [[10, 110, 110, 110], [190, 10, 100, 100]] {
        let mut image = RgbaImage::new(401, 233);
        fill(&mut image, mark, [225, 30, 30, 255]);
        write(&mut image, "LIFT", [170, 130, 56, 7], CHARCOAL);
        write(&mut image, "THELITTLEFIT", [170, 200, 16, 2], CHARCOAL);
        let (frames, notes) = usual(&png(image));
        let bitmap = Bitmap::from(&*frames[0].picture);
        assert_eq!(
            [read(&bitmap, Colour::RED), read(&bitmap, Colour::WHITE)],
            ["I", "LIFT"],
            "{bitmap:?}"
        );
        assert_eq!(
            notes,
            ["Small print or ornament around the lettering is left out."]
        );
    }
}

#[test]
fn a_name_on_a_plate_or_in_two_lines_is_found() {
    let mut plate = RgbaImage::from_pixel(401, 203, Rgba(PAPER));
    fill(&mut plate, [30, 40, 330, 120], [150, 20, 20, 255]);
    write(&mut plate, "FILE", [90, 70, 56, 7], PAPER);
    assert_eq!(read(&usual_bitmap(plate), Colour::WHITE), "FILE");
    let mut lines = RgbaImage::from_pixel(301, 203, Rgba(PAPER));
    write(&mut lines, "THE", [30, 20, 56, 7], CHARCOAL);
    write(&mut lines, "LIFT", [30, 100, 56, 7], CHARCOAL);
    assert_eq!(read(&usual_bitmap(lines), Colour::WHITE), "THELIFT");
}

#[test]
fn a_thin_last_letter_is_not_taken_for_a_frame() {
    let mut image = RgbaImage::from_pixel(501, 141, Rgba(PAPER));
    fill(&mut image, [10, 60, 110, 5], [225, 30, 30, 255]);
    fill(&mut image, [60, 10, 5, 110], [225, 30, 30, 255]);
    write(&mut image, "HIFI", [170, 40, 56, 4], CHARCOAL);
    assert_eq!(read(&usual_bitmap(image), Colour::WHITE), "HIFI");
}

#[test]
fn a_long_name_loses_its_mark_and_a_longer_one_is_best_as_a_banner() {
    let logo = |name: &str| {
        let mut image = RgbaImage::new(1001, 91);
        fill(&mut image, [0, 0, 90, 90], [225, 30, 30, 255]);
        write(&mut image, name, [120, 20, 48, 5], CHARCOAL);
        png(image)
    };
    let (frames, notes) = usual(&logo("THELEFTTEETH"));
    assert_eq!(
        read(&Bitmap::from(&*frames[0].picture), Colour::WHITE),
        "THELEFTTEETH"
    );
    assert_eq!(notes, ["The mark is left out, to give the lettering room."]);

    let source = Source::read(&logo("THELEFTTEETHFELLTHEFT")).unwrap();
    let best = source
        .candidates()
        .into_iter()
        .find(|it| it.is_best)
        .unwrap();
    assert_eq!(
        (best.options.layout, best.options.method),
        (Layout::Banner, Method::MarkAndLettering)
    );
    assert_eq!(
        read(
            &source.preview(0, &best.options).unwrap().bitmap,
            Colour::WHITE
        ),
        "THELEFTTEETHFELLTHEFT"
    );
}

#[test]
fn dim_pixels_get_their_nearest_hue_and_a_dark_ground_stays_dark() {
    let colours = [
        [20, 110, 30],
        [90, 10, 10],
        [10, 20, 90],
        [70, 0, 90],
        [0, 90, 90],
        [101, 67, 33],
        [80, 80, 80],
        [15, 15, 15],
    ];
    for ground in [[0, 0, 0], [18, 18, 24]] {
        let image = image::RgbImage::from_fn(8, 8, |x, y| {
            image::Rgb(if y == 3 { colours[x as usize] } else { ground })
        });
        let rows = usual_picture(&png(image)).rows();
        assert_eq!([&rows[2][..8], &rows[3][..8]], ["........", "2145637."]);
    }
}

#[test]
fn a_result_with_nothing_lit_says_so() {
    let is_told = |notes: &[String]| notes.iter().any(|note| note.starts_with("No LED is lit"));
    for (side, colour) in [(8, [0, 0, 0, 255]), (101, [0; 4]), (101, [3, 3, 3, 255])] {
        let (frames, notes) = usual(&png(RgbaImage::from_pixel(side, side, Rgba(colour))));
        assert!(
            *frames[0].picture == Picture::BLANK && is_told(&notes),
            "{colour:?}"
        );
    }
    let dim = Source::read(&png(RgbaImage::from_pixel(8, 8, Rgba([90, 0, 0, 255])))).unwrap();
    assert!(is_told(&dim.preview(0, &Options::default()).unwrap().notes));
    assert!(!is_told(
        &dim.preview(0, &dim.usual(Layout::Frames)).unwrap().notes
    ));
}
