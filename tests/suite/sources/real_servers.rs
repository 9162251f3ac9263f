//! Sources against the real mosquitto, PulseAudio and D-Bus, and over TLS.
#![cfg(target_os = "linux")]

use std::{
    path::Path,
    process::Command,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc,
    },
    time::Duration,
};

use signalbox::{
    engine::{Order, SourceStatus},
    project::{
        Broker, SourceKind,
        sources::{InUse, MqttSettings},
    },
    runtime::{Runtime, real_moment},
    sources::broker::{BrokerConnection, BrokerEvent, Login, MqttMessage, SIZE_LIMIT},
};

use super::session::Session;
use crate::common::{eventually, servers::*};

const FOLDER: &str = "SIGNALBOX_TEST_FOLDER";

/// Sources find their servers through the environment, so the calling test is run again with one of its own.
fn in_own_environment(test: impl FnOnce(&Path)) {
    if let Some(folder) = std::env::var_os(FOLDER) {
        return test(folder.as_ref());
    }
    let (folder, thread) = (tempfile::tempdir().unwrap(), std::thread::current());
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--ignored", "--exact", thread.name().unwrap()])
        .env(FOLDER, folder.path());
    let output = command.envs(environment(folder.path())).output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(
        output.status.success() && said.contains("1 passed"),
        "{said}"
    );
}

fn topic(topic: &str, path: &str) -> SourceKind {
    SourceKind::Mqtt(MqttSettings {
        topic: topic.into(),
        path: path.into(),
        life_seconds: None,
    })
}

fn log_in(session: &mut Session, broker: &Broker, password: &str) {
    session.project.broker = Some(broker.clone());
    session
        .permissions
        .set_password(&session.home, broker, password)
        .unwrap();
    session.agree();
}

