//! `signalctl text`, with text as people have it.

use std::{
    io::Write,
    process::{Command, Stdio},
};

use encoding_rs::{GBK, ISO_2022_JP, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use signalbox::files::decode_any_text;

const RGB: &str = "--model=readerboard-2024-rgb";

/// The exit status, bytes and warnings of a dry run.
fn dry_run(arguments: &[&str], input: &[u8]) -> (i32, Vec<u8>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_signalctl"));
    command.args(["--dry-run", "text"]).args(arguments);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        output.stdout,
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn count(bytes: &[u8], part: &[u8]) -> usize {
    bytes.windows(part.len()).filter(|it| *it == part).count()
}

#[test]
fn text_may_start_with_a_dash_but_a_mistyped_flag_is_refused() {
    assert_eq!(
        dry_run(&["-5°C", "--merge"], b"").1,
        b"A0\x04@0\x04TM..-5\xB0C\x1B\x04"
    );
    assert_eq!(
        [&["--scrol"][..], &["--", "--scrol"], &[], &["x", "--loop"]].map(|it| dry_run(it, b"").0),
        [2, 0, 2, 2]
    );
}

#[test]
fn a_readable_scroll_stays_the_signs_own() {
    for (typed, sent) in [("Łódź", "Lódz"), ("Sunny ☀", "Sunny ?")] {
        let (status, bytes, warning) = dry_run(&[typed, "--scroll", "--loop", RGB], b"");
        assert_eq!(
            (status, bytes),
            (0, dry_run(&[sent, "--scroll", "--loop", RGB], b"").1)
        );
        assert!(warning.contains("--speed"), "{warning}");
    }
}

#[test]
fn pixels_go_out_as_a_picture_or_as_one_pass() {
    let steps = |arguments: &[&str]| count(&dry_run(arguments, b"").1, b"HK");
    assert_eq!(
        [
            steps(&["中文", "--scroll", RGB]),
            steps(&["HH", "--speed=40", "--loop", "--gap=1", RGB])
        ],
        [16, 18]
    );
    let (_, still, warning) = dry_run(&["Łódź", RGB], b"");
    assert_eq!((count(&still, b"I.0."), warning.as_str()), (1, ""));
}

#[test]
fn pixels_need_the_model() {
    let (status, bytes, warning) = dry_run(&["Łódź"], b"");
    assert!((status, bytes) == (0, dry_run(&["Lódz"], b"").1) && warning.contains("--model"));
    assert_eq!(dry_run(&["Hi", "--speed=20"], b"").0, 2);
}

#[test]
fn a_file_is_one_line_and_its_code_page_is_named() {
    let (status, bytes, warning) = dry_run(
        &["--file", "-", "--scroll"],
        b"Caf\xE9 ferm\xE9\r\n\r\n\xE0 midi\r\n",
    );
    assert_eq!(
        (status, bytes),
        (0, dry_run(&["Café fermé à midi", "--scroll"], b"").1)
    );
    assert!(warning.contains("read as windows-1252"), "{warning}");
    let (status, _, error) = dry_run(&["--file", "-", RGB], "x".repeat(10_001).as_bytes());
    assert!(status == 1 && error.contains("10,000"));
}

#[test]
fn common_encodings_are_read() {
    let samples = [
        ("Déjà fermé, à demain", WINDOWS_1252),
        ("Zażółć gęślą jaźń, proszę się śpieszyć", WINDOWS_1250),
        ("Добро пожаловать в наш магазин", WINDOWS_1251),
        ("いらっしゃいませ OK", SHIFT_JIS),
        ("いらっしゃいませ OK", ISO_2022_JP),
        ("欢迎光临, 请在这里等候", GBK),
    ];
    for (text, page) in samples {
        assert_eq!(
            decode_any_text(&page.encode(text).0),
            Ok((text.into(), Some(page.name())))
        );
        let marked = format!("\u{FEFF}{text}");
        let mut forms = vec![
            marked
                .chars()
                .flat_map(|it| u32::from(it).to_le_bytes())
                .collect(),
        ];
        for text in [text, &marked] {
            forms.extend(
                [u16::to_le_bytes, u16::to_be_bytes]
                    .map(|order| text.encode_utf16().flat_map(order).collect()),
            );
            forms.push(Vec::from(text));
        }
        for bytes in forms {
            assert_eq!(
                decode_any_text(&bytes),
                Ok((text.into(), None)),
                "{bytes:x?}"
            );
        }
    }
    assert!(
        decode_any_text("封风咀菇\0!".as_bytes())
            .unwrap_err()
            .what
            .contains("U+0000")
    );
    assert!(decode_any_text(&["Déjà fermé".as_bytes(), b"\xE9"].concat()).is_err());
    assert!(decode_any_text(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01").is_err());
}
