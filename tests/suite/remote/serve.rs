//! `signalctl serve`, and the commands that go through it, as programs on pseudo-terminals.

use serde_json::json;
use signalbox::{
    bus::{Clock, Wiring},
    content::pixels::export::{self, Look},
    project::{Home, Project, Target, demo, file},
    protocol::{Model, readerboard::Board},
    remote::{Remote, Start, WindowEvent},
};

use crate::{
    cli::simulate,
    common::{eventually, samples::*, serving::Serving},
};

const RGB: Model = Model::Board(Board::Rgb2024);

fn on_port(port: &str, wiring: Wiring, devices: &[(Model, Option<u8>)]) -> Project {
    let mut project = Project::default();
    let bus = project.add_bus("Port", port, wiring);
    for &(model, address) in devices {
        project.add_device("Unit", bus, model, address);
    }
    project
}

/// Runs each line against a simulator of its own port, and against one that a running Signalbox holds.
fn compare(simulator: &str, wiring: Wiring, devices: &[(Model, Option<u8>)], lines: &[&str]) {
    let [(_free, free), (_held, held)] = [(); 2].map(|()| simulate(simulator));
    let serving = Serving::start(&on_port(&held, wiring, devices));
    std::fs::write(
        serving.path("a.png"),
        export::png(&noise(1), Look::Pixels).unwrap(),
    )
    .unwrap();
    for line in lines {
        let [direct, through] = std::thread::scope(|scope| {
            [&free, &held]
                .map(|port| scope.spawn(|| serving.run(&format!("{line} --port {}", *port))))
                .map(|it| it.join().unwrap())
        });
        // A busy computer makes any sign seem to be starting.
        let said = |output: &std::process::Output| {
            let notes = String::from_utf8_lossy(&output.stderr);
            let notes: Vec<_> = notes
                .lines()
                .filter(|it| !it.starts_with("No answer yet"))
                .map(String::from)
                .collect();
            (
                output.status.code(),
                String::from_utf8_lossy(&output.stdout).into_owned(),
                notes,
            )
        };
        assert_eq!(said(&through), said(&direct), "{line}");
    }
}

#[test]
fn a_sign_on_a_held_port_answers_as_on_its_own() {
    let lines = [
        "identify",
        "text Hello --color green",
        "text Far~too~long~for~the~sign --json",
        "picture a.png",
        "graph 1 2 3",
        "clear",
        "lights steady G",
        "lights status --json",
        "lights steady Q",
        "beep short",
        "configure --set-serial AB1 --json",
        "digits 5 --model readerboard-2023",
    ];
    compare(
        "readerboard-2024-rgb",
        Wiring::Direct,
        &[(RGB, None)],
        &lines,
    );
}

#[test]
fn units_and_scales_on_a_held_bus_answer_as_on_their_own_even_if_the_project_lacks_them() {
    let lines = [
        "lights steady R --address 3,4 --model busylight-2024",
        "lights status --address 4 --json",
        "identify --address 3",
        "lights off --address 70",
    ];
    compare(
        "busylight-2024 --address 3,4",
        Wiring::Rs485,
        &[(Model::Board(Board::Busylight2024), Some(3))],
        &lines,
    );
    let lines = [
        "scale send KTARE --address 65",
        "scale send XT --address 66 --json",
        "scale send RS --address 65",
    ];
    compare(
        "ricelake-880 --address 65,66",
        Wiring::Rs485,
        &[(Model::Scale, Some(65))],
        &lines,
    );
    let lines = [
        "digits 12.5 --via-switch 15 --json",
        "switch on 15",
        "switch status 15 --json",
        "switch off",
    ];
    compare("c10607 --via-switch 15", Wiring::Rs485, &[], &lines);
}

