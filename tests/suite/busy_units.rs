//! Sounds, blinks, the lamp test and storing: what is done once, and what it leaves behind.

use signalbox::{
    bus::{Activity, Answer, BLINK, Delivery, Job, Presence, Wiring, port::SIMULATED},
    content::{
        Content, Picture, Placing,
        lights::{Lights, Mode},
        sound::{Beep, Pattern, Sound},
    },
    engine::{Order, Playable},
    ids::{BusId, DeviceId},
    project::Project,
    protocol::{
        Model,
        readerboard::{Board, BusFirmware, Colour, Command, Led, Settings, Transition},
    },
    sim::{self, Arduino},
};

use crate::common::{
    rig::{Rig, seconds},
    samples::*,
};

const LINES: [Option<BusFirmware>; 3] = [
    None,
    Some(BusFirmware::Repaired),
    Some(BusFirmware::Published),
];

/// A unit with its green light on, and a picture if it is a sign.
fn showing(board: Board, firmware: Option<BusFirmware>) -> (Rig, BusId, DeviceId) {
    let mut project = Project::default();
    let bus = project.add_bus(
        "Line",
        SIMULATED,
        if firmware.is_some() {
            Wiring::Rs485
        } else {
            Wiring::Direct
        },
    );
    project.buses[0].firmware = firmware.unwrap_or_default();
    let unit = project
        .add_device("Unit", bus, Model::Board(board), firmware.map(|_| 3))
        .id;
    let mut rig = Rig::new(project);
    rig.send(unit, still(noise(1)));
    rig.order(Order::Send(
        unit.into(),
        Playable::Lights(Lights::new(Mode::Steady, "G", "").unwrap()),
    ));
    rig.run(10.0);
    (rig, bus, unit)
}

fn assert_as_before(rig: &mut Rig, unit: DeviceId, board: Board) {
    rig.settle(unit);
    rig.run(0.2);
    assert_eq!(rig.lit(unit), "G", "{board:?}");
    assert!(
        !board.is_sign() || rig.picture(unit) == noise(1).on(board),
        "{board:?}"
    );
}

#[test]
fn patterns_are_read_from_names_and_numbers() {
    let read = |text: &str| text.parse::<Pattern>();
    let beeps = vec![Beep { on: 20, rest: 10 }, Beep { on: 60, rest: 10 }];
    assert_eq!(read("200,100, 600 x3"), Ok(Pattern { beeps, repeat: 3 }));
    assert_eq!(read("Double x2").unwrap().repeat, 4);
    for (text, why) in [
        ("", "no beep"),
        ("5", "10 to 2550"),
        ("ding", "not a pattern"),
        ("100x31", "holds 30"),
    ] {
        assert!(read(text).unwrap_err().what.contains(why), "{text}");
    }
    let morse = Sound::Morse {
        text: "SOS".parse().unwrap(),
        lamp: Led::new('R').ok(),
    };
    for sound in Pattern::ready()
        .map(|ready| Sound::Beeps(read(ready.name).unwrap()))
        .chain([morse])
    {
        assert_eq!(
            serde_json::from_str::<Sound>(&serde_json::to_string(&sound).unwrap()).unwrap(),
            sound
        );
        assert!(
            sound.commands(Board::Busylight2024, "GyYrRBW").is_ok()
                && sound.commands(Board::Sign2023, "R").is_err()
        );
    }
}

