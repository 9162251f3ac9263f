//! Every named value, with its age and where it came from.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use super::moment::Moment;
use crate::{
    content::text::message::{CLOCK_VALUES, Field, Message},
    ids::{DeviceId, SourceId},
    problem::{Problem, Result},
    values::{
        clock::{MomentFormat, MomentValue},
        value::{self, Value, ValueKey},
    },
};

/// Of those that are pushed, and of those that are tried. A project's own sources and scales always have room.
pub const MOST_VALUES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Source(SourceId),
    /// By `signalctl set` or HTTP.
    Pushed,
    /// By "Try it". It hides the value from any other origin until it is cleared.
    Tried,
    Scale(DeviceId),
    Clock,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NamedValue {
    pub name: String,
    /// `None` is unknown.
    pub value: Option<Value>,
    pub origin: Origin,
    /// When it was last set.
    pub at: Duration,
    /// The end of its life.
    pub until: Option<Duration>,
}

impl NamedValue {
    pub fn age(&self, now: Duration) -> Duration {
        now.saturating_sub(self.at)
    }

    fn value_at(&self, now: Duration) -> Option<Value> {
        self.value
            .clone()
            .filter(|_| self.until.is_none_or(|until| now < until))
    }
}

type Layer = BTreeMap<ValueKey, Arc<NamedValue>>;

/// The clock's values are worked out when they are read, so that its ticking needs no report.
#[derive(Clone, Debug, Default)]
pub struct Values {
    real: Layer,
    tried: Layer,
    /// The value that holds each scale's weight.
    scales: BTreeMap<DeviceId, ValueKey>,
    /// Counts the changes that a person would see. A value that is set to what it was is none.
    pub(super) revision: u64,
}

pub(super) fn clock_format(key: &ValueKey) -> Option<MomentFormat> {
    CLOCK_VALUES
        .iter()
        .find(|clock| clock.name.eq_ignore_ascii_case(key.as_str()))
        .map(|clock| clock.format)
}

impl Values {
    fn stored(&self, key: &ValueKey) -> Option<&NamedValue> {
        self.tried
            .get(key)
            .or_else(|| self.real.get(key))
            .map(Arc::as_ref)
    }

    /// `None` is unknown.
    pub fn get(&self, key: &ValueKey, moment: Moment) -> Option<Value> {
        match self.stored(key) {
            Some(stored) => stored.value_at(moment.now),
            None => clock_format(key)
                .map(|format| Value::Moment(MomentValue::new(moment.local, format))),
        }
    }

    /// `None` if nothing has set it.
    pub fn named(&self, name: &str, moment: Moment) -> Option<NamedValue> {
        let key = ValueKey::of(name);
        let value = self.get(&key, moment);
        match self.stored(&key) {
            Some(stored) => Some(NamedValue {
                value,
                ..stored.clone()
            }),
            None if value.is_some() => Some(NamedValue {
                name: name.into(),
                value,
                origin: Origin::Clock,
                at: moment.now,
                until: None,
            }),
            None => None,
        }
    }

    /// In the order of their names.
    pub fn list(&self, moment: Moment) -> Vec<NamedValue> {
        let stored = self
            .real
            .iter()
            .chain(&self.tried)
            .map(|(key, stored)| (key.clone(), stored.name.as_str()));
        let clock = CLOCK_VALUES
            .iter()
            .map(|clock| (ValueKey::of(clock.name), clock.name));
        let names: BTreeMap<_, _> = clock.chain(stored).collect();
        names
            .into_values()
            .filter_map(|name| self.named(name, moment))
            .collect()
    }

    /// The message with its fields turned into text.
    pub fn fill(&self, message: &Message, moment: Moment) -> Message {
        message.filled(&moment.zoned(), |field| self.of_field(field, moment))
    }

    pub(super) fn of_field(&self, field: &Field, moment: Moment) -> Option<Value> {
        match field {
            Field::Weight(scale) => self.get(self.scales.get(scale)?, moment),
            other => self.get(&ValueKey::of(other.value_name()?), moment),
        }
    }

