//! Telnet's framing, and gateways of our own making on loopback ports.

use std::{
    io::{Read, Write},
    net::{TcpListener, TcpStream},
    thread::{self, JoinHandle},
    time::Instant,
};

use proptest::{collection::vec, prelude::*, sample::select};
use signalbox::{
    bus::{
        Clock,
        port::{
            OpenPort, Port, Transport,
            telnet::{LONGEST_SUBNEGOTIATION, TelnetItem, TelnetParser, TelnetVerb},
        },
    },
    problem::Result,
    protocol::{DataBits, LineSettings, Parity},
};

use crate::{
    cli::{run, simulate},
    common::{cases, rig::seconds},
};

/// Half of them mean something to Telnet.
fn byte() -> impl Strategy<Value = u8> {
    prop_oneof![
        any::<u8>(),
        select(vec![240, 250, 251, 252, 253, 254, 255, 255, 255])
    ]
}

fn item() -> impl Strategy<Value = TelnetItem> {
    prop_oneof![
        byte().prop_map(TelnetItem::Data),
        (select(TelnetVerb::ALL.to_vec()), byte())
            .prop_map(|(verb, option)| TelnetItem::Negotiation(verb, option)),
        vec(byte(), 0..=LONGEST_SUBNEGOTIATION).prop_map(TelnetItem::Subnegotiation),
    ]
}

fn parse(parser: &mut TelnetParser, bytes: &[u8]) -> Vec<TelnetItem> {
    bytes.iter().filter_map(|&byte| parser.push(byte)).collect()
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn telnet_items_come_back_as_they_went(items in vec(item(), 0..20)) {
        let bytes: Vec<_> = items.iter().flat_map(TelnetItem::encode).collect();
        prop_assert_eq!(parse(&mut TelnetParser::default(), &bytes), items);
    }

    #[test]
    fn telnet_stays_bounded_in_garbage_and_falls_into_step_after_it(garbage in vec(byte(), 0..300), next in item()) {
        let mut parser = TelnetParser::default();
        // A plain byte finishes any command, and "no operation" any subnegotiation.
        for item in parse(&mut parser, &[&[255, 250][..], &[7; 100], &garbage, &[0, 255, 241]].concat()) {
            prop_assert!(!matches!(item, TelnetItem::Subnegotiation(body) if body.len() > LONGEST_SUBNEGOTIATION));
        }
        prop_assert_eq!(parse(&mut parser, &next.encode()), [next]);
    }
}

/// A port's name, and a thread that serves its first connection.
fn gateway<T: Send + 'static>(
    scheme: &str,
    serve: impl FnOnce(TcpStream) -> T + Send + 'static,
) -> (String, JoinHandle<T>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let name = format!("{scheme}://{}", listener.local_addr().unwrap());
    (
        name,
        thread::spawn(move || serve(listener.accept().unwrap().0)),
    )
}

pub fn open(name: &str, line: LineSettings) -> Result<OpenPort> {
    Transport::real(name, None).open(line, false, &Clock::Real)
}

/// Everything up to a close or a reset.
fn rest_of(mut host: TcpStream) -> Vec<u8> {
    let mut bytes = Vec::new();
    _ = host.read_to_end(&mut bytes);
    bytes
}

/// Agrees to all but 300 baud, sends data back, and gives what it heard and when.
fn agree(mut host: TcpStream) -> Vec<(Instant, TelnetItem)> {
    let (mut parser, mut heard, mut byte) = (TelnetParser::default(), Vec::new(), [0]);
    while host.read_exact(&mut byte).is_ok() {
        let Some(item) = parser.push(byte[0]) else {
            continue;
        };
        heard.push((Instant::now(), item.clone()));
        let answer = match item {
            TelnetItem::Negotiation(TelnetVerb::Will, option) => {
                TelnetItem::Negotiation(TelnetVerb::Do, option)
            }
            TelnetItem::Negotiation(_, option) => TelnetItem::Negotiation(TelnetVerb::Will, option),
            TelnetItem::Subnegotiation(body) if body == [44, 1, 0, 0, 1, 44] => {
                TelnetItem::Subnegotiation(vec![44, 101, 0, 0, 2, 88])
            }
            TelnetItem::Subnegotiation(body) => {
                TelnetItem::Subnegotiation([&[44, body[1] + 100], &body[2..]].concat())
            }
            data @ TelnetItem::Data(_) => data,
        };
        _ = host.write_all(&answer.encode());
    }
    heard
}

