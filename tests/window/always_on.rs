//! The tray, and what comes back after a restart.

use eframe::egui::{Key, Modifiers, ViewportEvent, ViewportId};
use signalbox::{
    project::{Home, HttpSettings, Lamp, Preferences},
    protocol::{Model, readerboard::Board},
    ui::{DesktopAction, TrayPicture},
};

use crate::user::*;

const LIGHT: &str = "Light";

/// With a real light that plays a show of one step, Busy.
fn playing() -> User {
    let mut user = User::at(SMALL);
    user.plug_in(PORT, &[(Model::Board(Board::Busylight2024), None)]);
    user.add_device(Board::Busylight2024.spec().title, PORT);
    user.clicks(&["Show", "Add a step", "Add Busy", "Play"]);
    user.wait("the show", |user| user.lit(LIGHT) == "Y");
    user
}

fn close(user: &mut User) {
    user.window
        .input_mut()
        .viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    user.look();
}

fn is_drawn(user: &User) -> bool {
    user.sees("File")
}

#[test]
fn closing_while_a_device_plays_says_so_once_and_leaves_it_in_the_tray() {
    let mut user = playing();
    user.desktop.0.borrow_mut().has_tray = true;
    close(&mut user);
    assert!(user.sees("go on with the window closed"));
    user.clicks(&[
        "Start when I log in",
        "Keep the computer awake while playing",
        "Keep running",
    ]);
    assert!(!is_drawn(&user));
    assert!(user.desktop.0.borrow().starts_at_login && user.desktop.0.borrow().is_awake);
    user.desktop.click(&["Open Signalbox"]);
    user.look();
    assert!(is_drawn(&user));
    close(&mut user);
    assert!(!is_drawn(&user));
    user.desktop.click(&["Quit"]);
    user.look();
    assert!(user.sees("will stop playing"));
    user.clicks(&["Cancel", "Stop"]);
    user.wait("leave to sleep", |user| !user.desktop.0.borrow().is_awake);
}

#[test]
fn closing_asks_where_there_is_no_tray() {
    let mut user = playing();
    close(&mut user);
    assert!(is_drawn(&user) && user.sees("will stop playing"));
}

#[test]
fn the_tray_shows_the_light_and_holds_it_for_an_hour_or_until_released() {
    let mut user = playing();
    let picture = |user: &User| user.desktop.0.borrow().tray.as_ref().unwrap().picture;
    user.desktop.click(&["Hold for an hour", "In a call"]);
    user.wait("red in the tray", |user| {
        picture(user) == TrayPicture::Lit(Lamp::lettered('R').color)
    });
    user.pass(3500.0);
    assert_eq!(user.lit(LIGHT), "R");
    user.pass(200.0);
    assert_eq!(user.lit(LIGHT), "Y");
    user.desktop.click(&["Free"]);
    user.wait("green", |user| user.lit(LIGHT) == "G");
    user.look();
    user.desktop.click(&["Release"]);
    user.wait("the show again", |user| user.lit(LIGHT) == "Y");
    user.wire_of(LIGHT).0.lock().unplugged = true;
    user.wait("doubt in the tray", |user| {
        picture(user) == TrayPicture::Unknown
    });
}

#[test]
fn a_show_that_was_stopped_makes_no_hold_of_a_choice_in_the_tray() {
    let mut user = playing();
    user.click("Stop");
    user.desktop.click(&["Free"]);
    user.wait("green", |user| user.lit(LIGHT) == "G");
    user.clicks(&["Lights", "In a call"]);
    user.wait("red", |user| user.lit(LIGHT) == "R");
}

#[test]
fn a_restart_resumes_the_show_and_the_hold_and_says_so() {
    for is_saved in [true, false] {
        let mut user = playing();
        if is_saved {
            user.press_with(Modifiers::COMMAND, Key::S);
            user.choose_file(&user.file("desk"));
        }
        user.desktop.click(&["Hold for 15 minutes", "In a call"]);
        user.wait("the hold", |user| user.lit(LIGHT) == "R");
        user.pass(300.0);
        let mut user = user.restart();
        user.wait_for("Resumed “Show” and 1 hold.");
        user.pass(500.0);
        assert_eq!(user.lit(LIGHT), "R");
        user.pass(150.0);
        assert_eq!(user.lit(LIGHT), "Y");
    }
}

#[test]
fn a_project_that_is_double_clicked_opens_in_the_running_window() {
    let mut user = User::in_demo(SMALL);
    user.press_with(Modifiers::COMMAND, Key::S);
    user.choose_file(&user.file("demo"));
    user.press_with(Modifiers::COMMAND, Key::N);
    user.desktop
        .0
        .borrow_mut()
        .actions
        .push(DesktopAction::OpenProject(user.file("demo.signalbox")));
    user.wait_for("Dock scale");
}

#[test]
fn one_page_turns_http_on_and_keeps_its_token_out_of_sight() {
    let user = User::at(SMALL);
    let home = Home(user.file("home"));
    let http = HttpSettings {
        on: false,
        address: "127.0.0.1:0".into(),
    };
    home.remember(&Preferences {
        http,
        ..home.preferences()
    })
    .unwrap();
    let mut user = user.restart();
    user.add_device(Board::Busylight2024.spec().title, "simulated");
    user.clicks(&["Automation", "Scripts", "Take requests from other programs"]);
    assert!(
        user.sees("This computer only")
            && user.sees("Bearer ••••")
            && user.sees("/v1/devices/Light/")
    );
    user.click("Show the token");
    assert!(!user.sees("Bearer ••••"));
    user.enter("Address", "127.0.0.1:99999");
    assert!(user.can_use("Try again") && !user.sees("Last requests"));
}
