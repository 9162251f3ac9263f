//! Dimming never makes a sign flicker, unless its owner has allowed that.

use signalbox::{
    content::{
        Picture,
        brightness::{Brightness, DisplayBrightness},
    },
    engine::{ClaimOptions, Order, Playable, Rank},
    ids::DeviceId,
    protocol::readerboard::{Board, Colour},
    sim::START_UP,
};

use crate::common::{rig::Rig, samples::*};

fn block(colour: Colour) -> Picture {
    Picture::from_fn(|x, _| if x < 20 { colour } else { Colour::OFF })
}

fn dimmed(display: DisplayBrightness, colour: Colour) -> (Rig, DeviceId) {
    let (project, _, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.send(sign, still(block(colour)));
    rig.run(3.0);
    rig.send(sign, Playable::Brightness(Brightness::of_display(display)));
    rig.run(3.0);
    (rig, sign)
}

fn hz(rig: &Rig, sign: DeviceId) -> f64 {
    rig.unit(sign, |unit| unit.refresh_hz(rig.now)).unwrap()
}

fn level(rig: &Rig, sign: DeviceId) -> u8 {
    let on_unit = rig
        .unit(sign, |unit| unit.identity(rig.now).dimmers[0])
        .unwrap();
    assert_eq!(
        rig.state(sign).brightness.matrix.unwrap().0,
        on_unit,
        "the slider shows what the unit has"
    );
    on_unit
}

#[test]
fn red_is_dimmed_to_fifty_hertz_and_the_level_rises_before_white_is_shown() {
    let (mut rig, sign) = dimmed(DisplayBrightness::steady(10), Colour::RED);
    let lowest = level(&rig, sign);
    assert!((49.0..53.0).contains(&hz(&rig, sign)), "{}", hz(&rig, sign));

    rig.send(sign, still(block(Colour::WHITE)));
    assert!(rig.until(5.0, |rig| rig.picture(sign) == block(Colour::WHITE)));
    assert_eq!(level(&rig, sign), 255);

    // A show in changing colours must not make it pulse.
    rig.run(5.0);
    rig.send(sign, still(block(Colour::RED)));
    rig.run(10.0);
    assert_eq!(level(&rig, sign), 255);
    rig.run(15.0);
    assert_eq!(level(&rig, sign), lowest);
}

#[test]
fn the_night_look_turns_everything_red_and_dims_it() {
    let (mut rig, sign) = dimmed(DisplayBrightness::night(), Colour::WHITE);
    assert!(
        rig.dark_time(sign).as_secs_f64() < 0.6,
        "only the send itself is read back"
    );
    assert_eq!(rig.picture(sign), block(Colour::RED));
    assert!(level(&rig, sign) < 230 && hz(&rig, sign) > 49.0);

    rig.send(
        sign,
        Playable::Brightness(Brightness::of_display(DisplayBrightness::FULL)),
    );
    rig.run(3.0);
    assert_eq!(
        (rig.picture(sign), level(&rig, sign)),
        (block(Colour::WHITE), 255)
    );
}

#[test]
fn the_owner_can_allow_flicker() {
    let (rig, sign) = dimmed(
        DisplayBrightness {
            allows_flicker: true,
            ..DisplayBrightness::steady(25)
        },
        Colour::WHITE,
    );
    assert!((9.0..12.0).contains(&hz(&rig, sign)));
}

#[test]
fn brightness_comes_back_after_the_sign_or_signalbox_restarts() {
    let (mut rig, sign) = dimmed(DisplayBrightness::steady(60), Colour::RED);
    rig.send(sign, Playable::Brightness(Brightness::of_all_lamps(50)));
    rig.remember();
    rig.run(1.0);
    let levels = |rig: &Rig| rig.unit(sign, |unit| unit.identity(rig.now).dimmers);
    let before = levels(&rig);
    assert!(before[0] < Some(255) && before.contains(&Some(127)) | before.contains(&Some(128)));

    rig.unit(sign, |unit| unit.limits.start_up = START_UP);
    rig.unit(sign, |unit| unit.restart(rig.now));
    assert_ne!(levels(&rig), before);
    rig.run(40.0);
    assert_eq!(levels(&rig), before);

    rig.crash(5.0);
    rig.run(40.0);
    assert_eq!(levels(&rig), before);
    rig.forgive();
}

#[test]
fn an_override_that_is_held_ends_with_its_hold() {
    let (mut rig, sign) = dimmed(DisplayBrightness::FULL, Colour::RED);
    let forced = Brightness::of_display(DisplayBrightness {
        allows_flicker: true,
        ..DisplayBrightness::steady(10)
    });
    let hold = ClaimOptions::new(Rank::Hold, Some(std::time::Duration::from_secs(4)));
    rig.order(Order::Hold(sign.into(), Playable::Brightness(forced), hold));
    rig.send(sign, Playable::Brightness(Brightness::of_all_lamps(50)));
    rig.run(7.0);
    assert_eq!(level(&rig, sign), 255);
}
