//! The small font, tightened text, bold lower case and fills.

use std::{collections::HashMap, process::Command};

use signalbox::{
    content::{
        Bitmap, Content, Picture, SignProfile,
        fonts::{font::Fonts, repertoire::Repertoire},
        render::{Obstacle, Rendered, render},
        text::{
            fill::{Fill, FillBy},
            message::{Face, Message, Style},
            pixel_text::PixelText,
        },
    },
    project::{ItemContent, Project, file},
    protocol::readerboard::{Board, Colour, Font, WIDTH},
    remote::FontName,
};

use crate::common::samples::rendered;

const SMALL: Style = Style {
    face: Face::Small,
    ..Style::new(Font::NARROW, Colour::RED)
};
const BOLD: Style = Style::new(Font::BOLD, Colour::RED);

fn on_rgb(text: &str, style: Style) -> Rendered {
    rendered(
        &Content::Message(Message::plain(text, style)),
        Board::Rgb2024,
    )
}

fn shown(rendered: &Rendered) -> Picture {
    rendered.preview(Picture::BLANK).unwrap().settled()
}

fn tightened(text: &str, style: Style) -> Bitmap {
    let fonts = Fonts::built_in();
    let sign = Repertoire::of_sign(Board::Rgb2024, &fonts);
    PixelText::tightened(&Message::plain(text, style), sign).bitmap()
}

/// The widths of the dark gaps between lit columns.
fn gaps(bitmap: &Bitmap) -> Vec<usize> {
    let lit: Vec<usize> = (0..bitmap.width())
        .filter(|&x| bitmap.0[x].lit() != 0)
        .collect();
    let gaps = lit.windows(2).map(|pair| pair[1] - pair[0] - 1);
    gaps.filter(|&gap| gap > 0).collect()
}

fn filled(fill: Fill) -> Style {
    Style {
        fill: Some(fill),
        ..Style::default()
    }
}

#[test]
fn opening_hours_fit_in_the_small_font() {
    let small = on_rgb("OPEN until 18:00", SMALL);
    assert!(small.text_columns <= WIDTH, "{}", small.text_columns);
    assert_eq!(small.obstacle, Some(Obstacle::Face));
    assert_eq!(small.warnings(), [""; 0]);
}

#[test]
fn small_letters_are_small_and_can_be_told_apart() {
    let ascii: String = ('!'..='~').collect();
    let accented = "àáâäãåçèéêëìíîïñòóôöõøùúûüýßæœąćęłńśźżčěřšžőűğışÀÁÂÄÅÇÈÉÊËÍÑÓÖØÚÜŁŠŽ€£°";
    let mut seen = HashMap::new();
    for letter in ascii.chars().chain(accented.chars()) {
        let small = on_rgb(&letter.to_string(), SMALL);
        assert!(
            small.text_columns <= 5 && small.warnings().is_empty(),
            "{letter}"
        );
        let picture = shown(&small);
        if letter.is_ascii() {
            assert!(picture.0.iter().all(|it| it.lit() & 0b11 == 0), "{letter}");
        }
        assert_eq!(seen.insert(picture, letter), None, "{letter}");
    }
}

#[test]
fn tightened_letters_are_one_column_apart_and_digits_keep_their_places() {
    for style in [
        Style::default(),
        BOLD,
        Style::new(Font::NARROW, Colour::RED),
    ] {
        assert_eq!(gaps(&tightened("HI.! OK", style)), [1, 1, 1, 3, 1]);
        assert_eq!(
            tightened("11:11", style).width(),
            tightened("20:48", style).width()
        );
    }
    assert_eq!(gaps(&tightened("Hi you", SMALL)), [1, 2, 1, 1]);
}

#[test]
fn bold_is_bold_in_lower_case() {
    let bold = on_rgb("Fill", BOLD);
    assert_eq!(bold.obstacle, Some(Obstacle::Bold));
    // Every stroke that crosses the middle row is two columns thick.
    let middle = &shown(&bold).rows()[4];
    assert!(middle.contains("11") && !middle.contains(".1."), "{middle}");
    assert!(on_rgb("OPEN 9-5?", BOLD).is_own_text());
}