#[test]
fn the_longest_pattern_plays_once_on_every_line_and_can_be_stopped() {
    let sound = Sound::Beeps("100,100x30".parse().unwrap());
    for (board, firmware) in [Board::Rgb2024, Board::Busylight2024]
        .into_iter()
        .flat_map(|it| LINES.map(|on| (it, on)))
    {
        let (mut rig, bus, unit) = showing(board, firmware);
        let beeps_in = |rig: &mut Rig, time: f64| {
            let from = rig.now;
            rig.run(time);
            let changes = rig.unit(unit, |unit| unit.speaker.changes(from, rig.now));
            let lasts = |pair: &&[sim::SoundChange]| pair[1].at - pair[0].at > seconds(0.05);
            changes
                .windows(2)
                .filter(lasts)
                .filter(|pair| pair[0].sound != sim::SpeakerSound::Off)
                .count()
        };
        rig.job(bus, Job::Sound(unit, sound.clone())).unwrap();
        assert_eq!(
            beeps_in(&mut rig, 2.0 * sound.duration().as_secs_f64()),
            30,
            "{board:?} {firmware:?}"
        );
        rig.job(bus, Job::Sound(unit, sound.clone())).unwrap();
        rig.run(1.0);
        rig.job(bus, Job::Silence(unit)).unwrap();
        rig.run(0.2);
        assert_eq!(beeps_in(&mut rig, 5.0), 0);
        assert_as_before(&mut rig, unit, board);
    }
}

#[test]
fn a_blink_runs_through_the_lights_and_puts_them_back() {
    for (board, firmware) in BOARDS
        .into_iter()
        .flat_map(|board| LINES.map(|firmware| (board, firmware)))
    {
        let (mut rig, bus, unit) = showing(board, firmware);
        if rig.job(bus, Job::Blink(unit)).is_err() {
            assert!(!board.is_2024() && firmware == Some(BusFirmware::Published));
            continue;
        }
        let mut seen = std::collections::BTreeSet::new();
        rig.run(0.1);
        for _ in 0..(BLINK.as_millis() / 100 - 2) {
            rig.run(0.1);
            seen.insert(rig.lit(unit));
        }
        assert_eq!(
            seen.len(),
            board.spec().letters.len(),
            "{board:?} {firmware:?}: {seen:?}"
        );
        assert_as_before(&mut rig, unit, board);
    }
}

#[test]
fn a_deaf_unit_is_waited_for_visibly_and_then_restored() {
    let morse = Sound::Morse {
        text: "SOS 73".parse().unwrap(),
        lamp: Led::new('R').ok(),
    };
    for board in [Board::Rgb2024, Board::Mono2024, Board::Busylight2024] {
        for firmware in LINES {
            let (mut rig, bus, unit) = showing(board, firmware);
            let jobs = [
                (Job::Command(unit, Command::LampTest), Activity::LampTest),
                (Job::Sound(unit, morse.clone()), Activity::Morse),
            ];
            for (job, activity) in jobs
                .into_iter()
                .take(if firmware == LINES[2] { 1 } else { 2 })
            {
                rig.job(bus, job).unwrap();
                let Presence::Busy { with, until, .. } = rig.state(unit).presence else {
                    panic!("{board:?}")
                };
                let written = rig.wire(bus).bytes_written;
                rig.order(Order::Send(
                    unit.into(),
                    Playable::Lights(Lights::new(Mode::Steady, "G", "").unwrap()),
                ));
                rig.run((until - rig.now).as_secs_f64() - 0.01);
                assert_eq!((with, rig.wire(bus).bytes_written), (activity, written));
                assert_as_before(&mut rig, unit, board);
                assert!(matches!(
                    rig.state(unit).presence,
                    Presence::Answering | Presence::OneWay
                ));
            }
        }
    }
}

