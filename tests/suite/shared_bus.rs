//! Many devices on one RS-485 bus.

use std::{cell::Cell, rc::Rc};

use signalbox::{
    bus::{
        Answer, Delivery, Event, Job, Recipients, Request, Wiring, port::SIMULATED,
        traffic::Direction,
    },
    content::{
        Content, Picture,
        lights::{Lights, Mode},
    },
    engine::{Order, Playable, Report},
    ids::{BusId, DeviceId},
    project::{Project, Target, hazards},
    protocol::{Model, dss, readerboard::Board, ricelake},
};

use crate::common::{
    rig::{Rig, seconds},
    samples::*,
    workshop::{SWITCHES, Workshop},
};

fn bus_of(units: impl IntoIterator<Item = (Model, u8)>) -> (Project, BusId, Vec<DeviceId>) {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let ids = units
        .into_iter()
        .map(|(model, address)| project.add_device("Unit", bus, model, Some(address)).id)
        .collect();
    (project, bus, ids)
}

fn mixed() -> (Rig, BusId, Vec<(DeviceId, Board)>) {
    let boards = BOARDS.into_iter().chain(BOARDS);
    let (project, bus, ids) = bus_of(
        boards
            .clone()
            .map(Model::Board)
            .zip([1, 2, 3, 4, 5, 40, 63, 8, 20, 33]),
    );
    let rig = Rig::new(project);
    rig.wire(bus).faults.echo = true;
    (rig, bus, ids.into_iter().zip(boards).collect())
}

#[test]
fn each_unit_gets_its_own_content_and_no_other_changes() {
    let (mut rig, _, units) = mixed();
    for (seed, &(id, board)) in (0..).zip(&units) {
        let obeyed = |rig: &Rig| {
            units
                .iter()
                .filter(|(other, _)| *other != id)
                .map(|(it, _)| rig.unit(*it, |it| it.obeyed))
                .collect::<Vec<_>>()
        };
        let before = obeyed(&rig);
        rig.send(id, still(noise(seed)));
        rig.order(Order::Send(
            id.into(),
            Playable::Lights(Lights::new(Mode::Steady, "Y", "").unwrap()),
        ));
        let delivery = rig.settle(id);
        rig.run(0.5);
        assert_eq!((obeyed(&rig), rig.lit(id)), (before, "Y".into()));
        if board.is_sign() {
            assert_eq!(rig.picture(id), noise(seed).on(board));
            assert_eq!(
                delivery == Delivery::Confirmed,
                board.is_2024(),
                "only 2024 units answer on a bus"
            );
        }
    }
    assert!(
        units
            .iter()
            .all(|&(id, _)| rig.unit(id, |unit| unit.errors) == 0)
    );
}

#[test]
fn everyone_gets_one_command_for_each_model_and_all_off_is_one_byte() {
    let (mut rig, bus, units) = mixed();
    let everyone = rig.project.recipients(Target::Everyone(bus));
    rig.run(10.0);
    rig.sent();
    rig.order(Order::Send(everyone.clone(), still(noise(1))));
    rig.order(Order::Send(
        everyone,
        Playable::Lights(Lights::new(Mode::Steady, "G", "").unwrap()),
    ));
    rig.run(15.0);
    let sent = rig.sent();
    let pictures = sent
        .iter()
        .filter(|frame| frame.len() > 100)
        .map(|frame| frame[..4].to_vec());
    assert_eq!(
        pictures.collect::<Vec<_>>(),
        [[0xBF, 2, 1, 40], [0xBF, 2, 2, 63], [0xBF, 2, 3, 8]]
    );
    assert!(
        sent.contains(&b"\x9fSG".to_vec()),
        "lights that all understand go to the global address"
    );
    for &(id, board) in &units {
        assert_eq!(
            (rig.lit(id), rig.unit(id, |unit| unit.errors)),
            ("G".into(), 0)
        );
        assert!(!board.is_sign() || rig.picture(id) == noise(1).on(board));
    }
    rig.job(bus, Job::AllOff).unwrap();
    rig.run(15.0);
    assert_eq!(rig.sent()[0], [0x8F]);
    assert!(
        units
            .iter()
            .all(|&(id, _)| rig.lit(id).is_empty() && rig.picture(id) == Picture::BLANK)
    );
}

