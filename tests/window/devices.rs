//! The tree, Traffic, and the panels of the other devices.

use eframe::egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;
use signalbox::protocol::{Model, readerboard::Board};

use crate::{common::samples::*, user::*};

#[test]
fn find_searches_only_what_is_ticked_and_adds_what_it_finds() {
    let [(ticked, _), (unticked, untouched)] =
        [Board::Busylight2023, Board::Rgb2024].map(|board| served(&[(Model::Board(board), None)]));
    let mut user = User::with_real_ports(SMALL);
    user.click("Find my devices");
    user.enter("Another port", &ticked.port);
    user.enter("Another port", &unticked.port);
    user.clicks(&[&unticked.port, "Search"]);
    user.wait_for("Busylight (2023) at 9600 baud");
    assert!(user.can_use("Add 1 device"));
    user.press(Key::Enter);
    user.wait_for("firmware 2.0.0");
    assert_eq!(untouched.lock().bytes_written, 0);
}

#[test]
fn enter_searches_a_port_that_was_ticked_after_the_first_find() {
    let units = [Board::Busylight2023, Board::Busylight2024]
        .map(|board| served(&[(Model::Board(board), None)]));
    let mut user = User::with_real_ports(SMALL);
    user.click("Find my devices");
    user.fill("Another port", "");
    for ((unit, _), found) in units.iter().zip(["Add 1 device", "Add 2 devices"]) {
        user.event(Event::Text(unit.port.clone()));
        user.press(Key::Enter);
        user.press(Key::Enter);
        user.wait_for(found);
    }
    user.press(Key::Enter);
    assert_eq!(user.project().devices.len(), 2);
}

#[test]
fn a_wrong_guess_at_the_model_is_corrected() {
    let mut user = User::at(SMALL);
    let _wire = user.plug_in(PORT, &[(Model::Board(Board::Busylight2024), None)]);
    user.add_device(Board::Sign2023.spec().title, PORT);
    user.wait("the model", |user| {
        user.project().devices[0].model == Model::Board(Board::Busylight2024)
    });
}

#[test]
fn a_display_on_its_own_cable_is_offered_no_other_speed() {
    let mut user = User::at(SMALL);
    user.clicks(&["Devices", "Add a device…", "Model", Model::Digits.title()]);
    assert!(user.sees("2400 baud") && !user.sees("9600 baud"));
    user.fill("Port", "simulated");
    user.click("Add and connect");
    assert_eq!(user.project().buses[0].line.baud.get(), 2400);
    user.right_click("Simulated cable");
    user.click("Edit…");
    assert!(user.sees("the only speed that it takes"));
}

#[test]
fn a_bus_that_becomes_a_display_s_own_cable_gets_the_speed_that_the_form_names() {
    let mut user = User::at(SMALL);
    user.clicks(&[
        "Devices",
        "Add a device…",
        "Model",
        Model::Digits.title(),
        "RS-485 bus",
    ]);
    user.fill("Port", "simulated");
    user.click("Add and connect");
    assert_eq!(user.project().buses[0].line.baud.get(), 9600);
    user.right_click("Simulated bus");
    user.clicks(&["Edit…", "Its own cable", "Apply"]);
    assert_eq!(user.project().buses[0].line.baud.get(), 2400);
}

#[test]
fn a_new_usb_speed_does_not_come_back_by_undo_as_the_speed_of_the_unit_s_old_bus() {
    let mut user = User::at(SMALL);
    user.plug_in(PORT, &[(Model::Board(Board::Rgb2024), None)]);
    user.clicks(&["Devices", "Add a device…", "RS-485 bus"]);
    user.fill("Port", "simulated");
    user.clicks(&[
        "Add and connect",
        "Settings",
        "Change its connection…",
        "Connection",
        "A new connection",
    ]);
    user.fill("Port", PORT);
    user.click("Apply");
    user.wait_for("Connected");
    user.pass(3.0);
    user.clicks(&["USB speed", "19200 baud", "Write to the unit"]);
    user.wait_for("Written and read back");
    user.press_with(Modifiers::COMMAND, Key::Z);
    let project = user.project();
    assert_eq!(
        Vec::from_iter(project.buses.iter().map(|bus| bus.line.baud.get())),
        [9600]
    );
}

