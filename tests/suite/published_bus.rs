//! RS-485 with firmware 2.3.7 as published.

use signalbox::{
    bus::{Delivery, Feature, Job, Recipients, Wiring, port::SIMULATED},
    content::{
        Content, Picture, Placing, Prior, Progress, Rendered,
        lights::{Lights, Mode},
        pixels::graph::{Graph, Range, TRAFFIC_LIGHT},
        render,
        text::message::{Message, Scroll},
    },
    engine::{Order, Playable},
    ids::{BusId, DeviceId},
    project::{Project, Target},
    protocol::{
        Model,
        readerboard::{Board, BusFirmware, Colour, Command, Dimmer, FlashTiming, Transition},
    },
};

use crate::common::{rig::Rig, samples::*, scrolling::banner, workshop::Workshop};

fn published(units: &[(Board, u8)]) -> (Project, BusId, Vec<DeviceId>) {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    project.buses[0].firmware = BusFirmware::Published;
    let add = |&(board, address): &(Board, u8)| {
        project
            .add_device("Unit", bus, Model::Board(board), Some(address))
            .id
    };
    let ids = units.iter().map(add).collect();
    (project, bus, ids)
}

fn for_unit(project: &Project, id: DeviceId, content: &Content) -> Rendered {
    let sign = project.device(id).unwrap();
    render(
        content,
        &project.sign_profile(sign, sign.model.sign().unwrap()),
    )
    .unwrap()
}

const THREE: [(Board, u8); 3] = [
    (Board::Rgb2024, 3),
    (Board::Mono2024, 4),
    (Board::Busylight2024, 5),
];

#[test]
fn the_frames_are_those_that_the_firmware_is_known_to_obey() {
    let (project, bus, ids) = published(&THREE);
    let plan = project.plan(project.bus(bus).unwrap());
    let bytes = |id, commands: &[Command]| plan.bytes(&[id], commands).unwrap();
    let content = |id, content| {
        bytes(
            id,
            &plan
                .commands(id, &for_unit(&project, id, &content), &Prior::Unknown)
                .unwrap(),
        )
    };
    let green = Lights::new(Mode::Steady, "G", "").unwrap().commands(false);
    assert_eq!(bytes(ids[2], &green), b"\xb5\xb510X\xb510*$\xb510SG");
    assert_eq!(
        content(ids[0], Content::Message(message("Hi"))),
        b"\xb310IMo.$$$$\xb3;a;a;a;a;a;aC\xb3;aA0\xb3;a@0\xb3;aT...\x0b1Hi\x1b"
    );
    let dark = [
        &b"\xb410IMo.$$\xb410I.0."[..],
        &b"00".repeat(254 + 64),
        b"$$",
    ]
    .concat();
    assert_eq!(content(ids[1], Content::picture(Picture::BLANK)), dark);
}

#[test]
fn each_unit_gets_its_own_and_nothing_is_asked_or_confirmed() {
    let (project, _, ids) = published(&THREE);
    let mut rig = Rig::new(project);
    for (seed, &id) in (0..).zip(&ids) {
        let timing = FlashTiming::from_codes(*b"5555");
        rig.order(Order::Send(
            id.into(),
            Playable::Lights(Lights {
                timing,
                ..Lights::new(Mode::Flash, "GR", "B").unwrap()
            }),
        ));
        rig.send(id, still(noise(seed)));
    }
    rig.run(20.0);
    for (seed, (&id, (board, _))) in (0..).zip(ids.iter().zip(THREE)) {
        let report = rig.unit(id, |unit| unit.lights(rig.now));
        assert_eq!(
            (
                &*report.flash.steps,
                report.flash.timing,
                &*report.strobe.steps
            ),
            ("GR", None, "B")
        );
        assert!(matches!(rig.state(id).lights_delivery, Delivery::Sent(_)));
        if board.is_sign() {
            assert_eq!(rig.picture(id), noise(seed).on(board));
            assert!(matches!(rig.state(id).content, Delivery::Sent(_)));
        }
    }
    assert!(
        rig.traffic
            .take()
            .unwrap()
            .iter()
            .all(|entry| !matches!(entry.bytes.last(), Some(b'Q' | b'?')))
    );
}

