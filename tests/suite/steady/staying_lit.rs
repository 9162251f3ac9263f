//! Which sends darken a sign, and for how long.

use std::time::Duration;

use signalbox::{
    bus::{Delivery, Job, traffic::Direction},
    content::{
        Content, Frame, Picture,
        lights::{Lights, Mode},
        sound::Sound,
        text::message::{Message, Style},
    },
    engine::{ClaimOptions, Order, Playable},
    project::ItemContent,
    protocol::readerboard::{Board, Colour, FlashTiming},
    sim::SimBoard,
};

use super::*;
use crate::common::{
    rig::{Rig, seconds},
    samples::*,
};

fn questions(rig: &mut Rig) -> usize {
    rig.sent()
        .iter()
        .filter(|frame| frame[..] == *b"Q\x04")
        .count()
}

#[test]
fn a_show_with_a_live_value_lights_and_sounds_asks_once_and_is_never_dark() {
    let (mut project, bus, sign) = on_usb(Board::Rgb2024);
    let items = vec![
        ItemContent::Message(live()),
        ItemContent::Frames(vec![Frame::new(noise(1))]),
        animation(10, 200),
    ];
    let show = add_show(&mut project, sign, items, 5000);
    let mut rig = Rig::new(project);
    rig.order(Order::Play(show));
    for turn in 0..100 {
        set_x(&mut rig, &turn.to_string());
        rig.send(sign, steady(["G", "R"][turn % 2]));
        rig.run(3.0);
        rig.job(
            bus,
            Job::Sound(sign, Sound::Beeps("short".parse().unwrap())),
        )
        .unwrap();
    }
    assert_eq!(
        (questions(&mut rig), rig.dark_time(sign)),
        (1, Duration::ZERO)
    );
}

#[test]
fn a_send_by_hand_is_read_back_once_straight_after_its_last_byte() {
    let (project, _, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.run(3.0);
    rig.sent();
    rig.send(sign, Playable::Still(Content::Message(message("Hi"))));
    assert!(rig.until(1.0, |rig| rig.picture(sign) != Picture::BLANK));
    let drawn_at = rig.now;
    assert_eq!(rig.settle(sign), Delivery::Confirmed);
    assert!(rig.now - drawn_at < seconds(0.7));
    rig.run(120.0);
    assert_eq!(questions(&mut rig), 1);
    assert!(rig.dark_time(sign) < seconds(0.6));
}

#[test]
fn a_send_or_a_device_can_do_without_and_is_then_never_confirmed() {
    for is_device_setting in [false, true] {
        let (mut project, _, sign) = on_usb(Board::Rgb2024);
        project.device_mut(sign).unwrap().read_back = !is_device_setting;
        let mut rig = Rig::new(project);
        let options = ClaimOptions {
            read_back: is_device_setting,
            ..ClaimOptions::PLAIN
        };
        rig.order(Order::Hold(sign.into(), still(noise(1)), options));
        assert_eq!(rig.settle(sign), NOT_READ_BACK);
        rig.run(120.0);
        assert_eq!(
            (rig.picture(sign), rig.dark_time(sign)),
            (noise(1), Duration::ZERO)
        );
    }
}

#[test]
fn no_command_of_a_repeat_changes_a_pixel() {
    for content in [
        Content::picture(noise(1)),
        Content::Message(message("Open 24 h")),
        Content::Message(message("")),
    ] {
        let (project, _, sign) = on_usb(Board::Rgb2024);
        let mut rig = Rig::new(project);
        rig.send(sign, Playable::Stroke(content));
        rig.run(5.0);
        let mut twin = SimBoard::new(Board::Rgb2024);
        twin.exchange(&rig.sent().concat(), Duration::ZERO);
        let shown = rig.picture(sign);

        rig.run(70.0);
        let frames = rig
            .traffic
            .take()
            .unwrap()
            .into_iter()
            .filter(|entry| entry.direction == Direction::Sent);
        let repeats: Vec<_> = frames.filter(|entry| entry.bytes[0] != b'?').collect();
        assert!(repeats.len() >= 2);
        for frame in repeats {
            twin.exchange(&frame.bytes, Duration::ZERO);
            assert_eq!(twin.picture(Duration::ZERO), shown, "{}", frame.meaning);
        }
    }
}

#[test]
fn a_one_colour_sign_flashes_text_and_confirms_it() {
    let (project, _, sign) = on_usb(Board::Mono2024);
    let mut rig = Rig::new(project);
    let style = Style {
        color: Colour::GREEN.with_flash(true),
        ..Style::default()
    };
    rig.send(
        sign,
        Playable::Still(Content::Message(Message::plain("Hi", style))),
    );
    assert_eq!(rig.settle(sign), Delivery::Confirmed);
    assert!(
        rig.picture(sign)
            .0
            .iter()
            .any(|column| column.flashing() != 0)
    );
}

#[test]
fn a_timed_flash_keeps_its_period_while_the_matrix_is_lit() {
    let (project, _, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    let timing = FlashTiming::from_codes(*b"0505");
    rig.send(
        sign,
        Playable::Lights(Lights {
            timing,
            ..Lights::new(Mode::Flash, "R", "").unwrap()
        }),
    );
    rig.run(3.0);
    let timing_on_unit = |rig: &Rig| rig.unit(sign, |unit| unit.lights(rig.now).flash.timing);
    assert_eq!(timing_on_unit(&rig), timing);
    rig.send(sign, still(noise(1)));
    rig.run(5.0);
    // Two fades of 0.29 s each, and 0.4 s of holding.
    assert_eq!(timing_on_unit(&rig), FlashTiming::from_codes(*b"3232"));
}

#[test]
fn what_comes_back_from_under_a_hold_is_not_read_back_though_another_sign_never_had_it() {
    let (mut project, _, sign) = on_usb(Board::Rgb2024);
    let cable = project.add_bus(
        "Other",
        signalbox::bus::port::SIMULATED,
        signalbox::bus::Wiring::Direct,
    );
    let other = project
        .add_device(
            "Other",
            cable,
            signalbox::protocol::Model::Board(Board::Rgb2024),
            None,
        )
        .id;
    let mut rig = Rig::new(project);
    rig.wire(cable).unplugged = true;
    let both = signalbox::bus::Recipients {
        devices: vec![sign, other],
        everyone: false,
    };
    rig.order(Order::Send(both, still(noise(1))));
    rig.run(5.0);
    rig.sent();
    let hold = ClaimOptions {
        read_back: false,
        ..ClaimOptions::new(signalbox::engine::Rank::Hold, Some(seconds(2.0)))
    };
    rig.order(Order::Hold(sign.into(), still(noise(2)), hold));
    rig.run(10.0);
    assert_eq!((rig.picture(sign), questions(&mut rig)), (noise(1), 0));
}
