//! Rules, sources and values.

use eframe::egui::{Event, Key, Modifiers, Role};
use egui_kittest::kittest::Queryable;
use signalbox::{
    content::Picture,
    protocol::{
        Model,
        readerboard::{Board, Colour},
    },
};

use crate::user::*;

fn tab(user: &mut User, title: &str) {
    user.window.get_by_role_and_label(Role::Tab, title).click();
    user.look();
}

fn with_light() -> User {
    let mut user = User::at(LARGE);
    user.add_device(Board::Busylight2024.spec().title, "simulated");
    user
}

#[test]
fn the_demo_follows_what_is_tried_and_a_hold_beats_its_rules() {
    let mut user = User::in_demo(LARGE);
    user.wait("free", |user| user.lit("Status light") == "G");
    user.clicks(&[
        "Automation",
        "Try it",
        "Try Calendar busy: yes",
        "Try microphone in use: yes",
    ]);
    user.wait("a call", |user| user.lit("Status light") == "R");
    user.wait_for("Beaten by rule 3 on Status light");
    user.click("Try microphone in use: no");
    user.wait("a meeting", |user| user.lit("Status light") == "Y");
    user.click("Status light");
    user.press_with(Modifiers::COMMAND, Key::Num3);
    user.click("Hold it on top");
    user.wait("the hold", |user| user.lit("Status light") == "R");
    user.clicks(&["Release", "Rules", "Stop trying 2 values"]);
    user.wait("free again", |user| user.lit("Status light") == "G");
    assert!(
        !user.window.state().document().is_unsaved(),
        "trying changes nothing"
    );
}

#[test]
fn a_rule_is_built_from_menus_and_an_unknown_value_is_not_true() {
    let mut user = with_light();
    assert_eq!(
        user.window.query_all_by_label("Automation").count(),
        1,
        "only the menu"
    );
    user.clicks(&[
        "Automation",
        "Rules",
        "Add a rule",
        "Value",
        "a value that a script sets…",
    ]);
    user.enter("Name of the value", "queue");
    user.clicks(&["Test", "is over"]);
    user.enter("Compared with", "5");
    user.clicks(&["What to show", "In a call"]);
    user.wait_for("1. While queue is over 5, show “In a call” on Light.");
    user.wait_for("“queue” is unknown");
    user.click("Try it");
    user.enter("Try queue", "6");
    user.wait("red", |user| user.lit("Light") == "R");
    user.pass(11.0 * 60.0);
    assert_eq!(user.lit("Light"), "", "a try that is forgotten ends");
}

#[test]
fn a_value_is_a_field_of_a_message() {
    let mut user = User::in_demo(LARGE);
    user.clicks(&["Text", "Add to the library", "New message"]);
    user.event(Event::Text("Mic ".into()));
    user.clicks(&["Insert", "Microphone in use", "Send"]);
    user.pass(25.0);
    let unknown = user.on_sign("Lobby sign");
    user.clicks(&["Automation", "Try it", "Try microphone in use: yes"]);
    user.wait("the value on the sign", |user| {
        user.on_sign("Lobby sign") != unknown
    });
}

#[test]
fn a_status_light_is_two_clicks_and_its_secrets_and_consent_stay_with_the_user() {
    let mut user = with_light();
    user.right_click("Light");
    user.click("Use as a status light");
    assert_eq!(
        (user.project().rules.len(), user.project().sources.len()),
        (5, 4)
    );
    tab(&mut user, "Sources");
    user.enter(
        "Calendar's address or file",
        "webcal://127.0.0.1:9/private-1234/basic.ics",
    );
    tab(&mut user, "Home Assistant");
    user.fill("Host", "127.0.0.1");
    user.fill("Password", "open sesame");
    user.click("Connect");
    user.press_with(Modifiers::COMMAND, Key::S);
    user.choose_file(&user.file("mine"));
    let saved = std::fs::read_to_string(user.file("mine.signalbox")).unwrap();
    assert!(
        saved.contains("127.0.0.1:9")
            && !saved.contains("private-1234")
            && !saved.contains("sesame")
    );
    let mut user = user.restart();
    assert!(!user.sees("This project"));

    std::fs::write(user.file("theirs.signalbox"), saved).unwrap();
    user.press_with(Modifiers::COMMAND, Key::O);
    user.choose_file(&user.file("theirs.signalbox"));
    assert!(user.sees("see which apps use the microphone"));
    user.clicks(&["Cancel", "Automation"]);
    tab(&mut user, "Sources");
    user.wait_for("not yet allowed");
    user.clicks(&["Review…", "Allow"]);
    assert!(!user.restart().sees("This project"));
}

#[test]
fn a_linked_sign_turns_red_over_a_limit() {
    let mut user = User::at(SMALL);
    user.add_device(Board::Rgb2024.spec().title, "simulated");
    user.add_device(Model::Scale.title(), "simulated");
    user.clicks(&["Links", "Add a link", "Sign, as text", "Red over a limit…"]);
    user.enter("Compared with", "20");
    user.wait_for("is over 20 kg, show “Weight in red” on Sign.");
    let colours = |user: &User| {
        let picture = user.on_sign("Sign");
        let mut lit: Vec<_> = Picture::points()
            .map(|(x, y)| picture.get(x, y))
            .filter(|it| it.is_lit())
            .collect();
        lit.dedup();
        lit
    };
    user.clicks(&["Scale", "Weight"]);
    for (pounds, colour) in [(44, Colour::GREEN), (45, Colour::RED), (10, Colour::GREEN)] {
        let (wire, key) = user.wire_of("Scale");
        wire.lock()
            .scale(key)
            .unwrap()
            .load(pounds.into(), user.now());
        user.pass(25.0);
        assert_eq!(colours(&user), [colour], "{pounds} lb");
    }
    user.clicks(&["Links", "Change its limit…"]);
    assert!(user.can_use("Compared with") && user.project().rules.len() == 1);
}