#[cfg(unix)]
#[test]
fn a_held_port_is_known_by_a_link_and_takes_claims() {
    let (server, wire) = served(&[(RGB, None)]);
    let serving = Serving::start(&on_port(&server.port, Wiring::Direct, &[(RGB, None)]));
    std::os::unix::fs::symlink(&server.port, serving.path("by-id")).unwrap();
    let shows = |text| {
        wire.lock().board(0).unwrap().picture(Clock::Real.now())
            == typeset(&message(text), Board::Rgb2024)
    };

    assert_eq!(
        serving.json("text Held --key door --port by-id"),
        json!({ "status": "confirmed" })
    );
    let under = serving.json("text Plain --device unit");
    assert_eq!(
        (&under["status"], &under["covered_by"]["key"]),
        (&json!("covered"), &json!("door"))
    );
    assert!(shows("Held"));
    let status = String::from_utf8(serving.run("status").stdout).unwrap();
    assert!(
        status.contains("display  “Held”: Held until released (door)")
            && status.contains("under   “Plain”"),
        "{status}"
    );
    assert_eq!(
        serving.json("release --device Unit --key door"),
        json!({ "released": 1 })
    );
    eventually("what was under it", || shows("Plain"));

    assert_eq!(
        serving.json("show Busy --device Unit --for 5m")["status"],
        "confirmed"
    );
    assert_eq!(serving.json("lights status --device Unit")["lit"], "Y");
    assert_eq!(
        serving.json("text Привіт --device Unit")["status"],
        "confirmed"
    );
    assert!(serving.json("status").to_string().contains("Привіт"));
    assert_eq!(serving.json("set door~open yes --for 1h")["value"], true);
    for (line, code, words) in [
        ("text Hi --device Porch", 1, "There are: “Unit”."),
        (
            "digits 5 --device Unit",
            2,
            "is not a seven-segment display",
        ),
        (
            "text Hi --for 5m --port simulated",
            1,
            "need a running Signalbox",
        ),
        ("text Hi --for 5 --device Unit", 2, "30s, 5m or 2h"),
        ("serve project.signalbox", 1, "running already"),
    ] {
        let output = serving.run(line);
        assert!(
            output.status.code() == Some(code)
                && String::from_utf8_lossy(&output.stderr).contains(words),
            "{output:?}"
        );
    }
}

#[test]
fn with_none_running_its_commands_say_so() {
    for line in [
        "status",
        "release --device A",
        "set a 1",
        "show A --device B",
        "clear --device A",
    ] {
        let output = crate::cli::run(line);
        assert!(
            output.status.code() == Some(1)
                && output
                    .stderr
                    .starts_with(b"error: Signalbox is not running.")
        );
    }
}

#[test]
fn killed_in_mid_show_it_comes_back_with_the_show_and_the_hold() {
    let mut serving = Serving::start(&demo::project());
    serving.json("text Back~soon --device Dock~sign --for 2h --key away");
    eventually("the hold is kept", || {
        serving.read("home/playing.json").contains("away")
    });
    let mut edited = demo::project();
    let (steps, door) = (edited.shows[0].steps.clone(), edited.devices[1].id);
    edited
        .add_show("New meanwhile", Some(Target::Device(door)))
        .steps = steps;
    _ = (serving.child.kill(), serving.child.wait());
    file::save(&edited, &serving.path("project.signalbox")).unwrap();
    serving.crash_and_restart();
    assert!(
        serving
            .read("log")
            .contains("Resumed “Lobby loop” and 1 hold."),
        "{}",
        serving.read("log")
    );
    let status = serving.json("status");
    assert!(
        status[0]["outlets"]["display"][0]["why"]
            .as_str()
            .unwrap()
            .starts_with("Lobby loop, step")
    );
    assert!(
        status[1]["outlets"]["display"][0]["why"]
            .as_str()
            .unwrap()
            .starts_with("New meanwhile, step")
    );
    let hold = &status[2]["outlets"]["display"][0];
    assert!(
        hold["title"] == "Back soon"
            && (7000.0..7200.0).contains(&hold["seconds_left"].as_f64().unwrap())
    );
}

#[test]
fn a_changed_project_is_read_again_and_a_broken_one_is_not() {
    let (mut project, _, sign) = on_usb(Board::Sign2023);
    let serving = Serving::start(&project);
    std::fs::write(serving.path("project.signalbox"), "{ \"signalbox\": 2, ").unwrap();
    eventually("a warning", || {
        serving.read("log").contains("goes on as it was")
    });
    assert_eq!(
        serving.json("text Hi --device Unit --key k")["status"],
        "confirmed"
    );
    project.device_mut(sign).unwrap().name = "Renamed".into();
    std::fs::write(
        serving.path("project.signalbox"),
        file::to_bytes(&project).unwrap(),
    )
    .unwrap();
    eventually("the new name", || {
        serving.json("status")[0]["name"] == "Renamed"
    });
    assert_eq!(
        serving.json("status")[0]["outlets"]["display"][0]["key"],
        "k"
    );
}

