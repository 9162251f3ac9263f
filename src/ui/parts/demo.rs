//! The demo: its project, and what its devices show at the start.

pub use crate::project::demo::project;
use crate::{
    content::Content,
    engine::{Order, Playable},
    project::{Device, Project, Target},
    protocol::readerboard::Transition,
};

/// A still picture for each sign that has no rule, and the first preset for its lights.
pub fn opening(project: &Project) -> Vec<Order> {
    let mut by_hand: Vec<&Device> = project.devices.iter().collect();
    by_hand.retain(|device| {
        let target = Some(Target::Device(device.id));
        project.rules.iter().all(|rule| rule.target != target)
    });
    let signs = by_hand
        .iter()
        .filter(|device| device.model.sign().is_some());
    let stills = project
        .library
        .iter()
        .filter(|item| item.frames().len() <= 1)
        .map(|item| Playable::of(item, Transition::None))
        .filter(stands_still);

    let mut orders = Vec::new();
    for (sign, still) in signs.zip(stills) {
        orders.push(Order::Send(sign.id.into(), still));
    }
    if let Some(preset) = project.presets.first() {
        for device in by_hand {
            let lights = Playable::Lights(preset.lights.clone());
            orders.push(Order::Send(device.id.into(), lights));
        }
    }
    orders
}

fn stands_still(playable: &Playable) -> bool {
    let scrolls =
        matches!(playable.opening(), Some(Content::Message(text)) if text.scroll.is_some());
    !playable.changes() && !scrolls
}
