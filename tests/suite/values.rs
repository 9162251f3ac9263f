//! Named values, and the fields that show them.

use std::{sync::Arc, time::Duration};

use jiff::{
    civil::{DateTime, date},
    tz::TimeZone,
};
use signalbox::{
    bus::{Wiring, port::SIMULATED},
    content::{
        Content,
        text::message::{Field, Message, NO_VALUE, Part},
    },
    engine::{ClaimOptions, MOST_VALUES, Order, Origin, Playable, Rank},
    ids::DeviceId,
    project::{
        Document, ItemContent, Outlet, Project, RuleCondition, Setter, SourceKind, demo,
        sources::MqttSettings,
    },
    protocol::{Model, readerboard::Board},
    runtime::Simulation,
    values::value::{LONGEST_TEXT, Value, ValueKind},
};

use crate::common::{
    rig::{Rig, seconds},
    samples::*,
};

const BOARD: Board = Board::Rgb2024;

pub fn set(origin: Origin, name: &str, text: &str, life: Option<Duration>) -> Order {
    Order::SetValues {
        origin,
        values: vec![(name.into(), Some(Value::parse(text)))],
        life,
    }
}

pub fn push(name: &str, text: &str) -> Order {
    set(Origin::Pushed, name, text, None)
}

fn text_of(rig: &Rig, name: &str) -> Option<String> {
    Some(
        rig.live()
            .values
            .named(name, rig.moment())?
            .value?
            .to_string(),
    )
}

fn of_field(field: Field) -> Message {
    let mut message = message("");
    message.spans[0].part = Part::Field(field);
    message
}

fn showing(name: &str) -> (Rig, DeviceId) {
    let (project, _, sign) = on_usb(BOARD);
    let mut rig = Rig::new(project);
    rig.send(
        sign,
        Playable::Still(Content::Message(of_field(Field::Value(name.into())))),
    );
    rig.settle(sign);
    (rig, sign)
}

#[track_caller]
fn expect(rig: &mut Rig, sign: DeviceId, text: &str) {
    rig.run(2.0);
    assert_eq!(rig.picture(sign), typeset(&message(text), BOARD), "{text}");
}

#[test]
fn a_field_follows_its_value_and_is_dashes_past_its_life() {
    let (mut rig, sign) = showing("Queue length");
    expect(&mut rig, sign, NO_VALUE);
    rig.order(set(
        Origin::Pushed,
        " queue  LENGTH",
        "12",
        Some(seconds(5.0)),
    ));
    expect(&mut rig, sign, "12");
    expect(&mut rig, sign, "12");
    expect(&mut rig, sign, NO_VALUE);
    let listed = rig
        .live()
        .values
        .named("queue length", rig.moment())
        .unwrap();
    assert_eq!(
        (listed.age(rig.now), listed.value, listed.origin),
        (seconds(6.0), None, Origin::Pushed)
    );
}

#[test]
fn a_sign_follows_the_language_and_the_value_does_not() {
    let (mut project, _, sign) = on_usb(BOARD);
    let mut rig = Rig::new(project.clone());
    let mut made = of_field(Field::Value("made".into()));
    made.spans[0].format.grouped = true;
    rig.send(sign, Playable::Still(Content::Message(made)));
    rig.order(push("made", "12345.5"));
    rig.settle(sign);
    expect(&mut rig, sign, "12,345.5");

    for (tag, text) in [("de-DE", "12.345,5"), ("fr-FR", "12 345,5")] {
        project.language = Some(tag.parse().unwrap());
        rig.order(Order::Project(Arc::new(project.clone())));
        expect(&mut rig, sign, text);
        assert_eq!(text_of(&rig, "made").unwrap(), "12345.5");
        assert_eq!(text_of(&rig, "weekday").unwrap(), "Mon");
    }
}

#[test]
fn a_tried_value_hides_the_real_one_until_it_is_cleared() {
    let (mut rig, sign) = showing("door");
    rig.order(set(Origin::Tried, "door", "open", None));
    rig.order(push("door", "shut"));
    expect(&mut rig, sign, "open");
    rig.order(Order::SetValues {
        origin: Origin::Tried,
        values: vec![("door".into(), None)],
        life: None,
    });
    expect(&mut rig, sign, NO_VALUE);
    rig.order(Order::StopTrying(Some("Door".into())));
    expect(&mut rig, sign, "shut");
}

