//! The HTTP door, on loopback.

use std::{
    io::{Read, Write},
    sync::Arc,
};

use serde_json::json;
use signalbox::{
    content::pixels::export::{self, Look},
    engine::Order,
    project::{Home, HttpSettings, Project, demo},
    protocol::readerboard::Board,
    remote::{HttpState, Remote, Shell},
    runtime::{EngineThread, Runtime},
};

use crate::common::{
    eventually,
    samples::{message, noise, on_usb, typeset},
    serving::{Connection, Response, Serving},
};

fn assert_refused(response: &Response, status: u16, words: &str) {
    let body = response.json();
    assert_eq!(response.status, status, "{body}");
    assert!(
        body["error"].as_str().unwrap().contains(words) && body["advice"] != "",
        "{body}"
    );
    assert!(!response.head.contains("access-control"));
}

#[test]
fn every_route_does_its_work() {
    let serving = Serving::start(&demo::project());
    let mut http = serving.connect();
    let mut send = |route: &str, body: &[u8]| {
        let response = http.ask(&format!("POST /v1/devices/{route}"), body);
        assert_eq!(response.status, 200, "{}", response.json());
        response.json()["status"].as_str().unwrap().to_owned()
    };
    let image = export::png(&noise(1), Look::Pixels).unwrap();
    assert_eq!(
        send(
            "Desk%20light/lights",
            br#"{"mode": "flash", "codes": "red,green"}"#
        ),
        "confirmed"
    );
    assert_eq!(
        send("Desk%20light/show", br#"{"name": "busy", "for": "5m"}"#),
        "confirmed"
    );
    assert_eq!(
        send("Lobby%20sign/beep", br#"{"pattern": "short"}"#),
        "sent"
    );
    assert_eq!(
        send("Weight%20digits/digits", br#"{"value": 1}"#),
        "covered"
    );
    assert_eq!(
        send(
            "Weight%20digits/digits",
            br#"{"value": "HELP", "alert": true}"#
        ),
        "sent"
    );
    assert_eq!(
        send("Lobby%20sign/picture?key=logo&transition=none", &image),
        "confirmed"
    );
    // These would end the text and write the unit's settings, if text were ever a command.
    assert_eq!(
        send(
            "dock%20sign/text",
            br#"{"text": "A\u001b\u0004=1234\u0004"}"#
        ),
        "confirmed"
    );
    assert_eq!(serving.json("identify --device Dock~sign")["address"], 4);
    assert_eq!(
        send("Dock%20sign/text", br#"{"text": "Hi", "column": 0.0}"#),
        "confirmed"
    );

    let shown = http.ask("GET /v1/devices/Dock%20sign/picture.png", "");
    assert_eq!(
        shown.body,
        export::png(&typeset(&message("Hi"), Board::Mono2024), Look::Pixels).unwrap()
    );
    let devices = http.ask("GET /v1/devices", "").json();
    assert_eq!(
        (
            &devices[0]["connected"],
            &devices[0]["outlets"]["display"][0]["key"]
        ),
        (&json!(true), &json!("logo"))
    );
    for released in [1, 0] {
        assert_eq!(
            http.ask("DELETE /v1/devices/Lobby%20sign/claims/logo", "")
                .json(),
            json!({ "released": released })
        );
    }
    assert_eq!(
        http.ask(
            "POST /v1/devices/All%20signs/text",
            r#"{"text": "Hi", "wait": false}"#
        )
        .status,
        202
    );
    assert_eq!(
        http.ask(
            "PUT /v1/values/queue%20length",
            r#"{"value": 7, "for": "1h"}"#
        )
        .json()["value"],
        7
    );
    let values = http.ask("GET /v1/values", "").json();
    assert!(
        values
            .as_array()
            .unwrap()
            .iter()
            .any(|it| it["name"] == "queue length" && it["value"] == 7)
    );
    assert_eq!(
        http.ask("GET /v1/openapi.json", "").json()["paths"]
            .as_object()
            .unwrap()
            .len(),
        12
    );
}

#[test]
fn strangers_and_web_pages_are_refused() {
    let serving = Serving::start(&on_usb(Board::Sign2023).0);
    let (host, token) = (
        format!("Host: {}\r\n", serving.address),
        format!("Authorization: Bearer {}\r\n", serving.token),
    );
    for (headers, status, words) in [
        (host.clone(), 401, "no token"),
        (
            format!("{host}Authorization: Bearer {}\r\n", &serving.token[1..]),
            401,
            "wrong",
        ),
        (
            format!("{host}Authorization: Basic {}\r\n", serving.token),
            401,
            "no token",
        ),
        (format!("Host: other.test\r\n{token}"), 403, "Host"),
        (token.clone(), 403, "Host"),
        (
            format!("{host}{token}Origin: http://other.test\r\n"),
            403,
            "web pages",
        ),
        (format!("{host}{token}Origin: null\r\n"), 403, "web pages"),
    ] {
        for request in [
            "GET /v1/openapi.json",
            "POST /v1/devices/Unit/text",
            "OPTIONS /v1/devices",
            "GET /nothing",
        ] {
            let mut http = Connection {
                headers: headers.clone(),
                ..serving.connect()
            };
            assert_refused(&http.ask(request, r#"{"text": "Hi"}"#), status, words);
        }
    }
    assert_eq!(serving.json("status")[0]["outlets"]["display"], json!([]));
}

#[test]
fn a_wrong_request_is_told_why() {
    let serving = Serving::start(&on_usb(Board::Sign2023).0);
    let long = json!({ "text": "x".repeat(10_001) }).to_string();
    for (request, body, status, words) in [
        ("GET /v2/devices", "", 404, "no such route"),
        ("GET /v1/devices/Unit/text", "", 405, "another method"),
        ("GET /v1/devices/%FF/picture.png", "", 400, "UTF-8"),
        (
            "POST /v1/devices/Porch/text",
            r#"{"text": ""}"#,
            404,
            "Porch",
        ),
        ("POST /v1/devices/Unit/text", "Hi", 400, "JSON"),
        (
            "POST /v1/devices/Unit/text",
            r#"["Hi"]"#,
            400,
            "JSON object",
        ),
        (
            "POST /v1/devices/Unit/text",
            r#"{"file": "notes.txt"}"#,
            422,
            "unknown field `file`",
        ),
        (
            "POST /v1/devices/Unit/text",
            r#"{"text": "", "for": "soon"}"#,
            422,
            "for: give a duration",
        ),
        ("POST /v1/devices/Unit/text", &long, 422, "10,000"),
        ("POST /v1/devices/Unit/picture", "Hi", 422, "image"),
        ("POST /v1/devices/Unit/picture?speed=0", "", 400, "speed"),
        (
            "POST /v1/devices/Unit/lights",
            r#"{"codes": "Q"}"#,
            422,
            "no light “Q”",
        ),
        (
            "POST /v1/devices/Unit/digits",
            r#"{"value": 1}"#,
            422,
            "not a seven-segment",
        ),
        (
            "POST /v1/devices/Unit/beep",
            r#"{"pattern": "short"}"#,
            422,
            "beep",
        ),
        ("PUT /v1/values/time", r#"{"value": 1}"#, 422, "itself"),
        ("PUT /v1/values/a", "{}", 422, "missing field `value`"),
    ] {
        assert_refused(&serving.connect().ask(request, body), status, words);
    }
}

#[test]
fn large_bodies_and_too_many_connections_are_refused_at_once() {
    let serving = Serving::start(&Project::default());
    let mut http = serving.connect();
    let head = format!(
        "PUT /v1/values/a HTTP/1.1\r\n{}Content-Length: 999999999\r\n\r\n",
        http.headers
    );
    http.stream.get_mut().write_all(head.as_bytes()).unwrap();
    assert_refused(&http.receive(), 413, "256 KiB");
    drop(http);

    let mut open = Vec::new();
    let refusal = loop {
        let response = open.push_mut(serving.connect()).ask("GET /v1/devices", "");
        if response.status != 200 || open.len() > 1000 {
            break response;
        }
    };
    assert_refused(&refusal, 503, "64 connections");
    drop(open);
    eventually("there is room again", || {
        serving.connect().ask("GET /v1/devices", "").status == 200
    });
}

#[test]
#[ignore = "waits ten seconds"]
fn a_slow_client_loses_its_connection() {
    let serving = Serving::start(&Project::default());
    let (mut head, mut body) = (serving.connect(), serving.connect());
    head.stream.get_mut().write_all(b"GET /v1/dev").unwrap();
    let start = format!(
        "PUT /v1/values/a HTTP/1.1\r\n{}Content-Length: 9\r\n\r\n{{",
        body.headers
    );
    body.stream.get_mut().write_all(start.as_bytes()).unwrap();
    assert_eq!(serving.connect().ask("GET /v1/devices", "").status, 200);
    assert_refused(&body.receive(), 408, "ten seconds");
    head.stream.read_to_end(&mut Vec::new()).unwrap();
}

#[test]
fn the_window_turns_it_on_and_off_and_it_outlives_a_project() {
    let folder = tempfile::tempdir().unwrap();
    let remote = Remote::without_socket(&Home(folder.path().into()));
    assert_eq!(remote.set_http(&HttpSettings::default()), HttpState::Off);
    let on = |address: &str| HttpSettings {
        on: true,
        address: address.into(),
    };
    assert!(
        matches!(remote.set_http(&on("8485")), HttpState::Failed(problem) if problem.advice.contains("HOST:PORT"))
    );
    let HttpState::Listening(address) = remote.set_http(&on("127.0.0.1:0")) else {
        panic!()
    };
    let connect = || Connection::to(&address.to_string(), remote.token().unwrap().reveal());

    let mut http = connect();
    let (project, bus, sign) = on_usb(Board::Sign2023);
    for _ in 0..2 {
        assert_refused(
            &http.ask("GET /v1/devices", ""),
            503,
            "changing its project",
        );
        let engine = EngineThread::start(Arc::new(project.clone()), || {});
        remote.attach(&engine);
        assert_refused(
            &http.ask("POST /v1/devices/Unit/text", r#"{"text": ""}"#),
            503,
            "not connected",
        );
        engine.order(Order::Connect(bus));
        assert_eq!(
            http.ask("POST /v1/devices/Unit/text", r#"{"text": "Hi"}"#)
                .json()["status"],
            "confirmed"
        );
    }

    let token = remote.token().unwrap();
    http.ask(&format!("GET /{0}?token={0}", token.reveal()), "");
    let last = &remote.last_requests()[0];
    assert_eq!((last.request.as_str(), last.status), ("GET /(token)", 404));
    let line = remote
        .example(Shell::Curl, project.device(sign).unwrap())
        .unwrap();
    assert!(
        line.contains(token.reveal())
            && line.ends_with(&format!("'http://{address}/v1/devices/Unit/text'"))
    );
    if remote.token_file().is_some() {
        remote.renew_token().unwrap();
        assert_eq!(
            [
                http.ask("GET /", "").status,
                connect().ask("GET /", "").status
            ],
            [401, 404]
        );
    }

    let mut http = connect();
    http.ask("GET /", "");
    assert_eq!(remote.set_http(&HttpSettings::default()), HttpState::Off);
    assert_eq!(http.stream.read(&mut [0]).unwrap_or(0), 0);
    assert_eq!(
        remote.set_http(&on(&address.to_string())),
        HttpState::Listening(address)
    );
}

#[cfg(unix)]
#[test]
#[ignore = "needs curl"]
fn the_line_to_copy_works_for_every_kind_of_device() {
    let (folder, mut project) = (tempfile::tempdir().unwrap(), demo::project());
    project.devices[0].name = "Zoë's $sign / 1".into();
    let (remote, engine) = (
        Remote::without_socket(&Home(folder.path().into())),
        EngineThread::start(project.clone().into(), || {}),
    );
    for bus in &project.buses {
        engine.order(Order::Connect(bus.id));
    }
    remote.attach(&engine);
    remote.set_http(&HttpSettings {
        on: true,
        address: "localhost:0".into(),
    });
    for device in &project.devices {
        let line = remote.example(Shell::Curl, device).unwrap();
        std::process::Command::new("sh")
            .args(["-c", &line])
            .env("no_proxy", "*")
            .output()
            .unwrap();
    }
    let visits = remote.last_requests();
    assert!(
        visits.len() == project.devices.len() && visits.iter().all(|visit| visit.status == 200),
        "{visits:?}"
    );
}
