//! What this user lets one project open, and the secrets to open it with.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use super::{
    home::Home,
    secrets::{Secret, Secrets, read_private, write_private},
};
use crate::{
    problem::{Problem, Result},
    project::{
        Project,
        address::{Address, PrivatePart, Url},
        sources::{Broker, CalendarPlace, Source, SourceKind},
    },
};

const FILE: &str = "consent.json";

/// What the user has agreed to, by the path of the project.
type Agreements = BTreeMap<String, BTreeSet<Access>>;

/// Exactly one thing that a project opens. It prints as words that follow “This project would”.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Access {
    Microphone,
    Camera,
    ScreenLock,
    File(PathBuf),
    Calendar(Address),
    Web(Address),
    Topic { broker: String, topic: String },
    HomeAssistant { broker: String },
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Microphone => write!(f, "see which apps use the microphone"),
            Self::Camera => write!(f, "see which apps use the camera"),
            Self::ScreenLock => write!(f, "see whether the screen is locked"),
            Self::File(path) => write!(f, "read the calendar {}", path.display()),
            Self::Calendar(address) => write!(
                f,
                "download a calendar from {}",
                address.shown(PrivatePart::PathAndQuery)
            ),
            Self::Web(address) => write!(f, "keep asking {}", address.shown(PrivatePart::Query)),
            Self::Topic { broker, topic } => write!(f, "listen to “{topic}” on {broker}"),
            Self::HomeAssistant { broker } => write!(
                f,
                "let Home Assistant see and control its devices on {broker}"
            ),
        }
    }
}

impl Access {
    /// `None` if it opens nothing, being simulated or not filled in.
    pub fn of(source: &Source, broker: Option<&Broker>) -> Option<Self> {
        if source.simulated {
            return None;
        }
        let filled =
            |address: &Address| Url::parse(&address.public).is_ok().then(|| address.clone());
        match &source.kind {
            SourceKind::Microphone(_) => Some(Self::Microphone),
            SourceKind::Camera(_) => Some(Self::Camera),
            SourceKind::ScreenLock => Some(Self::ScreenLock),
            SourceKind::Calendar(calendar) => match &calendar.from {
                CalendarPlace::File(path) if path.as_os_str().is_empty() => None,
                CalendarPlace::File(path) => Some(Self::File(path.clone())),
                CalendarPlace::Address(address) => filled(address).map(Self::Calendar),
            },
            SourceKind::Web(web) => filled(&web.address).map(Self::Web),
            SourceKind::Mqtt(mqtt) => Some(Self::Topic {
                broker: broker?.address(),
                topic: mqtt.topic.clone(),
            }),
        }
    }

    /// `None` unless the devices are offered there.
    pub fn of_home_assistant(broker: &Broker) -> Option<Self> {
        broker.home_assistant.then(|| Self::HomeAssistant {
            broker: broker.address(),
        })
    }

    fn all(project: &Project) -> BTreeSet<Self> {
        let broker = project.broker.as_ref();
        let sources = project
            .sources
            .iter()
            .filter_map(|source| Self::of(source, broker));
        sources
            .chain(broker.and_then(Self::of_home_assistant))
            .collect()
    }
}

/// The default allows nothing. The runtime has a copy, which `Order::Permit` replaces.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Permissions {
    agreed: BTreeSet<Access>,
    secrets: Secrets,
    project: Option<PathBuf>,
}

fn resolved(path: &Path) -> PathBuf {
    path.canonicalize()
        .or_else(|_| std::path::absolute(path))
        .unwrap_or_else(|_| path.into())
}

/// A file that cannot be read counts as empty.
fn read_agreements(home: &Home) -> Agreements {
    read_private(&home.0.join(FILE)).unwrap_or_default()
}

impl Permissions {
    /// What this user has agreed to for the project at `path`. A file that cannot be read allows nothing.
    pub fn load(home: &Home, path: Option<&Path>) -> Self {
        let project = path.map(resolved);
        let mut all = read_agreements(home);
        let agreed = project
            .as_ref()
            .and_then(|path| all.remove(&*path.to_string_lossy()))
            .unwrap_or_default();
        Self {
            agreed,
            secrets: Secrets::read(home).unwrap_or_default(),
            project,
        }
    }

