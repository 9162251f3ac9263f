//! Where the keyboard goes, and what Enter and Undo do.

use eframe::egui::{Event, Key, Modifiers};
use signalbox::{content::Picture, protocol::readerboard::Board};

use crate::{common::samples::*, user::*};

#[test]
fn enter_accepts_a_form_once_it_is_whole_and_typing_goes_on_until_then() {
    let mut user = User::at(SMALL);
    user.clicks(&["Devices", "Add a device…"]);
    user.event(Event::Text("Hall".into()));
    user.fill("Port", " ");
    user.press(Key::Enter);
    assert!(user.project().devices.is_empty());
    user.event(Event::Text("simulated".into()));
    user.press(Key::Enter);
    assert_eq!(
        (
            &*user.project().devices[0].name,
            &*user.project().buses[0].port
        ),
        ("Hall", "simulated")
    );
    user.press_with(Modifiers::COMMAND, Key::Q);
    user.press(Key::Enter);
    assert!(user.sees("path to save to"));
}

#[test]
fn enter_never_confirms_a_harmful_command() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Dock scale", "Console"]);
    user.enter("EDP command", "RESETCONFIGURATION");
    user.press(Key::Enter);
    assert!(user.sees("may calibrate or reset") && !user.sees("> RESETCONFIGURATION"));
}

#[test]
fn letters_typed_for_the_stamp_are_text_and_not_shortcuts() {
    let mut user = User::at(SMALL);
    user.click("Start with an empty project");
    let type_in = |user: &mut User, key: Key, text: &str| {
        let press = Event::Key {
            key,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Modifiers::NONE,
        };
        user.window
            .input_mut()
            .events
            .extend([press, Event::Text(text.into())]);
        user.look();
    };
    type_in(&mut user, Key::T, "t");
    user.draw(&[(0, 3)]);
    type_in(&mut user, Key::H, "H");
    type_in(&mut user, Key::I, "I");
    assert_eq!(user.picture(), Picture::BLANK);
    user.press(Key::Enter);
    assert_eq!(user.picture(), typeset(&message("HI"), Board::Rgb2024));
}

#[test]
fn an_empty_text_tab_takes_typing_and_is_still_open_after_a_visit_to_a_scale() {
    let mut user = User::at(SMALL);
    user.add_device(Board::Rgb2024.spec().title, "simulated");
    user.click("Text");
    user.event(Event::Text("Hi".into()));
    assert_eq!(
        user.project().library[0].message().unwrap().spans,
        message("Hi").spans
    );
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Text", "Dock scale", "Lobby sign"]);
    assert!(user.can_use("Message text"));
}

#[test]
fn a_removal_names_what_went_with_it_and_an_unseen_undo_is_told() {
    let mut user = User::in_demo(SMALL);
    let whole = user.project().clone();
    user.right_click("Welcome");
    user.click("Delete");
    assert!(user.sees("“Welcome” was removed, with 1 show step."));
    user.clicks(&["Settings", "Undo"]);
    assert!(*user.project() == whole && !user.sees("was removed"));
    user.press_with(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert!(user.sees("Redone: delete."));
}

#[test]
fn a_time_that_turns_out_wrong_leaves_the_old_one() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Show", "Days and hours", "Only on certain days and hours"]);
    user.fill("Until", "2");
    user.event(Event::Text("5".into()));
    let schedule = user.project().shows[0]
        .steps
        .iter()
        .find_map(|step| step.schedule)
        .unwrap();
    assert_eq!(schedule.until.to_string(), "17:00");
}