#[cfg(unix)]
#[test]
fn only_its_user_can_reach_it_and_a_signal_stops_it_cleanly() {
    use std::os::unix::fs::PermissionsExt;

    let mut serving = Serving::start(&on_usb(Board::Sign2023).0);
    let socket = std::path::PathBuf::from(serving.read("home/running/address"));
    for private in [
        socket.parent().unwrap(),
        &socket,
        &serving.path("home/token"),
    ] {
        assert_eq!(
            private.metadata().unwrap().permissions().mode() & 0o077,
            0,
            "{private:?}"
        );
    }
    let Ok(Start::Refused(problem)) = Remote::for_window(&Home(serving.path("home")), None) else {
        panic!()
    };
    assert!(problem.what.contains("without a window"));

    serving.json("text Hi --device Unit --key last");
    nix::sys::signal::kill(
        nix::unistd::Pid::from_raw(serving.child.id() as i32),
        nix::sys::signal::SIGTERM,
    )
    .unwrap();
    assert!(serving.child.wait().unwrap().success() && !socket.exists());
    assert!(
        serving.read("home/playing.json").contains("last")
            && !serving.read("log").contains(&serving.token)
    );
}

#[test]
fn a_second_window_hands_over_to_the_first_even_in_a_deep_folder() {
    let folder = tempfile::tempdir().unwrap();
    let (home, project) = (
        Home(folder.path().join("deep".repeat(30))),
        folder.path().join("a.signalbox"),
    );
    let Ok(Start::First(first)) = Remote::for_window(&home, None) else {
        panic!()
    };
    let (woken, wakes) = std::sync::mpsc::channel();
    first.on_event(move || woken.send(()).unwrap());
    for asked in [None, Some(project.as_path())] {
        assert!(matches!(
            Remote::for_window(&home, asked),
            Ok(Start::HandedOver)
        ));
    }
    assert_eq!(
        (wakes.try_iter().count(), first.events()),
        (2, vec![WindowEvent::Raise, WindowEvent::Open(project)])
    );
    drop(first);
    assert!(matches!(
        Remote::for_window(&home, None),
        Ok(Start::First(_))
    ));
}

#[test]
fn it_starts_with_a_warning_when_its_folder_cannot_be_written() {
    let folder = tempfile::tempdir().unwrap();
    let mut project = signalbox::project::demo::project();
    project.buses[0].name = "Cable\u{1b}[2J".into();
    signalbox::project::file::save(&project, &folder.path().join("project.signalbox")).unwrap();
    // No user, not even root, can make a folder inside a file.
    let mut child = std::process::Command::new(env!("CARGO_BIN_EXE_signalctl"))
        .args(["serve", "project.signalbox", "--http", "127.0.0.1:0"])
        .env(
            "SIGNALBOX_HOME",
            folder.path().join("project.signalbox/home"),
        )
        .env_remove("SIGNALBOX_TOKEN")
        .current_dir(folder.path())
        .stderr(std::fs::File::create(folder.path().join("log")).unwrap())
        .spawn()
        .unwrap();
    let log = || std::fs::read_to_string(folder.path().join("log")).unwrap();
    crate::common::eventually("it is connected", || {
        log().contains("[2J: Connected") || log().contains("error: ")
    });
    _ = (child.kill(), child.wait());
    let log = log();
    assert!(
        log.contains("warning: Other programs cannot reach Signalbox")
            && log.contains("HTTP is off"),
        "{log}"
    );
    assert!(log.contains("Cable\\u{1b}[2J: Connected"), "{log}");
}

#[test]
fn an_engine_that_has_died_says_so() {
    use signalbox::runtime::{EngineThread, Runtime};

    let engine = EngineThread::start(Default::default(), || {});
    assert_eq!(engine.check_alive(), Ok(()));
    engine.call(Box::new(|_, _| panic!("a fault")));
    crate::common::eventually("its death is noticed", || engine.check_alive().is_err());
}