#[test]
fn text_from_outside_stays_text() {
    let (mut rig, sign) = showing("news");
    rig.order(push("news", "a\x1b\x04C\nb\x0b1"));
    expect(&mut rig, sign, "a  C b 1");
    rig.order(push("news", &"é".repeat(50_000)));
    assert_eq!(text_of(&rig, "news").unwrap().chars().count(), LONGEST_TEXT);
    // It is too wide, so it scrolls in from the right.
    rig.run(4.0);
    assert!(rig.until(10.0, |rig| rig.picture(sign)
        == typeset(&message(&"é".repeat(11)), BOARD)));
}

#[test]
fn a_sign_is_not_left_showing_a_value_that_nobody_keeps_up() {
    let (mut rig, sign) = showing("queue");
    rig.order(push("queue", "3"));
    expect(&mut rig, sign, "3");
    rig.order(Order::DisconnectAll);
    expect(&mut rig, sign, NO_VALUE);
}

#[test]
fn the_clock_and_a_value_that_is_set_again_wake_nobody() {
    let mut rig = Rig::new(Project::default());
    rig.order(push("queue", "3"));
    let wakes = rig.wakes;
    rig.run(90.0);
    rig.order(push("queue", "3"));
    assert_eq!(
        (text_of(&rig, "Time").unwrap().as_str(), rig.wakes),
        ("08:01", wakes)
    );
    assert_eq!(
        rig.live()
            .values
            .named("queue", rig.moment())
            .unwrap()
            .age(rig.now),
        Duration::ZERO
    );
    assert_eq!(rig.live().values.list(rig.moment()).len(), 6);
}

#[test]
fn bad_names_and_too_many_values_are_refused_until_some_end() {
    let mut rig = Rig::new(demo::project());
    for name in [
        "",
        "two\nlines",
        &"n".repeat(101),
        "TIME",
        "dock scale weight",
    ] {
        rig.order(push(name, "1"));
        assert!(rig.troubles.pop().is_some(), "{name}");
    }
    for round in 0..4 {
        let values =
            (0..=MOST_VALUES).map(|number| (format!("{round} {number}"), Some(Value::YesNo(true))));
        rig.order(Order::SetValues {
            origin: Origin::Pushed,
            values: values.collect(),
            life: Some(seconds(0.1)),
        });
        assert!(
            rig.troubles
                .pop()
                .unwrap()
                .what
                .contains(&format!("no room for “{round} {MOST_VALUES}”"))
        );
        assert_eq!(
            text_of(&rig, &format!("{round} {}", MOST_VALUES - 1)).unwrap(),
            "yes"
        );
        rig.run(0.2);
    }
    assert!(
        rig.live().values.list(rig.moment()).len() < 3 * MOST_VALUES,
        "names that have ended are forgotten"
    );
}

#[test]
fn a_weight_is_a_value_while_its_scale_answers() {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let scales = [65, 66].map(|address| {
        project
            .add_device("Scale", bus, Model::Scale, Some(address))
            .id
    });
    let mut rig = Rig::new(project);
    rig.wire(bus)
        .scale(scales[1].0)
        .unwrap()
        .load(3.into(), Duration::ZERO);
    rig.run(5.0);
    let weights = |rig: &Rig| {
        ["Scale weight", "Scale weight 2"].map(|name| text_of(rig, name).unwrap_or_default())
    };
    assert_eq!(weights(&rig), ["12.50 lb", "3.00 lb"]);
    rig.wire(bus).scale(scales[0].0).unwrap().silenced = true;
    rig.run(3.0);
    assert_eq!(weights(&rig), ["", "3.00 lb"]);
    rig.edit(|project| project.device_mut(scales[1]).unwrap().name = "Bench".into());
    assert_eq!(
        (weights(&rig), text_of(&rig, "Bench weight").unwrap()),
        (Default::default(), "3.00 lb".into())
    );
    rig.order(Order::DisconnectAll);
    assert_eq!(text_of(&rig, "Bench weight"), None);
}

/// In 2027 its clocks go from 02:00 to 03:00 on 28 March, and from 03:00 to 02:00 on 31 October.
fn in_berlin(project: Project, start: DateTime) -> Simulation {
    let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
    Simulation::starting_at(Arc::new(project), &zone.to_zoned_datetime(start).unwrap())
}

