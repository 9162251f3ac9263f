//! Named content.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Project, unused_name};
use crate::{
    content::{
        Bitmap, Frame, PixelScroll, Speed,
        lights::{Lights, Mode},
        pixels::graph::{Bands, Range, TRAFFIC_LIGHT},
        sound::{Pattern, Sound},
        text::message::{Field, Message, Part},
    },
    ids::{DeviceId, ItemId, PresetId, SoundId},
    protocol::{Model, readerboard::Transition},
};

/// Being `Eq` lets an `Arc` of it compare by address first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Item {
    pub id: ItemId,
    pub name: String,
    pub content: ItemContent,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ItemContent {
    /// A picture has one, an animation more.
    Frames(Vec<Frame>),
    /// A picture wider than the sign, which plays as a scroll.
    Banner(PixelScroll),
    Message(Message),
}

impl ItemContent {
    pub fn banner(columns: Bitmap) -> Self {
        Self::Banner(PixelScroll {
            columns: Arc::new(columns),
            speed: Speed::USUAL,
            looping: true,
        })
    }
}

impl Item {
    /// Empty for a banner or a message.
    pub fn frames(&self) -> &[Frame] {
        match &self.content {
            ItemContent::Frames(frames) => frames,
            ItemContent::Banner(_) | ItemContent::Message(_) => &[],
        }
    }

    /// The one that it was made with.
    pub fn transition(&self) -> Transition {
        self.message()
            .map_or(Transition::None, |message| message.transition)
    }

    pub fn message(&self) -> Option<&Message> {
        match &self.content {
            ItemContent::Message(message) => Some(message),
            ItemContent::Frames(_) | ItemContent::Banner(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Preset {
    pub id: PresetId,
    pub name: String,
    pub lights: Lights,
}

impl Preset {
    /// They use only lights that every model has.
    pub(super) fn usual() -> impl Iterator<Item = (&'static str, Lights)> {
        let presets = [
            ("Free", Mode::Steady, "G", ""),
            ("Busy", Mode::Steady, "Y", ""),
            ("In a call", Mode::Steady, "R", ""),
            ("Urgent", Mode::Flash, "Rr", "B"),
        ];
        presets
            .into_iter()
            .filter_map(|(name, mode, steps, strobe)| {
                Some((name, Lights::new(mode, steps, strobe).ok()?))
            })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NamedSound {
    pub id: SoundId,
    pub name: String,
    pub sound: Sound,
}

/// What was last typed into the Graph tab.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GraphDraft {
    pub numbers: String,
    /// With none, the range fits the numbers.
    pub range: Option<Range>,
    pub bands: Bands,
}

impl Default for GraphDraft {
    fn default() -> Self {
        Self {
            numbers: String::new(),
            range: None,
            bands: TRAFFIC_LIGHT,
        }
    }
}

impl Project {
    pub fn add_item(&mut self, name: &str, content: ItemContent) -> ItemId {
        let id = ItemId(self.new_id());
        let name = unused_name(name, self.library.iter().map(|item| item.name.as_str()));
        self.library.push(Arc::new(Item { id, name, content }));
        id
    }

    /// An item of another project. Its weights come from this project's first scale, since ids mean nothing here.
    pub fn import_item(&mut self, item: &Item) -> ItemId {
        let mut content = item.content.clone();
        if let ItemContent::Message(message) = &mut content {
            let own = self
                .devices
                .iter()
                .find(|device| device.model == Model::Scale)
                .map(|scale| scale.id);
            for span in &mut message.spans {
                if let Part::Field(Field::Weight(scale)) = &mut span.part {
                    *scale = own.unwrap_or_else(|| DeviceId(self.new_id()));
                }
            }
        }
        self.add_item(&item.name, content)
    }

    /// A message is named from its text until it is given another name.
    pub fn set_message(&mut self, id: ItemId, message: Message) {
        let Some(item) = self.item(id) else { return };
        let follows = item.message().map(name_from_text).is_some_and(|old| {
            item.name
                .strip_prefix(&old)
                .is_some_and(|rest| rest.is_empty() || rest.trim_start().parse::<u32>().is_ok())
        });
        let others = self
            .library
            .iter()
            .filter(|other| other.id != id)
            .map(|other| other.name.as_str());
        let name = if follows {
            unused_name(&name_from_text(&message), others)
        } else {
            item.name.clone()
        };
        if let Some(item) = self.item_mut(id) {
            (item.name, item.content) = (name, ItemContent::Message(message));
        }
    }

    /// The ready patterns, then the project's own sounds.
    pub fn sound_choices(&self) -> Vec<(String, Sound)> {
        let ready =
            Pattern::ready().map(|(_, title, pattern)| (title.to_owned(), Sound::Beeps(pattern)));
        let ready = ready.filter(|(title, _)| self.sounds.iter().all(|own| own.name != *title));
        ready
            .chain(
                self.sounds
                    .iter()
                    .map(|own| (own.name.clone(), own.sound.clone())),
            )
            .collect()
    }

    /// Adds it, unless the project has it already.
    pub fn keep_sound(&mut self, name: &str, sound: Sound) -> SoundId {
        if let Some(own) = self
            .sounds
            .iter()
            .find(|own| own.name == name && own.sound == sound)
        {
            return own.id;
        }
        let (id, name) = (
            SoundId(self.new_id()),
            unused_name(name, self.sounds.iter().map(|own| own.name.as_str())),
        );
        self.sounds.push_mut(NamedSound { id, name, sound }).id
    }
}

fn name_from_text(message: &Message) -> String {
    const LONGEST: usize = 28;
    let words = message
        .plain_text()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    match words.char_indices().nth(LONGEST) {
        _ if words.is_empty() => "Message".into(),
        Some((end, _)) => format!("{}…", words[..end].trim_end()),
        None => words,
    }
}
