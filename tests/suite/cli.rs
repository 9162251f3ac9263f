//! `signalctl`, run as a program. Its flags and JSON are released, so these tests are only ever added to.

use std::{
    io::{BufRead, BufReader},
    process::{Command, Output, Stdio},
};

use serde_json::{Value, json};
use signalbox::{
    bus::Clock,
    content::pixels::export::{self, Look},
    protocol::{Model, readerboard::Board},
};

use crate::common::samples::*;

pub use crate::common::servers::Running;

pub fn command(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_signalctl"));
    // The developer's own Signalbox may be running.
    command
        .env(
            "SIGNALBOX_HOME",
            concat!(env!("CARGO_TARGET_TMPDIR"), "/no-home"),
        )
        .args(line.split(' '));
    command
}

pub fn run(line: &str) -> Output {
    command(line).output().unwrap()
}

pub fn succeed(line: &str) -> Vec<u8> {
    let output = run(line);
    assert!(
        output.status.success(),
        "{line}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

pub fn json_of(line: &str) -> Value {
    serde_json::from_slice(&succeed(&format!("{line} --json"))).unwrap()
}

pub fn simulate(line: &str) -> (Running, String) {
    let mut child = command(&format!("simulate {line}"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let port = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    (Running(child), port)
}

#[test]
fn dry_runs_write_the_exact_bytes() {
    let cases: [(&str, &[u8]); 16] = [
        ("identify", b"Q\x04"),
        ("clear --address 3", b"\x93C"),
        ("clear --address 0x28,2 --global 7", b"\xB7\x02\x02\x28C"),
        ("text Hi", b"C\x04A0\x04@0\x04T...Hi\x1B\x04"),
        (
            "text HH --align right --color blue --transition wipe-up --model readerboard-2024-rgb",
            b"C\x04A0\x04K4\x04@e\x04T..UHH\x1B\x04",
        ),
        (
            "text é~ --scroll --loop --address 1",
            b"\x91C\x91A0\x91<L\x7E\x69\x7F\x7E   \x1B",
        ),
        ("graph 0 4 8", b"H0\x04H4\x04H8\x04"),
        ("graph -10 10", b"H0\x04H8\x04"),
        (
            "lights steady G --strobe R --model busylight-2024",
            b"X\x04*R$\x04SG\x04",
        ),
        (
            "lights flash GY_ --timing 1,2,3,4 --model busylight-2024",
            b"X\x04F/1234GY_$\x04",
        ),
        (
            "configure --set-address 40 --set-usb-baud 19200 --model busylight-2023",
            b"=X75?\x04",
        ),
        ("switch on 0x0F", b"\x13\x12\x12\x04\x130F\x01"),
        ("switch status", b"\x13\x12\x12\x06"),
        ("scale send XG#1 --address 65", b"\x02AXG#1\r"),
        ("digits -12.5", b"# -125H"),
        (
            "digits 7 --via-switch 33",
            b"\x13\x12\x12\x04\x1321\x01#    7@\x13\x12\x12\x04",
        ),
    ];
    for (line, bytes) in cases {
        assert_eq!(
            succeed(&format!("{line} --dry-run"))
                .escape_ascii()
                .to_string(),
            bytes.escape_ascii().to_string(),
            "{line}"
        );
    }
}

#[test]
fn sounds_colours_and_the_published_bus_have_dry_runs() {
    let cases: [(&str, &[u8]); 10] = [
        ("beep 200,100x2", b"B.C514R0aC514R0a$\x04"),
        ("beep stop --address 3", b"\x93B.$"),
        ("morse SOS", b"B.$\x04M_SOS\x1B\x04"),
        (
            "morse SOS --lamp red --model busylight-2024",
            b"MRSOS\x1B\x04",
        ),
        ("lights steady Red --model busylight-2023", b"X\x04SR\x04"),
        (
            "lights flash green,off,amber --strobe rY",
            b"X\x04*rY$\x04FG_Y$\x04",
        ),
        (
            "configure --set-serial AB12 --model busylight-2024",
            b"=#AB12$#=\x04",
        ),
        (
            "text Hi --color flashing-off --model readerboard-2024-rgb",
            b"C\x04A0\x04K0\x04@0\x04T...Hi\x1B\x04",
        ),
        (
            "lights off --address 1,2 --bus-firmware published",
            b"\xB1\xB110X\xB110*$\xB110F$\xB2\xB210X\xB210*$\xB210F$",
        ),
        (
            "clear --address 15 --bus-firmware published",
            b"\xBF10IMo.$$$$\xBF;a;a;a;a;a;aC",
        ),
    ];
    for (line, bytes) in cases {
        let written = succeed(&format!("{line} --dry-run"));
        assert_eq!(
            written.escape_ascii().to_string(),
            bytes.escape_ascii().to_string(),
            "{line}"
        );
    }
    let refusals = [
        ("beep short --model busylight-2023", "no speaker"),
        ("beep ding", "doorbell"),
        ("morse é", "Morse cannot hold"),
        ("lights steady white --model busylight-2023", "no light “W”"),
        (
            "morse SOS --address 3 --bus-firmware published",
            "published firmware has no Morse",
        ),
        (
            "lights flash G --timing 1,1,1,1 --address 3 --bus-firmware published",
            "no fade timing",
        ),
        (
            "identify --address 3 --bus-firmware published",
            "cannot answer",
        ),
        ("clear --address 16 --bus-firmware published", "0 to 15"),
    ];
    for (line, why) in refusals {
        let output = run(&format!("{line} --dry-run"));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && said.contains(why),
            "{line}: {said}"
        );
    }
}

#[test]
fn a_wrong_call_is_2_and_a_failure_is_1_and_each_says_why() {
    let cases = [
        ("clear", 2, "--port"),
        (
            "clear --dry-run --model busylight-2024",
            2,
            "does not have a display",
        ),
        (
            "clear --dry-run --address 16 --model readerboard-2023",
            2,
            "0 to 15",
        ),
        ("text x --dry-run --transition sparkle", 2, "wipe-up"),
        (
            "lights steady GR --dry-run --model busylight-2024",
            2,
            "more than one steady light",
        ),
        (
            "configure --dry-run --model busylight-2023 --set-address 47",
            2,
            "address 47",
        ),
        (
            "scale send XG\nKZERO --dry-run --address 1",
            2,
            "cannot hold",
        ),
        (
            "configure --dry-run --model readerboard-2024-rgb --set-usb-baud 57600",
            1,
            "--force",
        ),
        ("scale send RS --port simulated --address 65", 1, "--force"),
        ("digits 123456 --dry-run", 1, "does not fit"),
        ("clear --port no/such/port", 1, "no port no/such/port"),
        (
            "picture Cargo.toml --dry-run",
            1,
            "Cargo.toml: This is not an image",
        ),
        ("play Cargo.toml", 1, "not a Signalbox project"),
    ];
    for (line, status, words) in cases {
        let output = run(line);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(status)
                && said.contains(words)
                && output.stdout.is_empty(),
            "{line}: {said}"
        );
    }
}

#[test]
fn identify_configure_and_lights_on_its_own_simulator() {
    let (_simulator, port) = simulate("busylight-2024");
    assert_eq!(
        json_of(&format!("lights flash GY --port {port}")),
        json!({ "status": "confirmed" })
    );
    assert_eq!(
        json_of(&format!("lights status --port {port}"))["flash"],
        "GY"
    );
    succeed(&format!(
        "configure --port {port} --set-address 47 --set-global 3 --set-usb-baud 19200"
    ));
    let expected = json!({
        "model": "busylight-2024", "firmware": "2.3.7", "hardware": "3.2.2", "serial": "",
        "address": 47, "global": 3, "usb_baud": 19200, "bus_baud": 9600,
    });
    assert_eq!(
        json_of(&format!("identify --port {port} --baud 19200")),
        expected
    );
    assert_eq!(
        json_of(&format!(
            "configure --port {port} --baud 19200 --set-address off"
        ))["address"],
        Value::Null
    );
}

#[test]
fn a_scale_behind_a_switch_on_a_loopback_port() {
    let (_simulator, port) = simulate("ricelake-880 --via-switch 9 --listen 127.0.0.1:0");
    let weight = json_of(&format!(
        "scale weigh --port {port} --address 65 --via-switch 9"
    ));
    assert_eq!(
        weight,
        json!({ "weight": "12.50", "unit": "lb", "status": "valid", "mode": "gross" })
    );
    succeed(&format!("switch on 9 --port {port}"));
    assert_eq!(
        json_of(&format!("switch status 9 --port {port}")),
        json!([{ "address": 9, "selected": true, "cts": false }])
    );
}

#[test]
fn a_picture_file_reaches_one_sign_of_a_bus_and_clear_blanks_it() {
    let (server, wire) = served(&[
        (Model::Board(Board::Mono2024), Some(20)),
        (Model::Board(Board::Mono2024), Some(2)),
    ]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("LOGO.JPG");
    std::fs::write(&path, export::png(&noise(1), Look::Pixels).unwrap()).unwrap();
    let target = format!(
        "--port {} --address 20 --model readerboard-2024-mono",
        server.port
    );
    let shown = || [0, 1].map(|key| wire.lock().board(key).unwrap().picture(Clock::Real.now()));
    assert!(
        command(&format!("picture {target}"))
            .arg(&path)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(shown(), [noise(1).on(Board::Mono2024), Default::default()]);
    succeed(&format!("clear {target}"));
    assert_eq!(shown(), [Default::default(); 2]);
}

#[cfg(unix)]
#[test]
fn play_runs_a_show_and_stops_cleanly_on_ctrl_c() {
    use nix::{sys::signal, unistd::Pid};
    let (server, wire) = served(&[(Model::Board(Board::Rgb2024), None)]);
    let mut project = signalbox::project::demo::project();
    project.buses[0].port.clone_from(&server.port);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("demo.signalbox");
    signalbox::project::file::save(&project, &path).unwrap();
    let mut player = Running(
        command("play")
            .arg(&path)
            .args(["--show", "lobby loop"])
            .spawn()
            .unwrap(),
    );
    let logo = signalbox::project::demo::logo();
    crate::common::eventually("the first step", || {
        wire.lock().board(0).unwrap().picture(Clock::Real.now()) == logo
    });
    signal::kill(Pid::from_raw(player.0.id() as i32), signal::SIGINT).unwrap();
    assert!(player.0.wait().unwrap().success());
    assert_eq!(wire.lock().board(0).unwrap().errors, 0);
}

#[test]
fn completions_and_the_manual_know_the_flags() {
    assert!(
        String::from_utf8(succeed("completions bash"))
            .unwrap()
            .contains("--via-switch")
    );
    assert!(
        String::from_utf8(succeed("manual"))
            .unwrap()
            .contains("signalctl scale weigh TARGET")
    );
}

#[test]
fn play_fails_when_a_show_ends_without_reaching_its_light() {
    use signalbox::project::{Step, StepContent, Target, file};
    let folder = tempfile::tempdir().unwrap();
    let (path, missing) = (
        folder.path().join("once.signalbox"),
        folder.path().join("no-port"),
    );
    for (port, letter, complaint) in [
        ("simulated", "R", ""),
        ("simulated", "W", "W"),
        (missing.to_str().unwrap(), "R", "no-port"),
    ] {
        let (mut project, _, light) = on_usb(Board::Busylight2023);
        (project.buses[0].port, project.presets[0].lights.steps) =
            (port.into(), letter.parse().unwrap());
        let step = Step::new(
            StepContent::Preset(project.presets[0].id),
            200,
            Default::default(),
        );
        let show = project.add_show("Once", Some(Target::Device(light)));
        (show.looping, show.steps) = (false, vec![step]);
        file::save(&project, &path).unwrap();
        let output = command("play").arg(&path).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.success(), complaint.is_empty(), "{said}");
        assert!(
            said.split("error:").last().unwrap().contains(complaint),
            "{said}"
        );
    }
}

#[test]
fn a_unit_behind_a_switch_with_no_address_gets_a_warning() {
    let warns = |flags| {
        String::from_utf8(run(&format!("lights off --dry-run {flags}")).stderr)
            .unwrap()
            .contains("--address")
    };
    assert!(warns("--via-switch 3") && !warns("--via-switch 3 --address 4"));
}
