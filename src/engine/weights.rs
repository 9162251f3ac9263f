//! Keeps each scale's weight as a value.

use super::{
    buses::Buses,
    values::{NamedValue, Origin, Store},
};
use crate::{bus::STALE_AFTER, ids::DeviceId, project::Project, values::value::Value};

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
                        weighing
                            .fresh(buses.moment.now)
                            .and_then(Value::from_reading),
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
