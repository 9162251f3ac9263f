//! Fonts that the user imports or draws.

use proptest::{collection::vec, prelude::*, sample::Index};
use signalbox::{
    content::{
        Bitmap, Content, Picture, SignProfile,
        fonts::project_font::{BuiltInFont, ProjectFont},
        import::{fonts::FontRequest, import_font},
        render::render,
        text::{
            message::{Face, Fit, Message, Part, Span, Style},
            pixel_text::PixelText,
        },
    },
    project::{Project, file},
    protocol::readerboard::{Board, Colour},
};

use crate::common::{cases, fonts::*, samples::on_usb};

fn imported(file: impl AsRef<[u8]>) -> ProjectFont {
    import_font(file.as_ref(), &FontRequest::default())
        .unwrap()
        .font
}

fn refusal(file: impl AsRef<[u8]>) -> String {
    import_font(file.as_ref(), &FontRequest::default())
        .unwrap_err()
        .what
}

/// A sign of a project that has the font, and that was saved and opened again.
struct SignWithFont {
    profile: SignProfile,
    style: Style,
}

impl SignWithFont {
    fn new(font: ProjectFont) -> Self {
        let (mut project, _, sign) = on_usb(Board::Rgb2024);
        let face = Face::Font(project.add_font(font));
        let opened = file::parse(&file::to_bytes(&project).unwrap()).unwrap();
        assert_eq!(opened, project);
        Self {
            profile: opened.sign_profile(opened.device(sign).unwrap(), Board::Rgb2024),
            style: Style {
                face,
                ..Style::default()
            },
        }
    }

    fn pixels_of(&self, message: &Message) -> Bitmap {
        PixelText::new(message, self.profile.repertoire()).bitmap()
    }

    fn pixels(&self, text: &str) -> Bitmap {
        self.pixels_of(&Message::plain(text, self.style))
    }

    fn warnings(&self, text: &str) -> Vec<String> {
        let content = Content::Message(Message::plain(text, self.style));
        render(&content, &self.profile).unwrap().warnings()
    }
}

fn heights(bitmap: &Bitmap) -> Vec<u32> {
    bitmap.0.iter().map(|it| it.lit().count_ones()).collect()
}

#[test]
fn a_bdf_font_keeps_its_pixels_and_its_spacing() {
    let sign = SignWithFont::new(imported(small_bdf()));
    assert_eq!(
        sign.pixels("L한ก\u{E34}").rows(),
        [
            "1............",
            "1............",
            "1.........11.",
            "1............",
            "1........111.",
            "1....111.1.1.",
            "111..1.1.1.1.",
            ".....111.....",
        ]
    );
    // Signalbox's own letters fill in, and what no font has is named.
    assert_eq!(sign.warnings("Lot 한"), [""; 0]);
    assert!(sign.warnings("국")[0].contains("“국” as “?”"));
}

#[test]
fn a_bdf_font_may_have_any_line_ends_and_a_legacy_character_set() {
    let usual = imported(small_bdf());
    for line_end in ["\r\n", "\r", " \n\n"] {
        let text = format!("\u{FEFF}{}", small_bdf().replace('\n', line_end));
        assert_eq!(imported(text), usual);
    }
    for (charset, code, letter) in [("KOI8-R", 0xF6, "Ж"), ("KSC5601.1987-0", 0x3021, "가")] {
        let sign = SignWithFont::new(imported(bdf(charset, &[(code, 2, "1 2 0 0", "80 80")])));
        assert_eq!(heights(&sign.pixels(letter)), [2, 0], "{charset}");
    }
}

#[test]
fn arabic_letters_join_and_read_from_the_right_whatever_their_colours() {
    let sign = SignWithFont::new(imported(joining_ttf()));
    assert_eq!(heights(&sign.pixels("ب")), [1, 1]);
    assert_eq!(heights(&sign.pixels("ببب")), [4, 4, 3, 3, 2, 2]);

    let mut message = Message::plain("ب", sign.style);
    let mut green: Span = message.spans[0].clone();
    green.part = Part::Text("بب".into());
    green.style.color = Colour::GREEN;
    message.spans.push(green);
    let two_colours = sign.pixels_of(&message);
    assert_eq!(heights(&two_colours), [4, 4, 3, 3, 2, 2]);
    assert_eq!(two_colours.rows()[6], "222211");
}