#[test]
#[ignore = "needs mosquitto"]
fn a_topic_is_followed_through_a_wrong_password_a_huge_message_and_a_restart() {
    let mut session = Session::new();
    let mut mosquitto = Mosquitto::start(&session.home.0, false);
    mosquitto.retain("office/heat", r#"{"now": {"c": 21.5}}"#);
    let id = session.add("Heat", topic("+/heat", "now.c"));
    log_in(&mut session, &mosquitto.broker, "hush");
    assert!(
        !session
            .until_trouble(id, "refuses this user name or password")
            .to_string()
            .contains("hush")
    );
    log_in(&mut session, &mosquitto.broker, PASSWORD);
    session.until_value("Heat", Some("21.5"));
    mosquitto.retain("office/heat", vec![b' '; 4 * SIZE_LIMIT]);
    session.until_trouble(id, "limit of 256 KiB");
    mosquitto.retain("office/heat", r#"{"now": {"c": 22}}"#);
    session.until_value("Heat", Some("22"));

    let has_end = |it: &Session| {
        it.live
            .values
            .named("Heat", real_moment())
            .unwrap()
            .until
            .is_some()
    };
    assert!(!has_end(&session));
    mosquitto.stop();
    session.until_trouble(id, "no connection");
    session.until("the value has an end", has_end);
    mosquitto.resume();
    mosquitto.retain("office/heat", r#"{"now": {"c": 23}}"#);
    session.until_value("Heat", Some("23"));
    assert!(!has_end(&session));
}

#[test]
#[ignore = "needs mosquitto"]
fn a_connection_publishes_and_leaves_its_will_when_it_is_closed_or_cut() {
    let mut session = Session::new();
    let mosquitto = Mosquitto::start(&session.home.0, false);
    session.add("State", topic("state", ""));
    log_in(&mut session, &mosquitto.broker, PASSWORD);
    let mut connect = |broker: &Broker| {
        session
            .permissions
            .set_password(&session.home, broker, PASSWORD)
            .unwrap();
        let (login, (sender, events)) = (
            Login::of(broker, &session.permissions).unwrap(),
            mpsc::channel(),
        );
        let will = Some(MqttMessage::retained("state", "offline"));
        (
            BrokerConnection::start(login, will, move |event| _ = sender.send(event)).unwrap(),
            events,
        )
    };
    let relay = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let (direct, events) = connect(&mosquitto.broker);
    let (relayed, relayed_events) = connect(&Broker {
        port: relay.local_addr().unwrap().port(),
        ..mosquitto.broker.clone()
    });
    let patience = Duration::from_secs(60);
    assert_eq!(events.recv_timeout(patience), Ok(BrokerEvent::Connected));
    direct.subscribe("state");
    direct.publish(MqttMessage::retained("state", "online"));
    assert_eq!(
        events.recv_timeout(patience),
        Ok(BrokerEvent::Message(MqttMessage::new("state", "online")))
    );
    session.until_value("State", Some("online"));
    direct.close(patience);
    session.until_value("State", Some("offline"));

    // The relayed one may have given up waiting and tried again.
    let mut ends = Vec::new();
    while relayed_events.recv_timeout(Duration::from_millis(10)) != Ok(BrokerEvent::Connected) {
        relay.set_nonblocking(true).unwrap();
        let Ok((near, _)) = relay.accept() else {
            continue;
        };
        let far = std::net::TcpStream::connect(("127.0.0.1", mosquitto.broker.port)).unwrap();
        for (from, to) in [(&near, &far), (&far, &near)] {
            let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
            std::thread::spawn(move || std::io::copy(&mut from, &mut to));
        }
        ends.push(far);
    }
    relayed.publish(MqttMessage::retained("state", "online"));
    session.until_value("State", Some("online"));
    for end in ends {
        _ = end.shutdown(std::net::Shutdown::Both);
    }
    session.until_value("State", Some("offline"));
}

#[test]
#[ignore = "needs mosquitto and openssl"]
fn tls_reaches_a_trusted_host_and_no_other() {
    in_own_environment(|folder| {
        make_certificates(folder);
        let (mut session, mosquitto, server) = (
            Session::new(),
            Mosquitto::start(folder, true),
            WebServer::start(Some(folder)),
        );
        let long = format!(
            r#"{{"padding": "{}", "door": "open"}}"#,
            "x".repeat(100_000)
        );
        mosquitto.retain("door", &long);
        server.answer("200 OK", &long);
        let door = session.add("Door", topic("door", "door"));
        let [web, misnamed] = ["127.0.0.1", "localhost"].map(|host| {
            let settings = session.web(&format!("webcal://{host}:{}", server.port), "door");
            session.add(host, SourceKind::Web(settings))
        });
        log_in(&mut session, &mosquitto.broker, PASSWORD);
        session.until_value("Door", Some("open"));
        session.until_value("127.0.0.1", Some("open"));
        session.until_trouble(misnamed, "certificate");

        let plain = WebServer::start(None);
        server.answer(
            &format!("302 Found\r\nLocation: {}", plain.address("/")),
            "",
        );
        session.engine.order(Order::Refresh(web));
        session.until_trouble(web, "not encrypted");
        assert!(plain.requests().is_empty());

        log_in(
            &mut session,
            &Broker {
                host: "localhost".into(),
                ..mosquitto.broker.clone()
            },
            PASSWORD,
        );
        session.until_trouble(door, "certificate");
        session.until_value("Door", None);
    });
}

/// A client that has opened the microphone and paused, which `parec` cannot do.
fn paused_recording(folder: &Path) -> std::os::unix::net::UnixStream {
    use pulseaudio::protocol::{self as pulse, stream::StreamFlags};
    let socket = std::os::unix::net::UnixStream::connect(folder.join("sound")).unwrap();
    let mut reader = std::io::BufReader::new(&socket);
    let send = |command| {
        pulse::write_command_message(&mut &socket, 0, &command, pulse::MAX_VERSION).unwrap()
    };
    let cookie = std::fs::read(folder.join("pulse/cookie")).unwrap();
    send(pulse::Command::Auth(pulse::AuthParams {
        version: pulse::MAX_VERSION,
        cookie,
        ..Default::default()
    }));
    pulse::read_reply_message::<pulse::AuthReply>(&mut reader, pulse::MAX_VERSION).unwrap();
    let mut props = pulse::Props::new();
    props.set(pulse::Prop::MediaName, c"Paused");
    send(pulse::Command::CreateRecordStream(
        pulse::RecordStreamParams {
            source_name: Some(c"microphone".into()),
            sample_spec: pulse::SampleSpec {
                format: pulse::SampleFormat::S16Le,
                channels: 2,
                sample_rate: 44_100,
            },
            channel_map: pulse::ChannelMap::stereo(),
            flags: StreamFlags {
                start_corked: true,
                ..Default::default()
            },
            props,
            ..Default::default()
        },
    ));
    pulse::read_reply_message::<pulse::CreateRecordStreamReply>(&mut reader, pulse::MAX_VERSION)
        .unwrap();
    socket
}

#[test]
#[ignore = "needs PulseAudio"]
fn only_an_app_that_records_from_a_microphone_counts() {
    in_own_environment(|folder| {
        let mut session = Session::new();
        let id = session.add(
            "Microphone",
            SourceKind::Microphone(InUse {
                ignore: vec!["obs".into()],
            }),
        );
        session.agree();
        session.until("it is lacking", |it| {
            matches!(it.status(id), Some(SourceStatus::Unavailable(_)))
        });
        let server = pulseaudio(folder);
        session.until_value("microphone in use", Some("no"));

        let record = |app, device| {
            Running::start(Command::new("parec").args(["--client-name", app, "--device", device]))
        };
        let _others = (
            record("Screen recorder", "speakers.monitor"),
            record("OBS Studio", "microphone"),
            paused_recording(folder),
        );
        let streams = || {
            Command::new("pactl")
                .args(["list", "short", "source-outputs"])
                .output()
                .unwrap()
                .stdout
        };
        eventually("three streams, none of them Signalbox's", || {
            String::from_utf8_lossy(&streams()).lines().count() == 3
        });
        let call = record("Zoom", "microphone");
        session.until_value("microphone app", Some("Zoom"));
        assert_eq!(session.value("microphone in use").unwrap(), "yes");
        drop(call);
        session.until_value("microphone in use", Some("no"));
        drop(server);
        session.until_value("microphone in use", None);
    });
}

#[test]
#[ignore = "needs dbus-daemon"]
fn the_screen_is_locked_when_logind_or_the_screensaver_says_so() {
    in_own_environment(|folder| {
        let _buses = ["system", "session"].map(|name| message_bus(folder, name));
        let flags: [Arc<AtomicBool>; 2] = Default::default();
        let services = (
            lockers::logind(folder, flags[0].clone()),
            lockers::screensaver(folder, flags[1].clone()),
        );
        let mut session = Session::new();
        let id = session.add("Lock", SourceKind::ScreenLock);
        session.agree();
        for flag in flags {
            for (is_locked, value) in [(true, "yes"), (false, "no")] {
                flag.store(is_locked, Ordering::Relaxed);
                session.until_value("screen locked", Some(value));
            }
        }
        drop(services);
        session.until_trouble(id, "Neither logind nor a screensaver");
        session.until_value("screen locked", None);
    });
}
