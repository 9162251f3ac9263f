//! Passwords and private addresses, in a file of the user's that nobody else can read.

use std::{collections::BTreeMap, fmt, path::Path};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::home::Home;
use crate::{
    files::{self, decode_text},
    problem::{Problem, Result},
};

const FILE: &str = "secrets.json";
const SIZE_LIMIT: u64 = 16 << 20;

/// Text that no log can print by accident.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Secret(String);

impl Secret {
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    pub fn reveal(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("(secret)")
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::project) struct Secrets {
    /// By `Broker::address`.
    pub passwords: BTreeMap<String, Secret>,
    /// By `Address::secret`.
    pub addresses: BTreeMap<String, Secret>,
}

impl Secrets {
    pub fn read(home: &Home) -> Result<Self> {
        read_private(&home.0.join(FILE))
    }

    pub fn write(&self, home: &Home) -> Result<()> {
        write_private(home, FILE, self)
    }

    /// Returns the name under which the address is kept. One that is there already keeps its name.
    pub fn keep_address(&mut self, whole: Secret) -> String {
        if let Some((name, _)) = self.addresses.iter().find(|(_, known)| **known == whole) {
            return name.clone();
        }
        let name = format!("{:016x}", fastrand::u64(..));
        self.addresses.insert(name.clone(), whole);
        name
    }
}

/// The default, if there is no file yet.
pub(in crate::project) fn read_private<T: Default + DeserializeOwned>(path: &Path) -> Result<T> {
    if !path.exists() {
        return Ok(T::default());
    }
    let bytes = files::read(path, SIZE_LIMIT)?;
    let (text, _) = decode_text(&bytes);
    // The parser's own message is left out, since it could quote a secret.
    serde_json::from_str(&text).map_err(|error| {
        Problem::new(
            format!("{} is damaged in line {}.", path.display(), error.line()),
            "Correct it or delete it.",
        )
    })
}

pub(in crate::project) fn write_private(
    home: &Home,
    name: &str,
    content: &impl Serialize,
) -> Result<()> {
    let path = home.0.join(name);
    let bytes = serde_json::to_vec_pretty(content)
        .map_err(|error| files::unwritable(&path, &error.into()))?;
    files::write_private(&path, &bytes)
}
