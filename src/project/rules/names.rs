//! The names of the values that a project has.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::condition::RuleCondition;
use crate::{
    content::text::message::CLOCK_VALUES,
    ids::{DeviceId, SourceId},
    project::{ItemContent, Project, Source},
    protocol::Model,
    values::value::{ValueKey, ValueKind, check_name},
};

/// A value that a menu can offer to a rule or a message.
#[derive(Clone, Debug, PartialEq)]
pub struct OfferedValue {
    pub name: String,
    pub kind: ValueKind,
    pub setter: Setter,
}

/// What sets a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setter {
    /// With the value's place among those of the source, which stays the same when the source is renamed.
    Source(SourceId, usize),
    Scale(DeviceId),
    Clock,
    /// A rule or a message names it, and nothing in the project sets it: it may be pushed.
    Outside,
}

impl Source {
    pub fn offered_values(&self) -> impl Iterator<Item = OfferedValue> {
        let values = self.sample_values().into_iter().enumerate();
        values.map(|(index, value)| OfferedValue {
            name: value.name,
            kind: value.kind,
            setter: Setter::Source(self.id, index),
        })
    }
}

impl Project {
    /// The value that holds each scale's weight. Scales of the same name are told apart by a number.
    pub fn weight_names(&self) -> Vec<(DeviceId, String)> {
        let mut names = Vec::new();
        let mut taken = HashSet::new();
        let scales = self
            .devices
            .iter()
            .filter(|device| device.model == Model::Scale);
        for scale in scales {
            let mut name = format!("{} weight", scale.name.trim());
            if !taken.insert(ValueKey::of(&name)) {
                name = format!("{name} {}", names.len() + 1);
            }
            names.push((scale.id, name));
        }
        names
    }

    /// The values that the project's sources and scales set, and the clock's.
    fn own_values(&self) -> Vec<OfferedValue> {
        let sources = self.sources.iter().flat_map(Source::offered_values);
        let scales = self
            .weight_names()
            .into_iter()
            .map(|(id, name)| OfferedValue {
                name,
                kind: ValueKind::Weight,
                setter: Setter::Scale(id),
            });
        let clock = CLOCK_VALUES.iter().map(|clock| OfferedValue {
            name: clock.name.into(),
            kind: ValueKind::Text,
            setter: Setter::Clock,
        });
        sources.chain(scales).chain(clock).collect()
    }

    /// Every name that a menu can offer, once: those of sources, scales and the clock, then others that are in use.
    pub fn offered_values(&self) -> Vec<OfferedValue> {
        let in_rules = self
            .rules
            .iter()
            .flat_map(|rule| &rule.conditions)
            .flat_map(RuleCondition::reads);
        let in_items = self.library.iter().flat_map(|item| item.value_names());

        let mut all = self.own_values();
        all.extend(in_rules.chain(in_items).map(|name| OfferedValue {
            name: name.into(),
            kind: ValueKind::Any,
            setter: Setter::Outside,
        }));

        let mut seen = HashSet::new();
        all.retain(|value| {
            check_name(&value.name).is_ok() && seen.insert(ValueKey::of(&value.name))
        });
        all
    }

    /// Updates the names in rules and fields for each source or scale that has been renamed since `before`.
    pub fn follow_renamed_values(&mut self, before: &Self) {
        let new_names = renamed_values(&before.own_values(), &self.own_values());
        if new_names.is_empty() {
            return;
        }
        let rename = |name: &mut String| {
            if let Some(new_name) = new_names.get(&ValueKey::of(name)) {
                name.clone_from(new_name);
            }
        };
        let is_renamed = |name: &str| new_names.contains_key(&ValueKey::of(name));

        for condition in self.rules.iter_mut().flat_map(|rule| &mut rule.conditions) {
            if let RuleCondition::Value(comparison) = condition {
                rename(&mut comparison.name);
            }
        }
        for item in &mut self.library {
            // Items are shared with the undo history, so only those that change are copied.
            if !item.value_names().into_iter().any(is_renamed) {
                continue;
            }
            match &mut Arc::make_mut(item).content {
                ItemContent::Message(message) => message.rename_values(&rename),
                ItemContent::Layout(layout) => layout.rename_values(&rename),
                ItemContent::Frames(_) | ItemContent::Banner(_) => {}
            }
        }
    }
}

/// The new name of each value whose name has changed. A name that two values share is left alone, since their rules
/// could not be told apart afterwards.
fn renamed_values(old: &[OfferedValue], new: &[OfferedValue]) -> HashMap<ValueKey, String> {
    let mut new_names = HashMap::new();
    for before in old {
        if before.setter == Setter::Clock || new.contains(before) {
            continue;
        }
        let is_same_value =
            |after: &&OfferedValue| after.setter == before.setter && after.kind == before.kind;
        if let Some(after) = new.iter().find(is_same_value)
            && is_unique(old, &before.name)
            && is_unique(new, &after.name)
        {
            new_names.insert(ValueKey::of(&before.name), after.name.clone());
        }
    }
    new_names
}

fn is_unique(all: &[OfferedValue], name: &str) -> bool {
    let key = ValueKey::of(name);
    let namesakes = all.iter().filter(|value| ValueKey::of(&value.name) == key);
    namesakes.count() == 1
}
