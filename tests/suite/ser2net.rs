//! The real ser2net, between a loopback port and a pseudo-terminal.
#![cfg(target_os = "linux")]

use std::{
    io::{Read, Write},
    process::{Command, Stdio},
};

use serialport::{SerialPort, TTYPort};
use signalbox::{
    bus::{Clock, Delivery, port::Port},
    engine::Order,
    protocol::{LineSettings, Model, readerboard::Board},
    runtime::Runtime,
};
use tempfile::NamedTempFile;

use crate::{
    cli::{Running, json_of, simulate},
    common::{eventually, rig::seconds, samples::*},
    gateways::open,
    real_ports::at,
};

const INSIDE: &str = "SIGNALBOX_TEST_IN_NAMESPACE";
/// Each scheme with ser2net's words for it.
const MODES: [(&str, &str); 2] = [("tcp", "tcp"), ("rfc2217", "telnet(rfc2217),tcp")];
/// As Debian ships it.
const BANNER: &str = r"\r\nser2net port \p device \d [\B] (Debian GNU/Linux)\r\n\r\n";

/// ser2net starts mDNS, so the calling test is run again in a network that has only loopback.
fn in_own_network(test: impl FnOnce()) {
    if std::env::var_os(INSIDE).is_some() {
        return test();
    }
    // With no address but 127.0.0.1, the C library resolves not even that one for ser2net.
    let script = r#"ip link set lo up && ip address add 127.0.0.2/8 dev lo && exec "$@""#;
    let output = Command::new("unshare")
        .args(["--map-root-user", "--net", "sh", "-c", script, "sh"])
        .arg(std::env::current_exe().unwrap())
        .args([
            "--ignored",
            "--exact",
            std::thread::current().name().unwrap(),
        ])
        .env(INSIDE, "1")
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(
        output.status.success() && said.contains("1 passed"),
        "{said}"
    );
}

struct Ser2net {
    name: String,
    _process: Running,
    _config: NamedTempFile,
}

fn ser2net((scheme, accepter): (&str, &str), terminal: &str) -> Ser2net {
    let port = std::net::TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port();
    let config = tempfile::Builder::new().suffix(".yaml").tempfile().unwrap();
    let yaml = format!(
        "connection: &line\n  accepter: {accepter},127.0.0.1,{port}\n  options:\n    banner: {BANNER}\n  \
         connector: serialdev,{terminal},9600n81,local\n"
    );
    std::fs::write(config.path(), yaml).unwrap();
    let process = Command::new("ser2net")
        .args(["-n", "-u", "-c"])
        .arg(config.path())
        .stdout(Stdio::null())
        .spawn();
    let process = Running(process.unwrap());
    let listening = format!(":{port:04X} 00000000:0000 0A");
    eventually("ser2net", || {
        std::fs::read_to_string("/proc/net/tcp")
            .unwrap()
            .contains(&listening)
    });
    Ser2net {
        name: format!("{scheme}://127.0.0.1:{port}"),
        _process: process,
        _config: config,
    }
}

#[test]
#[ignore = "needs ser2net"]
fn a_picture_is_confirmed_in_both_modes() {
    in_own_network(|| {
        for mode in MODES {
            let (server, wire) = served(&[(Model::Board(Board::Rgb2024), None)]);
            let gateway = ser2net(mode, &server.port);
            let (mut session, _, sign) = at(&gateway.name, Board::Rgb2024);
            session.0.order(Order::Send(sign.into(), still(noise(2))));
            session.until("confirmation", |live| {
                live.board(sign)
                    .is_some_and(|it| it.content == Delivery::Confirmed)
            });
            assert_eq!(
                wire.lock().board(0).unwrap().picture(Clock::Real.now()),
                noise(2)
            );
        }
    });
}

#[test]
#[ignore = "needs ser2net"]
fn the_stock_banner_is_not_taken_for_a_scales_answer() {
    in_own_network(|| {
        for mode in MODES {
            for (cabled, address) in [
                ("", " --address 65"),
                (" --own-cable", ""),
                (" --stream", ""),
            ] {
                for (call, field, value) in
                    [("weigh", "weight", "12.50"), ("send XE", "reply", "00000")]
                {
                    let (_simulator, terminal) = simulate(&format!("ricelake-880{cabled}"));
                    let gateway = ser2net(mode, &terminal);
                    assert_eq!(
                        json_of(&format!("scale {call} --port {}{address}", gateway.name))[field],
                        value
                    );
                }
            }
        }
    });
}

#[test]
#[ignore = "needs ser2net"]
fn speeds_and_every_byte_reach_the_terminal_and_closing_delivers_the_last() {
    in_own_network(|| {
        let (mut device, terminal) = TTYPort::pair().unwrap();
        device.set_timeout(seconds(30.0)).unwrap();
        let gateway = ser2net(MODES[1], &terminal.name().unwrap());
        let mut port = open(&gateway.name, LineSettings::at(19_200)).unwrap();
        let (bytes, mut arrived) = (Vec::from_iter((0..=u8::MAX).chain(*b"\r\0\r\n")), [0; 260]);
        for baud in [19_200, 2400, 9600] {
            port.set_line(LineSettings::at(baud)).unwrap();
            port.write(&bytes).unwrap();
            device.read_exact(&mut arrived).unwrap();
            assert_eq!(
                (device.baud_rate().unwrap(), &arrived[..]),
                (baud, &bytes[..])
            );
            device.write_all(&bytes).unwrap();
            let mut back = Vec::new();
            eventually("the same bytes", || {
                back.extend(port.read(seconds(0.1)).unwrap());
                back.ends_with(&bytes)
            });
        }
        port.write(&bytes).unwrap();
        let reader = std::thread::spawn(move || device.read_exact(&mut arrived).map(|()| arrived));
        drop(port);
        assert_eq!(reader.join().unwrap().unwrap()[..], bytes);
    });
}

#[test]
#[ignore = "needs ser2net"]
fn raw_mode_and_plain_telnet_are_not_taken_for_rfc_2217() {
    in_own_network(|| {
        for accepter in ["tcp", "telnet,tcp"] {
            let (_device, terminal) = TTYPort::pair().unwrap();
            let gateway = ser2net(("rfc2217", accepter), &terminal.name().unwrap());
            let problem = open(&gateway.name, LineSettings::default()).err().unwrap();
            assert!(
                problem.what.contains("does not answer in RFC 2217"),
                "{problem}"
            );
        }
    });
}
