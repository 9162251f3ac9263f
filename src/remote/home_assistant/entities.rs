//! What the broker should keep: each entity's description and state, and each device's availability.

use std::collections::{BTreeMap, HashSet};

use serde_json::json;

use super::topics::{Entity, OFFLINE, ONLINE, Topics};
use crate::{
    content::Content,
    engine::{LiveState, Moment, Playable},
    project::{Device, Outlet, Project, RuleEffect},
    protocol::ricelake::Unit,
    remote::status::DeviceStatus,
};

/// Payloads by topic.
pub type Retained = BTreeMap<String, String>;

/// Home Assistant's limit for a state, in characters.
const LONGEST_STATE: usize = 255;
const MOST_OPTIONS: usize = 200;
/// Home Assistant takes this for "unknown".
const UNKNOWN: &str = "None";

/// The names that a select offers, and what each does. Of several with one name, only the first is offered.
pub fn options(entity: Entity, project: &Project) -> Vec<(&str, RuleEffect)> {
    let mut effects = Vec::new();
    if entity == Entity::Item {
        let items = project.library.iter().take(MOST_OPTIONS);
        effects.push(RuleEffect::Blank);
        effects.extend(items.map(|item| RuleEffect::Item(item.id)));
    } else {
        let presets = project.presets.iter().take(MOST_OPTIONS);
        effects.push(RuleEffect::LightsOff);
        effects.extend(presets.map(|preset| RuleEffect::Preset(preset.id)));
    }

    let mut seen = HashSet::new();
    let mut options = Vec::new();
    for effect in effects {
        let Some(name) = project.effect_name(effect) else {
            continue;
        };
        let can_be_state = (1..=LONGEST_STATE).contains(&name.chars().count());
        if can_be_state && seen.insert(name) {
            options.push((name, effect));
        }
    }
    options
}

fn option_names(entity: Entity, project: &Project) -> impl Iterator<Item = &str> {
    options(entity, project).into_iter().map(|(name, _)| name)
}

/// The description of every entity, which Home Assistant calls its config.
pub fn configs(topics: &Topics, project: &Project) -> Retained {
    let mut configs = Retained::new();
    for device in project.devices.iter() {
        for &entity in Entity::of(device) {
            let topic = topics.config(device.id, entity);
            configs.insert(topic, config(topics, device, entity, project));
        }
    }
    configs
}

fn config(topics: &Topics, device: &Device, entity: Entity, project: &Project) -> String {
    let device_id = format!("signalbox_{}_{}", topics.id, device.id.0);
    let mut config = json!({
        "name": entity.title(),
        "unique_id": format!("{device_id}_{}", entity.word()),
        "device": { "identifiers": [device_id], "name": device.name, "model": device.model.title() },
        "origin": { "name": "Signalbox", "sw_version": env!("CARGO_PKG_VERSION") },
        "availability": [{ "topic": topics.status() }, { "topic": topics.availability(device.id) }],
        "availability_mode": "all",
    });
    if entity != Entity::Weight {
        config["command_topic"] = topics.command(device.id, entity).into();
    }
    if !matches!(entity, Entity::Notify | Entity::Release) {
        config["state_topic"] = topics.state(device.id, entity).into();
    }
    match entity {
        Entity::Item | Entity::Preset => {
            config["options"] = option_names(entity, project).collect();
        }
        Entity::Weight => {
            config["device_class"] = "weight".into();
            config["state_class"] = "measurement".into();
            config["unit_of_measurement"] = Unit::Kilogram.to_string().into();
        }
        Entity::Text | Entity::Notify | Entity::Digits | Entity::Release => {}
    }
    config.to_string()
}

/// An empty state is left out, since a broker keeps no empty message.
pub fn states(topics: &Topics, project: &Project, live: &LiveState, moment: Moment) -> Retained {
    let mut states = Retained::new();
    for device in project.devices.iter() {
        if Entity::of(device).is_empty() {
            continue;
        }
        let status = DeviceStatus::of(device, project, live, moment);
        let availability = if status.connected && status.trouble.is_none() {
            ONLINE
        } else {
            OFFLINE
        };
        states.insert(topics.availability(device.id), availability.into());
        for &entity in Entity::of(device) {
            if let Some(state) = state(device, entity, project, live, moment)
                && !state.is_empty()
            {
                states.insert(topics.state(device.id, entity), state);
            }
        }
    }
    states
}

fn state(
    device: &Device,
    entity: Entity,
    project: &Project,
    live: &LiveState,
    moment: Moment,
) -> Option<String> {
    let outlet = if entity == Entity::Preset {
        Outlet::Lights
    } else {
        Outlet::Display
    };
    let shown = live.claims_on((device.id, outlet)).first();
    match entity {
        Entity::Notify | Entity::Release => None,
        Entity::Text | Entity::Digits => match &shown?.playable {
            Playable::Still(Content::Message(message)) => {
                Some(message.plain_text().chars().take(LONGEST_STATE).collect())
            }
            Playable::Digits(digits) => Some(digits.to_string().trim().into()),
            _ => None,
        },
        Entity::Item | Entity::Preset => {
            let title = shown.map(|claim| claim.title.as_str());
            let option = option_names(entity, project).find(|&name| Some(name) == title);
            Some(option.unwrap_or(UNKNOWN).into())
        }
        Entity::Weight => Some(kilograms(device, live, moment).unwrap_or_else(|| UNKNOWN.into())),
    }
}

/// The weight is always in one unit, so that the scale's Units key does not break a history.
fn kilograms(scale: &Device, live: &LiveState, moment: Moment) -> Option<String> {
    let reading = live.good_reading(scale.id, moment.now)?;
    let kilograms_in_unit = reading.unit?.grams() / Unit::Kilogram.grams();
    let kilograms = reading.weight?.checked_mul(kilograms_in_unit)?;
    Some(kilograms.round_dp(5).normalize().to_string())
}