#[test]
fn an_older_project_keeps_its_thin_lower_case() {
    let mut project = Project::default();
    project.add_item("Hours", ItemContent::Message(Message::plain("Open", BOLD)));
    let saved = String::from_utf8(file::to_bytes(&project).unwrap()).unwrap();
    let is_own_text = |text: &str| {
        let opened = file::parse(text.as_bytes()).unwrap();
        let message = opened.library[0].message().unwrap().clone();
        rendered(&Content::Message(message), Board::Rgb2024).is_own_text()
    };
    assert!(!is_own_text(&saved));
    assert!(is_own_text(
        &saved.replace("\"signalbox\": 3", "\"signalbox\": 2")
    ));
}

#[test]
fn scripts_name_fonts_and_numbered_bold_stays_as_released() {
    let dry_run = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_signalctl"));
        command.args(["--dry-run", "text", "Hi"]).args(arguments);
        command.output().unwrap()
    };
    let model = "--model=readerboard-2024-rgb";
    let numbered = dry_run(&["--font=2", "--merge"]).stdout;
    assert_eq!(numbered, b"A2\x04@0\x04TM..H\x061i\x1B\x04");
    for (name, style) in [("small", SMALL), ("bold", BOLD)] {
        let commands = on_rgb("Hi", style).commands().unwrap();
        let picture = commands.last().unwrap().encode(Board::Rgb2024).unwrap();
        let sent = dry_run(&["--font", name, model]).stdout;
        assert!(
            sent.windows(picture.len()).any(|it| it == picture),
            "{name}"
        );
    }
    let unknown_model = dry_run(&["--font=small"]);
    assert!(String::from_utf8_lossy(&unknown_model.stderr).contains("--model"));
    assert!(unknown_model.stdout.is_empty());
    assert_eq!(dry_run(&["--font=tiny"]).status.code(), Some(2));

    let from_json = |json: &str| serde_json::from_str::<FontName>(json).ok();
    assert_eq!(from_json("\"small\""), Some(FontName::Small));
    assert_eq!(from_json("2"), Some(FontName::Numbered(Font::BOLD)));
    assert_eq!(from_json("3"), None);
}

#[test]
fn a_fill_by_letter_is_the_signs_own_text_and_skips_spaces() {
    let style = filled(Fill::Rainbow { by: FillBy::Letter });
    let rainbow = on_rgb("HH HH", style);
    assert!(rainbow.is_own_text());
    let picture = shown(&rainbow);
    assert_eq!(
        [0, 6, 18, 24].map(|x| picture.get(x, 3)),
        [Colour::RED, Colour::YELLOW, Colour::GREEN, Colour::CYAN]
    );

    let sign = SignProfile::of(Board::Rgb2024);
    let message = Message::plain("HH HH", style);
    assert_eq!(
        PixelText::new(&message, sign.repertoire())
            .bitmap()
            .window(0),
        picture
    );
}

#[test]
fn a_fill_by_row_is_pixels_only_where_it_can_be_seen() {
    let style = filled(Fill::TwoColors {
        by: FillBy::Row,
        second: Colour::BLUE,
    });
    let striped = on_rgb("H", style);
    assert_eq!(striped.obstacle, Some(Obstacle::RowFill));
    let left_edge = shown(&striped)
        .rows()
        .map(|row| row[..1].to_owned())
        .concat();
    assert_eq!(left_edge, "1111444.");

    let content = Content::Message(Message::plain("H", style));
    assert!(rendered(&content, Board::Mono2024).is_own_text());
}

#[test]
fn the_night_look_has_no_rainbow() {
    let night = SignProfile {
        is_red_only: true,
        ..SignProfile::of(Board::Rgb2024)
    };
    for by in [FillBy::Letter, FillBy::Row] {
        let content = Content::Message(Message::plain("OPEN", filled(Fill::Rainbow { by })));
        let picture = shown(&render(&content, &night).unwrap());
        assert_eq!(picture, shown(&on_rgb("OPEN", Style::default())));
    }
}