#[test]
fn units_that_are_addressed_in_turn_get_their_own_addresses_without_scrolling() {
    let mut user = User::at(SMALL);
    for (address, port) in [(1, "COM7"), (2, "COM8")] {
        user.plug_in(port, &[(Model::Board(Board::Rgb2024), None)]);
        user.add_device(Board::Rgb2024.spec().title, port);
        user.wait_for("firmware 2.3.7");
        user.clicks(&["Settings", "On"]);
        assert!(user.sees("Read the 2 warnings above first."));
        assert!(
            user.window
                .get_by_label("Write to the unit")
                .rect()
                .bottom()
                < 640.0
        );
        user.click("Write to the unit");
        user.wait_for(&format!("Written and read back: address {address},"));
        assert!(user.sees("forgets both its addresses"));
    }
}

#[test]
fn a_clash_is_flagged_as_it_is_typed_and_devices_are_renamed_grouped_and_removed() {
    let mut user = User::in_demo(LARGE);
    user.clicks(&["Dock sign", "Edit the device"]);
    user.fill("Address", "3");
    assert!(user.sees("“Door sign” has address 3 too."));
    user.click("Cancel");
    user.click_with("Desk light", Modifiers::COMMAND);
    user.clicks(&["Save as a group…", "Save the group"]);
    assert_eq!(user.project().groups[1].devices.len(), 2);
    user.right_click("Desk light");
    user.click("Rename…");
    user.enter("Name", "Lamp");
    user.right_click("Lamp");
    user.click("Remove");
    assert_eq!(user.project().groups[1].devices.len(), 1);
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert!(user.can_use("Lamp") && user.project().groups[1].devices.len() == 2);
}

#[test]
fn traffic_explains_filters_saves_and_takes_raw_bytes() {
    let mut user = User::in_demo(LARGE);
    user.wait_for("Confirmed by read-back");
    user.click("Traffic");
    user.enter("Raw bytes", r"SR\x04");
    user.wait_for("Lights lit: R");
    user.fill("Filter", "typed");
    user.click("Save the traffic");
    user.choose_file(&user.file("log.txt"));
    user.wait_for("Saved log.txt");
    let log = std::fs::read_to_string(user.file("log.txt")).unwrap();
    assert!(
        log.lines().count() == 1
            && log.ends_with("| USB cable | sent | Typed: Light R steadily | SR\\x04\n"),
        "{log}"
    );
}

#[test]
fn the_scales_console_asks_first_saves_a_dump_and_its_log_fills() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Dock scale", "Check for faults", "Log to CSV…"]);
    user.choose_file(&user.file("weights"));
    user.wait_for("The scale reports no faults.");
    user.wait("a row", |user| {
        std::fs::read_to_string(user.file("weights.csv"))
            .is_ok_and(|log| log.contains(",12.50,lb,gross,valid"))
    });
    user.clicks(&["Stop logging", "Console"]);
    user.enter("EDP command", "RESETCONFIGURATION");
    assert!(user.sees("may calibrate or reset"));
    user.click("Cancel");
    user.enter("EDP command", "xg2");
    user.wait_for("5.67 kg");
    assert!(!user.sees("> RESETCONFIGURATION"));
    user.click("Save all settings…");
    user.choose_file(&user.file("dump.txt"));
    user.wait("the dump", |user| {
        std::fs::read_to_string(user.file("dump.txt")).is_ok_and(|dump| dump.lines().count() == 5)
    });
}

#[test]
fn a_scan_finds_switches_and_adds_them() {
    let mut user = User::at(SMALL);
    let _wire = user.plug_in(PORT, &[(Model::Switch, Some(1)), (Model::Switch, Some(5))]);
    user.add_device("485DSS switch", PORT);
    user.click("Scan all 256");
    user.click("Add the 1 found");
    assert_eq!(user.project().devices[1].address, Some(5));
}