#[test]
fn a_long_list_is_split_and_leaves_the_rest_alone() {
    let (project, _, ids) =
        bus_of((16..56).map(|address| (Model::Board(Board::Busylight2023), address)));
    let mut rig = Rig::new(project);
    rig.order(Order::Send(
        Recipients {
            devices: ids[..31].into(),
            everyone: false,
        },
        Playable::Lights(Lights::new(Mode::Steady, "R", "").unwrap()),
    ));
    rig.run(2.0);
    assert_eq!(
        ids.iter().map(|&id| rig.lit(id)).collect::<String>(),
        "R".repeat(31)
    );
    assert_eq!(rig.sent().len(), 2 * 3);
}

#[test]
fn clashes_are_flagged_and_a_free_address_avoids_them() {
    let sign = Model::Board(Board::Rgb2024);
    let (project, bus, ids) = bus_of([
        (sign, 1),
        (sign, 1),
        (sign, 15),
        (Model::Scale, 131),
        (Model::Scale, 19),
        (Model::Switch, 1),
        (sign, 2),
    ]);
    let bus = project.bus(bus).unwrap();
    let words = |at: usize| {
        hazards::of(&project, bus, project.device(ids[at]).unwrap())
            .into_iter()
            .map(|it| it.what)
            .collect::<String>()
    };
    for (at, expected) in [
        "address 1 too",
        "address 1 too",
        "global address",
        "Signs and lights read",
        "Switches read",
    ]
    .into_iter()
    .enumerate()
    {
        assert!(words(at).contains(expected), "{}", words(at));
    }
    assert_eq!(words(5) + &words(6), "");
    assert_eq!(
        hazards::free_address(&project, bus, project.device(ids[0]).unwrap()),
        Some(3)
    );
}

#[test]
fn switches_are_scanned_turned_on_and_watched() {
    let (mut project, bus, ids) =
        bus_of([0x00, 0x0D, 0xFF].map(|address| (Model::Switch, address)));
    project.device_mut(ids[1]).unwrap().polled = true;
    let mut rig = Rig::new(project);
    let Ok(Answer::Switches(found)) = rig.job(bus, Job::Switch(dss::Command::StatusOfAll)) else {
        panic!("no scan")
    };
    assert_eq!(
        found
            .iter()
            .map(|status| status.address)
            .collect::<Vec<_>>(),
        [0x00, 0x0D, 0xFF]
    );
    rig.job(bus, Job::Switch(dss::Command::On(0xFF))).unwrap();
    rig.wire(bus).switch(ids[1].0).unwrap().cts = true;
    assert!(rig.until(3.0, |rig| {
        rig.live().switches(bus).unwrap().seen[&0x0D].unwrap().cts
    }));
    rig.run(0.2);
    assert!(
        rig.wire(bus).switch(ids[2].0).unwrap().selected,
        "polling leaves the user's switch on"
    );
}

#[test]
fn a_device_behind_a_switch_is_reached_at_its_own_speed() {
    let (mut project, bus, ids) = bus_of([(Model::Switch, 1), (Model::Switch, 2)]);
    let mut behind = |switch, model, address, baud| {
        let device = project.add_device("Behind", bus, model, address);
        (device.behind, device.line) = (
            Some(switch),
            Some(signalbox::protocol::LineSettings::at(baud)),
        );
        device.id
    };
    let (scale, sign) = (
        behind(ids[0], Model::Scale, Some(65), 4800),
        behind(ids[1], Model::Board(Board::Mono2024), Some(1), 19_200),
    );
    let mut rig = Rig::new(project);
    rig.send(sign, still(noise(1)));
    assert_eq!(
        (rig.settle(sign), rig.picture(sign)),
        (Delivery::Confirmed, noise(1).on(Board::Mono2024))
    );
    assert_eq!(
        rig.live().good_reading(scale, rig.now).unwrap().to_string(),
        "12.50 lb"
    );
    let route = signalbox::bus::Route {
        switch: Some(1),
        line: signalbox::protocol::LineSettings::at(4800),
    };
    let Ok(Answer::Bytes(heard)) = rig.job(bus, Job::Terminal(route, b"\x02AXG\r".into())) else {
        panic!("nothing heard")
    };
    assert_eq!(heard, b"\x02A   12.50 lb\r\n\x03\r");
    assert_eq!(rig.wire(bus).cut_short, 0);
}

