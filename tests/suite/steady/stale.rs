//! Nothing stays on a device after its reason has ended.

use signalbox::{
    bus::{Wiring, port::SIMULATED},
    content::{
        Frame, Picture,
        text::message::{Message, Scroll},
    },
    engine::{ClaimOptions, Order, Rank},
    project::{
        ItemContent, Project, RuleCondition, RuleEffect, Schedule, Step, StepContent, Target,
        ValueTest,
    },
    protocol::{
        Model,
        readerboard::{Board, Transition},
    },
    values::value::Value,
};

use super::*;
use crate::common::{
    rig::{Rig, seconds},
    samples::*,
};

#[test]
fn what_a_rule_or_a_timed_hold_showed_ends_though_signalbox_was_down() {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let sign = project
        .add_device("Room", bus, Model::Board(Board::Rgb2024), Some(3))
        .id;
    let light = project
        .add_device("Light", bus, Model::Board(Board::Busylight2024), Some(4))
        .id;
    let red = RuleEffect::Preset(project.presets[2].id);
    let is_busy = RuleCondition::value("x", ValueTest::Over, Value::parse("0"));
    project.add_rule(vec![is_busy], Some(red), Some(Target::Device(light)));

    let mut rig = Rig::new(project);
    rig.remember();
    rig.run(3.0);
    set_x(&mut rig, "1");
    rig.order(Order::Hold(
        sign.into(),
        still(noise(1)),
        ClaimOptions::new(Rank::Hold, Some(seconds(60.0))),
    ));
    rig.run(5.0);
    assert_eq!((rig.lit(light), rig.picture(sign)), ("R".into(), noise(1)));

    rig.crash(120.0);
    assert_eq!((rig.lit(light), rig.picture(sign)), ("R".into(), noise(1)));
    rig.run(5.0);
    assert_eq!(
        (rig.lit(light), rig.picture(sign)),
        (String::new(), Picture::BLANK)
    );
}

#[test]
fn a_busylight_is_off_outside_its_shows_hours() {
    let (mut project, _, light) = on_usb(Board::Busylight2024);
    let mut step = Step::new(
        StepContent::Preset(project.presets[0].id),
        5000,
        Transition::None,
    );
    // The virtual clock starts on a Monday at 08:00.
    step.schedule = Some(Schedule {
        days: "Mon".parse().unwrap(),
        from: "8:00".parse().unwrap(),
        until: "8:01".parse().unwrap(),
    });
    let show = project.add_show("Hours", Some(Target::Device(light)));
    show.steps = vec![step];
    let show = show.id;
    let mut rig = Rig::new(project);
    rig.order(Order::Play(show));
    rig.run(58.0);
    assert_eq!(rig.lit(light), "G");
    rig.run(4.0);
    assert_eq!(rig.lit(light), "");
}

#[test]
fn a_show_goes_on_when_a_scrolling_value_changes_between_pixels_and_the_signs_own_text() {
    for (first, second) in [("Привет", "Hello"), ("Hello", "Привет")] {
        for scroll in [Scroll::LOOP, Scroll::ONCE] {
            let (mut project, _, sign) = on_usb(Board::Rgb2024);
            let scrolling = Message {
                scroll: Some(scroll),
                ..live()
            };
            let items = vec![
                ItemContent::Message(scrolling),
                ItemContent::Frames(vec![Frame::new(noise(1))]),
            ];
            let show = add_show(&mut project, sign, items, 8000);
            let mut rig = Rig::new(project);
            set_x(&mut rig, first);
            rig.order(Order::Play(show));
            rig.run(2.0);
            set_x(&mut rig, second);
            assert!(
                rig.until(20.0, |rig| rig.picture(sign) == noise(1)),
                "{first} {scroll:?}"
            );
        }
    }
}

#[test]
fn a_scroll_of_nothing_holds_up_no_show() {
    for speed in [None, Some(signalbox::content::Speed::USUAL)] {
        let (mut project, _, sign) = on_usb(Board::Rgb2024);
        let empty = Message {
            scroll: Some(Scroll {
                gap: 0,
                speed,
                ..Scroll::LOOP
            }),
            ..live()
        };
        let items = vec![
            ItemContent::Message(empty),
            ItemContent::Frames(vec![Frame::new(noise(1))]),
        ];
        let show = add_show(&mut project, sign, items, 2000);
        let mut rig = Rig::new(project);
        set_x(&mut rig, "");
        rig.order(Order::Play(show));
        assert!(
            rig.until(6.0, |rig| rig.picture(sign) == noise(1)),
            "{speed:?}"
        );
    }
}
