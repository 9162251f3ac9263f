//! What other programs ask of a running Signalbox, and what it kept from its last run.

use std::{cell::RefCell, fs, path::Path, rc::Rc, time::Duration};

use signalbox::{
    bus::Job,
    content::{
        Content,
        text::message::{Message, Scroll, Style},
    },
    engine::Playable,
    ids::{BusId, DeviceId},
    project::Home,
    protocol::{LineSettings, Model, readerboard::Board},
    remote::{
        self, Awaited, DeviceFilter, Key, Place, Request, ScriptUnit, SendContent, SendRequest,
        Stay, Wait, Wired,
        home_assistant::{command, topics::Topics},
    },
    runtime::{Memory, Runtime, Simulation},
    values::value::Value,
};

use super::{
    Target, first_line,
    projects::{SHOP, connected, run_a_while},
};

pub const TARGETS: &[Target] = &[
    Target {
        name: "duration",
        seeds: || vec!["1h30m".into(), "0.5s".into(), "PT2H".into()],
        run: duration,
    },
    Target {
        name: "request",
        seeds: || {
            requests()
                .iter()
                .map(|it| serde_json::to_vec(it).unwrap())
                .collect()
        },
        run: request,
    },
    Target {
        name: "resume",
        seeds: kept,
        run: resume,
    },
    Target {
        name: "home-assistant",
        seeds: commands,
        run: home_assistant,
    },
];
const KEPT: &str = "playing.json";

fn duration(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    _ = text.parse::<Key>();
    if let Ok(Stay(stay)) = text.parse() {
        assert!(!stay.is_zero() && stay <= Duration::from_hours(366 * 24));
    }
}

fn requests() -> Vec<Request> {
    let sign = || Place::Named("Shop sign".into(), DeviceFilter::Sign);
    let guest = Some(ScriptUnit {
        model: Model::Board(Board::Mono2024),
        line: Some(LineSettings::at(4800)),
        paced: true,
        skips_identity: false,
    });
    let wired = Place::Wired(Wired {
        bus: BusId(2),
        kind: DeviceFilter::Board,
        addresses: vec![3, 40],
        switch: None,
        described: guest,
    });
    let send = |to, what, key: &str| {
        let terms = remote::claim_options("90s".parse().ok(), key.parse().ok(), key == "fire");
        Request::Send(SendRequest {
            to,
            what,
            options: terms,
            wait: Wait::Outcome,
        })
    };
    let scroll = Message {
        scroll: Some(Scroll::LOOP),
        ..Message::plain("Увага 1", Style::default())
    };
    let animation = Playable::of(&SHOP.library[0], Default::default());
    vec![
        send(
            sign(),
            SendContent::Given(Playable::Still(Content::Message(scroll))),
            "fire",
        ),
        send(wired, SendContent::Given(animation), "a"),
        send(sign(), SendContent::Named("Café hours".into()), "b"),
        send(
            Place::Named("All signs".into(), DeviceFilter::Any),
            SendContent::Named("Wave".into()),
            "",
        ),
        Request::SetValue {
            name: "Queue".into(),
            value: Some(Value::parse("2")),
            life: Some(Duration::from_secs(5)),
        },
        Request::Job(BusId(1), Job::Identify(DeviceId(5))),
        Request::Job(
            BusId(2),
            Job::Sound(DeviceId(8), SHOP.sounds[0].sound.clone()),
        ),
        Request::Job(BusId(2), Job::Raw(Some(DeviceId(13)), b"12\r".into())),
        Request::Job(BusId(4), Job::Weigh(DeviceId(10))),
        Request::Await(DeviceId(5), Awaited::Identity),
        Request::Picture("Shop sign".into()),
        Request::Release {
            from: sign(),
            key: "c".parse().ok(),
        },
    ]
}

fn ask(simulation: &mut Simulation, request: Request) {
    let (call, _reply) = remote::call(request);
    simulation.call(call);
    run_a_while(simulation);
}

fn request(bytes: &[u8]) {
    let Ok(request) = serde_json::from_slice(bytes) else {
        return;
    };
    let mut simulation = connected(&SHOP);
    ask(&mut simulation, request);
    ask(&mut simulation, Request::Devices);
}

/// A topic, and on the next line its payload.
fn commands() -> Vec<Vec<u8>> {
    let commands = [
        ("5/text", "Back at 3"),
        ("6/notify", "Größe ☕ is at the door"),
        ("7/item", "Wave"),
        ("8/preset", "In a call"),
        ("13/digits", "-12,5"),
        ("5/release", "PRESS"),
    ];
    commands
        .map(|(entity, payload)| format!("signalbox/a/{entity}/set\n{payload}").into())
        .into()
}

fn home_assistant(bytes: &[u8]) {
    let (topic, payload) = first_line(bytes);
    let Some((id, entity)) = Topics { id: "a".into() }.read_command(&topic) else {
        return;
    };
    if let Some(Ok(request)) = SHOP
        .device(id)
        .map(|device| command::request(device, entity, payload, &SHOP))
    {
        ask(&mut connected(&SHOP), request);
    }
}

fn resumed(home: &Path) -> Rc<RefCell<Simulation>> {
    let simulation = Rc::new(RefCell::new(connected(&SHOP)));
    _ = simulation.resume(
        Memory::of(&Home(home.into()), Path::new("shop.signalbox")),
        &SHOP,
    );
    simulation
}

fn kept() -> Vec<Vec<u8>> {
    let kept_after = |request| {
        let home = tempfile::tempdir().unwrap();
        let simulation = resumed(home.path());
        ask(&mut simulation.borrow_mut(), request);
        run_a_while(&mut simulation.borrow_mut());
        fs::read(home.path().join(KEPT)).unwrap()
    };
    requests()
        .into_iter()
        .filter(|request| matches!(request, Request::Send(SendRequest { .. })))
        .map(kept_after)
        .collect()
}

fn resume(bytes: &[u8]) {
    // A weight log would be written wherever the input says.
    let has_no_logs = |kept: serde_json::Value| kept["logs"].as_array().is_some_and(Vec::is_empty);
    if serde_json::from_slice(bytes).is_ok_and(has_no_logs) {
        let home = tempfile::tempdir().unwrap();
        fs::write(home.path().join(KEPT), bytes).unwrap();
        run_a_while(&mut resumed(home.path()).borrow_mut());
    }
}
