//! The names of the values that a project has.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::condition::Condition;
use crate::{
    content::text::message::{CLOCK_VALUES, Field, Message, Part},
    ids::{DeviceId, SourceId},
    project::{Body, Project},
    protocol::Model,
    values::value::{ValueKey, ValueKind, check_name},
};

#[derive(Clone, Debug, PartialEq)]
pub struct OfferedValue {
    pub name: String,
    pub kind: ValueKind,
    pub setter: Setter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setter {
    /// With the value's place among the source's.
    Source(SourceId, usize),
    Scale(DeviceId),
    Clock,
    /// A rule or a message names it, and nothing in the project sets it: it may be pushed.
    Outside,
}

impl Project {
    /// The value that holds each scale's weight. Scales of the same name are told apart by a number.
    pub fn weight_names(&self) -> Vec<(DeviceId, String)> {
        let (mut names, mut taken) = (Vec::new(), HashSet::new());
        for scale in self
            .devices
            .iter()
            .filter(|device| device.model == Model::Scale)
        {
            let mut name = format!("{} weight", scale.name.trim());
            if !taken.insert(ValueKey::of(&name)) {
                name = format!("{name} {}", names.len() + 1);
            }
            names.push((scale.id, name));
        }
        names
    }

    fn own_values(&self) -> Vec<OfferedValue> {
        let sources = self.sources.iter().flat_map(|source| {
            let values = source.values().into_iter().enumerate();
            values.map(|(place, (name, kind))| (name, kind, Setter::Source(source.id, place)))
        });
        let scales = self
            .weight_names()
            .into_iter()
            .map(|(id, name)| (name, ValueKind::Weight, Setter::Scale(id)));
        let clock = CLOCK_VALUES
            .iter()
            .map(|clock| (clock.name.into(), ValueKind::Text, Setter::Clock));
        sources
            .chain(scales)
            .chain(clock)
            .map(|(name, kind, setter)| OfferedValue { name, kind, setter })
            .collect()
    }

    /// Every name that a menu can offer, once: those of sources, scales and the clock, then others that are in use.
    pub fn offered_values(&self) -> Vec<OfferedValue> {
        let read = self
            .rules
            .iter()
            .flat_map(|rule| &rule.conditions)
            .flat_map(Condition::reads);
        let fields = self
            .library
            .iter()
            .filter_map(|item| item.message())
            .flat_map(Message::fields);
        let used = read.chain(fields.filter_map(Field::value_name));
        let others = used.map(|name| OfferedValue {
            name: name.into(),
            kind: ValueKind::Any,
            setter: Setter::Outside,
        });
        let mut seen = HashSet::new();
        let all = self.own_values().into_iter().chain(others);
        all.filter(|value| {
            check_name(&value.name).is_ok() && seen.insert(ValueKey::of(&value.name))
        })
        .collect()
    }

    /// Keeps rules and fields with a source or a scale that has been renamed since `before`. A name that two share is
    /// left alone, since what is joined could not be parted again.
    pub fn follow_renamed_values(&mut self, before: &Self) {
        let (old, new) = (before.own_values(), self.own_values());
        let is_unique = |all: &[OfferedValue], name: &str| {
            all.iter()
                .filter(|value| ValueKey::of(&value.name) == ValueKey::of(name))
                .count()
                == 1
        };
        let mut renamed = HashMap::new();
        for was in old
            .iter()
            .filter(|was| was.setter != Setter::Clock && !new.contains(was))
        {
            if let Some(is) = new
                .iter()
                .find(|is| (is.setter, is.kind) == (was.setter, was.kind))
                && is_unique(&old, &was.name)
                && is_unique(&new, &is.name)
            {
                renamed.insert(ValueKey::of(&was.name), &is.name);
            }
        }
        if renamed.is_empty() {
            return;
        }
        let new_name = |name: &str| renamed.get(&ValueKey::of(name));
        for condition in self.rules.iter_mut().flat_map(|rule| &mut rule.conditions) {
            if let Condition::Value(comparison) = condition
                && let Some(name) = new_name(&comparison.name)
            {
                comparison.name.clone_from(name);
            }
        }
        for item in &mut self.library {
            let mut names = item
                .message()
                .into_iter()
                .flat_map(Message::fields)
                .filter_map(Field::value_name);
            let is_affected = names.any(|name| new_name(name).is_some());
            drop(names);
            if is_affected && let Body::Message(message) = &mut Arc::make_mut(item).content {
                for span in &mut message.spans {
                    if let Part::Field(Field::Value(own)) = &mut span.part
                        && let Some(name) = new_name(own)
                    {
                        own.clone_from(name);
                    }
                }
            }
        }
    }
}