#[test]
fn a_busy_bus_runs_for_an_hour_with_a_scan_in_the_middle() {
    let Workshop {
        project,
        bus,
        sign,
        light,
        scale,
        other_scale,
        displays,
        show,
    } = Workshop::on(SIMULATED);
    let mut rig = Rig::new(project);
    rig.traffic = None;
    rig.unit(sign, |unit| unit.limits.small_buffer = true);
    {
        let mut wire = rig.wire(bus);
        (wire.faults.echo, wire.faults.strays) = (true, true);
        wire.scale(other_scale.0)
            .unwrap()
            .load(777.into(), seconds(0.0));
    }
    let readings = Rc::new(Cell::new(0));
    let counted = readings.clone();
    rig.on_report = Box::new(move |report| {
        if let Report::Bus(_, Event::Scale(id, weighing)) = report {
            assert!(
                *id == scale && weighing.reading.as_ref().unwrap().weight.unwrap() < 100.into()
            );
            counted.set(counted.get() + 1);
        }
    });
    rig.order(Order::Play(show));
    for minute in 0..60 {
        rig.wire(bus)
            .scale(scale.0)
            .unwrap()
            .load(ricelake::Decimal::new(minute * 125, 2), rig.now);
        rig.order(Order::Ask(
            bus,
            Request::Job(if minute == 30 {
                Job::Switch(dss::Command::StatusOfAll)
            } else {
                Job::Weigh(other_scale)
            }),
        ));
        rig.run(60.0);
        let shown = displays.map(|id| {
            rig.wire(bus)
                .digits(id.0)
                .unwrap()
                .shown(rig.now)
                .unwrap()
                .to_string()
        });
        assert_eq!(
            shown,
            [
                ricelake::Decimal::new(minute * 125, 2).to_string(),
                "42".into()
            ]
        );
    }
    assert_eq!(rig.finished.len(), 60);
    for (_, answer) in &rig.finished[1..] {
        match answer.as_ref().unwrap() {
            Answer::Weight(weighing) => {
                assert_eq!(weighing.reading.as_ref().unwrap().to_string(), "777.00 lb")
            }
            Answer::Switches(found) => {
                assert_eq!(
                    found
                        .iter()
                        .map(|status| status.address)
                        .collect::<Vec<_>>(),
                    SWITCHES
                )
            }
            other => panic!("{other:?}"),
        }
    }
    assert!(
        readings.get() >= 3600 * 5 * 99 / 100,
        "{} readings",
        readings.get()
    );
    assert_eq!(rig.unit(light, |unit| (unit.obeyed, unit.errors)), (0, 0));
    assert_eq!(
        rig.unit(sign, |unit| (
            unit.errors,
            unit.bytes_lost,
            unit.obeyed > 15_000
        )),
        (0, 0, true)
    );
    let mut wire = rig.wire(bus);
    assert_eq!((wire.collisions, wire.cut_short), (0, 0));
    for id in [scale, other_scale] {
        let scale = wire.scale(id.0).unwrap();
        assert_eq!((scale.refusals, scale.keys, scale.silenced), (0, 0, false));
    }
    for id in displays {
        let display = wire.digits(id.0).unwrap();
        assert!(
            display.longest_gap < seconds(0.8) && display.shortest_gap.unwrap() >= seconds(0.04),
            "{display:?}"
        );
    }
}

#[test]
fn a_question_that_noise_turned_into_a_clear_does_not_leave_the_sign_blank() {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let sign = project
        .add_device("Sign", bus, Model::Board(Board::Mono2024), Some(4))
        .id;
    let mut rig = Rig::new(project);
    rig.send(sign, still(noise(1)));
    assert_eq!(rig.settle(sign), Delivery::Confirmed);
    rig.run(5.0);
    rig.unit(sign, |unit| unit.screen.replace(Picture::BLANK));
    let units = std::mem::take(&mut rig.wire(bus).units);
    let written = rig.wire(bus).bytes_written;
    assert!(
        rig.until(3.0, |rig| rig.wire(bus).bytes_written > written),
        "a question"
    );
    rig.wire(bus).units = units;
    rig.run(3.0);
    assert_eq!(rig.picture(sign), noise(1).on(Board::Mono2024));
}

