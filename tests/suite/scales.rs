//! Scales, and the devices linked to them.

use signalbox::{
    bus::{Answer, Job, Request, Wiring, port::SIMULATED},
    content::text::message::{Align, Message, Style},
    engine::Order,
    ids::{BusId, DeviceId},
    project::{LinkOutput, Project, ScaleLink, WeightRange},
    protocol::{
        DataBits, LineSettings, Model, Parity,
        readerboard::Board,
        ricelake::{Command, Key, Unit},
        seven_segment::Digits,
    },
    sim::{LateReply, SimScale},
};

use crate::common::{
    rig::{Rig, seconds},
    samples::*,
    workshop::Workshop,
};

fn scale_at(address: u8) -> (Project, BusId, DeviceId) {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let scale = project
        .add_device("Scale", bus, Model::Scale, Some(address))
        .id;
    (project, bus, scale)
}

fn meddle<T>(rig: &Rig, scale: DeviceId, change: impl FnOnce(&mut SimScale) -> T) -> T {
    change(rig.wire_of(scale).scale(scale.0).unwrap())
}

fn weight(rig: &Rig, scale: DeviceId) -> Option<String> {
    rig.live()
        .good_reading(scale, rig.now)
        .map(|reading| reading.to_string())
}

#[test]
fn all_256_addresses_work_through_an_echo() {
    for address in 0..=u8::MAX {
        let (project, bus, scale) = scale_at(address);
        let mut rig = Rig::new(project);
        rig.wire(bus).faults = signalbox::sim::Faults {
            echo: true,
            strays: true,
            two_wire: true,
            noise: 0.0,
        };
        rig.run(0.5);
        assert_eq!(
            weight(&rig, scale).as_deref(),
            Some("12.50 lb"),
            "address {address}"
        );
    }
}

#[test]
fn framing_reaches_the_port() {
    let (mut project, _, scale) = scale_at(65);
    let line = LineSettings {
        data_bits: DataBits::Seven,
        parity: Parity::Even,
        ..LineSettings::at(4800)
    };
    project.device_mut(scale).unwrap().line = Some(line);
    let mut rig = Rig::new(project);
    rig.run(0.5);
    assert!(weight(&rig, scale).is_some());
    meddle(&rig, scale, |scale| scale.line = LineSettings::default());
    rig.run(2.0);
    assert_eq!(weight(&rig, scale), None);
}

#[test]
fn keys_many_line_replies_and_the_fallback_to_gross() {
    let (project, bus, scale) = scale_at(65);
    let mut rig = Rig::new(project);
    rig.job(bus, Job::Scale(scale, Command::key(Key::Tare)))
        .unwrap();
    rig.run(0.5);
    let weighing = rig.live().weighing(scale).unwrap();
    assert_eq!(
        (
            weight(&rig, scale).unwrap(),
            weighing.tare.unwrap().to_string()
        ),
        ("0.00 lb".into(), "12.50 lb".into())
    );
    assert!(
        matches!(rig.job(bus, Job::Scale(scale, Command::dump_all())), Ok(Answer::Text(text)) if text.lines().count() == 5)
    );
    assert!(
        rig.job(bus, Job::Scale(scale, Command::new("NONSENSE").unwrap()))
            .unwrap_err()
            .what
            .contains("??")
    );
    meddle(&rig, scale, |scale| scale.refuses_stream = true);
    rig.run(1.0);
    assert_eq!(
        (
            weight(&rig, scale).unwrap(),
            rig.live().weighing(scale).unwrap().gross_only
        ),
        ("12.50 lb".into(), true)
    );
}

