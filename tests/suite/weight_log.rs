//! The CSV log of a simulated scale.

use std::path::PathBuf;

use signalbox::{
    bus::{Wiring, port::SIMULATED},
    engine::Order,
    ids::DeviceId,
    project::{LogRate, LogRequest, Project},
    protocol::Model,
};

use crate::common::rig::Rig;

struct Log {
    rig: Rig,
    scale: DeviceId,
    path: PathBuf,
    _folder: tempfile::TempDir,
}

impl Log {
    fn new(rate: LogRate) -> Self {
        let (mut project, folder) = (Project::default(), tempfile::tempdir().unwrap());
        let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
        let scale = project.add_device("Scale", bus, Model::Scale, Some(65)).id;
        let mut log = Self {
            rig: Rig::new(project),
            scale,
            path: folder.path().join("log.csv"),
            _folder: folder,
        };
        log.start(rate);
        log
    }

    fn start(&mut self, rate: LogRate) {
        self.rig.order(Order::Log(
            self.scale,
            Some(LogRequest {
                path: self.path.clone(),
                rate,
            }),
        ));
    }

    fn load(&mut self, pounds: i32) {
        self.rig
            .wire_of(self.scale)
            .scale(self.scale.0)
            .unwrap()
            .load(pounds.into(), self.rig.now);
        self.rig.run(3.0);
    }

    /// Without their times.
    fn rows(&self) -> Vec<String> {
        let text = std::fs::read_to_string(&self.path).unwrap();
        assert!(text.starts_with("time,weight,unit,mode,status\n"), "{text}");
        text.lines()
            .skip(1)
            .map(|row| row.split_once(',').unwrap().1.into())
            .collect()
    }
}

#[test]
fn keeps_exact_decimals_leaves_bad_weights_empty_and_appends() {
    let mut log = Log::new(LogRate::Seconds(0));
    log.load(-12);
    log.start(LogRate::Seconds(0));
    log.load(9000);
    log.rig
        .wire_of(log.scale)
        .scale(log.scale.0)
        .unwrap()
        .silenced = true;
    log.rig.run(3.0);
    let rows = log.rows();
    for row in [
        "-12.00,lb,gross,valid",
        ",lb,gross,overload",
        ",,,no reading",
    ] {
        assert!(rows.contains(&row.into()), "{row} in {rows:?}");
    }
    assert!(
        std::fs::read_to_string(&log.path)
            .unwrap()
            .contains("\n2027-01-04 08:00:00.")
    );
}

#[test]
fn another_file_is_left_as_it_is() {
    let mut log = Log::new(LogRate::Seconds(0));
    std::fs::write(&log.path, "my,own,data\n").unwrap();
    log.start(LogRate::Seconds(0));
    log.rig.run(1.0);
    assert_eq!(std::fs::read_to_string(&log.path).unwrap(), "my,own,data\n");
    assert!(log.rig.troubles[0].what.contains("is not a weight log"));
}

#[test]
fn each_settled_weighing_is_one_row() {
    let mut log = Log::new(LogRate::EachWeighing);
    for pounds in [0, 20, 20, 0, 20, 35, 9000, 0, 0] {
        log.load(pounds);
    }
    assert_eq!(
        log.rows(),
        ["20.00", "20.00", "35.00"].map(|weight| format!("{weight},lb,gross,valid"))
    );
}

#[test]
fn a_deleted_log_starts_again_and_a_blocked_one_loses_no_row() {
    let mut log = Log::new(LogRate::EachWeighing);
    log.load(10);
    std::fs::remove_file(&log.path).unwrap();
    log.load(20);
    assert_eq!(log.rig.troubles.len(), 1);
    assert!(log.rig.troubles[0].what.contains("was deleted"));
    std::fs::remove_file(&log.path).unwrap();
    std::fs::create_dir(&log.path).unwrap();
    log.load(30);
    log.load(40);
    assert_eq!(log.rig.troubles.len(), 2);
    std::fs::remove_dir(&log.path).unwrap();
    log.rig.run(1.0);
    assert_eq!(log.rows(), ["30.00,lb,gross,valid", "40.00,lb,gross,valid"]);
}

#[test]
fn a_row_never_joins_a_last_line_that_has_no_end() {
    let mut log = Log::new(LogRate::EachWeighing);
    std::fs::write(
        &log.path,
        "time,weight,unit,mode,status\n2027-01-03 17:00:00.000,4",
    )
    .unwrap();
    log.load(40);
    assert_eq!(
        (log.rows()[0].as_str(), log.rows().last().unwrap().as_str()),
        ("4", "40.00,lb,gross,valid")
    );
}

#[test]
fn rows_that_still_wait_when_the_log_ends_are_kept_beside_it() {
    let mut log = Log::new(LogRate::EachWeighing);
    std::fs::remove_file(&log.path).unwrap();
    std::fs::create_dir(&log.path).unwrap();
    log.load(30);
    log.rig.order(Order::Log(log.scale, None));
    log.path.set_file_name("log.more.csv");
    assert_eq!(log.rows(), ["30.00,lb,gross,valid"]);
}

/// Reading a named pipe that nobody writes to waits for ever, as a share that has stopped answering does.
#[cfg(unix)]
#[test]
fn a_disk_that_does_not_answer_holds_up_no_sign() {
    use signalbox::{
        bus::{Delivery, Event},
        engine::Report,
        protocol::readerboard::Board,
        runtime::{EngineThread, Runtime},
    };

    use crate::common::{eventually, samples::*};

    let (folder, (mut project, cable, sign)) =
        (tempfile::tempdir().unwrap(), on_usb(Board::Sign2023));
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let scale = project.add_device("Scale", bus, Model::Scale, Some(65)).id;
    let path = folder.path().join("log.csv");
    nix::unistd::mkfifo(&path, nix::sys::stat::Mode::S_IRWXU).unwrap();
    let engine = EngineThread::start(project.into(), || {});
    engine.order(Order::Log(
        scale,
        Some(LogRequest {
            path,
            rate: LogRate::Seconds(0),
        }),
    ));
    [bus, cable]
        .into_iter()
        .for_each(|bus| engine.order(Order::Connect(bus)));
    engine.order(Order::Send(sign.into(), still(noise(1))));
    let confirms = |it: &Report| matches!(it, Report::Bus(_, Event::Board(_, it)) if it.content == Delivery::Confirmed);
    eventually("the picture", || engine.reports().iter().any(confirms));
}
