//! What the window says about shows that are playing.

use eframe::egui::{Key, Modifiers};
use signalbox::protocol::{Model, readerboard::Board};

use crate::user::*;

#[test]
fn a_show_says_how_it_stands_and_moves_nothing() {
    let mut user = User::in_demo(SMALL);
    let tab = user.centre("Sound");
    user.clicks(&["Show", "Play", "Picture"]);
    user.wait_for("Playing");
    assert_eq!(user.centre("Sound"), tab);
    user.click("Disconnect");
    user.wait_for("Waiting for its device");
    user.clicks(&[
        "Connect",
        "Dock scale",
        "Links",
        "Add a link",
        "Lobby sign, as text",
        "Lobby sign",
    ]);
    user.wait_for("Follows Dock scale");
    user.clicks(&["Pause the link", "Show", "Pause"]);
    user.wait_for("Paused");
    user.clicks(&["Picture", "Send"]);
    assert!(user.sees("This replaces the show “Lobby loop”"));
}

#[test]
fn a_device_is_not_offered_a_show_that_plays_elsewhere() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["All signs", "Show"]);
    assert!(!user.can_use("Play"));
    user.click("Desk light");
    assert!(!user.can_use("Play"));
    user.click("Add a step");
    assert!(!user.can_use("Add Welcome"));
    user.click("Add Busy");
    let project = user.project();
    assert_eq!(
        project
            .target_name(project.shows[1].target.unwrap())
            .unwrap(),
        "Desk light"
    );
    user.clicks(&["Shows", "Lobby loop"]);
    assert!(user.sees("Step 1: ") && !user.sees("Step 1: Busy"));
}

#[test]
fn closing_asks_first_while_a_real_device_is_playing() {
    let mut user = User::at(SMALL);
    let _wire = user.plug_in(PORT, &[(Model::Board(Board::Busylight2024), None)]);
    user.add_device(Board::Busylight2024.spec().title, PORT);
    user.clicks(&["Show", "Add a step", "Add Busy", "Play"]);
    user.wait_for("Playing");
    user.press_with(Modifiers::COMMAND, Key::S);
    user.choose_file(&user.file("desk"));
    user.press_with(Modifiers::COMMAND, Key::N);
    assert!(user.sees("“Show” will stop playing.") && user.project().shows.len() == 1);
    user.click("Stop and close");
    assert!(user.project().shows.is_empty());
}

#[test]
fn a_display_is_not_put_straight_on_a_bus_that_has_other_devices() {
    let mut user = User::at(SMALL);
    user.add_device(Model::Scale.title(), "simulated");
    user.add_device(Model::Digits.title(), "simulated");
    assert!(user.project().buses.len() == 2 && !user.sees("hears the whole bus"));
}