#[test]
fn storing_is_waited_for_and_its_mark_painted_over() {
    for (arduino, is_ours) in [Arduino::Mega, Arduino::Due]
        .into_iter()
        .flat_map(|it| [(it, true), (it, false)])
    {
        let (project, bus, sign) = on_usb(Board::Rgb2024);
        let mut rig = Rig::new(project);
        rig.unit(sign, |unit| unit.arduino = arduino);
        rig.run(1.0);
        rig.unit(sign, |unit| unit.screen.replace(noise(1)));
        if is_ours {
            rig.send(sign, still(noise(1)));
        }
        rig.job(bus, Job::Identify(sign)).unwrap();
        let serial = Job::SetSerial(sign, "RB-7".parse().unwrap());
        for job in [
            serial,
            Job::Configure(sign, Settings::default()),
            Job::Command(sign, Command::StoreDimmers),
        ] {
            match rig.job(bus, job).unwrap() {
                Answer::Identity(identity) => assert_eq!(identity.serial, "RB-7"),
                Answer::Configured(outcome) => assert!(outcome.succeeded(), "{outcome}"),
                _ => {}
            }
            rig.run(8.0);
            assert_eq!(rig.picture(sign), noise(1), "{arduino:?} {is_ours}");
        }
    }
}

#[test]
fn a_transition_starts_from_what_shows_and_is_confirmed_only_after_the_longest() {
    let (mut rig, _, sign) = showing(Board::Rgb2024, None);
    let with = |seed, transition| {
        Playable::Still(Content::Picture(
            noise(seed).into(),
            Placing {
                transition,
                ..Placing::default()
            },
        ))
    };
    rig.send(sign, with(2, Transition::WipeLeft));
    rig.run(2.0);
    assert_eq!(rig.picture(sign).0[32..], noise(1).0[32..]);
    for seed in 3..12 {
        rig.settle(sign);
        let start = rig.now;
        rig.send(sign, with(seed, Transition::Random));
        assert_eq!(
            (rig.settle(sign), rig.picture(sign)),
            (Delivery::Confirmed, noise(seed))
        );
        assert!(rig.now - start > seconds(7.4));
    }
}

#[test]
fn colour_8_that_somebody_else_left_does_not_hang_the_sign() {
    let (project, bus, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.run(1.0);
    let left = Picture::from_fn(|x, _| {
        if x == 63 {
            Colour::RED
        } else {
            Colour::OFF.with_flash(true)
        }
    });
    rig.unit(sign, |unit| unit.screen.replace(left));
    rig.job(bus, Job::Identify(sign)).unwrap();
    let placing = Placing {
        column: signalbox::protocol::readerboard::Column::MAX,
        ..Placing::default()
    };
    rig.send(
        sign,
        Playable::Still(Content::Picture(Picture::BLANK.into(), placing)),
    );
    assert_eq!(
        (rig.settle(sign), rig.picture(sign)),
        (Delivery::Confirmed, Picture::BLANK)
    );
}

#[test]
fn a_hung_sign_does_not_stay_confirmed() {
    for firmware in &LINES[..2] {
        let (mut rig, bus, sign) = showing(Board::Rgb2024, *firmware);
        assert_eq!(rig.state(sign).content, Delivery::Confirmed);
        rig.damage.excused.insert(bus);
        let hang: &[u8] = if firmware.is_some() {
            b"\x93I.0.$$$ff$"
        } else {
            b"I.0.$$$ff$\x04"
        };
        rig.unit(sign, |unit| {
            unit.screen.replace(Picture::BLANK);
            unit.exchange(hang, rig.now);
        });
        rig.run(8.0);
        assert!(rig.unit(sign, |unit| unit.is_hung(rig.now)));
        assert!(!rig.until(60.0, |rig| rig.state(sign).content == Delivery::Confirmed));
        assert!(matches!(rig.state(sign).presence, Presence::Trouble(_)));
    }
}

#[test]
fn a_2023_light_is_not_believed_about_which_lights_flash() {
    let (mut rig, _, light) = showing(Board::Busylight2023, None);
    rig.order(Order::Send(
        light.into(),
        Playable::Lights(Lights::new(Mode::Flash, "GY", "").unwrap()),
    ));
    rig.settle(light);
    let state = rig.state(light);
    assert_eq!(
        (
            state.report.unwrap().flash.steps,
            state.lights.lights.steps.to_string()
        ),
        ("??".into(), "GY".into())
    );
}
