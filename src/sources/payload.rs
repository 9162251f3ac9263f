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
        rest = rest
            .strip_prefix('$')
            .filter(|it| it.is_empty() || it.starts_with(['.', '[']))
            .unwrap_or(rest);
        let mut steps = Vec::new();
        while !rest.is_empty() {
            let brackets = [("[\"", "\"]"), ("['", "']"), ("[", "]")];
            let (step, after) = match brackets
                .iter()
                .find_map(|(open, close)| Some((rest.strip_prefix(open)?, close)))
            {
                Some((inside, close)) => inside.split_once(close).ok_or_else(wrong)?,
                None => {
                    let name = rest.strip_prefix('.').unwrap_or(rest);
                    name.split_at(name.find(['.', '[']).unwrap_or(name.len()))
                }
            };
            if step.is_empty() {
                return Err(wrong());
            }
            steps.push(step.to_owned());
            rest = after;
        }
        Ok(Self(steps))
    }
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
        let value = match (serde_json::from_str(&text), self.0.is_empty()) {
            (Ok(json), false) => Value::from_json(
                self.0
                    .iter()
                    .try_fold(&json, |json, step| inside(json, step))?,
            ),
            (Err(error), false) => {
                return Err(Problem::new(
                    format!("What arrived is not JSON ({error})."),
                    "Leave the path empty.",
                ));
            }
            (Ok(json @ (Json::Null | Json::String(_))), true) => Value::from_json(&json),
            (_, true) => Some(Value::parse(&text)),
        };
        Ok(value.map(Value::shortened))
    }
}

fn inside<'a>(json: &'a Json, step: &str) -> Result<&'a Json> {
    json.get(step)
        .or_else(|| json.get(step.parse::<usize>().ok()?))
        .ok_or_else(|| {
            let advice = match json {
                Json::Object(names) if !names.is_empty() => {
                    let names = names
                        .keys()
                        .take(NAMES_OFFERED)
                        .map(|name| name.chars().take(40).collect::<String>());
                    format!(
                        "At that place it has: {}.",
                        names.collect::<Vec<_>>().join(", ")
                    )
                }
                Json::Array(items) => format!(
                    "At that place it has a list of {}, counted from [0].",
                    items.len()
                ),
                _ => "Shorten the path.".into(),
            };
            Problem::new(format!("The JSON has no “{step}”."), advice)
        })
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
