//! The window shows only what is so, and work goes where the user thinks that it does.

use eframe::egui::{Event, Key, Modifiers, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use signalbox::{
    content::Picture,
    protocol::{Model, readerboard::Board},
    sim::START_UP,
};

use crate::{common::samples::*, user::*};

fn names(user: &User) -> Vec<&str> {
    user.project()
        .library
        .iter()
        .map(|item| item.name.as_str())
        .collect()
}

#[test]
fn a_new_message_is_the_one_that_is_edited_and_takes_its_name_from_its_text() {
    let mut user = User::in_demo(SMALL);
    let before = user.project().library.clone();
    user.clicks(&["Text", "Add to the library", "New message"]);
    user.event(Event::Text("Back soon".into()));
    user.click("Green");
    assert_eq!(user.project().library[..before.len()], before);
    assert_eq!(names(&user).last(), Some(&"Back soon"));
    user.clicks(&["Item menu", "Rename…"]);
    user.enter("Name", "Away");
    user.fill("Message text", "Back at 3");
    assert_eq!(names(&user).last(), Some(&"Away"));
}

#[test]
fn keys_act_on_the_item_that_was_clicked_and_on_the_canvas_once_that_is() {
    let mut user = User::in_demo(LARGE);
    let train = user.project().library[2].clone();
    user.click("Train");
    user.press_with(Modifiers::COMMAND, Key::J);
    assert_eq!(names(&user).last(), Some(&"Train 2"));
    user.click("Train");
    user.press(Key::F2);
    user.enter("Name", "Tram");
    user.click("Tram");
    user.press(Key::Delete);
    assert!(!names(&user).contains(&"Tram"));
    assert_eq!(
        user.project().library.last().unwrap().content,
        train.content
    );
    user.click("Welcome");
    user.draw(&[(0, 0)]);
    user.press(Key::Delete);
    assert_eq!(
        *user.project().library[0].frames()[0].picture,
        Picture::BLANK
    );
}

#[test]
fn a_picture_opens_in_its_editor_whatever_was_chosen() {
    let mut user = User::in_demo(SMALL);
    for device in ["Desk light", "Dock scale", "Overview"] {
        user.clicks(&[device, "Welcome"]);
        assert!(user.sees("Canvas"), "{device}");
    }
}

#[test]
fn the_library_is_searched_and_takes_items_from_another_project() {
    let mut user = User::in_demo(LARGE);
    user.fill("Search the library", "front desk");
    assert!(user.can_use("Visitors") && !user.can_use("Train"));
    user.press_with(Modifiers::COMMAND, Key::S);
    user.choose_file(&user.file("demo"));
    user.press_with(Modifiers::COMMAND, Key::N);
    user.clicks(&["Add to the library", "Import from another project…"]);
    user.choose_file(&user.file("demo.signalbox"));
    user.clicks(&["All of them", "Train", "Import 1 item"]);
    assert_eq!(names(&user), ["Train"]);
}

#[test]
fn a_hold_covers_a_show_which_then_goes_on() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Show", "Play", "Thanks", "Hold", "Hold for 5 minutes"]);
    user.wait_for("Held until 08:05");
    user.pass(290.0);
    assert_eq!(
        user.on_sign("Lobby sign"),
        *user.project().library[5].frames()[0].picture
    );
    user.click("Overview");
    assert!(user.sees("Held until 08:05 · Thanks") && user.sees("Beneath: Lobby loop, step 1"));
    user.pass(12.0);
    user.wait_for("Lobby loop, step 2 · Opening hours");
}

#[test]
fn a_covered_send_says_what_covers_it_and_offers_to_hold() {
    let mut user = User::in_demo(SMALL);
    user.click("Packing light");
    user.wait_for("Lights lit: G");
    user.click("In a call");
    user.wait_for("Hold it on top");
    assert!(user.sees("Covered by “") && user.sees("”: Follows Dock scale."));
    user.click("Hold it on top");
    user.wait_for("Lights lit: R");
    user.click("Release");
    user.wait_for("Lights lit: G");
}

#[test]
fn a_group_shows_each_member_as_it_stands_and_presets_apply_from_a_card() {
    let mut user = User::in_demo(LARGE);
    user.pass(5.0);
    user.wire_of("Door sign").0.lock().unplugged = true;
    user.click("All signs");
    user.wait_for("Door sign: reconnecting");
    user.wait_for("Open Lobby sign");
    user.wait_for("Waiting: Last sent · Opening hours");
    user.window
        .query_all_by_label("In a call")
        .next()
        .unwrap()
        .click();
    user.wait_for("Lobby sign: R");
    user.clicks(&["Dock scale", "Links"]);
    assert!(user.sees("Reconnecting") && !user.sees("Following"));
}