#[test]
fn everyone_is_reached_by_the_global_address_and_a_group_one_by_one() {
    let (project, bus, ids) = published(&[
        (Board::Rgb2024, 1),
        (Board::Rgb2024, 2),
        (Board::Rgb2024, 3),
    ]);
    let mut rig = Rig::new(project);
    rig.order(Order::Send(
        rig.project.recipients(Target::Everyone(bus)),
        still(noise(1)),
    ));
    rig.run(3.0);
    assert!(rig.sent().iter().all(|frame| frame[0] == 0xBF));
    rig.order(Order::Send(
        Recipients {
            devices: ids[..2].into(),
            everyone: false,
        },
        still(noise(2)),
    ));
    rig.run(5.0);
    assert_eq!(
        ids.iter().map(|&id| rig.picture(id)).collect::<Vec<_>>(),
        [noise(2), noise(2), noise(1)]
    );
    rig.job(bus, Job::AllOff).unwrap();
    rig.run(1.0);
    assert!(ids.iter().all(|&id| rig.picture(id) == Picture::BLANK));
}

#[test]
fn no_stray_pixel_shows_between_pictures_or_in_a_transition() {
    let (project, _, ids) = published(&THREE[..1]);
    let (mut rig, sign) = (Rig::new(project), ids[0]);
    let block = |at: i32| {
        Picture::from_fn(|x, y| {
            if x / 8 == at {
                noise(1).get(x, y)
            } else {
                Default::default()
            }
        })
    };
    rig.send(sign, Playable::Still(Content::Message(message("Hi"))));
    rig.run(1.0);
    let wipe = Placing {
        transition: Transition::WipeLeft,
        ..Placing::default()
    };
    for content in [
        Content::picture(block(0)),
        Content::picture(block(1)),
        Content::Picture(block(2).into(), wipe),
    ] {
        rig.order(Order::Send(
            sign.into(),
            Playable::Lights(Lights::default()),
        ));
        rig.send(sign, Playable::Stroke(content));
        for _ in 0..1000 {
            rig.run(0.01);
            assert_eq!(rig.picture(sign).0[63].lit(), 0);
        }
    }
    assert_eq!(rig.picture(sign), block(2));
}

#[test]
fn a_sign_that_restarted_unseen_still_ends_with_the_picture() {
    let (project, _, ids) = published(&THREE[..1]);
    let (mut rig, sign) = (Rig::new(project), ids[0]);
    rig.send(sign, Playable::Still(Content::Message(message("Hi"))));
    rig.run(5.0);
    rig.unit(sign, |unit| {
        // Its address is built into its firmware.
        let settings = unit.settings;
        unit.restart(rig.now);
        unit.settings = settings;
    });
    rig.run(30.0);
    rig.send(sign, still(noise(1)));
    rig.run(8.0);
    assert_eq!(rig.picture(sign), noise(1));
}

#[test]
fn the_longest_text_goes_as_text_and_a_longer_one_as_pages_of_pixels() {
    let (project, bus, ids) = published(&THREE[..1]);
    let plan = project.plan(project.bus(bus).unwrap());
    let text = |length, scroll| {
        Content::Message(Message {
            scroll,
            ..message(&"i".repeat(length))
        })
    };
    for length in 225..245 {
        for scroll in [None, Some(Scroll::ONCE)] {
            let commands = plan
                .commands(
                    ids[0],
                    &for_unit(&project, ids[0], &text(length, scroll)),
                    &Prior::Unknown,
                )
                .unwrap();
            let is_pixels = commands
                .iter()
                .any(|command| matches!(command, Command::Image(_)));
            assert_eq!(is_pixels, length > 230, "{length}");
            plan.cost(ids[0], &commands).unwrap();
        }
    }
    let (mut rig, scroll) = (Rig::new(project), banner(150, 40, false));
    rig.send(ids[0], Playable::Still(Content::Scroll(scroll.clone())));
    assert!(rig.until(20.0, |rig| rig.state(ids[0]).passes == 1));
    assert_eq!(
        rig.picture(ids[0]),
        scroll.window(Progress {
            passes: 1,
            column: 0
        })
    );
    assert_eq!(plan.fastest_scroll(ids[0]).unwrap().get(), 7);
}

