//! Logos and icons, converted with the usual options.

use super::*;

const PAPER: [u8; 4] = [255; 4];
const CHARCOAL: [u8; 4] = [34, 34, 40, 255];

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
