//! The saved settings of the sources that set values, and of the broker.

use std::{path::PathBuf, time::Duration};

use serde::{Deserialize, Serialize};

use super::{address::Address, is_default};
use crate::{
    ids::SourceId,
    problem::{Problem, Result},
    values::value::{self, ValueKey, ValueKind},
};

/// Each has a thread.
pub const MOST_SOURCES: usize = 100;
pub const MICROPHONE_IN_USE: &str = "microphone in use";
pub const CAMERA_IN_USE: &str = "camera in use";
pub const SCREEN_LOCKED: &str = "screen locked";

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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SourceKind {
    Microphone(InUse),
    Camera(InUse),
    ScreenLock,
    Calendar(CalendarSettings),
    Mqtt(MqttSettings),
    Web(WebSettings),
}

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
    /// Into JSON, such as `rooms[0].temperature`. Empty takes the whole message.
    pub path: String,
    /// With none, a message lasts as long as the broker is connected.
    pub life_seconds: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WebSettings {
    pub address: Address,
    /// Into JSON. Empty takes the whole answer.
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
    pub fn all() -> [Self; 6] {
        [
            Self::Microphone(InUse::default()),
            Self::Camera(InUse::default()),
            Self::ScreenLock,
            Self::Calendar(CalendarSettings::default()),
            Self::Mqtt(MqttSettings::default()),
            Self::Web(WebSettings::default()),
        ]
    }

    pub fn title(&self) -> &'static str {
        match self {
            Self::Microphone(_) => "Microphone",
            Self::Camera(_) => "Camera",
            Self::ScreenLock => "Screen lock",
            Self::Calendar(_) => "Calendar",
            Self::Mqtt(_) => "MQTT topic",
            Self::Web(_) => "Web address",
        }
    }
}

impl Source {
    /// The names of the values that it sets, the main one first.
    pub fn values(&self) -> Vec<(String, ValueKind)> {
        use ValueKind::{Any, Number, Text, YesNo};
        let name = self.name.trim();
        match self.kind {
            SourceKind::Microphone(_) => vec![
                (MICROPHONE_IN_USE.into(), YesNo),
                ("microphone app".into(), Text),
            ],
            SourceKind::Camera(_) => {
                vec![(CAMERA_IN_USE.into(), YesNo), ("camera app".into(), Text)]
            }
            SourceKind::ScreenLock => vec![(SCREEN_LOCKED.into(), YesNo)],
            SourceKind::Calendar(_) => [
                ("busy", YesNo),
                ("title", Text),
                ("next title", Text),
                ("minutes to next", Number),
            ]
            .map(|(what, kind)| (format!("{name} {what}"), kind))
            .into(),
            SourceKind::Mqtt(_) | SourceKind::Web(_) => vec![(name.into(), Any)],
        }
    }

    /// Says why it cannot run among `all`, where an earlier source keeps a value's name.
    pub fn check_name(&self, all: &[Self]) -> Result<()> {
        value::check_name(&self.name)?;
        let own: Vec<_> = self
            .values()
            .iter()
            .map(|(name, _)| ValueKey::of(name))
            .collect();
        for other in all
            .iter()
            .take_while(|other| other.id != self.id)
            .filter(|other| !other.simulated)
        {
            if let Some((name, _)) = other
                .values()
                .into_iter()
                .find(|(name, _)| own.contains(&ValueKey::of(name)))
            {
                let what = format!("The source “{}” sets “{name}” already.", other.name);
                return Err(Problem::new(what, "Rename or remove one of the two."));
            }
        }
        Ok(())
    }
}

/// The MQTT broker. Its password is kept with the user.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Broker {
    pub host: String,
    pub port: u16,
    pub tls: bool,
    /// Empty for a broker that needs none.
    pub user: String,
    /// Whether the devices are offered to Home Assistant.
    pub home_assistant: bool,
}

impl Default for Broker {
    fn default() -> Self {
        Self {
            host: String::new(),
            port: Self::usual_port(false),
            tls: false,
            user: String::new(),
            home_assistant: false,
        }
    }
}

impl Broker {
    pub const fn usual_port(tls: bool) -> u16 {
        if tls { 8883 } else { 1883 }
    }

    /// With no brackets around an IPv6 address.
    pub fn bare_host(&self) -> &str {
        self.host.trim().trim_matches(['[', ']'])
    }

    /// Everything that decides where a password goes, and how: `mqtts://user@host:8883`.
    pub fn address(&self) -> String {
        let (scheme, host) = (
            if self.tls { "mqtts" } else { "mqtt" },
            self.bare_host().to_lowercase(),
        );
        // Escaped, so that no two brokers have one address.
        let escaped = |text: &str| text.replace('%', "%25").replace('@', "%40");
        let user = if self.user.is_empty() {
            String::new()
        } else {
            format!("{}@", escaped(&self.user))
        };
        let host = if host.contains(':') {
            format!("[{host}]")
        } else {
            host
        };
        format!("{scheme}://{user}{}:{}", escaped(&host), self.port)
    }
}
