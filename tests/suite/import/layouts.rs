//! Banners and sprite sheets.

use super::*;

fn best(source: &Source) -> (Layout, Imported) {
    let candidates = source.candidates();
    assert_eq!(candidates[0].options.layout, Layout::Frames);
    let best = candidates.iter().find(|it| it.is_best).unwrap();
    (best.options.layout, source.convert(&best.options).unwrap())
}

#[test]
fn wide_pixel_art_is_best_as_a_banner_and_comes_back_exactly() {
    for (width, factor) in [(128, 1), (100, 3), (Bitmap::WIDEST, 1)] {
        let image = imageops::resize(
            &strip(&zigzag(width)),
            width as u32 * factor,
            8 * factor,
            imageops::Nearest,
        );
        assert_eq!(
            best(&Source::read(&png(image)).unwrap()).1.pixels,
            Pixels::Banner(zigzag(width))
        );
    }
    let too_wide = Source::read(&png(strip(&zigzag(5000)))).unwrap();
    assert!(
        matches!(best(&too_wide).1.pixels, Pixels::Banner(banner) if banner.width() == Bitmap::WIDEST)
    );
}

#[test]
fn a_sheet_is_best_as_its_frames_without_the_cells_that_fill_its_last_row() {
    let frames: Vec<_> = (0..7)
        .map(|index| Frame::new(Picture::from_fn(|x, y| ball(index, x, y))))
        .collect();
    for (across, down, factor) in [(4, 2, 1), (1, 7, 1), (7, 1, 1), (3, 3, 4)] {
        let side = 8 * factor;
        let mut sheet = RgbaImage::from_pixel(across * side, down * side, Rgba([0, 0, 0, 255]));
        for index in 0..7 {
            let cell = imageops::resize(
                &strip(&Bitmap::from_fn(8, |x, y| ball(index as i32, x, y))),
                side,
                side,
                imageops::Nearest,
            );
            imageops::replace(
                &mut sheet,
                &cell,
                (index % across * side).into(),
                (index / across * side).into(),
            );
        }
        let source = Source::read(&png(sheet)).unwrap();
        let layout = Layout::Sheet(CellSize {
            width: side,
            height: side,
        });
        assert_eq!(
            source.convert(&source.usual(layout)).unwrap().pixels,
            Pixels::Frames(frames.clone())
        );
        assert!(
            source
                .candidates()
                .iter()
                .any(|it| it.options.layout == layout)
        );
        // One row of 56×8 fits the sign as it is.
        assert_eq!(
            best(&source).0,
            if down == 1 { Layout::Frames } else { layout },
            "{across}×{down}"
        );
    }
}

#[test]
fn a_cell_size_that_does_not_suit_the_sheet_is_explained() {
    let source = Source::read(&png(strip(&zigzag(4000)))).unwrap();
    let cut = |size: &str| source.convert(&source.usual(Layout::Sheet(size.parse().unwrap())));
    assert!(
        cut("8x9")
            .unwrap_err()
            .what
            .contains("does not fit in this 4000×8 image")
    );
    assert!(cut("1 × 1").unwrap_err().what.contains("limit is 20000"));
    assert!(cut("64X8").unwrap().notes[0].contains("the rest is left out"));
    assert!(
        ["8", "0x8", "8x-1"]
            .iter()
            .all(|size| size.parse::<CellSize>().is_err())
    );
}

#[test]
fn an_animation_is_trimmed_as_a_whole_so_that_it_still_moves() {
    let mut gif = Vec::new();
    let frames = [40, 70].map(|left| {
        let is_lit = |x: u32, y: u32| (left..left + 30).contains(&x) && (21..51).contains(&y);
        image::Frame::new(RgbaImage::from_fn(131, 73, |x, y| {
            Rgba([if is_lit(x, y) { 255 } else { 0 }, 0, 0, 255])
        }))
    });
    image::codecs::gif::GifEncoder::new(&mut gif)
        .encode_frames(frames)
        .unwrap();
    let block = |left: i32| {
        Picture::from_fn(|x, _| {
            if (left..left + 8).contains(&x) {
                Colour::RED
            } else {
                Colour::OFF
            }
        })
    };
    assert_eq!(
        usual(&gif)
            .0
            .iter()
            .map(|frame| *frame.picture)
            .collect::<Vec<_>>(),
        [block(24), block(32)]
    );
}
