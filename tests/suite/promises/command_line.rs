//! Calls that use each flag in the first release's manual, with the exit status and the JSON that it gave.
//! Its own tests are all still in `cli.rs`.

use std::process::Command;

use serde_json::Value;

use super::fixture;

/// Keys may be added, and a key that is left out of `released` may have any value.
fn keeps(now: &Value, released: &Value) -> bool {
    match (now, released) {
        (Value::Object(now), Value::Object(released)) => released
            .iter()
            .all(|(key, value)| now.get(key).is_some_and(|now| keeps(now, value))),
        (Value::Array(now), Value::Array(released)) => {
            now.len() == released.len()
                && now
                    .iter()
                    .zip(released)
                    .all(|(now, released)| keeps(now, released))
        }
        _ => now == released,
    }
}

#[test]
fn released_calls_give_the_same_status_and_json() {
    let (home, calls) = (tempfile::tempdir().unwrap(), fixture("calls.tsv"));
    let mut broken = Vec::new();
    for line in calls.lines().filter(|line| !line.starts_with('#')) {
        let [call, status, json] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let mut command = Command::new(env!("CARGO_BIN_EXE_signalctl"));
        let output = command
            .env("SIGNALBOX_HOME", home.path())
            .arg("--json")
            .args(call.split(' '))
            .output()
            .unwrap();
        let now = serde_json::from_slice(&output.stdout).unwrap_or(Value::Null);
        if output.status.code() != status.parse().ok() || !keeps(&now, &json.parse().unwrap()) {
            broken.push(format!(
                "{line}\n  now {}: {now} {}",
                output.status,
                String::from_utf8_lossy(&output.stderr)
            ));
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}
