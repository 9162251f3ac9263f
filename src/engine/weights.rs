//! Keeps each scale's weight as a value.

use super::{
    buses::Buses,
    values::{NamedValue, Origin, Store},
};
use crate::{
    bus::STALE_AFTER,
    ids::DeviceId,
    project::Project,
    protocol::ricelake::{Condition, Reading},
    values::value::Value,
};

#[derive(Debug, Default)]
pub(super) struct Weights {
    names: Vec<(DeviceId, String)>,
}

impl Weights {
    pub fn follow(&mut self, project: &Project, store: &mut Store) {
        self.names = project.weight_names();
        store.name_scales(&self.names);
    }

    pub fn tick(&self, store: &mut Store, buses: &Buses) {
        for (scale, name) in &self.names {
            let (origin, stored) = (Origin::Scale(*scale), store.weight(*scale));
            match buses
                .live
                .weighing(*scale)
                .filter(|_| !buses.is_closing(*scale))
            {
                Some(weighing)
                    if stored.is_none_or(|stored| {
                        (stored.origin, stored.at) != (origin, weighing.at)
                    }) =>
                {
                    let (value, at) = (
                        weighing.fresh(buses.moment.now).and_then(value),
                        weighing.at,
                    );
                    store.set(NamedValue {
                        name: name.clone(),
                        value,
                        origin,
                        at,
                        until: Some(at + STALE_AFTER),
                    });
                }
                None if stored.is_some_and(|stored| stored.origin == origin) => {
                    store.remove(|_, stored| stored.origin == origin)
                }
                _ => {}
            }
        }
    }
}

/// The unit stays with the number, since the scale's Units key changes both.
fn value(reading: Reading) -> Option<Value> {
    let is_out_of_range = matches!(
        reading.condition,
        Condition::Overload | Condition::Underrange
    );
    (reading.weight.is_some() || is_out_of_range).then(|| Value::parse(&reading.to_string()))
}
