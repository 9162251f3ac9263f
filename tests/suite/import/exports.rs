//! What Signalbox wrote comes back.

use super::*;

#[test]
fn an_exported_gif_comes_back_with_its_delays() {
    let frames: Vec<_> = [(3, 100), (4, 250), (5, 1000)]
        .map(|(seed, ms)| Frame {
            ms,
            ..Frame::new(steady(seed))
        })
        .into();
    assert_eq!(
        Source::read(&export::gif(&frames, Look::Pixels).unwrap())
            .unwrap()
            .frames(&Options::default()),
        frames
    );
    assert_eq!(
        image::load_from_memory(&export::png(&steady(3), Look::Leds).unwrap())
            .unwrap()
            .width(),
        1024
    );
}

#[test]
fn exported_commands_import_again_in_every_form() {
    let on_bus = Header::reaching(&[Address::clamped(9)], GlobalAddress::FACTORY);
    for (&board, header) in Board::SIGNS
        .iter()
        .flat_map(|board| [(board, None), (board, on_bus.first())])
    {
        let pictures = [noise(6), noise(7)];
        let bytes = export::commands(&pictures, board, Placing::default(), header).unwrap();
        let texts = [
            notation::escape(&bytes),
            notation::hex(&bytes),
            notation::printf(&bytes),
        ]
        .map(|text| format!("\u{FEFF}{text}\r\n").into_bytes());
        for form in texts.iter().chain([&bytes]) {
            let frames = Source::read(form).unwrap().frames(&Options::default());
            assert_eq!(
                frames
                    .iter()
                    .map(|frame| *frame.picture)
                    .collect::<Vec<_>>(),
                pictures.map(|it| it.on(board))
            );
        }
    }
}

#[test]
fn commands_give_no_more_frames_than_a_project_can_hold() {
    let one = export::commands(&[noise(6)], Board::Sign2023, Placing::default(), None).unwrap();
    assert_eq!(
        Source::read(&one.repeat(Frame::LIMIT))
            .unwrap()
            .frame_count(),
        Frame::LIMIT
    );
    assert!(refusal(&one.repeat(Frame::LIMIT + 1)).contains("more than 20000 frames"));
}

#[cfg(unix)]
#[test]
fn a_real_shell_prints_the_printf_line() {
    let bytes: Vec<u8> = (1..=255).collect();
    assert_eq!(
        std::process::Command::new("sh")
            .args(["-c", &notation::printf(&bytes)])
            .output()
            .unwrap()
            .stdout,
        bytes
    );
}

#[test]
fn exported_images_come_back_in_both_looks_with_the_usual_options() {
    let one_led = Picture::from_fn(|x, y| {
        if (x, y) == (40, 5) {
            Colour::BLUE
        } else {
            Colour::OFF
        }
    });
    let frames = [
        steady(3),
        one_led,
        Picture::from_fn(|_, _| Colour::WHITE),
        Picture::BLANK,
    ]
    .map(Frame::new);
    for look in [Look::Pixels, Look::Leds] {
        for frame in &frames {
            assert_eq!(
                usual_picture(&export::png(&frame.picture, look).unwrap()),
                *frame.picture,
                "{look:?}"
            );
        }
        assert_eq!(
            usual(&export::gif(&frames, look).unwrap()),
            (frames.to_vec(), vec![]),
            "{look:?}"
        );
    }
    let enlarged = pixels(&steady(2)).resize_exact(640, 80, imageops::Nearest);
    assert_eq!(usual_picture(&png(enlarged)), steady(2));
}
