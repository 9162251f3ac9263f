//! A unit that restarts gets back what it showed, with nobody there.

use std::time::Duration;

use signalbox::{
    bus::{Wiring, port::SIMULATED},
    content::{Content, Picture},
    engine::Playable,
    project::Project,
    protocol::{
        Model,
        readerboard::{Board, BusFirmware},
    },
    sim::START_UP,
};

use super::*;
use crate::common::{
    rig::{Rig, seconds},
    samples::*,
};

#[test]
fn a_sign_that_restarts_at_any_moment_leaves_its_boot_loader_and_gets_its_picture_back() {
    let mut times_stuck = 0;
    for tenths in 0..20 {
        let (project, _, sign) = on_usb(Board::Rgb2024);
        let mut rig = Rig::new(project);
        rig.unit(sign, |unit| unit.limits.start_up = START_UP);
        rig.send(sign, still(noise(1)));
        rig.send(sign, steady("G"));
        rig.run(40.0 + f64::from(tenths) / 10.0);
        rig.unit(sign, |unit| unit.restart(rig.now));
        rig.run(3.0);
        times_stuck += u32::from(rig.unit(sign, |unit| unit.is_in_boot_loader(rig.now)));
        assert!(
            rig.until(33.0, |rig| rig.picture(sign) == noise(1)
                && rig.lit(sign) == "G"),
            "at {tenths}"
        );
        rig.forgive();
    }
    assert!(
        times_stuck > 3,
        "only {times_stuck} questions reached the boot loader"
    );
}

#[test]
fn a_silent_sign_is_asked_only_every_ten_seconds() {
    let (project, _, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.unit(sign, |unit| unit.limits.start_up = Duration::from_secs(100));
    rig.send(sign, still(noise(1)));
    rig.run(60.0);
    let traffic = rig.traffic.take().unwrap();
    let sent: Vec<_> = traffic
        .iter()
        .filter(|entry| !entry.bytes.is_empty())
        .map(|entry| entry.at)
        .collect();
    assert!(
        sent.len() > 5
            && sent[1..]
                .windows(2)
                .all(|pair| pair[1] - pair[0] >= seconds(10.0)),
        "{sent:?}"
    );
}

#[test]
fn a_unit_that_cannot_answer_is_repeated_to_unless_its_owner_says_no() {
    let lines = [
        (Wiring::Rs485OneWay, BusFirmware::Repaired),
        (Wiring::Rs485, BusFirmware::Published),
    ];
    let contents = [Content::picture(noise(1)), Content::Message(message("Hi"))];
    for (wiring, firmware) in lines {
        for (content, repeats) in contents
            .iter()
            .flat_map(|content| [(content, true), (content, false)])
        {
            let mut project = Project::default();
            let bus = project.add_bus("Bus", SIMULATED, wiring);
            project.buses[0].firmware = firmware;
            let device = project.add_device("Sign", bus, Model::Board(Board::Rgb2024), Some(3));
            device.repeat = repeats;
            let sign = device.id;
            let mut rig = Rig::new(project);
            rig.send(sign, Playable::Still(content.clone()));
            rig.send(sign, steady("G"));
            rig.run(10.0);
            let shown = rig.picture(sign);
            rig.unit(sign, |unit| {
                // The published firmware keeps only an address that it was built with.
                let built_with = unit.settings;
                unit.restart(rig.now);
                unit.settings = built_with;
            });
            rig.run(40.0);
            let expected = if repeats {
                (shown, "G".into())
            } else {
                (Picture::BLANK, String::new())
            };
            assert_eq!((rig.picture(sign), rig.lit(sign)), expected, "{firmware:?}");
        }
    }
}
