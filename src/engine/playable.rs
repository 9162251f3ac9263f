//! What a claim can ask an outlet to show.

use std::{sync::Arc, time::Duration};

use crate::{
    content::{
        Content, Frame, Picture, Placing, brightness::Brightness, layout::Layout, lights::Lights,
        text::message::Message,
    },
    ids::ItemId,
    project::{Device, Item, ItemContent, Outlet, Project, RuleEffect},
    protocol::{Model, readerboard::Transition, seven_segment::Digits},
};

/// A title longer than this is cut.
const LONGEST_TITLE: usize = 60;

#[derive(Clone, Debug, PartialEq)]
pub enum Playable {
    /// A message's live fields are kept up to date.
    Still(Content),
    /// The next state of something that keeps changing, such as a drawing or a weight: only the changes are sent.
    Stroke(Content),
    Animation(Animation),
    Lights(Lights),
    Digits(Digits),
    Brightness(Brightness),
}

/// An item that Signalbox plays picture by picture: frames, or a layout.
#[derive(Clone, Debug, PartialEq)]
pub struct Animation {
    pub item: Arc<Item>,
    /// Where every frame goes. Only the first has the transition.
    pub placing: Placing,
    /// It shows every frame however slow the line is, and stops at the last. Otherwise it loops and
    /// keeps time, so a slow line skips frames.
    pub plays_once: bool,
}

impl Animation {
    pub fn looping(item: Arc<Item>, transition: Transition) -> Self {
        Self {
            item,
            placing: Placing {
                transition,
                ..Placing::default()
            },
            plays_once: false,
        }
    }

    /// One that is not in the library.
    pub fn unsaved(frames: Vec<Frame>, placing: Placing, plays_once: bool) -> Self {
        let item = Item {
            id: ItemId(u32::MAX),
            name: "Animation".into(),
            content: ItemContent::Frames(frames),
        };
        Self {
            item: Arc::new(item),
            placing,
            plays_once,
        }
    }

    pub fn frames(&self) -> &[Frame] {
        self.item.frames()
    }

    /// Whether it loops and fills the sign, as the animations of a library do.
    pub fn is_plain_loop(&self) -> bool {
        !self.plays_once && !self.placing.merge && self.placing.column == Default::default()
    }

    pub fn opening(&self) -> Option<Content> {
        let first = self.frames().first()?;
        Some(Content::Picture(first.picture.clone(), self.placing))
    }

    /// A frame as it follows the one before.
    pub fn frame(&self, index: usize) -> Option<Content> {
        let picture = self.frames().get(index)?.picture.clone();
        Some(Content::Picture(picture, self.placing).with_transition(Transition::None))
    }

    pub fn duration(&self) -> Duration {
        self.frames().iter().map(Frame::duration).sum()
    }
}

impl Playable {
    pub fn of(item: &Arc<Item>, transition: Transition) -> Self {
        if let Some(plain) = item.without_layout() {
            return Self::of(&Arc::new(plain), transition);
        }
        let content = match &item.content {
            ItemContent::Message(message) => Content::Message(message.clone()),
            ItemContent::Banner(banner) => Content::Scroll(banner.clone()),
            ItemContent::Layout(_) => {
                return Self::Animation(Animation::looping(item.clone(), transition));
            }
            ItemContent::Frames(frames) => match &frames[..] {
                [only] => Content::Picture(only.picture.clone(), Placing::default()),
                _ => return Self::Animation(Animation::looping(item.clone(), transition)),
            },
        };
        Self::Still(content.with_transition(transition))
    }

    /// `None` if it has been removed.
    pub fn of_effect(effect: RuleEffect, project: &Project) -> Option<Self> {
        Some(match effect {
            RuleEffect::Item(id) => {
                let item = project.item(id)?;
                Self::of(item, item.transition())
            }
            RuleEffect::Preset(id) => Self::Lights(project.preset(id)?.lights.clone()),
            RuleEffect::Blank => Self::Still(Content::Clear),
            RuleEffect::LightsOff => Self::Lights(Lights::default()),
        })
    }

