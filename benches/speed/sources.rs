//! What `signalctl play` costs while every source is on and nothing changes. It needs what `.ci/run` installs.

use std::{path::Path, process::Command, time::Duration};

use signalbox::{
    project::{
        Address, Home, Permissions, RuleSet, SourceKind, file,
        sources::{CalendarPlace, CalendarSettings, MqttSettings, WebSettings},
    },
    protocol::readerboard::Board,
};

use crate::{
    calendar::with_events,
    common::{samples::on_usb, servers::*},
    row,
};

const SETTLING: Duration = Duration::from_secs(10);
const IDLING: Duration = Duration::from_secs(60);

/// Threads that have ended are counted too.
fn cpu_seconds(process: &Running) -> f64 {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", process.0.id())).unwrap();
    stat.split(' ')
        .skip(13)
        .take(2)
        .map(|ticks| ticks.parse::<f64>().unwrap())
        .sum::<f64>()
        / 100.0
}

/// A status light, with its sources real or simulated.
fn play(folder: &Path, mosquitto: &Mosquitto, web: &WebServer, simulated: bool) -> Running {
    let (mut project, _, light) = on_usb(Board::Busylight2024);
    let address = Address {
        public: web.address("/"),
        secret: None,
    };
    let from = CalendarPlace::File("work.ics".into());
    project.add_source(SourceKind::Calendar(CalendarSettings {
        from,
        ..Default::default()
    }));
    project.add_source(SourceKind::Mqtt(MqttSettings {
        topic: "door".into(),
        ..Default::default()
    }));
    project.add_source(SourceKind::Web(WebSettings {
        address,
        every_seconds: 10,
        ..Default::default()
    }));
    project.add_rule_set(RuleSet::StatusLight, light).unwrap();
    assert_eq!(project.sources.len(), SourceKind::all().len());
    for source in &mut project.sources {
        source.simulated = simulated;
    }
    project.broker = Some(mosquitto.broker.clone());
    let path = folder.join(format!("{simulated}.signalbox"));
    file::save(&project, &path).unwrap();
    Running::start(
        Command::new(env!("CARGO_BIN_EXE_signalctl"))
            .arg("play")
            .arg(path)
            .envs(environment(folder)),
    )
}

pub fn run() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    let (mosquitto, web, _sound) = (
        Mosquitto::start(folder, false),
        WebServer::start(None),
        pulseaudio(folder),
    );
    let _buses = ["system", "session"].map(|name| message_bus(folder, name));
    let _lockers = (
        lockers::logind(folder, Default::default()),
        lockers::screensaver(folder, Default::default()),
    );
    mosquitto.retain("door", "open");
    web.answer("200 OK", "21.5");
    std::fs::write(folder.join("work.ics"), with_events(1000)).unwrap();
    Permissions::default()
        .set_password(&Home(folder.into()), &mosquitto.broker, PASSWORD)
        .unwrap();

    let players = [true, false].map(|simulated| play(folder, &mosquitto, &web, simulated));
    std::thread::sleep(SETTLING);
    let before = players.each_ref().map(cpu_seconds);
    std::thread::sleep(IDLING);
    let [without, with] =
        [0, 1].map(|it| 100.0 * (cpu_seconds(&players[it]) - before[it]) / IDLING.as_secs_f64());
    assert!(web.requests().len() > 1);
    row(
        "Idle with every source on, against all simulated",
        without,
        with,
        "% core",
    );
}
