//! Rules on simulated devices.

use signalbox::{
    bus::{Job, Wiring, port::SIMULATED, traffic::Direction},
    content::{
        Content, Picture,
        lights::{Lights, Mode},
        text::message::Message,
    },
    engine::{ClaimOptions, Order, Origin, Playable, Rank, RuleState},
    ids::{BusId, DeviceId},
    project::{
        Comparison, ItemContent, LinkOutput, Outlet, Project, RuleCondition, RuleEffect, RuleSet,
        ScaleLink, Target, ValueTest, WeightRange, demo, file,
    },
    protocol::{
        Model,
        readerboard::Board,
        ricelake::{Command, Key, Unit},
    },
    values::value::Value,
};

use crate::{
    common::{
        rig::{Rig, seconds},
        samples::*,
    },
    values::{push, set},
};

const SIGN: Board = Board::Rgb2024;

fn preset(project: &Project, name: &str) -> Option<RuleEffect> {
    project
        .presets
        .iter()
        .find(|preset| preset.name == name)
        .map(|preset| RuleEffect::Preset(preset.id))
}

/// Red while `call` is yes, else yellow while `busy` is.
fn desk(change: impl FnOnce(&mut Project)) -> (Rig, BusId, DeviceId) {
    let (mut project, bus, light) = on_usb(Board::Busylight2024);
    for (name, shown) in [("call", "In a call"), ("busy", "Busy")] {
        project.add_rule(
            vec![RuleCondition::is_yes(name)],
            preset(&project, shown),
            Some(Target::Device(light)),
        );
    }
    change(&mut project);
    let mut rig = Rig::new(project);
    rig.run(3.0);
    (rig, bus, light)
}

fn states(rig: &Rig) -> Vec<String> {
    let state = |rule| {
        RuleState::of(rule, &rig.project, rig.live(), rig.moment()).words(&rig.project, rig.now)
    };
    rig.project.rules.iter().map(state).collect()
}

fn lit_after(rig: &mut Rig, light: DeviceId, order: Order) -> String {
    rig.order(order);
    rig.run(1.0);
    rig.lit(light)
}

fn steady(letter: &str) -> Playable {
    Playable::Lights(Lights::new(Mode::Steady, letter, "").unwrap())
}

fn with_beep(project: &mut Project, rule: usize) {
    let (name, sound) = project.sound_choices().remove(0);
    project.rules[rule].sound = Some(project.keep_sound(&name, sound));
}

fn beeps(rig: &Rig) -> usize {
    rig.finished
        .iter()
        .filter(|(job, answer)| matches!(job, Job::Sound(..)) && answer.is_ok())
        .count()
}

#[test]
fn the_first_rule_that_holds_wins_over_a_send_and_under_a_hold() {
    let (mut rig, _, light) = desk(|_| {});
    assert_eq!(
        lit_after(&mut rig, light, Order::Send(light.into(), steady("B"))),
        "B"
    );
    assert_eq!(lit_after(&mut rig, light, push("busy", "yes")), "Y");
    assert_eq!(states(&rig), ["“call” is unknown", "Showing on Unit"]);
    assert_eq!(lit_after(&mut rig, light, push("call", "on")), "R");
    assert_eq!(
        states(&rig),
        ["Showing on Unit", "Beaten by rule 1 on Unit"]
    );
    let hold = Order::Hold(
        light.into(),
        steady("G"),
        ClaimOptions::new(Rank::Hold, Some(seconds(1.5))),
    );
    assert_eq!(lit_after(&mut rig, light, hold), "G");
    assert_eq!(states(&rig), ["Beaten by a hold on Unit"; 2]);
    assert_eq!(lit_after(&mut rig, light, push("busy", "no")), "R");
    rig.edit(|project| project.rules[0].enabled = false);
    rig.run(1.0);
    assert_eq!(
        (rig.lit(light), states(&rig)),
        ("B".into(), vec!["Turned off".into(), "Not now".into()])
    );
}

#[test]
fn a_changed_value_reaches_an_idle_line_at_once() {
    let (mut rig, ..) = desk(|_| {});
    rig.sent();
    let changed = rig.now;
    rig.order(push("call", "yes"));
    rig.run(0.5);
    let first = rig
        .traffic
        .iter()
        .flatten()
        .find(|entry| entry.direction == Direction::Sent && !entry.routine);
    assert!(first.unwrap().at - changed <= seconds(0.01));
}

