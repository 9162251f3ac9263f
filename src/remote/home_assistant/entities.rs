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

/// What a select offers. Of several with one name, the first.
pub fn options(entity: Entity, project: &Project) -> Vec<(&str, RuleEffect)> {
    let effects: Vec<_> = match entity {
        Entity::Item => [RuleEffect::Blank]
            .into_iter()
            .chain(
                project
                    .library
                    .iter()
                    .take(MOST_OPTIONS)
                    .map(|it| RuleEffect::Item(it.id)),
            )
            .collect(),
        _ => [RuleEffect::LightsOff]
            .into_iter()
            .chain(
                project
                    .presets
                    .iter()
                    .take(MOST_OPTIONS)
                    .map(|it| RuleEffect::Preset(it.id)),
            )
            .collect(),
    };
    let mut seen = HashSet::new();
    let named = effects
        .into_iter()
        .filter_map(|effect| Some((project.effect_name(effect)?, effect)));
    named
        .filter(|(name, _)| {
            (1..=LONGEST_STATE).contains(&name.chars().count()) && seen.insert(*name)
        })
        .collect()
}

pub fn configs(topics: &Topics, project: &Project) -> Retained {
    let entities = project
        .devices
        .iter()
        .flat_map(|device| Entity::of(device).iter().map(move |&it| (device, it)));
    entities
        .map(|(device, entity)| {
            (
                topics.config(device.id, entity),
                config(topics, device, entity, project),
            )
        })
        .collect()
}

fn config(topics: &Topics, device: &Device, entity: Entity, project: &Project) -> String {
    let (own, (word, _, name)) = (
        format!("signalbox_{}_{}", topics.id, device.id.0),
        entity.names(),
    );
    let mut config = json!({
        "name": name,
        "unique_id": format!("{own}_{word}"),
        "device": { "identifiers": [own], "name": device.name, "model": device.model.title() },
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
            config["options"] = options(entity, project)
                .into_iter()
                .map(|(name, _)| name)
                .collect();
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
    for device in project
        .devices
        .iter()
        .filter(|device| !Entity::of(device).is_empty())
    {
        let status = DeviceStatus::of(device, project, live, moment);
        let availability = if status.connected && status.trouble.is_none() {
            ONLINE
        } else {
            OFFLINE
        };
        states.insert(topics.availability(device.id), availability.into());
        for &entity in Entity::of(device) {
            let state =
                state(device, entity, project, live, moment).filter(|state| !state.is_empty());
            states.extend(state.map(|state| (topics.state(device.id, entity), state)));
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
            let option = options(entity, project)
                .into_iter()
                .find(|(name, _)| Some(*name) == title);
            Some(option.map_or(UNKNOWN, |(name, _)| name).into())
        }
        // Always in one unit, so that the scale's Units key does not break a history.
        Entity::Weight => {
            let reading = live.good_reading(device.id, moment.now);
            let kilograms = reading.and_then(|it| {
                it.weight?
                    .checked_mul(it.unit?.grams() / Unit::Kilogram.grams())
            });
            Some(kilograms.map_or(UNKNOWN.into(), |weight| {
                weight.round_dp(5).normalize().to_string()
            }))
        }
    }
}
