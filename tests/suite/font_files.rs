//! The firmware's `.font` format.

use proptest::prelude::*;
use signalbox::{
    content::fonts::{font::Fonts, font_file},
    files,
    problem::Result,
    protocol::readerboard::Font,
};

use crate::common::cases;

const SAMPLE: &str =
    "; a comment\n[default]\n@@|\n[$41 A]\n.@|\n@.|\n[66 B]\n->$41\n[$43 C]\n->$41,0\n";

fn parse(text: &str) -> Result<Fonts> {
    let file = |name, text| font_file::FontText { name, text };
    font_file::parse([
        file("a.font", SAMPLE),
        file("b.font", text),
        file("c.font", SAMPLE),
    ])
}

#[test]
fn glyphs_aliases_and_the_default() {
    let fonts = parse(&SAMPLE.replace(".@|", "@@|")).unwrap();
    let glyph = |code| {
        fonts
            .shown_for(Font::NARROW, code)
            .map(|glyph| (glyph.columns.clone(), glyph.advance))
    };
    let expected = [
        Some((vec![1, 1], 3)),
        Some((vec![3, 1], 3)),
        Some((vec![3, 1], 3)),
        Some((vec![2, 1], 3)),
        None,
    ];
    assert_eq!(b"@ABCD".map(glyph), expected);
}

#[test]
fn a_bad_file_names_its_line() {
    let nine_rows = format!("[1 x]\n{}", "@\n".repeat(9));
    for (text, line) in [
        ("\n@@", 2),
        ("[$41 A]\n@x@", 2),
        ("[$41 A]\n->$41", 2),
        ("[300 big]", 1),
        ("[1 x]\n->$41,7", 2),
        (&nine_rows, 10),
    ] {
        assert!(
            parse(text)
                .unwrap_err()
                .what
                .starts_with(&format!("b.font, line {line}:")),
            "{text:?}"
        );
    }
}

#[test]
fn files_as_windows_saves_them_read_like_clean_ones() {
    let folder = tempfile::tempdir().unwrap();
    let crlf = format!("\u{FEFF}{}", SAMPLE.replace('\n', "\r\n"));
    let utf16: Vec<u8> = crlf.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (name, bytes) in [
        ("STANDARD.FONT", crlf.as_bytes()),
        ("standard_variable.font", &utf16),
        ("._symbol.font", b"junk"),
    ] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    assert!(
        files::read_fonts(folder.path())
            .unwrap_err()
            .what
            .contains("no symbol.font")
    );
    std::fs::write(folder.path().join("symbol.font"), SAMPLE).unwrap();
    assert_eq!(files::read_fonts(folder.path()), parse(SAMPLE));
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn any_text_gives_fonts_or_names_the_file(text in r"(\[\$?[0-9a-f]{0,3} \]|->\$?[0-9,]{0,4}|[@.|;é]{0,9}|\n|\n){0,24}") {
        prop_assert!(parse(&text).err().is_none_or(|problem| problem.what.starts_with("b.font")));
    }
}
