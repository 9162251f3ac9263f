//! The forms in which what is shown is written to `playing.json` and sent over the socket.
//!
//! These are released: add to them, and never rename or remove anything. Messages, pictures, scrolls,
//! items and lights are written as in the project file.

use std::{sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

use crate::{
    content::{
        Content, Picture, PixelScroll, Placing,
        brightness::{Brightness, DisplayBrightness, MOST_LAMPS},
        lights::Lights,
        pixels::graph::{Bands, Graph},
        text::message::Message,
    },
    engine::{Animation, ClaimOptions, Playable, Rank, Slot},
    project::Item,
    protocol::{
        readerboard::{BarHeight, Column, Transition},
        seven_segment::Digits,
    },
};

/// No stay from a file or another program may overflow the clock.
const LONGEST_STAY: Duration = Duration::from_hours(100 * 366 * 24);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum StoredPlayable {
    Still(StoredContent),
    Stroke(StoredContent),
    /// It loops, and fills the sign.
    Animation(Arc<Item>, Transition),
    PlacedAnimation {
        item: Arc<Item>,
        placing: StoredPlacing,
        once: bool,
    },
    Lights(Lights),
    Digits(Digits),
    Brightness {
        display: Option<StoredDisplayBrightness>,
        lamps: [Option<u8>; MOST_LAMPS],
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum StoredContent {
    Clear,
    Picture(Arc<Picture>, StoredPlacing),
    Message(Message),
    Graph {
        bars: Vec<BarHeight>,
        bands: Bands,
        clear_first: bool,
    },
    Scroll(PixelScroll),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredPlacing {
    column: Column,
    merge: bool,
    transition: Transition,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredDisplayBrightness {
    percent: u8,
    red_only: bool,
    allows_flicker: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredSlot {
    rank: Rank,
    key: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredOptions {
    pub slot: StoredSlot,
    #[serde(default)]
    pub stay: Option<Duration>,
    #[serde(default)]
    no_read_back: bool,
}

impl From<Placing> for StoredPlacing {
    fn from(
        Placing {
            column,
            merge,
            transition,
        }: Placing,
    ) -> Self {
        Self {
            column,
            merge,
            transition,
        }
    }
}

impl From<StoredPlacing> for Placing {
    fn from(
        StoredPlacing {
            column,
            merge,
            transition,
        }: StoredPlacing,
    ) -> Self {
        Self {
            column,
            merge,
            transition,
        }
    }
}

impl From<Content> for StoredContent {
    fn from(content: Content) -> Self {
        match content {
            Content::Clear => Self::Clear,
            Content::Picture(picture, placing) => Self::Picture(picture, placing.into()),
            Content::Message(message) => Self::Message(message),
            Content::Graph(Graph {
                bars,
                bands,
                clear_first,
            }) => Self::Graph {
                bars,
                bands,
                clear_first,
            },
            Content::Scroll(scroll) => Self::Scroll(scroll),
        }
    }
}

impl From<StoredContent> for Content {
    fn from(stored: StoredContent) -> Self {
        match stored {
            StoredContent::Clear => Self::Clear,
            StoredContent::Picture(picture, placing) => Self::Picture(picture, placing.into()),
            StoredContent::Message(message) => Self::Message(message),
            StoredContent::Graph {
                bars,
                bands,
                clear_first,
            } => Self::Graph(Graph {
                bars,
                bands,
                clear_first,
            }),
            StoredContent::Scroll(scroll) => Self::Scroll(scroll),
        }
    }
}

impl From<Playable> for StoredPlayable {
    fn from(playable: Playable) -> Self {
        match playable {
            Playable::Still(content) => Self::Still(content.into()),
            Playable::Stroke(content) => Self::Stroke(content.into()),
            Playable::Animation(animation) if animation.is_plain_loop() => {
                Self::Animation(animation.item, animation.placing.transition)
            }
            Playable::Animation(Animation {
                item,
                placing,
                plays_once,
            }) => Self::PlacedAnimation {
                item,
                placing: placing.into(),
                once: plays_once,
            },
            Playable::Lights(lights) => Self::Lights(lights),
            Playable::Digits(digits) => Self::Digits(digits),
            Playable::Brightness(Brightness { display, lamps }) => {
                let display = display.map(|display| StoredDisplayBrightness {
                    percent: display.percent,
                    red_only: display.is_red_only,
                    allows_flicker: display.allows_flicker,
                });
                Self::Brightness { display, lamps }
            }
        }
    }
}

impl From<StoredPlayable> for Playable {
    fn from(stored: StoredPlayable) -> Self {
        match stored {
            StoredPlayable::Still(content) => Self::Still(content.into()),
            StoredPlayable::Stroke(content) => Self::Stroke(content.into()),
            StoredPlayable::Animation(item, transition) => {
                Self::Animation(Animation::looping(item, transition))
            }
            StoredPlayable::PlacedAnimation {
                item,
                placing,
                once,
            } => Self::Animation(Animation {
                item,
                placing: placing.into(),
                plays_once: once,
            }),
            StoredPlayable::Lights(lights) => Self::Lights(lights),
            StoredPlayable::Digits(digits) => Self::Digits(digits),
            StoredPlayable::Brightness { display, lamps } => {
                let display = display.map(|display| DisplayBrightness {
                    percent: display.percent.min(100),
                    is_red_only: display.red_only,
                    allows_flicker: display.allows_flicker,
                });
                Self::Brightness(Brightness { display, lamps })
            }
        }
    }
}

impl From<Slot> for StoredSlot {
    fn from(Slot { rank, key }: Slot) -> Self {
        Self { rank, key }
    }
}

impl From<StoredSlot> for Slot {
    fn from(StoredSlot { rank, key }: StoredSlot) -> Self {
        Self { rank, key }
    }
}

impl From<ClaimOptions> for StoredOptions {
    fn from(options: ClaimOptions) -> Self {
        Self {
            slot: options.slot.into(),
            stay: options.stay,
            no_read_back: !options.read_back,
        }
    }
}

impl From<StoredOptions> for ClaimOptions {
    fn from(stored: StoredOptions) -> Self {
        Self {
            slot: stored.slot.into(),
            stay: stored.stay.map(within_limit),
            read_back: !stored.no_read_back,
        }
    }
}

pub fn within_limit(stay: Duration) -> Duration {
    stay.min(LONGEST_STAY)
}
