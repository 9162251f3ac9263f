//! The pixel editor and the composer.

use eframe::egui::{Event, Key, Modifiers, PointerButton};
use signalbox::{
    content::{
        Picture, Speed,
        pixels::export,
        text::message::{Field, Part},
    },
    project::ItemContent,
    protocol::{
        notation,
        readerboard::{Board, Colour, Font},
    },
};

use crate::{common::samples::*, user::*};

fn empty() -> User {
    let mut user = User::at(LARGE);
    user.click("Start with an empty project");
    user
}

fn top_left(user: &User, columns: usize, rows: usize) -> Vec<String> {
    user.picture().rows()[..rows]
        .iter()
        .map(|row| row[..columns].to_owned())
        .collect()
}

#[test]
fn a_stroke_is_one_undo_step_and_the_right_button_erases() {
    let mut user = empty();
    user.draw(&[(0, 0), (3, 0), (3, 2)]);
    user.stroke(PointerButton::Secondary, &[(1, 0), (2, 0)]);
    assert_eq!(top_left(&user, 4, 3), ["1..1", "...1", "...1"]);
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(top_left(&user, 4, 1), ["1111"]);
    user.click("Undo");
    assert!(user.project().library.is_empty());
    user.click("Redo");
    assert_eq!(top_left(&user, 4, 3), ["1111", "...1", "...1"]);
}

#[test]
fn shapes_fill_picker_and_transforms_by_their_keys() {
    let mut user = empty();
    user.press(Key::R);
    user.draw(&[(0, 0), (9, 7), (3, 2)]);
    user.press(Key::B);
    user.press(Key::Num5);
    user.draw(&[(1, 1)]);
    assert_eq!(top_left(&user, 5, 4), ["1111.", "1441.", "1111.", "....."]);
    user.press(Key::O);
    user.draw(&[(0, 0)]);
    user.press(Key::I);
    assert_eq!(top_left(&user, 5, 1), ["....1"]);
    user.press(Key::I);
    user.press(Key::W);
    user.press_with(Modifiers::ALT, Key::ArrowLeft);
    user.press(Key::H);
    assert_eq!(
        (top_left(&user, 2, 1), &user.picture().rows()[0][60..]),
        (vec!["1.".to_owned()], ".111")
    );
    user.press(Key::Delete);
    assert_eq!(user.picture(), Picture::BLANK);
}

#[test]
fn drawing_by_keyboard_alone() {
    let mut user = empty();
    egui_kittest::kittest::Queryable::get_by_label(&user.window, "Canvas").focus();
    user.look();
    user.press(Key::Space);
    user.press(Key::ArrowDown);
    user.press_with(Modifiers::SHIFT, Key::ArrowRight);
    let keys = [
        Key::L,
        Key::ArrowDown,
        Key::Space,
        Key::ArrowRight,
        Key::ArrowRight,
        Key::Space,
    ];
    for key in keys {
        user.press(key);
    }
    assert_eq!(top_left(&user, 4, 3), ["1...", "11..", ".111"]);
}

#[test]
fn select_copy_paste_move_and_stamp() {
    let mut user = empty();
    user.draw(&[(0, 0), (1, 1)]);
    user.click("Select and move");
    user.draw(&[(0, 0), (1, 1)]);
    user.clicks(&["Copy", "Paste"]);
    user.draw(&[(0, 0), (3, 0)]);
    assert_eq!(top_left(&user, 5, 2), ["1..1.", ".1..1"]);
    user.event(Event::Cut);
    assert_eq!(top_left(&user, 5, 2), ["1....", ".1..."]);
    user.clicks(&["Text and icon stamp", "Clear"]);
    user.fill("Text to stamp", "HE");
    user.draw(&[(0, 3)]);
    assert_eq!(user.picture(), typeset(&message("HE"), Board::Rgb2024));
}

