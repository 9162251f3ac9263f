//! An urgent message always reaches the sign, next, and plays one whole pass.

use signalbox::{
    bus::Job,
    content::{
        Content, Picture,
        sound::Sound,
        text::message::{Message, Scroll},
    },
    engine::{ClaimOptions, Order, Playable, Rank},
    ids::DeviceId,
    protocol::readerboard::Board,
};

use crate::common::{
    rig::{Rig, seconds},
    samples::*,
};

fn alert(stay: f64, key: &str) -> ClaimOptions {
    let mut options = ClaimOptions::new(Rank::Alert, Some(seconds(stay)));
    options.slot.key = key.into();
    options
}

fn showing_noise() -> (Rig, signalbox::ids::BusId, DeviceId) {
    let (project, bus, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.send(sign, still(noise(1)));
    rig.run(3.0);
    (rig, bus, sign)
}

/// Waits up to `limit` seconds for the picture, and returns how long it then stays.
fn time_shown(rig: &mut Rig, sign: DeviceId, picture: Picture, limit: f64) -> f64 {
    assert!(
        rig.until(limit, |rig| rig.picture(sign) == picture),
        "it did not come"
    );
    let since = rig.now;
    assert!(rig.until(600.0, |rig| rig.picture(sign) != picture));
    (rig.now - since).as_secs_f64()
}

#[test]
fn it_waits_for_a_sign_that_is_unplugged_and_then_has_its_whole_time() {
    for was_showing_it in [false, true] {
        let (mut rig, _, sign) = showing_noise();
        rig.wire_of(sign).unplugged = !was_showing_it;
        rig.order(Order::Hold(sign.into(), still(noise(2)), alert(10.0, "")));
        rig.run(1.5);
        rig.wire_of(sign).unplugged = true;
        rig.run(600.0);
        rig.wire_of(sign).unplugged = false;
        let time = time_shown(&mut rig, sign, noise(2), 10.0);
        assert!((10.0..13.0).contains(&time), "{time}");
        assert_eq!(rig.troubles, []);
    }
}

#[test]
fn one_that_is_given_up_is_reported() {
    let (mut rig, _, sign) = showing_noise();
    rig.wire_of(sign).unplugged = true;
    let text = |text| Playable::Still(Content::Message(message(text)));
    rig.order(Order::Hold(sign.into(), text("One"), alert(10.0, "")));
    rig.order(Order::Hold(sign.into(), text("Two"), alert(10.0, "")));
    rig.run(3601.0);
    let said: Vec<_> = rig
        .troubles
        .iter()
        .map(|problem| problem.what.as_str())
        .collect();
    assert_eq!(
        said,
        [
            "The urgent message “One” for Unit was given up: a newer one replaced it before it had played.",
            "The urgent message “Two” for Unit was given up: it could not be shown for an hour.",
        ]
    );
}

#[test]
fn it_goes_before_queued_sounds_and_nothing_may_hide_it() {
    let (mut rig, bus, sign) = showing_noise();
    let morse = Sound::Morse {
        text: "SOS".parse().unwrap(),
        lamp: Some(signalbox::protocol::readerboard::Led::new('R').unwrap()),
    };
    for _ in 0..8 {
        rig.order(Order::Ask(
            bus,
            signalbox::bus::Request::Job(Job::Sound(sign, morse.clone())),
        ));
    }
    rig.run(1.0);
    rig.order(Order::Hold(sign.into(), still(noise(2)), alert(5.0, "")));
    // The first takes 7.5 s, and cannot be stopped.
    let time = time_shown(&mut rig, sign, noise(2), 8.5);
    assert!((5.0..7.0).contains(&time), "{time}");
    assert_eq!(
        rig.finished
            .iter()
            .filter(|(_, answer)| answer.is_err())
            .count(),
        7
    );
}

#[test]
fn a_long_scroll_plays_to_its_end() {
    for text in [
        "Leave by the east door now. ".repeat(5),
        "Выход через восточную дверь. ".repeat(5),
    ] {
        let (mut rig, _, sign) = showing_noise();
        let content = Content::Message(Message {
            scroll: Some(Scroll::LOOP),
            ..message(&text)
        });
        let pass = rendered(&content, Board::Rgb2024)
            .moving_time()
            .as_secs_f64();
        assert!(pass > 80.0);
        rig.order(Order::Hold(
            sign.into(),
            Playable::Still(content),
            alert(2.0, ""),
        ));
        rig.run(1.0);
        assert!(!rig.until(pass - 1.0, |rig| rig.picture(sign) == noise(1)));
        assert!(rig.until(4.0, |rig| rig.picture(sign) == noise(1)));
    }
}

#[test]
fn one_that_a_newer_one_covers_at_once_has_its_time_afterwards() {
    let (mut rig, _, sign) = showing_noise();
    rig.order(Order::Hold(
        sign.into(),
        still(noise(2)),
        alert(8.0, "first"),
    ));
    rig.run(2.0);
    rig.order(Order::Hold(
        sign.into(),
        still(noise(3)),
        alert(20.0, "second"),
    ));
    assert!(time_shown(&mut rig, sign, noise(3), 3.0) >= 20.0);
    assert!(time_shown(&mut rig, sign, noise(2), 1.0) >= 8.0);
}

#[test]
fn one_that_has_not_played_comes_back_after_a_crash_unless_it_is_an_hour_old() {
    for (stay, down, comes_back) in [
        (None, 7200.0, true),
        (Some(seconds(60.0)), 600.0, true),
        (Some(seconds(60.0)), 7200.0, false),
    ] {
        let (mut rig, _, sign) = showing_noise();
        rig.remember();
        let scroll = Message {
            scroll: Some(Scroll::ONCE),
            ..message("Flood in the hall")
        };
        rig.order(Order::Hold(
            sign.into(),
            Playable::Still(Content::Message(scroll)),
            ClaimOptions::new(Rank::Alert, stay),
        ));
        rig.run(2.0);
        rig.crash(down);
        rig.run(3.0);
        assert_eq!(
            rig.unit(sign, |unit| unit.screen.is_moving(rig.now)),
            comes_back,
            "{stay:?} {down}"
        );
    }
}
