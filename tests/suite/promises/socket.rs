//! The local socket reads and writes the lines that released programs do.

use serde_json::{Value, json};
use signalbox::remote::{Outcome, Request};

/// Whether `new` has everything that `released` has.
fn holds(new: &Value, released: &Value) -> bool {
    match (new, released) {
        (Value::Object(new), Value::Object(released)) => released
            .iter()
            .all(|(key, value)| new.get(key).is_some_and(|new| holds(new, value))),
        _ => new == released,
    }
}

#[test]
fn released_requests_and_replies_keep_their_form() {
    let terms = json!({"slot": {"rank": "alert", "key": "fire"}, "stay": {"secs": 90, "nanos": 0}});
    let guest = json!({"model": "readerboard-2024-mono", "line": null, "paced": true});
    let wired = json!({"Wired": {"bus": 2, "kind": "Sign", "addresses": [3], "switch": null, "guest": guest}});
    let requests = [
        json!("Ports"),
        json!({"Find": wired}),
        json!({"Send": {"to": {"Named": ["Hall", "Any"]}, "what": {"Given": {"Stroke": "Clear"}}, "terms": terms, "wait": "Pass"}}),
        json!({"Send": {"to": {"Device": 4}, "what": {"Named": "Busy"}, "terms": terms, "wait": "Sent"}}),
        json!({"Job": [2, {"Weigh": 9}]}),
        json!({"Job": [2, "AllOff"]}),
        json!({"Await": [4, "Identity"]}),
    ];
    for line in requests {
        let request: Request = serde_json::from_value(line.clone()).unwrap();
        assert!(holds(&json!(request), &line), "{line}");
    }

    let replies = [
        json!({"Ok": {"Answer": {"Text": "OK"}}}),
        json!({"Ok": {"Sent": {"status": "sent", "note": "Sent.", "warnings": []}}}),
        json!({"Ok": {"State": {"trouble": null, "identity": null, "report": null, "signals_error": false}}}),
        json!({"Err": {"cause": "Wrong", "problem": {"what": "No.", "advice": ""}}}),
    ];
    for line in replies {
        let reply: Outcome = serde_json::from_value(line.clone()).unwrap();
        assert!(holds(&json!(reply), &line), "{line}");
    }
}

#[cfg(unix)]
#[test]
fn a_request_with_no_version_gets_a_reply_with_none() {
    use std::io::{BufRead, BufReader, Write};

    let serving = crate::common::serving::Serving::start(&signalbox::project::demo::project());
    let mut stream =
        std::os::unix::net::UnixStream::connect(serving.read("home/running/address")).unwrap();
    stream
        .write_all(b"\"Ports\"\n{\"version\":2,\"body\":\"Ports\"}\n")
        .unwrap();
    let mut replies = BufReader::new(stream)
        .lines()
        .map(|line| line.unwrap().parse::<Value>().unwrap());
    let first_form = replies.next().unwrap();
    assert!(first_form["Ok"]["Ports"].is_array());
    assert_eq!(
        replies.next().unwrap(),
        json!({"version": 2, "body": first_form})
    );
}