#[test]
fn waits_keep_a_light_from_flickering_and_outlast_edits() {
    let (mut rig, _, light) = desk(|project| {
        (
            project.rules[0].start_after_seconds,
            project.rules[0].end_after_seconds,
        ) = (3, 5);
        with_beep(project, 0);
    });
    for word in ["yes", "no", "yes", "yes"] {
        assert_eq!(lit_after(&mut rig, light, push("call", word)), "");
    }
    rig.edit(|project| project.rules.swap(0, 1));
    assert_eq!(states(&rig)[1], "Starts in 1 s");
    rig.run(1.5);
    assert_eq!((rig.lit(light), beeps(&rig)), ("R".into(), 1));

    rig.run(5.0);
    rig.sent();
    rig.edit(|project| _ = project.add_item("Other", ItemContent::Message(message("Other"))));
    for word in ["no", "yes", "no", "no", "no", "no"] {
        assert_eq!(lit_after(&mut rig, light, push("call", word)), "R");
    }
    assert_eq!((rig.sent().len(), beeps(&rig)), (0, 1));
    assert_eq!(states(&rig)[1], "Showing on Unit. Ends in 1 s");
    rig.run(1.5);
    assert_eq!(rig.lit(light), "");
}

#[test]
fn a_rule_that_is_beaten_starts_without_its_sound() {
    let (mut rig, _, light) = desk(|project| with_beep(project, 1));
    for (name, word) in [
        ("call", "yes"),
        ("busy", "yes"),
        ("call", "no"),
        ("busy", "no"),
    ] {
        lit_after(&mut rig, light, push(name, word));
    }
    assert_eq!(beeps(&rig), 0);
    lit_after(&mut rig, light, push("busy", "yes"));
    assert_eq!(beeps(&rig), 1);
}

#[test]
fn all_off_and_disconnecting_leave_nothing_of_a_rule_behind() {
    let (mut rig, bus, light) = desk(|_| {});
    lit_after(&mut rig, light, Order::Send(light.into(), steady("B")));
    lit_after(&mut rig, light, push("call", "yes"));
    rig.job(bus, Job::AllOff).unwrap();
    rig.run(2.0);
    assert_eq!(rig.lit(light), "R");
    assert_eq!(lit_after(&mut rig, light, push("call", "no")), "");
    assert_eq!(lit_after(&mut rig, light, push("call", "yes")), "R");
    assert_eq!(lit_after(&mut rig, light, Order::Disconnect(bus)), "");
    rig.order(Order::Connect(bus));
    assert!(rig.until(10.0, |rig| rig.lit(light) == "R"));
}

#[test]
fn a_device_follows_edits_of_what_its_rule_shows() {
    let (mut project, _, sign) = on_usb(SIGN);
    let merged = |text| Message {
        merge: true,
        ..message(text)
    };
    let item = project.add_item("Notice", ItemContent::Message(merged("One")));
    project.add_rule(
        Vec::new(),
        Some(RuleEffect::Item(item)),
        Some(Target::Device(sign)),
    );
    project.add_rule(
        Vec::new(),
        preset(&project, "Free"),
        Some(Target::Device(sign)),
    );
    let mut rig = Rig::new(project);
    rig.run(3.0);
    assert_eq!(
        (rig.picture(sign), rig.lit(sign)),
        (typeset(&message("One"), SIGN), "G".into())
    );
    rig.edit(|project| {
        project.set_message(item, merged("2"));
        project.presets[0].lights.steps = "B".parse().unwrap();
    });
    rig.run(3.0);
    assert_eq!(
        (rig.picture(sign), rig.lit(sign)),
        (typeset(&message("2"), SIGN), "B".into())
    );
    rig.edit(|project| {
        project.library.clear();
        project.drop_loose_ends();
    });
    rig.run(3.0);
    assert_eq!(
        (rig.picture(sign), rig.project.rules[0].show),
        (Picture::BLANK, None)
    );
    assert!(states(&rig)[0].starts_with("Needs"));
    rig.edit(|project| project.remove_device(sign));
    assert!(
        rig.live().claims.is_empty() && file::parse(&file::to_bytes(&rig.project).unwrap()).is_ok()
    );
}

