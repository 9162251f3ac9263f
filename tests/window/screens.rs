//! Every screen of the demo, at the smallest size.

use std::iter::successors;

use eframe::egui::{Key, Role};
use egui_kittest::{
    Node,
    kittest::{NodeT, Queryable},
};

use crate::user::*;

/// Nothing reaches past the window's right edge, and no two controls of a row lie on each other.
fn assert_tidy(user: &User, screen: &str) {
    let kinds = [
        Role::Button,
        Role::CheckBox,
        Role::ComboBox,
        Role::SpinButton,
        Role::TextInput,
        Role::Label,
        Role::RadioButton,
    ];
    let nodes = kinds
        .into_iter()
        .flat_map(|role| user.window.query_all_by_role(role));
    // What is scrolled out of a page lies behind its bar.
    let bar = |node: &Node| {
        successors(node.accesskit_node().parent(), |it| it.parent())
            .find(|it| it.role() == Role::Toolbar)
            .map(|it| it.id())
    };
    let named = nodes.map(|node| {
        (
            node.accesskit_node()
                .label()
                .or(node.value())
                .unwrap_or_default(),
            node.rect(),
            bar(&node),
        )
    });
    // A step's row lies under its controls, and the strip of frames scrolls sideways.
    let controls: Vec<_> = named
        .filter(|(name, ..)| {
            !name.starts_with("Step ") && !name.starts_with("Rule ") && !name.starts_with("Frame ")
        })
        .collect();
    assert!(controls.len() > 10);
    for (at, (name, rect, bar)) in controls.iter().enumerate() {
        assert!(
            rect.right() <= SMALL.size.x,
            "{screen}: “{name}” is cut off"
        );
        let in_row = controls[..at]
            .iter()
            .filter(|(.., its_bar)| its_bar == bar)
            .filter(|(_, other, _)| {
                (other.center().y - rect.center().y).abs() < 0.6 && other.height() == rect.height()
            });
        for (other, beside, _) in in_row {
            assert!(
                !beside.shrink(1.0).intersects(*rect),
                "{screen}: “{name}” lies on “{other}”"
            );
        }
    }
}

#[test]
fn every_tab_of_every_device_fits_in_both_themes() {
    let mut user = User::in_demo(SMALL);
    let project = user.project().clone();
    let names = project
        .buses
        .iter()
        .map(|bus| &bus.name)
        .chain(project.devices.iter().map(|it| &it.name))
        .chain([&project.groups[0].name])
        .map(String::as_str);
    let names = ["Automation", "Overview"].into_iter().chain(names);
    for (name, theme) in names.zip(["Light", "Dark"].into_iter().cycle()) {
        user.clicks(&["View", theme, name]);
        let tabs: Vec<_> = user
            .window
            .query_all_by_role(Role::Tab)
            .filter_map(|tab| tab.accesskit_node().label())
            .collect();
        for tab in tabs {
            user.window
                .query_by_role_and_label(Role::Tab, &tab)
                .unwrap_or_else(|| panic!("{name}, {tab}"))
                .click();
            user.look();
            assert_tidy(&user, &format!("{name}, {tab}"));
        }
    }
    assert!(
        !user.window.state().document().is_unsaved(),
        "looking changes nothing"
    );
}

#[test]
fn every_dialog_opens_and_escape_closes_it() {
    let mut user = User::in_demo(SMALL);
    let dialogs = [
        ("Help", "Keyboard shortcuts", "On the canvas"),
        ("Help", "About Signalbox", "MIT licence"),
        ("Devices", "New group…", "goes to each sign"),
        ("Devices", "Interrupt…", "goes back to what"),
        ("Devices", "Find my devices…", "Tick the ports"),
        ("File", "Save as…", "path to save to"),
    ];
    for (menu, entry, words) in dialogs {
        user.clicks(&[menu, entry]);
        assert!(user.sees(words), "{entry}");
        user.press(Key::Escape);
        assert!(!user.sees(words), "{entry}");
    }
}

#[test]
fn an_idle_window_asks_for_no_repaint() {
    let mut user = User::in_demo(LARGE);
    user.wait_for("Confirmed by read-back");
    user.window.remove_cursor();
    user.wait("rest", |user| !user.window.ctx.has_requested_repaint());
    let delays: Vec<_> = user
        .window
        .output()
        .viewport_output
        .values()
        .map(|it| it.repaint_delay)
        .collect();
    assert_eq!(delays, [std::time::Duration::MAX]);
}

#[test]
fn a_tapped_list_opens_in_front_of_its_dialog_every_time() {
    let mut user = User::in_demo(SMALL);
    for model in ["Busylight (2023)", "Readerboard (2023)"] {
        user.clicks(&["Devices", "Add a device…"]);
        user.tap("Model");
        user.tap(model);
        assert_eq!(
            user.window
                .get_by_role_and_label(Role::ComboBox, "Model")
                .value()
                .unwrap(),
            model
        );
        user.click("Cancel");
    }
}
