//! Named content.

pub mod as_region;
pub mod fonts;
pub mod graph_draft;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Project, unused_name};
use crate::{
    content::{
        Bitmap, Frame, PixelScroll, Speed,
        layout::{Layout, RegionContent},
        lights::{Lights, Mode},
        sound::{Pattern, Sound},
        text::message::{Field, Message, Part},
    },
    ids::{DeviceId, ItemId, PresetId, SoundId},
    protocol::{Model, readerboard::Transition},
};

/// A picture, an animation, a banner, a message or a layout in the library.
///
/// It is `Eq` so that two `Arc`s of the same item are found equal without comparing their content.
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
    Layout(Layout),
}

impl ItemContent {
    /// A message, or those of a layout's regions.
    pub fn messages_mut(&mut self) -> Vec<&mut Message> {
        match self {
            Self::Message(message) => vec![message],
            Self::Layout(layout) => layout.messages_mut().collect(),
            Self::Frames(_) | Self::Banner(_) => Vec::new(),
        }
    }

    pub fn banner(columns: Bitmap) -> Self {
        Self::Banner(PixelScroll {
            columns: Arc::new(columns),
            speed: Speed::USUAL,
            looping: true,
        })
    }
}

impl Item {
    /// Empty unless it is a picture or an animation.
    pub fn frames(&self) -> &[Frame] {
        match &self.content {
            ItemContent::Frames(frames) => frames,
            ItemContent::Banner(_) | ItemContent::Message(_) | ItemContent::Layout(_) => &[],
        }
    }

    /// The transition that a message was made with. Other items have none.
    pub fn transition(&self) -> Transition {
        let message = match self.layout().and_then(Layout::plain_content) {
            Some(RegionContent::Message(message)) => Some(message),
            _ => self.message(),
        };
        message.map_or(Transition::None, |message| message.transition)
    }

    /// The message, picture or animation that it is, if it is a layout of only that.
    pub fn without_layout(&self) -> Option<Self> {
        let content = match self.layout()?.plain_content()? {
            RegionContent::Message(message) => ItemContent::Message(message.clone()),
            RegionContent::Picture(bitmap) => {
                ItemContent::Frames(vec![Frame::new(bitmap.window(0))])
            }
            RegionContent::Frames(frames) => ItemContent::Frames(frames.clone()),
            RegionContent::Icon(_) | RegionContent::Bar(_) | RegionContent::Chart(_) => {
                return None;
            }
        };
        Some(Self {
            id: self.id,
            name: self.name.clone(),
            content,
        })
    }

    /// The name of every value that it reads.
    pub fn value_names(&self) -> Vec<&str> {
        match &self.content {
            ItemContent::Message(message) => {
                message.fields().filter_map(Field::value_name).collect()
            }
            ItemContent::Layout(layout) => layout.value_names(),
            ItemContent::Frames(_) | ItemContent::Banner(_) => Vec::new(),
        }
    }

    pub fn message(&self) -> Option<&Message> {
        match &self.content {
            ItemContent::Message(message) => Some(message),
            ItemContent::Frames(_) | ItemContent::Banner(_) | ItemContent::Layout(_) => None,
        }
    }

    /// Its message, or those of its regions.
    pub fn messages(&self) -> Vec<&Message> {
        match self.layout() {
            Some(layout) => layout.messages().collect(),
            None => Vec::from_iter(self.message()),
        }
    }

    pub fn layout(&self) -> Option<&Layout> {
        match &self.content {
            ItemContent::Layout(layout) => Some(layout),
            ItemContent::Frames(_) | ItemContent::Banner(_) | ItemContent::Message(_) => None,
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

/// One of the presets that a new project has.
pub(super) struct UsualPreset {
    pub name: &'static str,
    lights: Lights,
}

impl Preset {
    /// They use only lights that every model has.
    pub(super) fn usual() -> impl Iterator<Item = UsualPreset> {
        let preset = |name, mode, steps, strobe| {
            let lights = Lights::new(mode, steps, strobe).ok()?;
            Some(UsualPreset { name, lights })
        };
        let presets = [
            preset("Free", Mode::Steady, "G", ""),
            preset("Busy", Mode::Steady, "Y", ""),
            preset("In a call", Mode::Steady, "R", ""),
            preset("Urgent", Mode::Flash, "Rr", "B"),
        ];
        presets.into_iter().flatten()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NamedSound {
    pub id: SoundId,
    pub name: String,
    pub sound: Sound,
}

impl Project {
    pub(super) fn add_usual_preset(&mut self, usual: UsualPreset) -> PresetId {
        let id = PresetId(self.new_id());
        self.presets.push(Preset {
            id,
            name: usual.name.into(),
            lights: usual.lights,
        });
        id
    }

    pub fn add_item(&mut self, name: &str, content: ItemContent) -> ItemId {
        let id = ItemId(self.new_id());
        let name = unused_name(name, self.library.iter().map(|item| item.name.as_str()));
        self.library.push(Arc::new(Item { id, name, content }));
        id
    }

    /// Adds an item of another project. That project's ids mean nothing here, so its weights come from the first scale.
    pub fn import_item(&mut self, item: &Item) -> ItemId {
        let mut content = item.content.clone();
        for message in content.messages_mut() {
            let first_scale = self
                .devices
                .iter()
                .find(|device| device.model == Model::Scale)
                .map(|scale| scale.id);
            for span in &mut message.spans {
                if let Part::Field(Field::Weight(scale)) = &mut span.part {
                    *scale = first_scale.unwrap_or_else(|| DeviceId(self.new_id()));
                }
            }
        }
        self.add_item(&item.name, content)
    }

    /// A message is named from its text until it is given another name.
    pub fn set_message(&mut self, id: ItemId, message: Message) {
        let Some(item) = self.item(id) else { return };
        let name = if has_automatic_name(item) {
            let others = self.library.iter().filter(|other| other.id != id);
            unused_name(
                &name_from_text(&message),
                others.map(|other| other.name.as_str()),
            )
        } else {
            item.name.clone()
        };
        if let Some(item) = self.item_mut(id) {
            item.name = name;
            item.content = ItemContent::Message(message);
        }
    }

    /// The ready patterns and then the project's own sounds, each with its name. An own sound hides a pattern of its
    /// name.
    pub fn sound_choices(&self) -> Vec<(String, Sound)> {
        let mut choices = Vec::new();
        for ready in Pattern::ready() {
            if self.sounds.iter().all(|own| own.name != ready.title) {
                choices.push((ready.title.to_owned(), Sound::Beeps(ready.pattern())));
            }
        }
        for own in &self.sounds {
            choices.push((own.name.clone(), own.sound.clone()));
        }
        choices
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
        let id = SoundId(self.new_id());
        let name = unused_name(name, self.sounds.iter().map(|own| own.name.as_str()));
        self.sounds.push_mut(NamedSound { id, name, sound }).id
    }
}

/// Whether it is a message that is named from its text, perhaps with the number that [`unused_name`] adds.
fn has_automatic_name(item: &Item) -> bool {
    let Some(message) = item.message() else {
        return false;
    };
    match item.name.strip_prefix(&name_from_text(message)) {
        Some(rest) => rest.is_empty() || rest.trim_start().parse::<u32>().is_ok(),
        None => false,
    }
}

fn name_from_text(message: &Message) -> String {
    const LONGEST: usize = 28;
    let words = message
        .plain_text()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    if words.is_empty() {
        return "Message".into();
    }
    match words.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", words[..end].trim_end()),
        None => words,
    }
}