#[test]
fn questions_come_between_pictures_and_only_weighings_inside_one() {
    let (sign, light) = (
        Model::Board(Board::Rgb2024),
        Model::Board(Board::Busylight2024),
    );
    let (mut project, _, ids) = bus_of([
        (sign, 1),
        (light, 2),
        (Model::Switch, 3),
        (Model::Scale, 65),
    ]);
    project.device_mut(ids[2]).unwrap().polled = true;
    let mut rig = Rig::new(project);
    rig.run(5.0);
    rig.sent();
    // Faster than the line, so that a picture always waits.
    for seed in 0..150 {
        rig.send(ids[0], still(noise(seed)));
        rig.run(0.2);
    }
    let sent: Vec<_> = rig
        .traffic
        .iter()
        .flatten()
        .filter(|entry| entry.direction == Direction::Sent)
        .collect();
    let mut mid_picture = false;
    for entry in &sent {
        if entry.meaning.contains("Draw") {
            mid_picture = !entry.meaning.ends_with("from column 56");
        }
        assert!(!(mid_picture && entry.meaning.contains("Ask")), "{entry:?}");
    }
    let count = |words: &str| {
        sent.iter()
            .filter(|entry| entry.meaning.contains(words))
            .count()
    };
    // In 30 s, a poll that is due every 2 s waits for a picture of over 1 s, and perhaps for another poll.
    let counts = [
        "from column 56",
        "To 2: Ask",
        "Ask switch",
        "To scale 65: S",
    ]
    .map(count);
    assert!(
        counts
            .iter()
            .zip([20, 8, 12, 140])
            .all(|(&count, least)| count >= least),
        "{counts:?}"
    );
}

#[test]
fn no_weighing_comes_inside_a_small_change() {
    let (project, _, ids) = bus_of([(Model::Board(Board::Mono2024), 1), (Model::Scale, 65)]);
    let mut rig = Rig::new(project);
    let (mut picture, stroke) = (Picture::BLANK, |picture| {
        Playable::Stroke(Content::picture(picture))
    });
    rig.send(ids[0], stroke(picture));
    rig.run(5.0);
    let mut small_changes = 0;
    for _ in 0..40 {
        rig.sent();
        for x in [2, 30, 60] {
            picture.0[x].0[0] ^= 1;
        }
        rig.send(ids[0], stroke(picture));
        rig.run(1.013);
        let meanings: Vec<_> = rig
            .traffic
            .iter()
            .flatten()
            .map(|entry| &entry.meaning)
            .collect();
        let draws: Vec<_> = (0..meanings.len())
            .filter(|&at| meanings[at].contains("Draw 1 column"))
            .collect();
        assert!(
            draws.windows(2).all(|pair| pair[1] == pair[0] + 1),
            "{meanings:?}"
        );
        small_changes += usize::from(draws.len() == 3);
    }
    // The others were whole pictures, which mend what noise may have left.
    assert!(small_changes >= 30, "{small_changes}");
}

#[test]
fn a_long_job_fails_once_when_the_cable_is_pulled() {
    let (sign, scan) = (
        Model::Board(Board::Mono2024),
        Job::Switch(dss::Command::StatusOfAll),
    );
    for reads_fonts in [true, false] {
        let (project, bus, ids) = bus_of([(sign, 1)]);
        let job = if reads_fonts {
            Job::ReadFonts(ids[0])
        } else {
            scan.clone()
        };
        let mut rig = Rig::new(project);
        rig.order(Order::Ask(bus, Request::Job(job.clone())));
        rig.run(2.0);
        rig.wire(bus).unplugged = true;
        rig.run(10.0);
        assert!(
            matches!(&rig.finished[..], [(done, Err(_))] if *done == job),
            "{:?}",
            rig.finished
        );
    }
}
