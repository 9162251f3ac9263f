//! `signalctl` on a free port, against a simulated sign on a pseudo-terminal.

use signalbox::{
    bus::{Clock, port::SharedWire},
    content::Picture,
    protocol::{Model, readerboard::Board},
};

use crate::{
    cli::{json_of, run, succeed},
    common::samples::served,
};

const SIGN: Model = Model::Board(Board::Rgb2024);

/// In units of one answer to `Q`.
fn blinks(wire: &SharedWire) -> u32 {
    let dark = wire.lock().board(0).unwrap().dark_time();
    (dark.as_secs_f64() / 0.54).round() as u32
}

#[test]
fn only_a_read_back_or_an_unknown_model_darkens_a_lit_sign() {
    let (server, wire) = served(&[(SIGN, None)]);
    let target = format!("--port {}", server.port);
    let model = "--model readerboard-2024-rgb";
    let calls = [
        (format!("text One {model} --no-read-back"), "sent", 0),
        (format!("text Two {model}"), "confirmed", 1),
        ("text Three".into(), "confirmed", 2),
        ("lights steady G".into(), "confirmed", 0),
        ("lights steady R --no-read-back".into(), "sent", 0),
        ("beep short".into(), "sent", 0),
    ];
    for (call, status, expected) in calls {
        let before = blinks(&wire);
        assert_eq!(
            json_of(&format!("{call} {target}"))["status"],
            status,
            "{call}"
        );
        assert_eq!(blinks(&wire) - before, expected, "{call}");
        assert_ne!(
            wire.lock().board(0).unwrap().picture(Clock::Real.now()),
            Picture::BLANK
        );
    }
}

#[test]
fn dim_stops_where_the_picture_would_flicker_and_a_later_picture_raises_it() {
    let (server, wire) = served(&[(SIGN, None)]);
    let target = format!("--port {}", server.port);
    let level = || {
        wire.lock()
            .board(0)
            .unwrap()
            .identity(Clock::Real.now())
            .dimmers[0]
            .unwrap()
    };
    succeed(&format!("text Red {target}"));
    let said = String::from_utf8(run(&format!("dim 10 {target}")).stderr).unwrap();
    assert!(said.contains("stays at 41%"), "{said}");
    crate::common::eventually("the level is set", || level() == 224);
    succeed(&format!("text White --color white {target}"));
    crate::common::eventually("the level has risen", || level() == 255);
    let said = String::from_utf8(run(&format!("dim 25 --force {target}")).stderr).unwrap();
    assert!(said.contains("seizures"), "{said}");
    crate::common::eventually("it is dimmed all the same", || level() < 200);
}

#[test]
fn dim_has_a_dry_run() {
    assert_eq!(succeed("dim 100 --dry-run"), b"D_ff\x04");
    assert_eq!(
        succeed("dim 100 --model busylight-2024 --dry-run"),
        b"D*ff\x04"
    );
    assert_eq!(
        run("dim 50 --model readerboard-2023 --dry-run")
            .status
            .code(),
        Some(2)
    );
    assert_eq!(run("dim 101 --dry-run").status.code(), Some(2));
}

#[test]
fn a_unit_on_a_bus_that_does_not_confirm_brings_up_the_published_firmware() {
    let (server, _wire) = served(&[(SIGN, Some(3))]);
    let said = |flags: &str| {
        String::from_utf8(
            run(&format!(
                "text Hi --port {} --address 3{flags}",
                server.port
            ))
            .stderr,
        )
        .unwrap()
    };
    assert!(said("").contains("--bus-firmware published"));
    assert_eq!(said(" --model readerboard-2024-rgb"), "");
    assert_eq!(said(" --bus-firmware repaired"), "");
}

#[cfg(unix)]
#[test]
fn ctrl_c_finishes_the_command_that_is_on_its_way() {
    use nix::{
        sys::signal::{Signal, kill},
        unistd::Pid,
    };
    use signalbox::content::pixels::export::{self, Look};

    let (server, wire) = served(&[(SIGN, None)]);
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("noise.png");
    let picture = crate::common::samples::noise(1);
    std::fs::write(&file, export::png(&picture, Look::Pixels).unwrap()).unwrap();
    let call = format!(
        "picture {} --port {} --model readerboard-2024-rgb",
        file.display(),
        server.port
    );
    let mut child = crate::cli::command(&call).spawn().unwrap();
    crate::common::eventually("part of it has gone out", || wire.lock().bytes_written > 40);
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    assert!(matches!(child.wait().unwrap().code(), Some(130 | 0)));

    crate::common::eventually("the picture is whole", || {
        wire.lock().board(0).unwrap().picture(Clock::Real.now()).0[63].lit() != 0
    });
    succeed(&format!("lights status --port {}", server.port));
    assert_eq!(wire.lock().board(0).unwrap().errors, 0);
}
