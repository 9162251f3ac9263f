//! Named content.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    content::{
        Bitmap, Frame, PixelScroll, Speed,
        graph::{Bands, Range, TRAFFIC_LIGHT},
        lights::{Lights, Mode},
        message::Message,
        sound::Sound,
    },
    ids::{ItemId, PresetId, SoundId},
    protocol::readerboard::Transition,
};

/// Being `Eq` lets an `Arc` of it compare by address first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Item {
    pub id: ItemId,
    pub name: String,
    pub content: Body,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Body {
    /// A picture has one, an animation more.
    Frames(Vec<Frame>),
    /// A picture wider than the sign, which plays as a scroll.
    Banner(PixelScroll),
    Message(Message),
}

impl Body {
    pub fn banner(columns: Bitmap) -> Self {
        Self::Banner(PixelScroll { columns: Arc::new(columns), speed: Speed::USUAL, looping: true })
    }
}

impl Item {
    /// Empty for a banner or a message.
    pub fn frames(&self) -> &[Frame] {
        match &self.content {
            Body::Frames(frames) => frames,
            Body::Banner(_) | Body::Message(_) => &[],
        }
    }

    /// The one that it was made with.
    pub fn transition(&self) -> Transition {
        self.message().map_or(Transition::None, |message| message.transition)
    }

    pub fn message(&self) -> Option<&Message> {
        match &self.content {
            Body::Message(message) => Some(message),
            Body::Frames(_) | Body::Banner(_) => None,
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
            .filter_map(|(name, mode, steps, strobe)| Some((name, Lights::new(mode, steps, strobe).ok()?)))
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
        Self { numbers: String::new(), range: None, bands: TRAFFIC_LIGHT }
    }
}
