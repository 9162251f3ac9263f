//! The kinds of source, and the saved settings of each.

use std::{path::PathBuf, time::Duration};

use serde::{Deserialize, Serialize};
use strum::{EnumIter, IntoEnumIterator};

use super::values::{CalendarValues, DeviceUse, SourceValue, SourceValues};
use crate::{
    ids::SourceId,
    problem::{Problem, Result},
    project::{address::Address, is_default},
    values::value::{self, Value, ValueKey},
};

/// Sources are limited because each has a thread.
pub const MOST_SOURCES: usize = 100;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Source {
    pub id: SourceId,
    pub name: String,
    pub kind: SourceKind,
    /// It opens nothing, and its values are set only by hand.
    #[serde(default, skip_serializing_if = "is_default")]
    pub simulated: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, EnumIter)]
#[serde(rename_all = "kebab-case")]
pub enum SourceKind {
    Microphone(InUse),
    Camera(InUse),
    ScreenLock,
    Calendar(CalendarSettings),
    Mqtt(MqttSettings),
    Web(WebSettings),
}

/// What the window needs to know about a kind of source.
#[derive(Clone, Copy, Debug)]
pub struct SourceFacts {
    pub title: &'static str,
    /// It watches this computer. A project needs only one, and its values have fixed names, so it cannot be renamed.
    pub is_sensor: bool,
    /// It reads now and then, so it has a time when it was last read and can be refreshed.
    pub is_fetched: bool,
}

/// The settings of a microphone or a camera.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct InUse {
    /// An app whose name contains one of these, in any case, does not count.
    pub ignore: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CalendarSettings {
    pub from: CalendarPlace,
    /// Whether an all-day event makes the day busy.
    pub all_day: bool,
    /// How often an address is downloaded. A file is read when it changes.
    pub every_minutes: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CalendarPlace {
    /// A relative path starts at the project's folder.
    File(PathBuf),
    Address(Address),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MqttSettings {
    pub topic: String,
    /// A path into JSON, such as `rooms[0].temperature`. Empty takes the whole message.
    pub path: String,
    /// With none, a message lasts as long as the broker is connected.
    pub life_seconds: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WebSettings {
    pub address: Address,
    /// A path into JSON. Empty takes the whole answer.
    pub path: String,
    pub every_seconds: u32,
    /// With none, an answer outlasts two failed requests.
    pub life_seconds: Option<u32>,
}

impl Default for CalendarSettings {
    fn default() -> Self {
        Self {
            from: CalendarPlace::Address(Address::default()),
            all_day: false,
            every_minutes: 5,
        }
    }
}

impl Default for WebSettings {
    fn default() -> Self {
        Self {
            address: Address::default(),
            path: String::new(),
            every_seconds: 60,
            life_seconds: None,
        }
    }
}

impl CalendarSettings {
    pub fn interval(&self) -> Duration {
        Duration::from_mins(self.every_minutes.max(1).into())
    }
}

impl WebSettings {
    pub fn interval(&self) -> Duration {
        Duration::from_secs(self.every_seconds.max(1).into())
    }

    pub fn life(&self) -> Duration {
        self.life_seconds
            .map_or(self.interval() * 7 / 2, |seconds| {
                Duration::from_secs(seconds.into())
            })
    }
}

impl SourceKind {
    /// One of each kind, with its usual settings.
    pub fn all() -> impl ExactSizeIterator<Item = Self> {
        Self::iter()
    }

    pub fn facts(&self) -> SourceFacts {
        let sensor = |title| SourceFacts {
            title,
            is_sensor: true,
            is_fetched: false,
        };
        let fetched = |title| SourceFacts {
            title,
            is_sensor: false,
            is_fetched: true,
        };
        match self {
            Self::Microphone(_) => sensor("Microphone"),
            Self::Camera(_) => sensor("Camera"),
            Self::ScreenLock => sensor("Screen lock"),
            Self::Calendar(_) => fetched("Calendar"),
            Self::Mqtt(_) => SourceFacts {
                title: "MQTT topic",
                is_sensor: false,
                is_fetched: false,
            },
            Self::Web(_) => fetched("Web address"),
        }
    }

    pub fn title(&self) -> &'static str {
        self.facts().title
    }

    /// What it gives while it is simulated: a quiet moment, with a meeting to come.
    fn sample(&self) -> SourceValues {
        match self {
            Self::Microphone(_) => SourceValues::Microphone(DeviceUse::IDLE),
            Self::Camera(_) => SourceValues::Camera(DeviceUse::IDLE),
            Self::ScreenLock => SourceValues::ScreenLock { is_locked: false },
            Self::Calendar(_) => SourceValues::Calendar(CalendarValues {
                is_busy: false,
                title: "Team meeting".into(),
                next_title: "Design review".into(),
                minutes_to_next: Some(25),
            }),
            Self::Mqtt(_) | Self::Web(_) => SourceValues::Single(Some(Value::parse("21.5"))),
        }
    }
}

impl Source {
    /// The values that it sets, the main one first, each as it is while the source is simulated.
    pub fn sample_values(&self) -> Vec<SourceValue> {
        self.kind.sample().named(&self.name)
    }

    /// The names of the values that it sets, the main one first.
    pub fn value_names(&self) -> Vec<String> {
        let values = self.sample_values();
        values.into_iter().map(|value| value.name).collect()
    }

    /// Says why it cannot run among `all`. Of two sources that would set the same value, the earlier one runs.
    pub fn check_name(&self, all: &[Self]) -> Result<()> {
        value::check_name(&self.name)?;
        let own: Vec<ValueKey> = self
            .value_names()
            .iter()
            .map(|name| ValueKey::of(name))
            .collect();
        let earlier = all.iter().take_while(|other| other.id != self.id);
        for other in earlier.filter(|other| !other.simulated) {
            for name in other.value_names() {
                if own.contains(&ValueKey::of(&name)) {
                    let what = format!("The source “{}” sets “{name}” already.", other.name);
                    return Err(Problem::new(what, "Rename or remove one of the two."));
                }
            }
        }
        Ok(())
    }
}
