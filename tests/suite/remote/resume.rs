//! What goes on after a restart or a sleep, on the virtual clock.

use std::{path::Path, time::Duration};

use signalbox::{
    bus::{Job, Request},
    content::{
        Content, Picture, Placing,
        lights::{Lights, Mode},
        text::message::{Field, Message, Part},
    },
    engine::{ClaimOptions, Order, Playable},
    project::{Home, LogRate, LogRequest, Outlet},
    protocol::ricelake,
    runtime::{Memory, Runtime},
};

use super::office::*;
use crate::common::samples::{message, still};

fn resume(office: &Office, folder: &Path, project: &str) -> Option<String> {
    office
        .simulation
        .resume(
            Memory::of(&Home(folder.into()), &folder.join(project)),
            &office.project,
        )
        .unwrap()
}

/// Stays off for `seconds`, and comes back to devices that have restarted too.
fn restart(office: &Office, folder: &Path, seconds: u64) -> Option<String> {
    office
        .simulation
        .borrow_mut()
        .restart(office.project.clone());
    office
        .simulation
        .borrow_mut()
        .sleep(Duration::from_secs(seconds));
    let words = resume(office, folder, "a");
    office.connect();
    words
}

fn remembering() -> (Office, tempfile::TempDir) {
    let (office, folder) = (Office::new(), tempfile::tempdir().unwrap());
    assert_eq!(resume(&office, folder.path(), "a"), None);
    (office, folder)
}

#[test]
fn shows_sends_logs_and_unexpired_holds_come_back_and_no_job_does() {
    let (office, folder) = remembering();
    let log = folder.path().join("weights.csv");
    office.order(Order::Play(office.show));
    office.order(Order::Log(
        office.scale,
        Some(LogRequest {
            path: log.clone(),
            rate: LogRate::Seconds(1),
        }),
    ));
    office.order(Order::Ask(
        office.bus,
        Request::Job(Job::Scale(
            office.scale,
            ricelake::Command::new("KTARE").unwrap(),
        )),
    ));
    office
        .send(
            "Light",
            Playable::Lights(Lights::new(Mode::Steady, "G", "").unwrap()),
            ClaimOptions::PLAIN,
        )
        .unwrap();
    office
        .send("Door", still(mono(3)), ClaimOptions::PLAIN)
        .unwrap();
    office
        .send("Door", still(mono(4)), terms("10m", "", false))
        .unwrap();
    office
        .send("Door", still(mono(5)), terms("1m", "brief", false))
        .unwrap();
    assert!(
        !std::fs::read_to_string(folder.path().join("playing.json"))
            .unwrap()
            .contains("KTARE")
    );

    let words = restart(&office, folder.path(), 300).unwrap();
    assert_eq!(
        words,
        "Resumed “Loop”, 1 hold, what was last sent to 2 devices and the weight log in weights.csv."
    );
    let rows = std::fs::read_to_string(&log).unwrap().lines().count();
    assert_eq!(
        (office.lit(), office.watch(office.hall, 10)),
        ("G".into(), vec![1, 2, 1])
    );
    assert!(std::fs::read_to_string(&log).unwrap().lines().count() >= rows + 8);
    assert_eq!(office.watch(office.door, 275), [4]);
    assert_eq!(office.watch(office.door, 20), [4, 3]);
}

#[test]
fn a_log_whose_folder_is_not_there_yet_waits_for_it_through_restarts() {
    let (office, folder) = remembering();
    let (share, away) = (folder.path().join("share"), folder.path().join("away"));
    std::fs::create_dir(&share).unwrap();
    let path = share.join("weights.csv");
    office.order(Order::Log(
        office.scale,
        Some(LogRequest {
            path: path.clone(),
            rate: LogRate::Seconds(1),
        }),
    ));
    std::fs::rename(&share, &away).unwrap();
    for _ in 0..2 {
        assert_eq!(
            restart(&office, folder.path(), 1).unwrap(),
            "Resumed the weight log in weights.csv."
        );
        office.run(10.0);
    }
    std::fs::rename(&away, &share).unwrap();
    office.run(1.0);
    assert!(std::fs::read_to_string(path).unwrap().lines().count() > 10);
}

#[test]
fn a_paused_show_comes_back_paused_at_its_step_and_a_held_one_keeps_its_end() {
    let (office, folder) = remembering();
    office.order(Order::Play(office.show));
    office.run(7.0);
    office.order(Order::Pause(office.show, true));
    assert_eq!(
        restart(&office, folder.path(), 1).unwrap(),
        "Resumed “Loop” (paused)."
    );
    assert_eq!(office.watch(office.hall, 30), [2]);

    office.order(Order::Stop(office.show));
    office
        .send_subject(
            named("Door"),
            signalbox::remote::SendContent::Named("Loop".into()),
            terms("1m", "", false),
        )
        .unwrap();
    restart(&office, folder.path(), 40);
    assert_eq!(office.picture(office.hall), mono(2));
    assert!(office.watch(office.door, 20).len() >= 3);
    assert_eq!(office.picture(office.door), Picture::BLANK);
}

