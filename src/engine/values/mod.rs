//! Every named value, with its age and where it came from.

pub mod history;
pub mod layout_values;
pub mod samples;
pub mod weights;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use super::{moment::Moment, values::history::NumberHistory};
use crate::{
    content::text::message::{CLOCK_VALUES, Field, Message},
    ids::{DeviceId, SourceId},
    problem::{Problem, Result},
    values::{
        clock::{MomentFormat, MomentValue},
        format::{FormatContext, ValueFormat},
        language::Language,
        value::{self, Value, ValueKey},
    },
};

/// The most values that can be pushed, and the most that can be tried. A project's own sources and scales always have
/// room.
pub const MOST_VALUES: usize = 2000;
/// The most values whose history is kept.
const MOST_CHARTED: usize = 256;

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
    /// When it becomes unknown.
    pub until: Option<Duration>,
}

impl NamedValue {
    pub fn age(&self, now: Duration) -> Duration {
        now.saturating_sub(self.at)
    }

    fn value_at(&self, now: Duration) -> Option<Value> {
        if self.has_ended(now) {
            None
        } else {
            self.value.clone()
        }
    }

    fn has_ended(&self, now: Duration) -> bool {
        self.until.is_some_and(|until| until <= now)
    }
}

type ValuesByKey = BTreeMap<ValueKey, Arc<NamedValue>>;

/// The clock's values are worked out when they are read, so that its ticking needs no report.
#[derive(Clone, Debug, Default)]
pub struct Values {
    real: ValuesByKey,
    /// A value here hides the real one of the same name.
    tried: ValuesByKey,
    /// The value that holds each scale's weight.
    scales: BTreeMap<DeviceId, ValueKey>,
    /// The project's, in which fields are written.
    language: Option<Language>,
    /// For the values that charts show.
    histories: BTreeMap<ValueKey, Arc<NumberHistory>>,
    /// Counts the changes that a person would see. Setting a value to what it was does not count.
    pub(super) revision: u64,
}

/// `None` if the clock does not set this value.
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

    /// The message with its fields turned into text. Everything that draws a message fills it here.
    pub fn fill(&self, message: &Message, moment: Moment) -> Message {
        message.filled(&self.format_context(moment), |field| {
            self.of_field(field, moment)
        })
    }

    /// As [`Self::fill`], but only the clock is known.
    pub(super) fn fill_from_clock(&self, message: &Message, moment: Moment) -> Message {
        message.filled(&self.format_context(moment), |field| match field {
            Field::Weight(_) | Field::Value(_) => None,
            _ => self.of_field(field, moment),
        })
    }

    /// One field's text, as [`Self::fill`] would write it.
    pub fn write(&self, field: &Field, format: &ValueFormat, moment: Moment) -> String {
        field.write(
            self.of_field(field, moment),
            format,
            &self.format_context(moment),
        )
    }

    pub fn format_context(&self, moment: Moment) -> FormatContext {
        FormatContext {
            now: moment.zoned(),
            language: self.language.unwrap_or(Language::UNSET),
        }
    }

    /// `None` is unknown. A countdown has no value.
    pub fn of_field(&self, field: &Field, moment: Moment) -> Option<Value> {
        match field {
            Field::Weight(scale) => self.get(self.scales.get(scale)?, moment),
            other => self.get(&ValueKey::of(other.value_name()?), moment),
        }
    }

    pub(super) fn history(&self, key: &ValueKey) -> Option<&NumberHistory> {
        self.histories.get(key).map(Arc::as_ref)
    }

    /// Says why `origin` cannot set a value of this name.
    pub fn check(&self, name: &str, origin: Origin) -> Result<()> {
        value::check_name(name)?;
        let key = ValueKey::of(name);
        let is_built_in =
            clock_format(&key).is_some() || self.scales.values().any(|weight| *weight == key);
        if is_built_in && origin != Origin::Tried {
            return Err(Problem::new(
                format!("Signalbox sets the value “{name}” itself."),
                "Choose another name.",
            ));
        }
        if !self.has_room_for(&key, origin) {
            let what =
                format!("There is no room for “{name}”: {MOST_VALUES} values are set already.");
            return Err(Problem::new(
                what,
                "Use the same names again, or give values a life so that they end.",
            ));
        }
        Ok(())
    }

    fn has_room_for(&self, key: &ValueKey, origin: Origin) -> bool {
        let layer = if origin == Origin::Tried {
            &self.tried
        } else {
            &self.real
        };
        let replaces_own = layer.get(key).is_some_and(|old| old.origin == origin);
        if layer.len() < MOST_VALUES || replaces_own {
            return true;
        }
        let known = layer
            .values()
            .filter(|stored| stored.origin == origin && stored.value.is_some());
        known.count() < MOST_VALUES
    }
}