#[test]
fn frames_are_added_reordered_timed_and_found_too_fast_for_the_line() {
    let mut user = User::at(LARGE);
    user.add_device(Board::Sign2023.spec().title, "simulated");
    user.draw(&[(0, 0), (63, 0)]);
    user.clicks(&["Add frame", "Onion skin", "Duplicate frame"]);
    user.draw(&[(0, 7)]);
    user.drag_onto("Frame 1", "Frame 3");
    let corners = |user: &User| {
        user.project().library[0]
            .frames()
            .iter()
            .map(|it| it.picture.0[0].lit())
            .collect::<Vec<_>>()
    };
    assert_eq!(corners(&user), [0, 0x80, 0x01]);
    assert!(!user.sees("cannot keep up"));
    user.enter("Frame duration", "50");
    assert!(user.sees("cannot keep up with 1 of these frames"));
    user.click("Slow it down");
    assert!(!user.sees("cannot keep up"));
    user.clicks(&["Delete frame", "Play here", "Play on sign", "Stop"]);
    assert_eq!(corners(&user), [0, 0x80]);
}

#[test]
fn pasted_commands_become_a_picture() {
    let mut user = empty();
    user.event(Event::Paste(notation::hex(
        &export::commands([&noise(3)], Board::Rgb2024, Default::default(), None).unwrap(),
    )));
    user.click("Import");
    user.wait("the picture", |user| user.picture() == noise(3));
}

#[test]
fn a_duplicated_frame_keeps_the_selection_and_what_lies_under_it() {
    let mut user = empty();
    user.draw(&[(0, 0)]);
    user.draw(&[(2, 0)]);
    user.click("Select and move");
    user.draw(&[(0, 0), (0, 1)]);
    for _ in 0..3 {
        user.click("Duplicate frame");
        user.press_with(Modifiers::ALT, Key::ArrowRight);
    }
    let frames = user.project().library[0].frames();
    let tops: Vec<String> = frames
        .iter()
        .map(|frame| frame.picture.rows()[0][..4].into())
        .collect();
    assert_eq!(tops, ["1.1.", ".11.", "..1.", "..11"]);
}

#[test]
fn a_selection_is_animated_within_itself_unless_it_is_given_the_whole_sign() {
    for (room, frame_count) in [(None, 10), (Some("The whole sign"), 64)] {
        let mut user = empty();
        user.draw(&[(4, 1)]);
        user.click("Select and move");
        user.draw(&[(0, 0), (9, 3)]);
        user.click("Animate…");
        user.clicks(room.as_slice());
        user.click("Make the animation");
        assert_eq!(user.project().library[1].frames().len(), frame_count);
    }
}

#[test]
fn a_scroll_that_is_converted_keeps_its_speed_and_says_that_its_fields_are_fixed() {
    let mut user = empty();
    user.click("Text");
    user.fill("Message text", "Far too long to stand still ");
    user.clicks(&["Insert", "Date", "Scroll in a loop", "Convert to picture"]);
    let ItemContent::Banner(banner) = &user.project().library[1].content else {
        panic!("it is no banner");
    };
    assert_eq!(banner.speed, Speed::OF_SIGN);
    assert!(user.sees("The picture has the fields as they are now"));
}

#[test]
fn style_applies_to_the_selection_and_symbols_and_fields_go_in_at_the_cursor() {
    let mut user = empty();
    user.click("Text");
    user.fill("Message text", "abcd");
    for _ in 0..2 {
        user.press_with(Modifiers::SHIFT, Key::ArrowLeft);
    }
    user.clicks(&["Font", "Narrow", "Green"]);
    user.press(Key::End);
    user.event(Event::Text("e".into()));
    user.clicks(&["Insert", "Date", "Symbols"]);
    user.fill("Search symbols", "euro");
    user.click("euro sign, bold");
    let spans = |user: &User| user.project().library[0].message().unwrap().spans.clone();
    let parts: Vec<_> = spans(&user)
        .into_iter()
        .map(|span| (span.part, span.style.font, span.style.color))
        .collect();
    assert_eq!(
        parts[..3],
        [
            (Part::Text("ab".into()), Font::FIXED, Colour::RED),
            (Part::Text("cde".into()), Font::NARROW, Colour::GREEN),
            (Part::Field(Field::Date), Font::NARROW, Colour::GREEN),
        ]
    );
    assert_eq!(
        parts[3..],
        [(Part::Text("€".into()), Font::NARROW, Colour::GREEN)]
    );
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(spans(&user).len(), 3);
    user.fill("Message text", "Hi");
    user.clicks(&["Transition", "Wipe up", "Convert to picture"]);
    assert_eq!(user.picture(), typeset(&message("Hi"), Board::Rgb2024));
}