#[test]
fn a_live_field_goes_on_and_a_merge_comes_back_whole() {
    let (office, folder) = remembering();
    let mut clock: Message = message("");
    clock.spans[0].part = Part::Field(Field::TimeWithSeconds);
    office
        .send(
            "Hall",
            Playable::Still(Content::Message(clock)),
            ClaimOptions::PLAIN,
        )
        .unwrap();
    office
        .send("Door", still(mono(3)), ClaimOptions::PLAIN)
        .unwrap();
    let merge = Content::Picture(
        mono(4).into(),
        Placing {
            merge: true,
            ..Placing::default()
        },
    );
    office
        .send("Door", Playable::Still(merge), ClaimOptions::PLAIN)
        .unwrap();
    let merged = office.picture(office.door);
    restart(&office, folder.path(), 1);
    assert!(merged != mono(4) && office.picture(office.door) == merged);
    assert!(
        office
            .simulation
            .borrow()
            .live()
            .claims_on((office.hall, Outlet::Display))[0]
            .goes_on
    );
}

#[test]
fn a_running_show_writes_nothing_and_another_project_or_a_damaged_file_resumes_nothing() {
    let (office, folder) = remembering();
    let file = folder.path().join("playing.json");
    office.order(Order::Play(office.show));
    office.run(1.0);
    let kept = std::fs::read(&file).unwrap();
    std::fs::remove_file(&file).unwrap();
    office.run(60.0);
    assert!(!file.exists());

    for (project, resumes) in [("a", true), ("b", false)] {
        std::fs::write(&file, &kept).unwrap();
        assert_eq!(
            resume(&Office::new(), folder.path(), project).is_some(),
            resumes
        );
    }

    std::fs::write(&file, &kept[..40]).unwrap();
    let other = Office::new();
    let memory = Memory::of(&Home(folder.path().into()), &folder.path().join("a"));
    let problem = other.simulation.resume(memory, &other.project).unwrap_err();
    assert!(
        problem.what.contains("playing.json is damaged"),
        "{problem}"
    );
    assert_eq!(
        std::fs::read(folder.path().join("playing.unreadable.json")).unwrap(),
        kept[..40]
    );
}

#[test]
fn after_a_sleep_holds_have_ended_and_a_show_goes_on_without_a_burst() {
    let office = Office::new();
    office.order(Order::Play(office.show));
    office
        .send("Door", still(mono(3)), ClaimOptions::PLAIN)
        .unwrap();
    office
        .send("Door", still(mono(4)), terms("30m", "", false))
        .unwrap();
    let before = office.bytes_written(office.cable);
    office
        .simulation
        .borrow_mut()
        .sleep(Duration::from_secs(8 * 3600));
    office.run(3.0);
    assert_eq!(
        [office.picture(office.hall), office.picture(office.door)],
        [mono(2), mono(3)]
    );
    assert!(
        office.bytes_written(office.cable) - before < 400,
        "one picture"
    );
}

#[test]
fn setting_the_clock_leaves_a_hold_its_time_even_across_a_crash() {
    let (office, folder) = remembering();
    office
        .send("Door", still(mono(4)), terms("10m", "", false))
        .unwrap();
    office.run(2.0);
    office
        .simulation
        .borrow_mut()
        .put_clock_forward(Duration::from_secs(3600));
    office.run(2.0);
    let file = folder.path().join("playing.json");
    let at_the_crash = std::fs::read(&file).unwrap();
    office
        .simulation
        .borrow_mut()
        .restart(office.project.clone());
    std::fs::write(&file, at_the_crash).unwrap();
    assert_eq!(
        restart(&office, folder.path(), 300).unwrap(),
        "Resumed 1 hold."
    );
    office.run(280.0);
    assert_eq!(office.picture(office.door), mono(4));
    office.run(20.0);
    assert_eq!(office.picture(office.door), Picture::BLANK);
}

#[test]
fn another_project_erases_nothing_of_the_first() {
    let (office, folder) = remembering();
    office.order(Order::Play(office.show));
    office.run(1.0);
    let other = Office::new();
    assert_eq!(resume(&other, folder.path(), "b"), None);
    other
        .send("Door", still(mono(3)), ClaimOptions::PLAIN)
        .unwrap();
    other.run(1.0);
    assert_eq!(
        resume(&Office::new(), folder.path(), "a").unwrap(),
        "Resumed “Loop”."
    );
    assert_eq!(
        resume(&Office::new(), folder.path(), "b").unwrap(),
        "Resumed what was last sent to Door."
    );
}

#[test]
fn a_clock_that_is_behind_makes_no_alert_longer() {
    let (office, folder) = remembering();
    office
        .simulation
        .borrow_mut()
        .sleep(Duration::from_hours(30 * 24));
    office
        .send("Door", still(mono(3)), terms("2m", "", true))
        .unwrap();
    office.run(10.0);

    let behind = Office::new();
    resume(&behind, folder.path(), "a").unwrap();
    assert_eq!(behind.watch(behind.door, 100), [3]);
    behind.run(25.0);
    assert_ne!(behind.picture(behind.door), mono(3));
}

#[test]
fn sixteen_holds_keep_no_alert_out() {
    let office = Office::new();
    for key in 0..16 {
        office
            .send("Door", still(mono(1)), terms("", &key.to_string(), false))
            .unwrap();
    }
    for key in 0..17 {
        let receipt = office
            .send(
                "Door",
                still(mono(2)),
                terms("", &format!("alert {key}"), true),
            )
            .unwrap();
        assert_eq!(
            receipt
                .warnings
                .iter()
                .any(|warning| warning.contains("given up")),
            key == 16
        );
    }
    assert_eq!(office.picture(office.door), mono(2));
}
