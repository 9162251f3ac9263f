//! The topics, which are released: docs/home-assistant.md lists them.

use crate::{
    files,
    ids::DeviceId,
    problem::Result,
    project::{Device, Home},
    protocol::Model,
    remote::token::random,
};

/// Home Assistant says `online` here whenever it starts.
pub const BIRTH: &str = "homeassistant/status";
pub const ONLINE: &str = "online";
pub const OFFLINE: &str = "offline";

/// One thing that Home Assistant can see or do on a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entity {
    Text,
    Notify,
    Item,
    Preset,
    Digits,
    Release,
    Weight,
}

impl Entity {
    const ALL: [Self; 7] = [
        Self::Text,
        Self::Notify,
        Self::Item,
        Self::Preset,
        Self::Digits,
        Self::Release,
        Self::Weight,
    ];

    /// Its word in topics, Home Assistant's kind of entity, and its name there.
    pub fn names(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Text => ("text", "text", "Text"),
            Self::Notify => ("notify", "notify", "Notification"),
            Self::Item => ("item", "select", "Library"),
            Self::Preset => ("preset", "select", "Lights"),
            Self::Digits => ("digits", "text", "Digits"),
            Self::Release => ("release", "button", "Release"),
            Self::Weight => ("weight", "sensor", "Weight"),
        }
    }

    pub fn of(device: &Device) -> &'static [Self] {
        match device.model {
            Model::Board(board) if board.is_sign() => &[
                Self::Text,
                Self::Notify,
                Self::Item,
                Self::Preset,
                Self::Release,
            ],
            Model::Board(_) => &[Self::Preset, Self::Release],
            Model::Digits => &[Self::Digits, Self::Release],
            Model::Scale => &[Self::Weight],
            _ => &[],
        }
    }
}

/// Those of one Signalbox, which has an id so that several can share a broker.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topics {
    pub id: String,
}

impl Topics {
    /// The id is made when it is first needed, and kept with the user, who may replace it with a word.
    pub fn of(home: &Home) -> Result<Self> {
        let file = home.0.join("mqtt-id");
        let kept = if file.exists() {
            files::read(&file, 1 << 10)?
        } else {
            Vec::new()
        };
        let id = crate::files::decode_text(&kept).0.trim().to_owned();
        if (1..=32).contains(&id.len())
            && id
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        {
            return Ok(Self { id });
        }
        let id = format!("{:08x}", random()? as u32);
        files::write_private(&file, id.as_bytes()).map(|()| Self { id })
    }

    pub fn status(&self) -> String {
        format!("signalbox/{}/status", self.id)
    }

    pub fn availability(&self, device: DeviceId) -> String {
        format!("signalbox/{}/{}/availability", self.id, device.0)
    }

    pub fn state(&self, device: DeviceId, entity: Entity) -> String {
        format!("signalbox/{}/{}/{}", self.id, device.0, entity.names().0)
    }

    pub fn command(&self, device: DeviceId, entity: Entity) -> String {
        format!("{}/set", self.state(device, entity))
    }

    pub fn config(&self, device: DeviceId, entity: Entity) -> String {
        let (word, kind, _) = entity.names();
        format!(
            "homeassistant/{kind}/signalbox_{}/{}_{word}/config",
            self.id, device.0
        )
    }

    /// The commands, and all that this Signalbox may have left with the broker.
    pub fn filters(&self) -> [String; 5] {
        let id = &self.id;
        [
            format!("signalbox/{id}/+/+/set"),
            format!("signalbox/{id}/+/+"),
            format!("homeassistant/+/signalbox_{id}/+/config"),
            self.status(),
            BIRTH.into(),
        ]
    }

    pub fn read_command(&self, topic: &str) -> Option<(DeviceId, Entity)> {
        let device = DeviceId(topic.split('/').nth(2)?.parse().ok()?);
        Entity::ALL
            .into_iter()
            .find(|&entity| self.command(device, entity) == topic)
            .map(|entity| (device, entity))
    }
}