/// Adds the present number of each of `keys` to its history, if it has one.
fn record(values: &mut Arc<Values>, keys: &[ValueKey], moment: Moment) {
    for key in keys {
        if !values.histories.contains_key(key) {
            continue;
        }
        let number = values.get(key, moment).and_then(|value| value.amount());
        if let Some(history) = Arc::make_mut(values).histories.get_mut(key) {
            Arc::make_mut(history).record(number, moment.now);
        }
    }
}

/// The engine's own [`Values`], and what has changed in them.
#[derive(Debug, Default)]
pub(super) struct ValueStore {
    values: Arc<Values>,
    changed: Vec<ValueKey>,
    /// No value expires before this.
    next_end: Duration,
}

impl ValueStore {
    pub fn values(&self) -> &Arc<Values> {
        &self.values
    }

    pub fn take_changed(&mut self) -> Vec<ValueKey> {
        std::mem::take(&mut self.changed)
    }

    pub fn set(&mut self, new: NamedValue) {
        let key = ValueKey::of(&new.name);
        let values = Arc::make_mut(&mut self.values);
        let layer = if new.origin == Origin::Tried {
            &mut values.tried
        } else {
            &mut values.real
        };

        // A value that has ended is still listed, until a script has used too many names.
        if layer.len() >= 2 * MOST_VALUES && !layer.contains_key(&key) {
            layer.retain(|_, old| old.origin != new.origin || old.value.is_some());
        }

        self.next_end = self.next_end.min(new.until.unwrap_or(Duration::MAX));
        let new = Arc::new(NamedValue {
            value: new.value.map(Value::shortened),
            ..new
        });
        let old = layer.insert(key.clone(), new.clone());
        if old.is_none_or(|old| old.value != new.value || old.origin != new.origin) {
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
        self.remove(|key, stored| match stored.origin {
            Origin::Scale(id) => scales.get(&id) != Some(key),
            _ => false,
        });
        Arc::make_mut(&mut self.values).scales = scales;
    }

    pub fn set_language(&mut self, language: Option<Language>) {
        if self.values.language != language {
            let values = Arc::make_mut(&mut self.values);
            values.language = language;
            values.revision += 1;
        }
    }

    /// Keeps the history of these values from now on, and of no others.
    pub fn keep_history_of<'a>(&mut self, names: impl Iterator<Item = &'a str>, moment: Moment) {
        let all: BTreeSet<ValueKey> = names.map(ValueKey::of).collect();
        let keys: Vec<ValueKey> = all.into_iter().take(MOST_CHARTED).collect();
        if self.values.histories.keys().eq(&keys) {
            return;
        }
        let histories = &mut Arc::make_mut(&mut self.values).histories;
        histories.retain(|key, _| keys.contains(key));
        for key in &keys {
            histories.entry(key.clone()).or_default();
        }
        record(&mut self.values, &keys, moment);
    }

    /// Adds what has changed to the histories.
    pub fn record_changes(&mut self, moment: Moment) {
        record(&mut self.values, &self.changed, moment);
    }

    /// A scale's last real weight, even while another is being tried in its place.
    pub fn weight(&self, scale: DeviceId) -> Option<&NamedValue> {
        self.values
            .real
            .get(self.values.scales.get(&scale)?)
            .map(Arc::as_ref)
    }

    /// Makes expired values unknown, and removes expired tries. Returns when to call again.
    pub fn expire(&mut self, now: Duration) -> Duration {
        if now < self.next_end {
            return self.next_end;
        }
        self.remove(|_, stored| stored.origin == Origin::Tried && stored.has_ended(now));

        let ended: Vec<Arc<NamedValue>> = self
            .values
            .real
            .values()
            .filter(|stored| stored.value.is_some() && stored.has_ended(now))
            .cloned()
            .collect();
        for stored in ended {
            self.set(NamedValue {
                value: None,
                ..NamedValue::clone(&stored)
            });
        }

        let all = self.values.real.values().chain(self.values.tried.values());
        self.next_end = all
            .filter_map(|stored| stored.until)
            .filter(|&until| until > now)
            .min()
            .unwrap_or(Duration::MAX);
        self.next_end
    }
}