#[test]
fn a_key_is_never_retried_nor_kept_for_after_a_reconnect() {
    let (project, bus, scale) = scale_at(65);
    let (mut rig, zero) = (
        Rig::new(project),
        Job::Scale(scale, Command::key(Key::Zero)),
    );
    meddle(&rig, scale, |scale| scale.silenced = true);
    assert!(rig.job(bus, zero.clone()).is_err());
    assert_eq!(rig.sent().len(), 1);
    meddle(&rig, scale, |scale| scale.silenced = false);
    rig.wire(bus).unplugged = true;
    for _ in 0..3 {
        rig.order(Order::Ask(bus, Request::Job(zero.clone())));
        rig.run(1.0);
    }
    rig.wire(bus).unplugged = false;
    rig.run(10.0);
    assert_eq!(
        (
            meddle(&rig, scale, |scale| scale.keys),
            weight(&rig, scale).unwrap()
        ),
        (0, "12.50 lb".into())
    );
    assert_eq!(
        rig.finished
            .iter()
            .filter(|(_, answer)| answer.is_err())
            .count(),
        3
    );
}

#[test]
fn raw_bytes_cannot_put_a_line_feed_before_a_scale() {
    let (project, bus, scale) = scale_at(65);
    let mut rig = Rig::new(project);
    assert!(
        rig.job(bus, Job::Raw(None, b"\x02AXG\r\n".into()))
            .unwrap_err()
            .what
            .contains("line feed")
    );
    assert!(!meddle(&rig, scale, |scale| scale.silenced));
}

#[test]
fn links_follow_the_weight_and_show_dashes_when_it_is_not_good() {
    let Workshop {
        mut project,
        bus,
        sign,
        light,
        scale,
        displays,
        ..
    } = Workshop::on(SIMULATED);
    let range = WeightRange {
        low: 10.into(),
        high: 50.into(),
        unit: Unit::Pound,
    };
    for (to, output) in [
        (sign, LinkOutput::Text(Style::default())),
        (light, LinkOutput::traffic_light(range)),
    ] {
        project.links.push(ScaleLink {
            scale,
            to,
            output,
            enabled: true,
        });
    }
    let mut rig = Rig::new(project);
    let mut expect = |change: &dyn Fn(&mut SimScale, std::time::Duration),
                      digits: &str,
                      text: &str,
                      lit: &str| {
        meddle(&rig, scale, |scale| change(scale, rig.now));
        rig.run(3.0);
        let shown = rig
            .wire(bus)
            .digits(displays[0].0)
            .unwrap()
            .shown(rig.now)
            .unwrap()
            .to_string();
        assert_eq!((shown.as_str(), rig.lit(light).as_str()), (digits, lit));
        assert_eq!(
            rig.picture(sign),
            typeset(
                &Message {
                    align: Align::Right,
                    ..message(text)
                },
                Board::Rgb2024
            )
        );
    };
    expect(&|_, _| {}, "12.50", "12.50 lb", "G");
    expect(
        &|scale, now| scale.load(3.into(), now),
        "3.00",
        "3.00 lb",
        "Y",
    );
    expect(
        &|scale, now| scale.load(1234.into(), now),
        "1234.0",
        "1234.00 lb",
        "R",
    );
    expect(
        &|scale, now| scale.load(9000.into(), now),
        "-----",
        "-----",
        "R",
    );
    expect(
        &|scale, now| scale.load(20.into(), now),
        "20.00",
        "20.00 lb",
        "G",
    );
    expect(&|scale, _| scale.silenced = true, "-----", "-----", "");
    expect(&|scale, _| scale.silenced = false, "20.00", "20.00 lb", "G");
    rig.job(bus, Job::Scale(scale, Command::key(Key::Units)))
        .unwrap();
    rig.run(2.0);
    assert_eq!(
        (weight(&rig, scale).unwrap(), rig.lit(light)),
        ("9.07 kg".into(), "G".into()),
        "the range keeps its own unit"
    );
}

