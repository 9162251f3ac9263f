//! The Brightness card shows what the unit has, and lets nothing flicker unasked.

use eframe::egui::{PointerButton, Role};
use egui_kittest::kittest::{NodeT, Queryable};

use crate::user::*;

fn slider(user: &User) -> f64 {
    let slider = user.window.get_by_role_and_label(Role::Slider, "Display");
    slider.accesskit_node().numeric_value().unwrap()
}

fn drag_to_darkest(user: &mut User) {
    // A note that comes or goes moves the slider in the next frame.
    user.look();
    let track = user
        .window
        .get_by_role_and_label(Role::Slider, "Display")
        .rect();
    user.drag(
        PointerButton::Primary,
        &[
            track.right_center() - eframe::egui::vec2(4.0, 0.0),
            track.center(),
            track.left_center(),
        ],
    );
    user.pass(2.0);
}

fn refresh_hz(user: &User) -> f64 {
    let (wire, id) = user.wire_of("Lobby sign");
    wire.lock()
        .board(id)
        .unwrap()
        .refresh_hz(user.now())
        .unwrap()
}

#[test]
fn the_slider_goes_back_to_a_steady_level_until_flicker_is_allowed() {
    let mut user = User::in_demo(LARGE);
    user.click("Lights");
    user.pass(3.0);
    drag_to_darkest(&mut user);
    assert_eq!(slider(&user), 100.0);
    assert!(user.sees("since any dimmer would flicker"));

    user.click("Night look");
    user.pass(3.0);
    drag_to_darkest(&mut user);
    assert_eq!(slider(&user), 41.0);
    assert!(user.sees("since any dimmer would flicker"));
    assert!(refresh_hz(&user) > 49.0);

    user.click("Allow flicker");
    user.pass(2.0);
    assert!(user.sees("seizures") && refresh_hz(&user) > 49.0);
    user.window
        .get_by_role_and_label(Role::Button, "Allow flicker")
        .click();
    user.look();
    user.pass(2.0);
    assert!(slider(&user) < 10.0 && refresh_hz(&user) < 11.0);
}
