//! The Home Assistant door, against a real mosquitto on loopback.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use serde_json::Value as Json;
use signalbox::{
    bus::{Wiring, port::SIMULATED},
    engine::{LiveState, Order, Rank, SourceStatus},
    ids::DeviceId,
    project::{Broker, Home, ItemContent, Outlet, Permissions, Project, RuleEffect, Target},
    protocol::{Model, readerboard::Board},
    remote::Remote,
    runtime::{EngineThread, Runtime},
    sources::broker::{BrokerConnection, BrokerEvent, Login, MqttMessage},
};

use crate::common::{
    eventually,
    samples::message,
    servers::{Mosquitto, PASSWORD},
};

const SIGN: DeviceId = DeviceId(6);
const LIGHT: DeviceId = DeviceId(7);

/// Signalbox with the id `desk`, and a client in Home Assistant's place.
struct Bench {
    project: Project,
    permissions: Permissions,
    remote: Remote,
    engine: EngineThread,
    live: LiveState,
    client: BrokerConnection,
    heard: Arc<Mutex<BTreeMap<String, String>>>,
    mosquitto: Mosquitto,
    _folder: tempfile::TempDir,
}

impl Bench {
    /// The broker has `retained` already.
    fn new(retained: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (home, mosquitto) = (
            Home(folder.path().into()),
            Mosquitto::start(folder.path(), false),
        );
        std::fs::write(folder.path().join("mqtt-id"), "desk\n").unwrap();
        for (topic, payload) in retained {
            mosquitto.retain(topic, payload);
        }
        let mut project = Project::default();
        let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
        assert_eq!(
            project
                .add_device("Sign", bus, Model::Board(Board::Rgb2024), Some(1))
                .id,
            SIGN
        );
        project.add_device("Light", bus, Model::Board(Board::Busylight2024), Some(2));
        project.add_device("Scale", bus, Model::Scale, Some(65));
        project.add_item("Open", ItemContent::Message(message("We are open")));
        project.add_rule(
            Vec::new(),
            Some(RuleEffect::Preset(project.presets[0].id)),
            Some(Target::Device(LIGHT)),
        );
        project.broker = Some(Broker {
            home_assistant: true,
            ..mosquitto.broker.clone()
        });
        let mut permissions = Permissions::default();
        permissions
            .set_password(&home, &mosquitto.broker, PASSWORD)
            .unwrap();

        let heard = Arc::<Mutex<BTreeMap<_, _>>>::default();
        let all = heard.clone();
        let note = move |event| match event {
            BrokerEvent::Message(MqttMessage { topic, payload, .. }) if payload.is_empty() => {
                _ = all.lock().unwrap().remove(&topic)
            }
            BrokerEvent::Message(it) => {
                _ = all
                    .lock()
                    .unwrap()
                    .insert(it.topic, String::from_utf8_lossy(&it.payload).into())
            }
            _ => all.lock().unwrap().clear(),
        };
        let client = BrokerConnection::start(
            Login::of(&mosquitto.broker, &permissions).unwrap(),
            None,
            note,
        )
        .unwrap();
        client.subscribe("#");
        let (remote, engine) = (
            Remote::without_socket(&home),
            EngineThread::start(Arc::new(project.clone()), || {}),
        );
        engine.order(Order::Connect(bus));
        remote.attach(&engine);
        remote.set_home_assistant(&project, &permissions);
        assert_eq!(
            remote.home_assistant().unwrap().status,
            SourceStatus::NotAllowed
        );
        permissions.agree(&project);
        remote.set_home_assistant(&project, &permissions);
        let live = LiveState::default();
        let bench = Self {
            project,
            permissions,
            remote,
            engine,
            live,
            client,
            heard,
            mosquitto,
            _folder: folder,
        };
        bench.hears("signalbox/desk/status", Some("online"));
        bench
    }

    fn payload(&self, topic: &str) -> Option<String> {
        self.heard.lock().unwrap().get(topic).cloned()
    }

    fn hears(&self, topic: &str, payload: Option<&str>) {
        eventually(&format!("{topic} is {payload:?}"), || {
            self.payload(topic).as_deref() == payload
        });
    }

    fn config(&self, kind: &str, object: &str) -> Json {
        let topic = format!("homeassistant/{kind}/signalbox_desk/{object}/config");
        eventually(&topic, || self.payload(&topic).is_some());
        self.payload(&topic).unwrap().parse().unwrap()
    }

    fn command(&self, kind: &str, object: &str, payload: impl Into<Vec<u8>>) {
        self.client.publish(MqttMessage::new(
            self.config(kind, object)["command_topic"].as_str().unwrap(),
            payload,
        ));
    }

    fn shows(&mut self, outlet: (DeviceId, Outlet), rank: Rank, title: &str) {
        eventually(title, || {
            for report in self.engine.reports() {
                self.live.apply(&report);
            }
            self.live
                .claims_on(outlet)
                .first()
                .is_some_and(|top| (top.slot.rank, top.title.as_str()) == (rank, title))
        });
    }

    fn refuses(&self, words: &str) {
        let refusal = || self.remote.home_assistant().unwrap().refusal;
        eventually(words, || {
            refusal().is_some_and(|problem| problem.what.contains(words))
        });
    }

