//! What Signalbox remembers for a user, outside any project.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::{
    files::{self, decode_text},
    ids::{ItemId, ShowId},
    problem::Result,
    project::Target,
};

const MOST_RECENT: usize = 8;
const SIZE_LIMIT: u64 = 1 << 20;

/// The folder for preferences and recovery data.
#[derive(Clone, Debug)]
pub struct Home(pub PathBuf);

impl Home {
    /// `SIGNALBOX_HOME`, or the platform's place.
    pub fn of_user() -> Self {
        if let Some(chosen) = std::env::var_os("SIGNALBOX_HOME")
            && !chosen.is_empty()
        {
            return Self(chosen.into());
        }
        match directories::ProjectDirs::from("", "", "Signalbox") {
            Some(platform) => Self(platform.data_local_dir().to_owned()),
            None => Self(std::env::temp_dir().join("signalbox")),
        }
    }

    fn preferences_file(&self) -> PathBuf {
        self.0.join("preferences.json")
    }

    /// Each preference that is missing or cannot be read has its default.
    pub fn preferences(&self) -> Preferences {
        let bytes = files::read(&self.preferences_file(), SIZE_LIMIT).unwrap_or_default();
        let (text, _) = decode_text(&bytes);
        let mut fields: Map<String, Value> = serde_json::from_str(&text).unwrap_or_default();
        fields.retain(|name, value| Preferences::deserialize(json!({ name: value })).is_ok());
        Preferences::deserialize(fields).unwrap_or_default()
    }

    pub fn remember(&self, preferences: &Preferences) -> Result<()> {
        std::fs::create_dir_all(&self.0).map_err(|error| files::unwritable(&self.0, &error))?;
        let bytes = serde_json::to_vec_pretty(preferences)
            .map_err(|error| files::unwritable(&self.0, &error.into()))?;
        files::write(&self.preferences_file(), &bytes)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// Newest first.
    pub recent: Vec<PathBuf>,
    /// The project that was open at the last exit.
    pub last: Option<PathBuf>,
    pub theme: Theme,
    /// Whether the window was large when its zoom was last set for it.
    pub large_window: bool,
    /// Ports that this user connected and did not disconnect. A project opens no others by itself.
    pub connected: Vec<String>,
    /// Whether the user has been told that Signalbox stays in the tray.
    pub knows_tray: bool,
    /// Whether to keep the computer awake while a real device plays.
    pub keep_awake: bool,
    /// Where the user was in the last project.
    pub view: SavedView,
    pub http: HttpSettings,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct HttpSettings {
    pub on: bool,
    /// HOST:PORT.
    pub address: String,
}

impl Default for HttpSettings {
    fn default() -> Self {
        Self {
            on: false,
            address: "127.0.0.1:8485".into(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedView {
    /// With none, the overview.
    pub target: Option<Target>,
    /// The tab's id. Earlier releases saved its title, which the window still reads.
    pub tab: String,
    /// The items that were opened, with the latest at the end.
    pub items: Vec<ItemId>,
    pub show: Option<ShowId>,
}

impl Preferences {
    pub fn opened(&mut self, path: &Path) {
        self.recent.retain(|other| other != path);
        self.recent.insert(0, path.into());
        self.recent.truncate(MOST_RECENT);
        self.last = Some(path.into());
    }
}
