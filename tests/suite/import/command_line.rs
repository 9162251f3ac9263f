//! `signalctl picture`.

use std::process::{Command, Output};

use super::*;

fn dry_run_by(mut command: Command, bytes: &[u8], flags: &str) -> Output {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    command
        .arg("picture")
        .arg(file.path())
        .args(["--model", "readerboard-2024-rgb", "--dry-run"]);
    command.args(flags.split_whitespace()).output().unwrap()
}

/// The commands, and what is said about them.
fn dry_run(bytes: &[u8], flags: &str) -> (Vec<u8>, String) {
    let output = dry_run_by(Command::new(env!("CARGO_BIN_EXE_signalctl")), bytes, flags);
    (output.stdout, String::from_utf8(output.stderr).unwrap())
}

fn commands(pictures: &[Picture]) -> Vec<u8> {
    export::commands(pictures, Board::Rgb2024, Placing::default(), None).unwrap()
}

#[test]
fn any_flag_of_the_plain_conversion_selects_it() {
    let dim = png(RgbaImage::from_pixel(64, 8, Rgba([90, 0, 0, 255])));
    assert_eq!(
        dry_run(&dim, ""),
        (
            commands(&[Picture::from_fn(|_, _| Colour::RED)]),
            String::new()
        )
    );
    for flags in ["--threshold 128", "--fit auto", "--column 0"] {
        let (bytes, said) = dry_run(&dim, flags);
        assert!(
            bytes == commands(&[Picture::BLANK]) && said.contains("No LED is lit"),
            "{flags}"
        );
    }
}

#[test]
fn a_sheet_or_a_banner_plays_only_when_asked() {
    let sheet = png(strip(&Bitmap::from_fn(96, |x, y| {
        ball(x / 8 % 7, x % 8, y)
    })));
    let banner = png(strip(&zigzag(128)));
    for (image, advice) in [(&sheet, "--frames 8x8"), (&banner, "--scroll")] {
        let (bytes, said) = dry_run(image, "");
        assert!(
            bytes == commands(&[usual_picture(image)]) && said.contains(advice),
            "{said}"
        );
    }
    let frames: Vec<_> = (0..12)
        .map(|index| Picture::from_fn(|x, y| ball(index % 7, x, y)))
        .collect();
    assert_eq!(
        dry_run(&sheet, "--frames 8x8"),
        (commands(&frames), String::new())
    );

    let mut sign = signalbox::sim::SimBoard::new(Board::Rgb2024);
    let bytes = dry_run(&banner, "--scroll --loop --speed 40").0;
    for (second, command) in (10..).zip(bytes.split_inclusive(|&byte| byte == END)) {
        sign.exchange(command, std::time::Duration::from_secs(second));
    }
    assert_eq!(sign.screen.settled(), zigzag(128).window(64));
    assert!(
        dry_run(&banner, "--scroll --speed 61")
            .1
            .contains("1 to 60")
    );
}

/// The files have only a header, and room for their pixels is more than the process may have.
#[cfg(target_os = "linux")]
#[test]
fn an_image_that_needs_more_memory_than_there_is_is_refused() {
    let mut huge_png = Vec::new();
    let mut encoder = png::Encoder::new(&mut huge_png, 12_200, 12_200);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &[0x78, 0x9C])
        .unwrap();
    let gif = b"GIF89a\xA8\x2F\xA8\x2F\x80\0\0\0\0\0\xFF\0\0\x2C\0\0\0\0\x01\0\x01\0\0\x02\x02\x4C\x01\0;";
    for bytes in [&huge_png[..], gif, b"P6 12200 12200 255\n"] {
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            r#"ulimit -v 400000 && exec "$0" "$@""#,
            env!("CARGO_BIN_EXE_signalctl"),
        ]);
        let output = dry_run_by(shell, bytes, "");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && said.contains("MiB of memory"),
            "{said}"
        );
    }
}