#[cfg(feature = "window")]
#[test]
fn an_outline_font_gets_a_size_that_fills_the_sign_and_keeps_no_outlines() {
    let file = damascene_fonts_inter::INTER_VARIABLE;
    let whole = import_font(file, &FontRequest::default()).unwrap();
    assert!(serde_json::to_vec(&whole.font).unwrap().len() < file.len() / 2);
    let sign = SignWithFont::new(whole.font);
    assert_eq!(heights(&sign.pixels("I")), [7, 0]);
    assert_eq!(sign.pixels("11:11").width(), sign.pixels("20:48").width());
    assert_eq!(sign.warnings("Größe ж"), [""; 0]);

    let request = FontRequest {
        sizing: Some(whole.sizing),
        sample: Some("Hamburg 1".into()),
        is_preview: true,
    };
    let preview = SignWithFont::new(import_font(file, &request).unwrap().font);
    assert_eq!(preview.pixels("Hamburg 1"), sign.pixels("Hamburg 1"));
}

#[test]
fn a_drawn_letter_replaces_or_adds_one_and_leaves_the_rest() {
    let mut font = ProjectFont::new("Mine", BuiltInFont::Standard);
    font.letters.insert("ł".into(), "3: 01 FF".parse().unwrap());
    font.letters.insert("A".into(), "2: 03".parse().unwrap());
    let sign = SignWithFont::new(font);
    let drawn = sign.pixels("Ałi");
    assert_eq!(heights(&drawn)[..5], [2, 0, 1, 8, 0]);
    let standard = sign.pixels_of(&Message::plain("i", Style::default()));
    assert_eq!(drawn.0[5..], standard.0);
}

#[test]
fn text_in_a_deleted_font_is_still_shown_and_says_so() {
    let mut sign = SignWithFont::new(imported(small_bdf()));
    sign.profile.project_fonts.clear();
    assert_eq!(
        sign.pixels("L"),
        sign.pixels_of(&Message::plain("L", Style::default()))
    );
    assert!(sign.warnings("L")[0].contains("no longer has"));
}

#[test]
fn text_that_is_too_wide_keeps_the_users_font() {
    let sign = SignWithFont::new(imported(small_bdf()));
    let message = Message {
        fit: Some(Fit::Shrink),
        ..Message::plain(&"L".repeat(17), sign.style)
    };
    let rendered = render(&Content::Message(message), &sign.profile).unwrap();
    assert_eq!(
        rendered.preview(Picture::BLANK).unwrap().settled().0[0].lit(),
        0x7F
    );
}

#[test]
fn a_file_that_is_no_usable_font_is_refused_with_its_cause() {
    let good = small_bdf();
    let tall = bdf("ISO10646-1", &[(65, 2, "1 16 0 0", &["80"; 16].join(" "))]);
    let cases: [(&[u8], &str); 6] = [
        (b"", "not a font"),
        (b"wOF2....", "web font"),
        (b"PK\x03\x04", "archive"),
        (&joining_ttf()[..300], "cut short"),
        (&good.as_bytes()[..200], "cut short"),
        (tall.as_bytes(), "16 rows tall"),
    ];
    for (file, words) in cases {
        assert!(refusal(file).contains(words), "{}", refusal(file));
    }
    assert_eq!(
        refusal(good.replace("BBX 3 7", "BBX 3 2000000000")),
        "Line 13: a glyph has at most 32 columns and 32 rows."
    );
    assert!(refusal(good.replace("ISO10646", "KLINGON")).contains("KLINGON-1"));
}

#[test]
fn a_project_with_a_damaged_font_is_refused() {
    let mut project = Project::default();
    let mut font = imported(small_bdf());
    font.letters.insert("A".into(), "2: 03".parse().unwrap());
    project.add_font(font);
    let saved = String::from_utf8(file::to_bytes(&project).unwrap()).unwrap();
    for (good, bad, words) in [
        ("\"2: 03\"", "\"200: 03\"", "wider than a sign"),
        ("\"glyphs\": \"", "\"glyphs\": \"////", "glyphs are damaged"),
        ("\"tables\": \"", "\"tables\": \"////", "tables are damaged"),
        ("\"rows_below\": 1", "\"rows_below\": 9", "at most 3 rows"),
    ] {
        let problem = file::parse(saved.replace(good, bad).as_bytes()).unwrap_err();
        assert!(problem.what.contains(words), "{problem}");
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn a_damaged_font_is_refused_or_can_be_drawn(is_bdf: bool, damage in vec(any::<(Index, u8)>(), 1..5)) {
        let mut file = if is_bdf { small_bdf().into_bytes() } else { joining_ttf() };
        for (place, byte) in damage {
            // Digits keep a BDF file readable for longer.
            *place.get_mut(&mut file) = if is_bdf { b'0' + byte % 10 } else { byte };
        }
        match import_font(&file, &FontRequest::default()) {
            Ok(import) => {
                let drawn = SignWithFont::new(import.font).pixels("xL한ببب ก\u{E34}");
                prop_assert!(drawn.width() > 0);
            }
            Err(problem) => prop_assert!(!problem.what.contains("stopped") && !problem.advice.is_empty(), "{problem}"),
        }
    }
}