    /// Naming a project on the command line is agreeing to it, for that run.
    pub fn for_named_project(home: &Home, path: &Path, project: &Project) -> Result<Self> {
        let agreed = Access::all(project);
        let secrets = if agreed.is_empty() {
            Secrets::default()
        } else {
            Secrets::read(home)?
        };
        Ok(Self {
            agreed,
            secrets,
            project: Some(resolved(path)),
        })
    }

    /// Remembers the agreement for `project` as it is at `path`. Call it after saving, and after [`Self::agree`].
    pub fn keep(&mut self, home: &Home, path: &Path, project: &Project) -> Result<()> {
        let path = resolved(path);
        let key = path.to_string_lossy().into_owned();
        self.project = Some(path);

        let agreed: BTreeSet<Access> = self
            .agreed
            .intersection(&Access::all(project))
            .cloned()
            .collect();
        let mut all = read_agreements(home);
        let before = all.remove(&key).unwrap_or_default();
        if before == agreed {
            return Ok(());
        }
        if !agreed.is_empty() {
            all.insert(key, agreed);
        }
        write_private(home, FILE, &all)
    }

    pub fn allows(&self, access: &Access) -> bool {
        self.agreed.contains(access)
    }

    /// What to ask the user about.
    pub fn missing(&self, project: &Project) -> Vec<Access> {
        Access::all(project)
            .into_iter()
            .filter(|access| !self.allows(access))
            .collect()
    }

    pub fn agree(&mut self, project: &Project) {
        self.agreed.extend(Access::all(project));
    }

    /// Agrees to whatever the user's own edit has added, without asking. Returns whether it added anything.
    ///
    /// Undo and redo are not such edits: they can bring back what was never agreed to.
    pub fn agree_to_edit(&mut self, before: &Project, after: &Project) -> bool {
        let known = self.agreed.len();
        if before.sources != after.sources || before.broker != after.broker {
            let added = &Access::all(after) - &Access::all(before);
            self.agreed.extend(added);
        }
        self.agreed.len() > known
    }

    /// Where a file that the project names is.
    pub fn locate(&self, file: &Path) -> PathBuf {
        match self.project.as_deref().and_then(Path::parent) {
            Some(folder) => folder.join(file),
            None => file.into(),
        }
    }

    /// Reads the file afresh, since another Signalbox may have added to it.
    fn change_secrets<T>(
        &mut self,
        home: &Home,
        change: impl FnOnce(&mut Secrets) -> T,
    ) -> Result<T> {
        let mut secrets = Secrets::read(home)?;
        let outcome = change(&mut secrets);
        secrets.write(home)?;
        self.secrets = secrets;
        Ok(outcome)
    }

    /// Keeps the password for this host, port, user and choice of TLS only. An empty password removes it.
    pub fn set_password(&mut self, home: &Home, broker: &Broker, password: &str) -> Result<()> {
        self.change_secrets(home, |secrets| {
            if password.is_empty() {
                secrets.passwords.remove(&broker.address());
            } else {
                secrets
                    .passwords
                    .insert(broker.address(), Secret::new(password));
            }
        })
    }

    pub fn password(&self, broker: &Broker) -> Option<&Secret> {
        self.secrets.passwords.get(&broker.address())
    }

    /// Checks a pasted address, keeps its private part with the user, and returns what the project may hold.
    pub fn keep_address(
        &mut self,
        home: &Home,
        pasted: &str,
        private: PrivatePart,
    ) -> Result<Address> {
        let url = Url::parse(pasted)?;
        let public = url.public(private);
        let whole = Secret::new(url.reveal());
        if public == whole.reveal() {
            return Ok(Address {
                public,
                secret: None,
            });
        }
        let name = self.change_secrets(home, |secrets| secrets.keep_address(whole))?;
        Ok(Address {
            public,
            secret: Some(name),
        })
    }

    /// The whole address, if this user has it and it starts as the project says.
    pub fn url(&self, address: &Address) -> Result<Url> {
        let Some(name) = &address.secret else {
            return Url::parse(&address.public);
        };
        let whole = self
            .secrets
            .addresses
            .get(name)
            .and_then(|whole| Url::parse(whole.reveal()).ok());
        let starts_as_stated = |url: &Url| {
            url.public(PrivatePart::PathAndQuery) == address.public
                || url.public(PrivatePart::Query) == address.public
        };
        whole.filter(starts_as_stated).ok_or_else(|| {
            Problem::new(
                "The private part of this address is not on this computer.",
                "Paste the whole address again.",
            )
        })
    }
}
