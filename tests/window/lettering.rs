//! Choosing, importing and drawing fonts, and filling text with colours.

use eframe::egui::{Key, MissingGlyphPolicy, Modifiers, PointerButton};
use signalbox::{
    content::text::{
        fill::{Fill, FillBy},
        message::{Face, Style},
    },
    protocol::readerboard::{Board, Colour},
};

use crate::{common::fonts::*, user::*};

fn typing(text: &str) -> User {
    let mut user = User::at(LARGE);
    user.add_device(Board::Rgb2024.spec().title, "simulated");
    user.wait_for("firmware");
    // The test window has no system fonts for Korean.
    user.window
        .ctx
        .set_missing_glyph_policy(MissingGlyphPolicy::Tofu);
    user.click("Text");
    user.fill("Message text", text);
    user
}

fn style(user: &User) -> Style {
    user.project().library[0].message().unwrap().spans[0].style
}

fn wait_for_row(user: &mut User, row: usize, start: &str) {
    let sign = user.project().devices[0].name.clone();
    user.wait(start, |user| {
        user.on_sign(&sign).rows()[row].starts_with(start)
    });
}

#[test]
fn text_is_set_in_the_small_font_and_filled() {
    let mut user = typing("HH");
    user.clicks(&["Font", "Small", "Fill", "Two colours"]);
    user.press(Key::Escape);
    let fill = Fill::TwoColors {
        by: FillBy::Letter,
        second: Colour::YELLOW,
    };
    assert_eq!(style(&user).fill, Some(fill));
    user.click("Send");
    wait_for_row(&mut user, 4, "111.333.");

    user.clicks(&["Fill", "Rainbow", "By row"]);
    assert_eq!(style(&user).fill, Some(Fill::Rainbow { by: FillBy::Row }));
    user.press(Key::Escape);
    user.click("Green");
    assert_eq!(style(&user).fill, None);
}

#[test]
fn an_imported_font_brings_korean_to_the_sign() {
    let mut user = typing("한");
    assert!(user.sees("“한” as “?”"));
    std::fs::write(user.file("Hangul.bdf"), small_bdf()).unwrap();
    user.click("Import a font…");
    user.choose_file(&user.file("Hangul.bdf"));
    user.wait_for("Baseline");
    user.click("Import");
    user.wait("the font", |user| !user.project().fonts.is_empty());
    user.clicks(&["Font", "Hangul", "Send"]);
    wait_for_row(&mut user, 6, "1.1..");
    assert!(!user.sees("“한” as “?”"));

    user.click("Delete Hangul");
    assert!(user.sees("no longer has"));
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(style(&user).face, Face::Font(user.project().fonts[0].id));
}

#[test]
fn a_broken_font_is_refused_in_its_dialog() {
    let mut user = typing("Hi");
    std::fs::write(user.file("Cut.ttf"), &joining_ttf()[..300]).unwrap();
    user.click("Import a font…");
    user.choose_file(&user.file("Cut.ttf"));
    user.wait_for("cut short");
    assert!(!user.can_use("Import"));
}

#[test]
fn a_letter_is_drawn_by_pointer_and_keyboard_and_restored() {
    let mut user = typing("국");
    user.clicks(&["Draw letters", "Start from Small"]);
    user.fill("Letter", "국");
    let first = user.centre("Column 1, row 1");
    user.drag(
        PointerButton::Primary,
        &[first, user.centre("Column 2, row 1")],
    );
    user.focus("Column 3, row 1");
    user.press(Key::ArrowDown);
    user.press(Key::Space);
    user.click("Save");
    assert_eq!(
        user.project().fonts[0].letters["국"].to_string(),
        "6: 01 01 02"
    );
    user.clicks(&["Font", "My Small", "Send"]);
    wait_for_row(&mut user, 0, "11..");

    user.clicks(&["Edit letters of My Small", "Edit 국", "Restore", "Save"]);
    assert!(user.project().fonts[0].letters.is_empty());
}