#[test]
fn bars_that_come_one_connection_at_a_time_keep_those_before_them() {
    let (project, bus, ids) = published(&THREE[..1]);
    let (mut rig, sign) = (Rig::new(project), ids[0]);
    rig.send(
        sign,
        Playable::Still(Content::Message(message(&"W".repeat(230)))),
    );
    rig.run(2.0);
    let (plan, mut expected) = (rig.project.plan(&rig.project.buses[0]), rig.picture(sign));
    for call in 0..12u8 {
        let values = vec![f64::from(8 - call % 5); 1 + usize::from(call % 3)];
        let bands = if call % 2 == 0 {
            [Colour::BLUE; 8]
        } else {
            TRAFFIC_LIGHT
        };
        let graph = Content::Graph(Graph::new(
            &values,
            Range {
                low: 0.0,
                high: 8.0,
            },
            bands,
            false,
        ));
        let bytes = plan
            .bytes(
                &ids,
                &plan
                    .commands(sign, &rendered(&graph, Board::Rgb2024), &Prior::Unknown)
                    .unwrap(),
            )
            .unwrap();
        rig.job(bus, Job::Raw(Some(sign), bytes)).unwrap();
        expected = rendered(&graph, Board::Rgb2024)
            .preview(expected)
            .unwrap()
            .settled();
        assert_eq!(
            (rig.picture(sign), rig.unit(sign, |unit| unit.errors)),
            (expected, 0),
            "call {call}"
        );
    }
}

#[test]
fn what_cannot_work_is_refused_with_the_reason_and_sends_nothing() {
    let (project, bus, ids) = published(&[
        (Board::Rgb2024, 3),
        (Board::Rgb2024, 16),
        (Board::Busylight2023, 5),
    ]);
    let plan = project.plan(project.bus(bus).unwrap());
    for feature in [
        Feature::Dimmers,
        Feature::Morse,
        Feature::FadeTiming,
        Feature::ReadBack,
    ] {
        assert!(
            plan.check(ids[0], feature)
                .unwrap_err()
                .what
                .contains("published"),
            "{feature:?}"
        );
    }
    assert_eq!(
        [Feature::Beeps, Feature::LampTest].map(|it| plan.check(ids[0], it)),
        [Ok(()), Ok(())]
    );
    let mut rig = Rig::new(project);
    let dim = Job::Command(
        ids[0],
        Command::Dim {
            what: Dimmer::Matrix,
            level: 9,
        },
    );
    assert_eq!(
        rig.job(bus, dim).map(drop),
        plan.check(ids[0], Feature::Dimmers)
    );
    for (&id, why) in ids[1..].iter().zip(["addresses 0 to 15", "2023"]) {
        rig.order(Order::Send(id.into(), Playable::Lights(Lights::default())));
        rig.settle(id);
        assert!(
            matches!(rig.state(id).lights_delivery, Delivery::Failed(problem) if problem.what.contains(why))
        );
    }
    assert_eq!(rig.wire(bus).bytes_written, 0);
}

#[test]
fn a_scale_and_displays_keep_their_turns_beside_whole_pictures() {
    let Workshop {
        mut project,
        bus,
        sign,
        light,
        scale,
        displays,
        ..
    } = Workshop::on(SIMULATED);
    project.buses[0].firmware = BusFirmware::Published;
    project.device_mut(light).unwrap().model = Model::Board(Board::Busylight2024);
    let mut rig = Rig::new(project);
    rig.run(5.0);
    for seed in 0..10 {
        rig.send(sign, still(noise(seed)));
        assert!(!rig.until(5.0, |rig| rig.live().good_reading(scale, rig.now).is_none()));
        assert_eq!(rig.picture(sign), noise(seed));
    }
    for id in displays {
        assert!(
            rig.wire(bus)
                .digits(id.0)
                .unwrap()
                .longest_gap
                .as_secs_f64()
                < 1.0
        );
    }
}