    fn edit(&mut self, change: impl FnOnce(&mut Project)) {
        change(&mut self.project);
        self.engine
            .order(Order::Project(Arc::new(self.project.clone())));
        self.remote
            .set_home_assistant(&self.project, &self.permissions);
    }
}

#[test]
#[ignore = "needs mosquitto"]
fn each_device_is_offered_and_obeys() {
    let mut bench = Bench::new(&[]);
    assert_eq!(
        bench.config("select", "6_item")["options"],
        serde_json::json!(["Blank", "Open"])
    );
    assert_eq!(
        bench.config("sensor", "8_weight")["unit_of_measurement"],
        "kg"
    );
    bench.hears("signalbox/desk/8/weight", Some("5.6699"));
    bench.hears("signalbox/desk/7/availability", Some("online"));

    bench.hears("signalbox/desk/7/preset", Some("Free"));
    bench.command("select", "7_preset", "In a call");
    bench.shows((LIGHT, Outlet::Lights), Rank::Hold, "In a call");
    bench.hears("signalbox/desk/7/preset", Some("In a call"));
    bench.command("button", "7_release", "PRESS");
    bench.hears("signalbox/desk/7/preset", Some("Free"));

    bench.command("select", "6_item", "Open");
    bench.hears("signalbox/desk/6/text", Some("We are open"));
    bench.command("text", "6_text", "Back\x1bat 3");
    bench.shows((SIGN, Outlet::Display), Rank::Hold, "Back at 3");
    bench.hears("signalbox/desk/6/item", Some("None"));
    bench.command("notify", "6_notify", "Door");
    bench.shows((SIGN, Outlet::Display), Rank::Alert, "Door");

    bench.engine.order(Order::DisconnectAll);
    bench.hears("signalbox/desk/7/availability", Some("offline"));
    bench.hears("signalbox/desk/8/weight", Some("None"));
    bench.edit(|project| project.broker = None);
    bench.hears("signalbox/desk/status", Some("offline"));
    bench.config("text", "6_text");
}

#[test]
#[ignore = "needs mosquitto"]
fn retained_and_bad_commands_change_nothing() {
    let mut bench = Bench::new(&[("signalbox/desk/7/preset/set", "Urgent")]);
    bench.command("text", "6_text", "x".repeat(100_000));
    bench.refuses("at most 1024 bytes");
    bench.command("select", "7_preset", "Open");
    bench.refuses("Light: It has no preset \"Open\"");
    bench.command("text", "6_text", [0xFF]);
    bench.refuses("UTF-8");
    bench
        .client
        .publish(MqttMessage::new("signalbox/desk/8/text/set", "Hi"));
    bench.refuses("Scale: It has no text");
    bench
        .client
        .publish(MqttMessage::new("signalbox/desk/99/text/set", "Hi"));
    bench.refuses("no device");
    bench.shows((LIGHT, Outlet::Lights), Rank::Rule, "Free");
    assert!(bench.live.claims_on((SIGN, Outlet::Display)).is_empty());
}

#[test]
#[ignore = "needs mosquitto"]
fn what_is_gone_is_withdrawn_and_what_belongs_to_others_is_not() {
    let (stale, others) = (
        "homeassistant/text/signalbox_desk/99_text/config",
        "homeassistant/text/signalbox_hall/6_text/config",
    );
    let mut bench = Bench::new(&[
        (stale, "{}"),
        ("signalbox/desk/99/text", "Old"),
        (others, "{}"),
    ]);
    bench.hears(stale, None);
    bench.hears("signalbox/desk/99/text", None);
    bench.edit(|project| project.remove_device(LIGHT));
    bench.hears("homeassistant/select/signalbox_desk/7_preset/config", None);
    bench.config("text", "6_text");
    bench.edit(|project| project.broker.as_mut().unwrap().home_assistant = false);
    eventually("all are withdrawn", || {
        bench
            .heard
            .lock()
            .unwrap()
            .keys()
            .eq([others, "signalbox/desk/status"])
    });
}

#[test]
#[ignore = "needs mosquitto"]
fn it_recovers_when_the_broker_or_home_assistant_restarts() {
    let mut bench = Bench::new(&[]);
    bench.mosquitto.stop();
    eventually("the loss", || {
        matches!(
            bench.remote.home_assistant().unwrap().status,
            SourceStatus::Failing(_)
        )
    });
    bench.hears("signalbox/desk/status", None);
    bench.mosquitto.resume();
    bench.hears("signalbox/desk/status", Some("online"));
    bench.command("select", "7_preset", "Busy");
    bench.hears("signalbox/desk/7/preset", Some("Busy"));

    bench.heard.lock().unwrap().clear();
    bench
        .client
        .publish(MqttMessage::new("homeassistant/status", "online"));
    bench.config("sensor", "8_weight");
    bench.hears("signalbox/desk/status", Some("online"));

    bench.heard.lock().unwrap().clear();
    bench.mosquitto.retain("signalbox/desk/status", "offline");
    bench.hears("signalbox/desk/status", Some("online"));
}
