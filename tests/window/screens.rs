//! Every screen of the demo, at the smallest size.

use std::iter::successors;

use eframe::egui::{Key, Rect, Role, Theme, accesskit::NodeId};
use egui_kittest::{
    Node,
    kittest::{NodeT, Queryable},
};

use crate::user::*;

/// A control or a label, and where it lies.
struct Placed {
    name: String,
    rect: Rect,
    /// The bar that it is on. What is scrolled out of a page may lie behind a bar.
    bar: Option<NodeId>,
}

impl Placed {
    fn of(node: &Node) -> Self {
        let mut parents = successors(node.accesskit_node().parent(), |node| node.parent());
        let bar = parents.find(|parent| parent.role() == Role::Toolbar);
        let name = node.accesskit_node().label().or(node.value());
        Self {
            name: name.unwrap_or_default(),
            rect: node.rect(),
            bar: bar.map(|bar| bar.locate().0),
        }
    }

    fn is_in_one_row_with(&self, other: &Self) -> bool {
        self.bar == other.bar
            && (self.rect.center().y - other.rect.center().y).abs() < 0.6
            && self.rect.height() == other.rect.height()
    }
}

/// Nothing reaches past the window's right edge, and no two controls of a row lie on each other.
fn assert_tidy(user: &User, screen: &str) {
    let roles = [
        Role::Button,
        Role::CheckBox,
        Role::ComboBox,
        Role::SpinButton,
        Role::TextInput,
        Role::Label,
        Role::RadioButton,
    ];
    let nodes = roles
        .into_iter()
        .flat_map(|role| user.window.query_all_by_role(role));
    let mut controls: Vec<Placed> = nodes.map(|node| Placed::of(&node)).collect();
    // The row of a step or a rule lies under its controls, and the strip of frames scrolls sideways.
    let left_out = ["Step ", "Rule ", "Frame "];
    controls.retain(|control| !left_out.iter().any(|start| control.name.starts_with(start)));
    assert!(controls.len() > 10);

    for (at, control) in controls.iter().enumerate() {
        let name = &control.name;
        assert!(
            control.rect.right() <= SMALL.size.x,
            "{screen}: “{name}” is cut off"
        );
        for other in &controls[..at] {
            let overlaps = other.rect.shrink(1.0).intersects(control.rect);
            assert!(
                !(overlaps && control.is_in_one_row_with(other)),
                "{screen}: “{name}” lies on “{}”",
                other.name
            );
        }
    }
}

/// Opens each tab of what is chosen, or looks at the one page of what has no tabs.
fn check_every_tab(user: &mut User, screen: &str) {
    assert_tidy(user, screen);
    let tabs: Vec<String> = user
        .window
        .query_all_by_role(Role::Tab)
        .filter_map(|tab| tab.accesskit_node().label())
        .collect();
    for tab in tabs {
        user.window.get_by_role_and_label(Role::Tab, &tab).click();
        user.look();
        assert_tidy(user, &format!("{screen}, {tab}"));
    }
}

fn open_and_close_every_dialog(user: &mut User) {
    let dialogs = [
        ("Help", "Keyboard shortcuts", "On the canvas"),
        ("Help", "About Signalbox", "MIT licence"),
        ("Devices", "Add a device…", "Add and connect"),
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
fn every_screen_fits_and_every_dialog_opens_in_both_themes() {
    for (theme, title) in [(Theme::Light, "Light"), (Theme::Dark, "Dark")] {
        let mut user = User::at(SMALL);
        user.clicks(&["View", title]);
        assert_eq!(user.window.ctx.theme(), theme);
        assert_tidy(&user, &format!("{title}, welcome"));
        user.click("Try the demo");

        let project = user.project().clone();
        let mut rows = vec!["Automation", "Overview"];
        rows.extend(project.buses.iter().map(|bus| bus.name.as_str()));
        rows.extend(project.devices.iter().map(|device| device.name.as_str()));
        rows.extend(project.groups.iter().map(|group| group.name.as_str()));
        for row in rows {
            user.click(row);
            check_every_tab(&mut user, &format!("{title}, {row}"));
        }
        for layout in ["Parcel", "Footfall"] {
            user.click(layout);
            let regions = user.window.query_all_by_label_contains("Region ");
            let names: Vec<String> = regions
                .filter_map(|it| it.accesskit_node().label())
                .collect();
            for region in names {
                user.click(&region);
                assert_tidy(&user, &format!("{title}, {layout}, {region}"));
            }
        }
        open_and_close_every_dialog(&mut user);
        assert!(
            !user.window.state().document().is_unsaved(),
            "looking changes nothing"
        );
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