#[test]
fn a_group_with_a_real_member_is_not_badged_simulated() {
    let mut user = User::at(SMALL);
    user.plug_in(PORT, &[(Model::Board(Board::Rgb2024), None)]);
    user.add_device(Board::Rgb2024.spec().title, PORT);
    user.add_device(Board::Rgb2024.spec().title, "simulated");
    assert!(user.window.query_by_label("Simulated").is_some());
    user.click_with("Sign", Modifiers::COMMAND);
    assert!(user.window.query_by_label("Simulated").is_none());
}

#[test]
fn a_draft_of_the_lights_is_only_a_preview() {
    let mut user = User::in_demo(LARGE);
    user.clicks(&["Desk light", "In a call", "Light G"]);
    user.wait_for("Lights lit: R");
    assert!(user.sees("Preview: G") && user.sees("They are not on the unit"));
}

#[test]
fn the_scale_tells_its_links_its_log_and_its_load_as_they_are() {
    let mut user = User::in_demo(LARGE);
    user.press_with(Modifiers::COMMAND, Key::S);
    user.choose_file(&user.file("dock"));
    user.click("Dock scale");
    user.wait_for("Packing light: green");
    user.clicks(&["How often to log", "Each settled weighing", "Log to CSV…"]);
    user.choose_file(&user.file("weights"));
    user.wait_for("1 row to weights.csv");
    user.click("Disconnect");
    assert!(user.sees("share one port") && user.sees("Packing light: green"));
    user.click("Disconnect them all");
    user.wait_for("Not logging: not connected");

    let mut user = user.restart();
    user.wait_for("1 row to weights.csv");
    let load = user
        .window
        .get_by_role_and_label(Role::Slider, "Simulated load")
        .accesskit_node()
        .numeric_value();
    assert!(load == Some(12.5) && user.sees("Weight: 12.50 lb"));
}

#[test]
fn undo_after_writing_to_a_unit_asks_before_it_removes_the_unit() {
    let mut user = User::at(SMALL);
    user.add_device(Board::Rgb2024.spec().title, "simulated");
    user.clicks(&["Settings", "On", "Write to the unit"]);
    user.wait_for("Written and read back");
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert!(user.sees("is not undone") && user.project().devices.len() == 1);
}

#[test]
fn the_canvas_stays_where_it_is_while_a_sign_starts_and_stays_whole_above_the_traffic() {
    let mut user = User::at(SMALL);
    user.plug_in(PORT, &[(Model::Board(Board::Rgb2024), None)])
        .lock()
        .board(0)
        .unwrap()
        .limits
        .start_up = START_UP;
    user.add_device(Board::Rgb2024.spec().title, PORT);
    let canvas = |user: &User| user.window.get_by_label("Canvas").rect();
    let before = canvas(&user);
    user.wait_for("Waiting for it to start");
    assert_eq!(canvas(&user), before);
    user.wait_for("firmware");
    assert_eq!(canvas(&user), before);
    user.click("Traffic");
    assert!(canvas(&user).bottom() <= user.window.get_by_label("Send").rect().top() - 8.0);
}

#[test]
fn it_reopens_where_it_was_and_saving_ends_the_word_about_unsaved_work() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Dock sign", "Opening hours"]);
    user.fill("Message text", "Shut");
    let mut user = user.restart();
    assert!(user.sees("What Dock sign shows") && user.sees("save it to keep it"));
    assert_eq!(
        user.window.get_by_label("Message text").value().unwrap(),
        "Shut"
    );
    user.press_with(Modifiers::COMMAND, Key::S);
    user.choose_file(&user.file("shop"));
    assert!(!user.sees("save it to keep it"));
}

#[test]
fn presets_tabs_and_devices_have_keys_and_lists_close() {
    let mut user = User::in_demo(SMALL);
    user.press_with(Modifiers::COMMAND, Key::Num3);
    user.wait_for("Lights lit: R");
    user.press_with(Modifiers::ALT, Key::Num2);
    assert!(user.sees("Message text"));
    user.press_with(Modifiers::COMMAND, Key::PageUp);
    user.press_with(Modifiers::COMMAND, Key::ArrowDown);
    assert!(user.sees("Canvas") && user.sees("What Door sign shows"));
    user.right_click("Door sign");
    user.click("Busy");
    user.wait_for("Lights lit: Y");

    user.click("Edit");
    user.press(Key::Escape);
    assert!(!user.sees("Select all"));
    for (list, entry) in [
        ("Transition", "Wipe up"),
        ("Export for", "Readerboard, RGB (2024)"),
    ] {
        user.click(list);
        user.window
            .query_all_by_label(entry)
            .last()
            .unwrap()
            .focus();
        user.look();
        user.press(Key::Enter);
        assert!(
            !eframe::egui::Popup::is_any_open(&user.window.ctx),
            "{list}"
        );
    }
    assert_eq!(
        user.on_sign("Door sign"),
        typeset(
            user.project().library[1].message().unwrap(),
            Board::Sign2023
        )
    );
}
