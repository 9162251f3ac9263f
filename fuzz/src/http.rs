//! HTTP requests, given to the routes in memory. Each input is a method and a path, and from the next line a body.

use std::sync::Arc;

use axum::{
    body::{self, Body},
    http::Request,
};
use hyper::service::Service;
use hyper_util::service::TowerToHyperService;
use signalbox::{remote::http::unguarded_router, runtime::Handle};

use super::{
    Target,
    content::images,
    first_line,
    projects::{SHOP, connected, run_a_while},
};

pub const TARGETS: &[Target] = &[
    Target {
        name: "http",
        seeds: requests,
        run: request,
    },
    Target {
        name: "http-picture",
        seeds: pictures,
        run: request,
    },
];

fn requests() -> Vec<Vec<u8>> {
    let posts = [
        (
            "Shop%20sign/text",
            r#"{"text": "Back at 3", "font": 2, "align": "centre", "color": "green", "transition": "wipe-up", "for": "1m30s"}"#,
        ),
        (
            "All%20signs/text",
            r#"{"text": "Größe ☕", "loop": true, "speed": 20.0, "gap": 3, "key": "door", "wait": false}"#,
        ),
        (
            "Dock%20sign/text",
            r#"{"text": "\u0041", "column": 9, "merge": true, "scroll": false, "alert": true}"#,
        ),
        (
            "Desk%20light/lights",
            r#"{"mode": "flash", "codes": "red,green", "strobe": "R", "timing": [1, 2, 3, 4]}"#,
        ),
        ("Weight%20digits/digits", r#"{"value": -12.5}"#),
        ("Weight%20digits/digits", r#"{"value": "1,5", "for": "5s"}"#),
        ("Shop%20sign/show", r#"{"name": "Café hours"}"#),
        ("Desk%20light/beep", r#"{"pattern": "200,100x3"}"#),
    ];
    let others = [
        "PUT /v1/values/Queue\n\u{FEFF}{\"value\": 2.50, \"for\": \"2h\"}",
        "DELETE /v1/devices/Shop%20sign/claims/door",
        "GET /v1/devices/Shop%20sign/picture.png",
        "GET /v1/devices",
        "GET /v1/values",
    ];
    let posts = posts.map(|(path, body)| format!("POST /v1/devices/{path}\n{body}").into());
    posts.into_iter().chain(others.map(Vec::from)).collect()
}

fn pictures() -> Vec<Vec<u8>> {
    let queries = [
        "column=3&merge=true&for=5s",
        "loop=true&speed=20&key=a",
        "frames=8x4&transition=wipe-up&wait=false",
    ];
    let line = |query| format!("POST /v1/devices/Shop%20sign/picture?{query}\n").into_bytes();
    images()
        .into_iter()
        .zip(queries.iter().cycle())
        .map(|(image, query)| [line(query), image].concat())
        .collect()
}

fn request(bytes: &[u8]) {
    let (line, body) = first_line(bytes);
    let Some((method, path)) = line.split_once(' ') else {
        return;
    };
    let Ok(request) = Request::builder()
        .method(method)
        .uri(path)
        .body(Body::from(body.to_vec()))
    else {
        return;
    };
    // Each call has an engine of its own. One that still waits is dropped with it, and answered as unavailable.
    let engine = Handle(Arc::new(|call| {
        let mut simulation = connected(&SHOP);
        simulation.call(call);
        run_a_while(&mut simulation);
    }));
    let routes = TowerToHyperService::new(unguarded_router(engine));
    tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .unwrap()
        .block_on(async {
            let (head, answer) = routes.call(request).await.unwrap().into_parts();
            let answer = body::to_bytes(answer, usize::MAX).await.unwrap();
            assert_ne!(head.status, 500);
            if !head.status.is_success() && method != "HEAD" {
                let error: serde_json::Value = serde_json::from_slice(&answer).unwrap();
                assert!(
                    ["error", "advice"]
                        .iter()
                        .all(|it| error[it].as_str().is_some_and(|text| !text.is_empty())),
                    "{error}"
                );
            }
        });
}
