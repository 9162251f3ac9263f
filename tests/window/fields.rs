//! Inserting fields, their chips and formats, and the project's language.

use std::{cell::RefCell, rc::Rc};

use eframe::egui::{Context, Event, Key, Modifiers, PointerButton, pos2};
use egui_kittest::kittest::Queryable;
use signalbox::{
    content::text::message::{Field, Part, Span},
    engine::{Order, Origin},
    project::Home,
    runtime::Simulation,
    ui::{App, StartOptions},
    values::value::Value,
};

use crate::user::*;

/// The Text tab of an empty project, after a script has set these values.
fn with_values(screen: Screen, values: &[(&str, &str)]) -> User {
    let mut user = User::at(screen);
    user.clicks(&["Start with an empty project", "Text"]);
    let values = values
        .iter()
        .map(|(name, text)| (name.to_string(), Some(Value::parse(text))));
    user.order(Order::SetValues {
        origin: Origin::Pushed,
        values: values.collect(),
        life: None,
    });
    user
}

fn spans(user: &User) -> Vec<Span> {
    user.project().library[0].message().unwrap().spans.clone()
}

#[test]
fn a_value_that_a_script_set_is_inserted_and_formatted() {
    let mut user = with_values(SMALL, &[("heat", "1221.29999923"), ("door", "open")]);
    user.click("Insert");
    user.fill("Search values", "hea");
    assert!(!user.can_use("Door"));
    user.clicks(&["Heat", "Heat field"]);
    assert!(user.sees("Shows 1221.29999923"));
    assert!(!user.can_use("Show as"));

    user.clicks(&["Decimals", "1", "Group thousands"]);
    user.fill("Unit", "°C");
    assert!(user.sees("Shows 1,221.3°C"));
    assert_eq!(spans(&user)[0].format.decimals, Some(1));

    user.clicks(&["Value", "Door"]);
    assert!(user.sees("Shows open"));
    assert!(!user.can_use("Decimals"));
    assert!(spans(&user)[0].format.is_default());
}

#[test]
fn a_new_name_is_inserted_and_edited_by_keyboard() {
    let mut user = with_values(SMALL, &[]);
    user.fill("Message text", "Now ");
    user.click("Insert");
    user.enter("Search values", "serving");
    assert_eq!(
        spans(&user)[1].part,
        Part::Field(Field::Value("serving".into()))
    );

    user.press(Key::Enter);
    assert!(user.sees("Shows -----"));
    user.fill("While unknown", "soon");
    assert!(user.sees("Shows soon"));
    user.press(Key::Escape);
    assert!(!user.can_use("While unknown"));

    user.event(Event::Text("!".into()));
    let spans = spans(&user);
    assert_eq!(spans[1].format.unknown.as_deref(), Some("soon"));
    assert_eq!(spans[2].part, Part::Text("!".into()));
}

#[test]
fn a_countdown_is_edited_and_counts_up() {
    let mut user = with_values(SMALL, &[]);
    user.clicks(&["Insert", "Countdown"]);
    user.fill("Ends", "2001-02-03 04:05");
    assert!(user.sees("Shows 0:00"));
    user.clicks(&["Count in", "Days", "Count up afterwards"]);
    assert!(user.sees("Shows +"));
    let end = jiff::civil::date(2001, 2, 3).at(4, 5, 0, 0);
    assert_eq!(spans(&user)[0].part, Part::Field(Field::Countdown(end)));
}

#[test]
fn a_moment_follows_the_language_and_undo_takes_it_back() {
    let mut user = with_values(SMALL, &[("opens", "2027-03-07T09:00")]);
    user.clicks(&["Insert", "Opens", "Opens field", "Show as", "Long date"]);
    assert!(user.sees("Shows 7 March"));

    user.clicks(&["File", "Project language…"]);
    user.enter("Search languages", "de-DE");
    user.click("Opens field");
    user.wait_for("Shows 7. März");

    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.project().language, None);
    user.wait_for("Shows 7 March");
}

#[test]
fn a_click_beside_a_chip_puts_the_cursor_on_that_side() {
    let mut user = with_values(SMALL, &[("heat", "21")]);
    user.fill("Message text", "a");
    user.clicks(&["Insert", "Heat"]);
    let chip = user.window.get_by_label("Heat field").rect();
    for (x, letter) in [(chip.right() + 2.0, "c"), (chip.left() - 2.0, "b")] {
        user.drag(PointerButton::Primary, &[pos2(x, chip.center().y)]);
        user.event(Event::Text(letter.into()));
    }
    let message = user.project().library[0].message().unwrap();
    assert_eq!(message.plain_text(), "ab[heat]c");
}

#[test]
fn the_editor_of_a_chip_is_reached_by_tab() {
    let mut user = with_values(SMALL, &[("door", "open")]);
    user.clicks(&["Insert", "Door"]);
    user.press(Key::Enter);
    user.press(Key::Tab);
    user.press(Key::Enter);
    user.event(Event::Text("day of".into()));
    user.press(Key::Enter);
    assert_eq!(spans(&user)[0].part, Part::Field(Field::Weekday));
}

#[test]
fn a_new_project_takes_the_language_of_the_computer() {
    let folder = tempfile::tempdir().unwrap();
    let start = StartOptions {
        computer_language: "de-AT".parse().ok(),
        simulation: Some(Rc::new(RefCell::new(Simulation::new(Default::default())))),
        ..StartOptions::new(Home(folder.path().into()))
    };
    let app = App::new(&Context::default(), start);
    assert_eq!(
        app.document().project().language.unwrap().to_string(),
        "de-AT"
    );
}
