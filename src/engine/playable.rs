//! What a claim can ask an outlet to show.

use std::{sync::Arc, time::Duration};

use crate::{
    content::{Content, Frame, Placing, lights::Lights, text::message::Message},
    ids::ItemId,
    project::{Device, Item, ItemContent, Outlet, Project, RuleEffect},
    protocol::{Model, readerboard::Transition, seven_segment::Digits},
};

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Playable {
    /// A message's live fields are kept up to date.
    Still(Content),
    /// The next state of something that keeps changing, such as a drawing or a weight: only the changes are sent.
    Stroke(Content),
    Animation(Arc<Item>, Transition),
    Lights(Lights),
    Digits(Digits),
}

impl Playable {
    pub fn of(item: &Arc<Item>, transition: Transition) -> Self {
        match &item.content {
            ItemContent::Message(message) => {
                Self::Still(Content::Message(message.clone()).with_transition(transition))
            }
            ItemContent::Banner(banner) => Self::Still(Content::Scroll(banner.clone())),
            ItemContent::Frames(frames) if frames.len() == 1 => {
                Self::Still(picture(&frames[0], transition))
            }
            ItemContent::Frames(_) => Self::Animation(item.clone(), transition),
        }
    }

    /// `None` if it has been removed.
    pub fn of_effect(effect: RuleEffect, project: &Project) -> Option<Self> {
        match effect {
            RuleEffect::Item(id) => project
                .item(id)
                .map(|item| Self::of(item, item.transition())),
            RuleEffect::Preset(id) => project
                .preset(id)
                .map(|preset| Self::Lights(preset.lights.clone())),
            RuleEffect::Blank => Some(Self::Still(Content::Clear)),
            RuleEffect::LightsOff => Some(Self::Lights(Lights::default())),
        }
    }

    /// An animation that is not in the library.
    pub fn unsaved_animation(frames: Vec<Frame>, transition: Transition) -> Self {
        let item = Item {
            id: ItemId(u32::MAX),
            name: "Animation".into(),
            content: ItemContent::Frames(frames),
        };
        Self::Animation(Arc::new(item), transition)
    }

    /// The outlet of `device` that can show it.
    pub fn outlet_of(&self, device: &Device) -> Option<Outlet> {
        match self {
            Self::Lights(_) => device.model.board().map(|_| Outlet::Lights),
            Self::Digits(_) => (device.model == Model::Digits).then_some(Outlet::Display),
            _ => device.model.sign().map(|_| Outlet::Display),
        }
    }

    /// What a sign starts with, with fields not yet filled.
    pub fn opening(&self) -> Option<Content> {
        match self {
            Self::Still(content) | Self::Stroke(content) => Some(content.clone()),
            Self::Animation(item, transition) => item
                .frames()
                .first()
                .map(|frame| picture(frame, *transition)),
            Self::Lights(_) | Self::Digits(_) => None,
        }
    }

    fn message(&self) -> Option<&Message> {
        match self {
            Self::Still(Content::Message(message)) => Some(message),
            _ => None,
        }
    }

    pub(super) fn live_message(&self) -> Option<&Message> {
        self.message()
            .filter(|message| message.fields().next().is_some())
    }

    /// Whether a scroll runs in a loop, if it is a scroll.
    pub fn loops(&self) -> Option<bool> {
        match self {
            Self::Still(Content::Scroll(scroll)) => Some(scroll.looping),
            _ => self.message()?.scroll.map(|scroll| scroll.looping),
        }
    }

    /// Whether leaving it up is as good as playing `item` again.
    pub(super) fn repeats(&self, item: &Arc<Item>) -> bool {
        let opening = |playable: &Self| {
            playable
                .opening()
                .map(|content| content.with_transition(Transition::None))
        };
        match self {
            Self::Animation(own, _) => own == item,
            _ => {
                self.loops() != Some(false)
                    && opening(&Self::of(item, Transition::None)) == opening(self)
            }
        }
    }

    /// Whether the engine changes it after its start.
    pub fn changes(&self) -> bool {
        matches!(self, Self::Animation(..)) || self.live_message().is_some()
    }

    /// How long it lasts if it moves for `moving` and stays for `stay`. A loop ends at the end of a pass.
    pub fn length(&self, moving: Duration, stay: Duration) -> Duration {
        match self.loops() == Some(true) && !moving.is_zero() {
            true => moving.mul_f64(stay.div_duration_f64(moving).ceil().max(1.0)),
            false => moving + stay,
        }
    }

    /// Its name in the library or among the presets, else what it is.
    pub fn title(&self, project: &Project) -> String {
        let content = match self {
            Self::Animation(item, _) => return item.name.clone(),
            Self::Digits(digits) => return digits.to_string(),
            Self::Lights(lights) => {
                let preset = project
                    .presets
                    .iter()
                    .find(|preset| preset.lights == *lights);
                let usual = if *lights == Lights::default() {
                    "Lights off"
                } else {
                    "Light sequence"
                };
                return preset.map_or(usual, |preset| &preset.name).into();
            }
            Self::Still(content) | Self::Stroke(content) => content,
        };
        let is_it = |item: &&Arc<Item>| match (content, &item.content) {
            (Content::Picture(picture, _), ItemContent::Frames(frames)) => {
                *picture == frames[0].picture
            }
            (Content::Scroll(scroll), ItemContent::Banner(own)) => scroll == own,
            (Content::Message(message), ItemContent::Message(own)) => message.spans == own.spans,
            _ => false,
        };
        match (project.library.iter().find(is_it), content) {
            (Some(item), _) => item.name.clone(),
            (_, Content::Message(message)) => message.plain_text().chars().take(60).collect(),
            (_, Content::Clear) => "Blank".into(),
            (_, Content::Graph(_)) => "Graph".into(),
            _ => "Picture".into(),
        }
    }
}

pub(super) fn picture(frame: &Frame, transition: Transition) -> Content {
    Content::Picture(
        frame.picture.clone(),
        Placing {
            transition,
            ..Placing::default()
        },
    )
}