#[test]
fn a_countdown_counts_real_time_across_a_clock_change() {
    for (day, at_first, two_hours_later, time) in [
        (date(2027, 3, 28), "3:00:00", "1:00:00", "04:00"),
        (date(2027, 10, 31), "5:00:00", "3:00:00", "02:00"),
    ] {
        let mut simulation = in_berlin(Project::default(), day.at(1, 0, 0, 0));
        let drawn = |simulation: &Simulation, field: Field| {
            let values = &simulation.live().values;
            values
                .fill(&of_field(field), simulation.moment())
                .plain_text()
        };
        let countdown = Field::Countdown(day.at(5, 0, 0, 0));
        assert_eq!(drawn(&simulation, countdown.clone()), at_first);

        simulation.sleep(Duration::from_hours(2));
        assert_eq!(drawn(&simulation, countdown), two_hours_later);
        assert_eq!(drawn(&simulation, Field::Time), time);
        assert_eq!(drawn(&simulation, Field::Countdown(DateTime::MIN)), "0:00");
    }
}

#[test]
fn a_hold_names_the_time_that_the_clock_will_show_when_it_ends() {
    for (day, expected) in [
        (date(2027, 3, 28), "Held until 06:00"),
        (date(2027, 10, 31), "Held until 04:00"),
    ] {
        let (project, bus, sign) = on_usb(BOARD);
        let mut simulation = in_berlin(project.clone(), day.at(1, 0, 0, 0));
        simulation.order(Order::Connect(bus));
        simulation.order(Order::Hold(
            sign.into(),
            Playable::Still(Content::Message(message("Away"))),
            ClaimOptions::new(Rank::Hold, Some(Duration::from_hours(4))),
        ));

        let live = simulation.live();
        let hold = &live.claims_on((sign, Outlet::Display))[0];
        assert_eq!(
            hold.why(sign, &project, live, simulation.moment()),
            expected
        );
    }
}

#[test]
fn values_go_with_their_source() {
    let mut project = Project::default();
    let id = project.add_source(SourceKind::ScreenLock).id;
    let mut rig = Rig::new(project);
    rig.order(set(Origin::Source(id), "screen locked", "yes", None));
    rig.edit(|project| _ = project.add_source(SourceKind::Mqtt(MqttSettings::default())));
    assert_eq!(text_of(&rig, "screen locked").unwrap(), "yes");
    rig.edit(|project| project.sources.clear());
    rig.order(set(Origin::Source(id), "screen locked", "yes", None));
    assert_eq!(rig.live().values.named("screen locked", rig.moment()), None);
}

#[test]
fn menus_offer_every_name_once_and_rules_and_fields_follow_a_new_name() {
    let mut project = demo::project();
    project.add_rule(
        ["Dock scale WEIGHT", "door", "Door"]
            .map(RuleCondition::is_yes)
            .into(),
        None,
        None,
    );
    let item = project.add_item(
        "Title",
        ItemContent::Message(of_field(Field::Value("room title".into()))),
    );
    let offered = |project: &Project, name: &str| -> Vec<_> {
        let named = project
            .offered_values()
            .into_iter()
            .filter(|value| value.name.eq_ignore_ascii_case(name));
        named
            .map(|value| (value.kind, value.setter == Setter::Outside))
            .collect()
    };
    assert_eq!(
        offered(&project, "dock scale weight"),
        [(ValueKind::Weight, false)]
    );
    assert_eq!(offered(&project, "room busy"), [(ValueKind::YesNo, false)]);
    assert_eq!(offered(&project, "door"), [(ValueKind::Any, true)]);

    let mut document = Document::new(project);
    document.edit("Rename", None, |project| {
        project
            .devices
            .iter_mut()
            .find(|device| device.model == Model::Scale)
            .unwrap()
            .name = "Bay".into();
        project.sources.last_mut().unwrap().name = "Attic".into();
    });
    let project = document.project();
    assert_eq!(
        project.rules.last().unwrap().conditions[0],
        RuleCondition::is_yes("Bay weight")
    );
    assert_eq!(
        project.item(item).unwrap().message().unwrap().plain_text(),
        "[Attic title]"
    );
    assert_eq!(
        project
            .offered_values()
            .iter()
            .filter(|value| value.setter == Setter::Outside)
            .count(),
        1
    );
}