    /// Says why `origin` cannot set a value of this name.
    pub fn check(&self, name: &str, origin: Origin) -> Result<()> {
        value::check_name(name)?;
        let key = ValueKey::of(name);
        if origin != Origin::Tried
            && (clock_format(&key).is_some() || self.scales.values().any(|own| *own == key))
        {
            return Err(Problem::new(
                format!("Signalbox sets the value “{name}” itself."),
                "Choose another name.",
            ));
        }
        let layer = if origin == Origin::Tried {
            &self.tried
        } else {
            &self.real
        };
        let is_full = || {
            layer
                .values()
                .filter(|it| it.origin == origin && it.value.is_some())
                .count()
                >= MOST_VALUES
        };
        if layer.len() >= MOST_VALUES
            && layer.get(&key).is_none_or(|it| it.origin != origin)
            && is_full()
        {
            let what =
                format!("There is no room for “{name}”: {MOST_VALUES} values are set already.");
            return Err(Problem::new(
                what,
                "Use the same names again, or give values a life so that they end.",
            ));
        }
        Ok(())
    }
}

/// The engine's own [`Values`], and what has changed in them.
#[derive(Debug, Default)]
pub(super) struct Store {
    values: Arc<Values>,
    changed: Vec<ValueKey>,
    /// No life ends before this.
    next_end: Duration,
}

impl Store {
    pub fn values(&self) -> &Arc<Values> {
        &self.values
    }

    pub fn take_changed(&mut self) -> Vec<ValueKey> {
        std::mem::take(&mut self.changed)
    }

    pub fn set(&mut self, new: NamedValue) {
        let (key, values) = (ValueKey::of(&new.name), Arc::make_mut(&mut self.values));
        let layer = if new.origin == Origin::Tried {
            &mut values.tried
        } else {
            &mut values.real
        };
        if layer.len() >= 2 * MOST_VALUES && !layer.contains_key(&key) {
            layer.retain(|_, old| old.origin != new.origin || old.value.is_some());
        }
        self.next_end = self.next_end.min(new.until.unwrap_or(Duration::MAX));
        let new = Arc::new(NamedValue {
            value: new.value.map(Value::shortened),
            ..new
        });
        if layer
            .insert(key.clone(), new.clone())
            .is_none_or(|old| (&old.value, old.origin) != (&new.value, new.origin))
        {
            values.revision += 1;
            self.changed.push(key);
        }
    }

    pub fn remove(&mut self, ends: impl Fn(&ValueKey, &NamedValue) -> bool) {
        let Values {
            real,
            tried,
            revision,
            ..
        } = Arc::make_mut(&mut self.values);
        for layer in [real, tried] {
            for (key, _) in layer.extract_if(.., |key, stored| ends(key, stored)) {
                *revision += 1;
                self.changed.push(key);
            }
        }
    }

    /// Says which value holds each scale's weight.
    pub fn name_scales(&mut self, names: &[(DeviceId, String)]) {
        let scales: BTreeMap<_, _> = names
            .iter()
            .map(|(id, name)| (*id, ValueKey::of(name)))
            .collect();
        self.remove(|key, stored| matches!(stored.origin, Origin::Scale(id) if scales.get(&id) != Some(key)));
        Arc::make_mut(&mut self.values).scales = scales;
    }

    /// What a scale last said, whatever is being tried in its place.
    pub fn weight(&self, scale: DeviceId) -> Option<&NamedValue> {
        self.values
            .real
            .get(self.values.scales.get(&scale)?)
            .map(Arc::as_ref)
    }

    /// Makes unknown what is past its life, and ends tries that are. Returns when to call again.
    pub fn expire(&mut self, now: Duration) -> Duration {
        if now >= self.next_end {
            let is_over = |stored: &NamedValue| stored.until.is_some_and(|until| until <= now);
            self.remove(|_, stored| stored.origin == Origin::Tried && is_over(stored));
            let over = self
                .values
                .real
                .values()
                .filter(|stored| stored.value.is_some() && is_over(stored));
            for stored in Vec::from_iter(over.cloned()) {
                self.set(NamedValue {
                    value: None,
                    ..NamedValue::clone(&stored)
                });
            }
            let ends = self
                .values
                .real
                .values()
                .chain(self.values.tried.values())
                .filter_map(|stored| stored.until);
            self.next_end = ends
                .filter(|&until| until > now)
                .min()
                .unwrap_or(Duration::MAX);
        }
        self.next_end
    }
}
