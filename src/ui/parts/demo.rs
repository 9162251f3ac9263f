//! The demo: its project, and what its devices show at the start.

pub use crate::project::demo::project;
use crate::{
    content::Content,
    engine::{Order, Playable},
    project::{Project, Target},
    protocol::readerboard::Transition,
};

/// A still picture for each sign that has no rule, and the first preset for its lights.
pub fn opening(project: &Project) -> Vec<Order> {
    let scrolls = |it: &Playable| matches!(it.opening(), Some(Content::Message(text)) if text.scroll.is_some());
    let single = project
        .library
        .iter()
        .filter(|item| item.frames().len() <= 1);
    let pictures = single
        .map(|item| Playable::of(item, Transition::None))
        .filter(|it| !it.changes() && !scrolls(it));
    let has_rule = |id| {
        project
            .rules
            .iter()
            .any(|rule| rule.target == Some(Target::Device(id)))
    };
    let by_hand = project.devices.iter().filter(|device| !has_rule(device.id));
    let shown = by_hand
        .clone()
        .filter(|device| device.model.sign().is_some())
        .zip(pictures);
    let lit = by_hand.filter_map(|unit| {
        Some((
            unit,
            Playable::Lights(project.presets.first()?.lights.clone()),
        ))
    });
    shown
        .chain(lit)
        .map(|(device, what)| Order::Send(device.id.into(), what))
        .collect()
}