#[test]
fn a_display_loses_data_once_nobody_feeds_it() {
    let mut project = Project::default();
    let bus = project.add_bus("Cable", SIMULATED, Wiring::Direct);
    let display = project.add_device("Display", bus, Model::Digits, None).id;
    let mut rig = Rig::new(project);
    rig.wire(bus)
        .digits(display.0)
        .unwrap()
        .power_up(seconds(0.0));
    for value in 0..400 {
        rig.edit(|project| project.device_mut(display).unwrap().digits = value.to_string());
        rig.run(0.01);
    }
    rig.run(10.0);
    let look = |rig: &Rig| {
        let mut wire = rig.wire(bus);
        let display = wire.digits(display.0).unwrap();
        (
            display.shown(rig.now),
            display.has_lost_data(rig.now),
            display.shortest_gap.unwrap() >= seconds(0.04),
        )
    };
    assert_eq!(
        look(&rig),
        (Some(Digits::fit("399").unwrap().digits), false, true)
    );
    rig.order(Order::Disconnect(bus));
    rig.run(1.2);
    assert_eq!(look(&rig), (None, true, true));
}

#[test]
fn a_late_tare_is_never_taken_for_the_weight() {
    let (project, _, scale) = scale_at(65);
    let mut rig = Rig::new(project);
    meddle(&rig, scale, |scale| scale.refuses_stream = true);
    for late in [0.22, 0.27, 0.35, 0.5] {
        meddle(&rig, scale, |scale| {
            scale.late = Some(LateReply {
                command: "XT",
                delay: seconds(late),
            })
        });
        let is_wrong = |rig: &Rig| weight(rig, scale).is_some_and(|weight| weight != "12.50 lb");
        assert!(
            !rig.until(5.0, is_wrong),
            "{late} s late gave {:?}",
            weight(&rig, scale)
        );
        assert!(meddle(&rig, scale, |scale| scale.late.is_none()) && weight(&rig, scale).is_some());
    }
}

#[test]
fn a_single_weighing_waits_for_a_late_tare_too() {
    let (project, bus, scale) = scale_at(65);
    let mut rig = Rig::new(project);
    meddle(&rig, scale, |scale| {
        scale.refuses_stream = true;
        scale.late = Some(LateReply {
            command: "XT",
            delay: seconds(0.25),
        });
    });
    assert!(rig.until(5.0, |rig| meddle(rig, scale, |scale| scale.late.is_none())));
    let Ok(Answer::Weight(weighing)) = rig.job(bus, Job::Weigh(scale)) else {
        panic!("not weighed")
    };
    assert_eq!(weighing.reading.unwrap().to_string(), "12.50 lb");
}

#[test]
fn a_lost_frame_leaves_no_old_digits_on_a_sign_that_cannot_answer() {
    let (mut project, bus, scale) = scale_at(65);
    let sign = project
        .add_device("Sign", bus, Model::Board(Board::Sign2023), Some(3))
        .id;
    project.links.push(ScaleLink {
        scale,
        to: sign,
        output: LinkOutput::Text(Style::default()),
        enabled: true,
    });
    let mut rig = Rig::new(project);
    rig.run(2.0);
    rig.unit(sign, |unit| {
        unit.screen.replace(noise(1).on(Board::Sign2023))
    });
    meddle(&rig, scale, |scale| scale.load(5.into(), rig.now));
    rig.run(8.0);
    assert_eq!(
        rig.picture(sign),
        typeset(
            &Message {
                align: Align::Right,
                ..message("5.00 lb")
            },
            Board::Sign2023
        )
    );
}

#[test]
fn typed_bytes_free_only_the_units_that_they_reach() {
    let Workshop {
        project, bus, sign, ..
    } = Workshop::on(SIMULATED);
    let mut rig = Rig::new(project);
    rig.send(sign, still(noise(1)));
    rig.settle(sign);
    for (typed, expected) in [
        (&b"\x02AXG\r"[..], noise(1)),
        (b"\x93C", signalbox::content::Picture::BLANK),
    ] {
        rig.job(bus, Job::Raw(None, typed.into())).unwrap();
        rig.wire(bus).unplugged = true;
        rig.run(2.0);
        rig.unit(sign, |unit| unit.restart(rig.now));
        rig.wire(bus).unplugged = false;
        rig.run(15.0);
        assert_eq!(rig.picture(sign), expected);
    }
}
