//! The topics, which are released: docs/home-assistant.md lists them.

use strum::VariantArray;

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
const LONGEST_ID: usize = 32;
const ID_FILE_SIZE_LIMIT: u64 = 1 << 10;

/// One thing that Home Assistant can see or do on a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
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
    /// What topics call it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Notify => "notify",
            Self::Item => "item",
            Self::Preset => "preset",
            Self::Digits => "digits",
            Self::Release => "release",
            Self::Weight => "weight",
        }
    }

    /// What Home Assistant shows as its name.
    pub fn title(self) -> &'static str {
        match self {
            Self::Text => "Text",
            Self::Notify => "Notification",
            Self::Item => "Library",
            Self::Preset => "Lights",
            Self::Digits => "Digits",
            Self::Release => "Release",
            Self::Weight => "Weight",
        }
    }

    /// Home Assistant's kind of entity.
    fn platform(self) -> &'static str {
        match self {
            Self::Text | Self::Digits => "text",
            Self::Notify => "notify",
            Self::Item | Self::Preset => "select",
            Self::Release => "button",
            Self::Weight => "sensor",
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
            Model::Switch => &[],
        }
    }
}

/// The topics of one Signalbox. They hold its id, so that several can share a broker.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topics {
    pub id: String,
}

impl Topics {
    /// The id is made when it is first needed, and kept with the user, who may replace it with a word.
    pub fn of(home: &Home) -> Result<Self> {
        let file = home.0.join("mqtt-id");
        if file.exists() {
            let bytes = files::read(&file, ID_FILE_SIZE_LIMIT)?;
            let id = files::decode_text(&bytes).0.trim().to_owned();
            if is_usable_id(&id) {
                return Ok(Self { id });
            }
        }
        let id = format!("{:08x}", random()? as u32);
        files::write_private(&file, id.as_bytes())?;
        Ok(Self { id })
    }

    pub fn status(&self) -> String {
        format!("signalbox/{}/status", self.id)
    }

    pub fn availability(&self, device: DeviceId) -> String {
        format!("signalbox/{}/{}/availability", self.id, device.0)
    }

    pub fn state(&self, device: DeviceId, entity: Entity) -> String {
        format!("signalbox/{}/{}/{}", self.id, device.0, entity.word())
    }

    pub fn command(&self, device: DeviceId, entity: Entity) -> String {
        format!("{}/set", self.state(device, entity))
    }

    pub fn config(&self, device: DeviceId, entity: Entity) -> String {
        let platform = entity.platform();
        let word = entity.word();
        format!(
            "homeassistant/{platform}/signalbox_{}/{}_{word}/config",
            self.id, device.0
        )
    }

    /// What to subscribe to: the commands, and all that this Signalbox may have left with the broker.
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

    /// The device and the entity that a command's topic names.
    pub fn read_command(&self, topic: &str) -> Option<(DeviceId, Entity)> {
        let device = DeviceId(topic.split('/').nth(2)?.parse().ok()?);
        let is_named = |&&entity: &&Entity| self.command(device, entity) == topic;
        let entity = Entity::VARIANTS.iter().find(is_named)?;
        Some((device, *entity))
    }
}

fn is_usable_id(id: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'-';
    (1..=LONGEST_ID).contains(&id.len()) && id.bytes().all(is_allowed)
}