    /// What an outlet of a sign or light shows when it is to show nothing.
    pub fn dark(outlet: Outlet) -> Self {
        match outlet {
            Outlet::Display => Self::Still(Content::Clear),
            Outlet::Lights => Self::Lights(Lights::default()),
            Outlet::Brightness => Self::Brightness(Brightness::default()),
        }
    }

    /// The outlet of `device` that can show it.
    pub fn outlet_of(&self, device: &Device) -> Option<Outlet> {
        match self {
            Self::Lights(_) => device.model.board().map(|_| Outlet::Lights),
            Self::Brightness(_) => device.model.board().map(|_| Outlet::Brightness),
            Self::Digits(_) => (device.model == Model::Digits).then_some(Outlet::Display),
            Self::Still(_) | Self::Stroke(_) | Self::Animation(_) => {
                device.model.sign().map(|_| Outlet::Display)
            }
        }
    }

    /// What a sign starts with, with fields not yet filled. `None` for a layout, which depends on the sign.
    pub fn opening(&self) -> Option<Content> {
        match self {
            Self::Still(content) | Self::Stroke(content) => Some(content.clone()),
            Self::Animation(animation) => animation.opening(),
            Self::Lights(_) | Self::Digits(_) | Self::Brightness(_) => None,
        }
    }

    pub fn layout(&self) -> Option<&Layout> {
        match self {
            Self::Animation(animation) => animation.item.layout(),
            _ => None,
        }
    }

    /// The message, if it has fields to keep up to date.
    pub fn live_message(&self) -> Option<&Message> {
        match self {
            Self::Still(Content::Message(message)) if message.fields().next().is_some() => {
                Some(message)
            }
            _ => None,
        }
    }

    /// Whether it is a scroll that passes once and then stands.
    pub fn scrolls_once(&self) -> bool {
        matches!(self, Self::Still(content) if content.loops() == Some(false))
    }

    /// Whether leaving it up is as good as playing `item` again.
    pub(super) fn repeats(&self, item: &Arc<Item>) -> bool {
        if let Self::Animation(animation) = self {
            return matches!(Self::of(item, Transition::None), Self::Animation(other) if other.item == animation.item);
        }
        let shown = self
            .opening()
            .map(|content| content.with_transition(Transition::None));
        !self.scrolls_once() && shown == Self::of(item, Transition::None).opening()
    }

    /// Whether the engine changes it after its start.
    pub fn changes(&self) -> bool {
        matches!(self, Self::Animation(_)) || self.live_message().is_some()
    }

    /// Its name in the library or among the presets, else what it is.
    pub fn title(&self, project: &Project) -> String {
        match self {
            Self::Still(content) | Self::Stroke(content) => content_title(content, project),
            Self::Animation(animation) => animation.item.name.clone(),
            Self::Lights(lights) => lights_title(lights, project),
            Self::Digits(digits) => digits.to_string(),
            Self::Brightness(brightness) => brightness.title(),
        }
    }
}

fn lights_title(lights: &Lights, project: &Project) -> String {
    match project
        .presets
        .iter()
        .find(|preset| preset.lights == *lights)
    {
        Some(preset) => preset.name.clone(),
        None if *lights == Lights::default() => "Lights off".into(),
        None => "Light sequence".into(),
    }
}

fn content_title(content: &Content, project: &Project) -> String {
    if let Some(item) = project
        .library
        .iter()
        .find(|item| is_content_of(content, item))
    {
        return item.name.clone();
    }
    match content {
        Content::Message(message) => message.plain_text().chars().take(LONGEST_TITLE).collect(),
        Content::Clear => "Blank".into(),
        Content::Picture(picture, _) if **picture == Picture::BLANK => "Blank".into(),
        Content::Graph(_) => "Graph".into(),
        Content::Picture(..) | Content::Scroll(_) => "Picture".into(),
    }
}

fn is_content_of(content: &Content, item: &Item) -> bool {
    if let Some(plain) = item.without_layout() {
        return is_content_of(content, &plain);
    }
    match (content, &item.content) {
        (Content::Picture(picture, _), ItemContent::Frames(frames)) => frames
            .first()
            .is_some_and(|first| first.picture == *picture),
        (Content::Scroll(scroll), ItemContent::Banner(own)) => scroll == own,
        (Content::Message(message), ItemContent::Message(own)) => message.spans == own.spans,
        _ => false,
    }
}