#[test]
fn rfc_2217_sets_the_line_carries_every_byte_and_lets_bytes_leave_before_a_change() {
    let (name, far_end) = gateway("rfc2217", agree);
    let first = LineSettings {
        data_bits: DataBits::Seven,
        parity: Parity::Even,
        ..LineSettings::at(19_200)
    };
    let (mut port, bytes) = (open(&name, first).unwrap(), Vec::from_iter(0..=u8::MAX));
    port.write(&bytes).unwrap();
    port.set_line(LineSettings::at(2400)).unwrap();
    assert_eq!(port.read(seconds(1.0)).unwrap(), bytes);
    assert!(
        port.set_line(LineSettings::at(300))
            .unwrap_err()
            .to_string()
            .contains("does not take 300 baud")
    );

    let heard = far_end.join().unwrap();
    let when = |wanted: TelnetItem| {
        heard
            .iter()
            .find(|(_, item)| *item == wanted)
            .unwrap_or_else(|| panic!("{wanted:?}"))
            .0
    };
    // Speed, data bits, parity, stop bits, no flow control, DTR and RTS.
    for command in [
        &[1, 0, 0, 0x4B, 0][..],
        &[2, 7],
        &[3, 3],
        &[4, 1],
        &[5, 1],
        &[5, 8],
        &[5, 11],
    ] {
        assert!(
            when(TelnetItem::Subnegotiation([&[44], command].concat()))
                <= when(TelnetItem::Data(0))
        );
    }
    let changed = when(TelnetItem::Subnegotiation(vec![44, 1, 0, 0, 9, 0x60]));
    assert!(changed - when(TelnetItem::Data(255)) >= first.wire_time(bytes.len()));
    let negotiations = heard
        .iter()
        .filter(|(_, item)| matches!(item, TelnetItem::Negotiation(..)));
    assert_eq!(negotiations.count(), 3, "an agreement is not answered");
}

#[test]
fn a_raw_gateway_is_named_as_one_and_its_devices_get_three_bytes_at_most() {
    let (name, far_end) = gateway("rfc2217", rest_of);
    let problem = open(&name, LineSettings::default()).err().unwrap();
    assert!(
        problem.what.contains("does not answer in RFC 2217")
            && problem.advice.contains("tcp://127.0.0.1")
    );
    assert!(far_end.join().unwrap().len() <= 3);
}

#[test]
fn a_second_speed_on_a_raw_gateway_is_a_failure() {
    let (_simulator, port) = simulate("c10607 --via-switch 9 --listen 127.0.0.1:0");
    let output = run(&format!("digits 12 --via-switch 9 --port {port}"));
    assert_eq!(
        (output.status.code(), &output.stdout[..]),
        (Some(1), &b""[..])
    );
    assert!(String::from_utf8_lossy(&output.stderr).contains("rfc2217://"));
}

#[test]
fn a_clean_close_delivers_the_last_command_past_unread_input() {
    let (name, far_end) = gateway("tcp", |mut host| {
        let mut first = [0];
        host.read_exact(&mut first).unwrap();
        host.write_all(b"never read").unwrap();
        let mut rest = Vec::new();
        host.read_to_end(&mut rest).map(|_| rest)
    });
    let mut port = open(&name, LineSettings::default()).unwrap();
    port.write(b"-last").unwrap();
    drop(port);
    assert_eq!(far_end.join().unwrap().unwrap(), b"last");
}

/// A link is cut by having the gateway's socket drop every packet, which tells the other end nothing.
#[cfg(target_os = "linux")]
mod cut_link {
    use std::sync::{Arc, mpsc};

    use signalbox::{
        bus::{BusThread, Event, Job, Link, Plan, Request, Route, UnitPlan, Wiring},
        ids::DeviceId,
        protocol::{
            Model,
            ricelake::{Command, Key},
        },
    };
    use socket2::{SockFilter, SockRef};

    use super::*;
    use crate::common::eventually;

    fn cut(host: TcpStream) -> TcpStream {
        const RETURN: u16 = 0x06;
        SockRef::from(&host)
            .attach_filter(&[SockFilter::new(RETURN, 0, 0, 0)])
            .unwrap();
        host
    }

    #[test]
    fn a_key_that_was_reported_as_failed_never_arrives() {
        let (name, far_end) = gateway("tcp", cut);
        let (line, (sender, events)) = (LineSettings::default(), mpsc::channel());
        let scale = UnitPlan::new(DeviceId(0), Model::Scale, Some(65), Route::at(line));
        let sink = Arc::new(move |event| _ = sender.send(event));
        let bus = BusThread::start(
            Transport::real(&name, None),
            Plan::new(Wiring::Rs485, line, vec![scale]),
            sink,
            Vec::new(),
        );
        let mut host = far_end.join().unwrap();
        events
            .iter()
            .find(|event| matches!(event, Event::Link(Link::Open)))
            .unwrap();
        bus.ask(Request::Job(Job::Scale(
            DeviceId(0),
            Command::key(Key::Tare),
        )));
        events
            .iter()
            .find(|event| matches!(event, Event::Finished(_, Err(_))))
            .unwrap();

        SockRef::from(&host).detach_filter().unwrap();
        // This draws a reset from a socket that is gone, and the old bytes from one that is not.
        _ = host.write_all(b"?");
        host.set_read_timeout(Some(seconds(10.0))).unwrap();
        assert_eq!(rest_of(host), b"");
    }

    #[test]
    #[ignore = "waits for the system's timers"]
    fn a_dead_link_is_noticed_whether_it_is_idle_or_in_use() {
        let links = [&b""[..], b"unacknowledged"].map(|bytes| {
            let (name, far_end) = gateway("tcp", cut);
            let mut port = open(&name, LineSettings::default()).unwrap();
            let host = far_end.join().unwrap();
            port.write(bytes).unwrap();
            (port, host)
        });
        for (mut port, _host) in links {
            eventually("the loss", || {
                port.read(seconds(0.1))
                    .is_err_and(|it| it.to_string().contains("was lost"))
            });
        }
    }
}
