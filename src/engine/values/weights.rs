//! Keeps each scale's weight as a value.

use super::{NamedValue, Origin, ValueStore};
use crate::{
    bus::STALE_AFTER, engine::buses::Buses, ids::DeviceId, project::Project, values::value::Value,
};

#[derive(Debug, Default)]
pub(in crate::engine) struct WeightValues {
    /// The name of the value that holds each scale's weight.
    names: Vec<(DeviceId, String)>,
}

impl WeightValues {
    pub fn follow(&mut self, project: &Project, store: &mut ValueStore) {
        self.names = project.weight_names();
        store.name_scales(&self.names);
    }

    /// Stores each new weighing, and removes the weight of a scale that is no longer connected.
    pub fn tick(&self, store: &mut ValueStore, buses: &Buses) {
        for (scale, name) in &self.names {
            let origin = Origin::Scale(*scale);
            let stored_at = store
                .weight(*scale)
                .filter(|stored| stored.origin == origin)
                .map(|stored| stored.at);
            let weighing = if buses.is_closing(*scale) {
                None
            } else {
                buses.live.weighing(*scale)
            };

            match weighing {
                Some(weighing) if stored_at != Some(weighing.at) => store.set(NamedValue {
                    name: name.clone(),
                    value: weighing
                        .fresh(buses.moment.now)
                        .and_then(Value::from_reading),
                    origin,
                    at: weighing.at,
                    until: Some(weighing.at + STALE_AFTER),
                }),
                None if stored_at.is_some() => store.remove(|_, stored| stored.origin == origin),
                _ => {}
            }
        }
    }
}
