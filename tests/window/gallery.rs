//! Templates, and exporting what was made from them.

use egui_kittest::kittest::{NodeT, Queryable};
use signalbox::protocol::{
    Model,
    readerboard::{Board, Transition},
};

use crate::user::{LARGE, SMALL, User};

fn with_sign() -> User {
    let mut user = User::at(SMALL);
    user.plug_in("test-port", &[(Model::Board(Board::Rgb2024), None)]);
    user.add_device(Board::Rgb2024.spec().title, "test-port");
    user
}

#[test]
fn a_template_asks_its_questions_and_exports_as_any_item() {
    let mut user = with_sign();
    user.click("Start from a template");
    user.click("Opening hours");
    user.fill("Hours", "8-20");
    user.click("Add");
    let layout = user.project().library[0].layout().unwrap();
    assert_eq!(layout.plain_text(), "OPEN 8-20");

    for (kind, name, start) in [
        ("PNG", "hours.png", &b"\x89PNG"[..]),
        ("GIF", "hours.gif", b"GIF89a"),
        ("Commands", "hours.bin", b"I"),
    ] {
        user.right_click("Opening hours");
        user.clicks(&["Export…", kind]);
        user.click("Save as…");
        let path = user.file(name);
        user.choose_file(&path);
        user.wait_for(&format!("Saved {name}"));
        assert!(std::fs::read(path).unwrap().starts_with(start), "{name}");
    }
}

#[test]
fn a_step_gets_a_leaving_effect_from_its_menu() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Show", "Step menu", "Leaving effect"]);
    user.click(Transition::WipeUp.title());
    let mut steps = user.project().shows.iter().flat_map(|show| &show.steps);
    assert!(steps.any(|step| step.leave == Transition::WipeUp));
}

#[test]
fn a_playlist_exports_as_a_gif() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Show", "Shows", "Export…", "64 × 8 pixels", "Save as…"]);
    let path = user.file("playlist.gif");
    user.choose_file(&path);
    user.wait_for("Saved playlist.gif");
    assert!(std::fs::read(path).unwrap().starts_with(b"GIF89a"));
}

#[test]
fn a_new_message_is_cut_only_if_its_author_chooses_so() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Add to the library", "New message"]);
    user.fill("Message text", "Far too long for the sign");
    assert!(!user.sees("Cut: "));
    user.clicks(&["If too wide", "Cut"]);
    assert!(user.sees("Cut: "));
}

#[test]
fn cut_text_is_flagged_in_the_library_and_the_playlist() {
    let flagged = |user: &User| {
        let rows = user.window.query_all_by_label_contains("Opening hours");
        rows.filter_map(|row| row.accesskit_node().description())
            .filter(|remark| remark.contains("is cut"))
            .count()
    };
    let mut user = User::in_demo(LARGE);
    user.click("Show");
    assert_eq!(flagged(&user), 0);

    user.click("Opening hours");
    user.fill("Message text", "Far too long for the sign");
    user.clicks(&["If too wide", "Cut", "Show"]);
    assert_eq!(flagged(&user), 2);
}
