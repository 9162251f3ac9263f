//! Small parts of the window, compared with the images in `snapshots/`.
//!
//! `UPDATE_SNAPSHOTS=1 cargo test --test window snapshots` writes the images anew.

use std::path::Path;

use eframe::egui::{Key, Rect, Role};
use egui_kittest::{
    Node,
    kittest::{NodeT, Queryable},
};
use image::RgbImage;

use crate::user::*;

/// Processors differ a little in how they round the edges of glyphs.
const TOLERANCE: u8 = 4;

fn looks_the_same(expected: &RgbImage, actual: &RgbImage) -> bool {
    let mut pairs = expected.iter().zip(actual.iter());
    expected.dimensions() == actual.dimensions()
        && pairs.all(|(expected, actual)| expected.abs_diff(*actual) <= TOLERANCE)
}

fn assert_snapshot(user: &mut User, name: &str, area: Rect) {
    let actual = user.screenshot(area);
    let file = format!("{name}.png");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/window/snapshots");
    let path = folder.join(&file);
    let is_same = image::open(&path).is_ok_and(|image| looks_the_same(&image.into_rgb8(), &actual));
    if is_same {
        return;
    }
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        return actual.save(&path).unwrap();
    }
    let new = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&file);
    actual.save(&new).unwrap();
    panic!(
        "{} now looks like {}. If that is right, run the test with UPDATE_SNAPSHOTS=1.",
        path.display(),
        new.display()
    );
}

/// The area of the first image whose label contains these words.
fn image_area(user: &User, words: &str) -> Rect {
    let mut images = user.window.query_all_by_role(Role::Image);
    let has_words = |node: &Node| {
        let label = node.accesskit_node().label();
        label.is_some_and(|label| label.contains(words))
    };
    images.find(has_words).expect(words).rect()
}

/// An empty project with a box, a line and a dot on its canvas, each in another colour.
fn with_a_drawing(screen: Screen) -> User {
    let mut user = User::at(screen);
    user.click("Start with an empty project");
    user.press(Key::R);
    user.draw(&[(1, 1), (8, 6)]);
    user.press(Key::L);
    user.click("Green");
    user.draw(&[(11, 7), (30, 0)]);
    user.click("Cyan");
    user.draw(&[(4, 3), (5, 3)]);
    user.click("White");
    user.draw(&[(63, 0), (63, 7)]);
    user
}

#[test]
fn the_led_canvas() {
    let mut user = with_a_drawing(SMALL);
    let canvas = user.window.get_by_label("Canvas").rect();
    assert_snapshot(&mut user, "canvas", canvas);
}

#[test]
fn the_led_canvas_on_a_dense_screen() {
    let mut user = with_a_drawing(DOUBLE.light());
    let canvas = user.window.get_by_label("Canvas").rect().expand(4.0);
    let left_end = canvas.with_max_x(canvas.left() + 200.0);
    assert_snapshot(&mut user, "canvas-dense-light", left_end);
}

#[test]
fn the_preview_of_a_message() {
    let mut user = User::at(SMALL);
    user.clicks(&["Start with an empty project", "Text"]);
    user.fill("Message text", "Open 9-5");
    let preview = image_area(&user, "Preview");
    assert_snapshot(&mut user, "text-preview", preview);
}

#[test]
fn the_lamps_of_a_light() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Desk light", "Busy"]);
    user.wait("a lit lamp", |user| !user.lit("Desk light").is_empty());
    user.click("Overview");
    user.pass(2.0);
    let lamps = image_area(&user, "Desk light");
    assert_snapshot(&mut user, "lamps", lamps);
}

#[test]
fn the_seven_segment_display() {
    let mut user = User::in_demo(SMALL);
    user.click("Weight digits");
    user.fill("Value", "-12.5");
    let preview = image_area(&user, "Preview");
    assert_snapshot(&mut user, "digits", preview);
}

#[test]
fn a_dialog_in_both_themes() {
    for (name, screen) in [("dialog-dark", SMALL), ("dialog-light", SMALL.light())] {
        let mut user = User::in_demo(screen);
        user.clicks(&["Devices", "New group…"]);
        let dialog = user
            .window
            .ctx
            .memory(|memory| memory.area_rect(memory.top_modal_layer()?.id));
        // What lies behind its round corners is left out.
        assert_snapshot(&mut user, name, dialog.unwrap().shrink(6.0));
    }
}

#[test]
fn a_rule_in_both_themes() {
    for (name, screen) in [("rule-dark", SMALL), ("rule-light", SMALL.light())] {
        let mut user = User::in_demo(screen);
        user.click("Automation");
        let head = user.window.get_by_label("Rule 1").rect();
        assert_snapshot(&mut user, name, head.expand2([14.0, 9.0].into()));
    }
}

#[test]
fn the_address_switches() {
    let mut user = User::in_demo(SMALL.light());
    user.click("Switch");
    let mut area = Rect::NOTHING;
    for switch in user.window.query_all_by_label_contains("DIP switch ") {
        area |= switch.rect();
    }
    assert_snapshot(&mut user, "dip-switches", area.expand2([8.0, 18.0].into()));
}
