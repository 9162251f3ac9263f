//! A value from a message or an answer: the whole of it, or one place in its JSON.

use std::str::FromStr;

use serde_json::Value as Json;

use crate::{
    files::decode_any_text,
    problem::{Problem, Result},
    values::value::Value,
};

/// How many of an object's names a message offers.
const NAMES_OFFERED: usize = 8;

/// Such as `rooms[0].temperature`, `$.rooms.0.temperature` or `["a name.with dots"]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct JsonPath(Vec<String>);

impl FromStr for JsonPath {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let wrong = || {
            Problem::new(
                format!("“{text}” is not a path into JSON."),
                "Write it like rooms[0].name.",
            )
        };
        let mut rest = text.trim();
        // A leading `$` stands for the whole document, unless it is the start of a name.
        if let Some(after) = rest.strip_prefix('$')
            && (after.is_empty() || after.starts_with(['.', '[']))
        {
            rest = after;
        }
        let mut steps = Vec::new();
        while !rest.is_empty() {
            let (step, after) = split_step(rest).ok_or_else(wrong)?;
            if step.is_empty() {
                return Err(wrong());
            }
            steps.push(step.to_owned());
            rest = after;
        }
        Ok(Self(steps))
    }
}

/// Splits a path into its first name or index, and the rest. `None` if a bracket is not closed.
fn split_step(path: &str) -> Option<(&str, &str)> {
    for (open, close) in [("[\"", "\"]"), ("['", "']"), ("[", "]")] {
        if let Some(inside) = path.strip_prefix(open) {
            return inside.split_once(close);
        }
    }
    let name = path.strip_prefix('.').unwrap_or(path);
    Some(name.split_at(name.find(['.', '[']).unwrap_or(name.len())))
}

impl JsonPath {
    /// `None` is unknown: nothing at all, or JSON's `null`.
    pub fn pick(&self, bytes: &[u8]) -> Result<Option<Value>> {
        let not_text = |_| {
            Problem::new(
                "What arrived is not text.",
                "Use one that sends JSON or plain text.",
            )
        };
        let (text, _) = decode_any_text(bytes).map_err(not_text)?;
        if text.trim().is_empty() {
            return Ok(None);
        }
        let value = if self.0.is_empty() {
            whole_value(&text)
        } else {
            self.value_in(&text)?
        };
        Ok(value.map(Value::shortened))
    }

    fn value_in(&self, text: &str) -> Result<Option<Value>> {
        let json: Json = serde_json::from_str(text).map_err(|error| {
            Problem::new(
                format!("What arrived is not JSON ({error})."),
                "Leave the path empty.",
            )
        })?;
        let mut found = &json;
        for step in &self.0 {
            found = inside(found, step)?;
        }
        Ok(Value::from_json(found))
    }
}

/// A JSON string loses its quotes. Anything else is read as typed text, so that `21.50` keeps its last zero.
fn whole_value(text: &str) -> Option<Value> {
    match serde_json::from_str(text) {
        Ok(json @ (Json::Null | Json::String(_))) => Value::from_json(&json),
        _ => Some(Value::parse(text)),
    }
}

fn inside<'a>(json: &'a Json, step: &str) -> Result<&'a Json> {
    let found = json
        .get(step)
        .or_else(|| json.get(step.parse::<usize>().ok()?));
    found.ok_or_else(|| Problem::new(format!("The JSON has no “{step}”."), what_is_there(json)))
}

/// Advice for a path that leads nowhere from `json`.
fn what_is_there(json: &Json) -> String {
    match json {
        Json::Object(object) if !object.is_empty() => {
            let names: Vec<String> = object
                .keys()
                .take(NAMES_OFFERED)
                .map(|name| name.chars().take(40).collect())
                .collect();
            format!("At that place it has: {}.", names.join(", "))
        }
        Json::Array(items) => format!(
            "At that place it has a list of {}, counted from [0].",
            items.len()
        ),
        _ => "Shorten the path.".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pick(path: &str, text: &str) -> Result<Option<Value>> {
        path.parse::<JsonPath>()?.pick(text.as_bytes())
    }

    #[test]
    fn a_path_is_followed_however_it_is_written() {
        let json =
            "\u{FEFF}{\"rooms\": [{\"t\": 21.5, \"a.b\": true, \"none\": null}], \"$id\": \"007\"}";
        for path in ["rooms[0].t", " $.rooms.0.t", "['rooms'][0][\"t\"]"] {
            assert_eq!(pick(path, json), Ok(Some(Value::parse("21.5"))), "{path}");
        }
        assert_eq!(
            pick("rooms[0][\"a.b\"]", json),
            Ok(Some(Value::YesNo(true)))
        );
        assert_eq!(pick("$id", json), Ok(Some(Value::from_text("007"))));
        assert_eq!(pick("rooms[0].none", json), Ok(None));
        assert_eq!(
            pick("room", json).unwrap_err().advice,
            "At that place it has: $id, rooms."
        );
        assert!(
            pick("rooms[1]", json)
                .unwrap_err()
                .advice
                .contains("a list of 1")
        );
        assert!(pick("a", "ON").unwrap_err().what.contains("not JSON"));
        for path in ["a..b", "a[0", "a[]", "a."] {
            assert!(
                pick(path, json).unwrap_err().what.contains("not a path"),
                "{path}"
            );
        }
    }

    #[test]
    fn with_no_path_the_whole_is_the_value() {
        assert_eq!(pick("", "21.50\r\n"), Ok(Some(Value::parse("21.50"))));
        assert_eq!(pick("", "\"on air\""), Ok(Some(Value::from_text("on air"))));
        assert_eq!(
            [pick("", ""), pick("", "null"), pick("a", " ")],
            [Ok(None), Ok(None), Ok(None)]
        );
        assert!(
            JsonPath::default()
                .pick(b"\x89PNG\r\n\x1a\n\0\0\0\x0d")
                .is_err()
        );
    }
}
