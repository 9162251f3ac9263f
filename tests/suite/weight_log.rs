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
        let mut project = Project::default();
        let folder = tempfile::tempdir().unwrap();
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

    /// The rows of the file, without their times.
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
fn a_row_that_a_power_cut_tore_anywhere_loses_its_weight() {
    const NEW_ROW: &str = "40.00,lb,gross,valid";
    let heading = "time,weight,unit,mode,status\n";
    let time = "2027-01-03 17:00:00.000";
    let whole = format!("{heading}{time},456.00,lb,gross,valid");

    let mut log = Log::new(LogRate::EachWeighing);
    for length in 0..=whole.len() {
        let expected: &[&str] = if length == whole.len() {
            &["456.00,lb,gross,valid", NEW_ROW]
        } else if length >= heading.len() + time.len() {
            &[",,,incomplete", NEW_ROW]
        } else {
            &[NEW_ROW]
        };
        // Some file systems keep the length of what was lost, and fill it with zeros.
        let zeros = if length >= heading.len() {
            length % 2 * 5000
        } else {
            0
        };
        std::fs::write(&log.path, whole[..length].to_owned() + &"\0".repeat(zeros)).unwrap();
        log.start(LogRate::EachWeighing);
        log.load(40);
        assert_eq!(log.rows(), expected, "{}", &whole[..length]);
    }
}

#[test]
fn a_row_never_joins_or_replaces_a_last_line_that_the_user_wrote() {
    for own in [
        "Total,456",
        "2027-01-03 17:00:00.000,4,lb,gross,checked by Ann",
    ] {
        let mut log = Log::new(LogRate::EachWeighing);
        let before = format!("time,weight,unit,mode,status\n{own}");
        std::fs::write(&log.path, &before).unwrap();
        log.load(40);
        let after = std::fs::read_to_string(&log.path).unwrap();
        assert!(after.starts_with(&format!("{before}\n")), "{after}");
        assert_eq!(log.rows()[1..], ["40.00,lb,gross,valid"]);
    }
}

/// A limit on the size of a file fails a write part of the way through, as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_tears_and_repeats_no_row() {
    const IS_LIMITED: &str = "SIGNALBOX_TEST_FILES_ARE_LIMITED";
    if std::env::var_os(IS_LIMITED).is_none() {
        let limited = std::process::Command::new("sh")
            .args(["-c", r#"trap '' XFSZ; ulimit -f 2; exec "$0" "$@""#])
            .arg(std::env::current_exe().unwrap())
            .args([
                "--exact",
                "weight_log::a_full_disk_tears_and_repeats_no_row",
            ])
            .env(IS_LIMITED, "yes")
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&limited.stdout);
        return assert!(said.contains("1 passed"), "{said}");
    }

    let mut log = Log::new(LogRate::EachWeighing);
    let mut weighed = Vec::new();
    let mut pounds = 10..;
    let mut weigh = |log: &mut Log| {
        let pounds = pounds.next().unwrap();
        log.load(pounds);
        weighed.push(format!("{pounds}.00,lb,gross,valid"));
    };
    while log.rig.troubles.is_empty() {
        weigh(&mut log);
    }
    for _ in 0..3 {
        weigh(&mut log);
    }

    let mut logged = log.rows();
    std::fs::remove_file(&log.path).unwrap();
    log.rig.run(1.0);
    logged.extend(log.rows());
    assert_eq!(logged, weighed);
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

    let folder = tempfile::tempdir().unwrap();
    let (mut project, cable, sign) = on_usb(Board::Sign2023);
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
    engine.order(Order::Connect(bus));
    engine.order(Order::Connect(cable));
    engine.order(Order::Send(sign.into(), still(noise(1))));
    let confirms = |it: &Report| matches!(it, Report::Bus(_, Event::Board(_, it)) if it.content == Delivery::Confirmed);
    eventually("the picture", || engine.reports().iter().any(confirms));
}