#[test]
fn a_weight_rule_beats_a_link_and_means_the_same_in_any_unit() {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let light = project
        .add_device("Light", bus, Model::Board(Board::Busylight2024), Some(2))
        .id;
    let scale = project.add_device("Scale", bus, Model::Scale, Some(65)).id;
    let output = LinkOutput::traffic_light(WeightRange {
        low: 0.into(),
        high: 99.into(),
        unit: Unit::Tonne,
    });
    project.links.push(ScaleLink {
        scale,
        to: light,
        output,
        enabled: true,
    });
    let (name, value) = ("Scale weight".into(), Value::parse("20"));
    let heavy = RuleCondition::Value(Comparison {
        name,
        test: ValueTest::Over,
        value,
        unit: Some(Unit::Pound),
    });
    project.add_rule(
        vec![heavy],
        preset(&project, "Busy"),
        Some(Target::Everyone(bus)),
    );
    let mut rig = Rig::new(project);
    let lit_under = |rig: &mut Rig, pounds: i32| {
        rig.wire(bus)
            .scale(scale.0)
            .unwrap()
            .load(pounds.into(), rig.now);
        rig.run(4.0);
        rig.lit(light)
    };
    for _ in 0..2 {
        assert_eq!(
            [19, 21, 900_000].map(|pounds| lit_under(&mut rig, pounds)),
            ["G", "Y", "Y"]
        );
        lit_under(&mut rig, 1);
        rig.job(bus, Job::Scale(scale, Command::key(Key::Units)))
            .unwrap();
    }
    lit_under(&mut rig, 21);
    rig.wire(bus).scale(scale.0).unwrap().silenced = true;
    assert_eq!(lit_under(&mut rig, 21), "");
    assert_eq!(states(&rig), ["“Scale weight” is unknown"]);
    rig.order(set(Origin::Tried, "Scale weight", "30", None));
    assert_eq!(
        states(&rig),
        ["“Scale weight” cannot be compared with that"]
    );
}

#[test]
fn the_status_light_set_goes_through_a_working_day() {
    let (mut project, _, light) = on_usb(Board::Busylight2023);
    project.presets.clear();
    assert!(project.add_rule_set(RuleSet::MeetingRoom, light).is_err());
    project.add_rule_set(RuleSet::StatusLight, light).unwrap();
    let sentences: Vec<_> = project
        .rules
        .iter()
        .map(|rule| project.rule_sentence(rule))
        .collect();
    assert_eq!(
        sentences,
        [
            "While screen locked is yes, keep the lights of Unit off.",
            "While the time is outside Mon–Fri 09:00–17:00, keep the lights of Unit off.",
            "While microphone in use is yes or camera in use is yes, show “In a call” on Unit. Wait 2 s before ending.",
            "While Calendar busy is yes, show “Busy” on Unit.",
            "At any time, show “Free” on Unit.",
        ]
    );
    let mut twice = project.clone();
    twice.add_rule_set(RuleSet::StatusLight, light).unwrap();
    assert_eq!((twice.sources.len(), twice.presets.len()), (4, 3));

    let mut rig = Rig::new(project);
    rig.run(3599.0);
    assert_eq!(rig.lit(light), "");
    rig.run(1.5);
    assert_eq!(rig.lit(light), "G");
    let mut tried = |name, text| lit_after(&mut rig, light, set(Origin::Tried, name, text, None));
    assert_eq!(
        [tried("calendar busy", "yes"), tried("camera in use", "yes")],
        ["Y", "R"]
    );
    assert_eq!(
        [tried("screen locked", "yes"), tried("screen locked", "no")],
        ["", "R"]
    );
    assert_eq!(
        [
            tried("time", "5 pm"),
            tried("time", "16:59"),
            tried("weekday", "Sunday")
        ],
        ["", "R", ""]
    );
}

#[test]
fn the_demo_shows_both_sets_before_office_hours() {
    let mut rig = Rig::new(demo::project());
    let id = |name| {
        rig.project
            .devices
            .iter()
            .find(|device| device.name == name)
            .unwrap()
            .id
    };
    let (light, sign) = (id("Status light"), id("Room sign"));
    let shown = |rig: &Rig| {
        let Playable::Still(Content::Message(message)) =
            &rig.live().claims_on((sign, Outlet::Display))[0].playable
        else {
            return String::new();
        };
        rig.live().values.fill(message, rig.moment()).plain_text()
    };
    rig.run(5.0);
    assert_eq!((rig.lit(light), shown(&rig)), ("G".into(), "FREE".into()));
    assert_ne!(rig.picture(sign), Picture::BLANK);
    rig.order(set(Origin::Tried, "Room minutes to next", "4", None));
    assert_eq!(shown(&rig), "Design review in 4 min");
    rig.order(set(Origin::Tried, "Room busy", "yes", None));
    assert_eq!(shown(&rig), "IN USE Team meeting");
    rig.run(5.0);
    rig.order(Order::StopTrying(None));
    rig.order(Order::SetValues {
        origin: Origin::Tried,
        values: vec![("Room busy".into(), None)],
        life: None,
    });
    rig.run(5.0);
    assert_eq!(
        rig.picture(sign),
        Picture::BLANK,
        "a room whose calendar is unknown is not called free"
    );
}

#[test]
fn a_file_whose_rule_names_what_is_not_there_is_refused() {
    let mut json = serde_json::to_value(demo::project()).unwrap();
    json["presets"] = serde_json::json!([]);
    assert!(
        file::parse(json.to_string().as_bytes())
            .unwrap_err()
            .what
            .contains("a rule names")
    );
}
