//! The values as a layout reads them.

use std::time::Duration;

use super::{Values, clock_format};
use crate::{
    content::{
        SignProfile,
        layout::{LaidOut, Layout, ValueSource, lay_out},
        text::message::{Field, Message},
    },
    engine::moment::Moment,
    values::value::{Value, ValueKey},
};

pub(in crate::engine) struct LayoutValues<'a> {
    pub values: &'a Values,
    pub moment: Moment,
    pub knows_only_clock: bool,
}

impl Values {
    /// The layout as `sign` would show it with the values of `moment`.
    pub fn lay_out(&self, layout: &Layout, moment: Moment, sign: &SignProfile) -> LaidOut {
        let values = LayoutValues {
            values: self,
            moment,
            knows_only_clock: false,
        };
        lay_out(layout, &values, sign)
    }
}

impl ValueSource for LayoutValues<'_> {
    fn fill(&self, message: &Message) -> Message {
        if self.knows_only_clock {
            self.values.fill_from_clock(message, self.moment)
        } else {
            self.values.fill(message, self.moment)
        }
    }

    fn value(&self, name: &str) -> Option<Value> {
        let key = ValueKey::of(name);
        if self.knows_only_clock && clock_format(&key).is_none() {
            return None;
        }
        self.values.get(&key, self.moment)
    }

    fn field(&self, field: &Field) -> Option<Value> {
        if self.knows_only_clock {
            return None;
        }
        self.values.of_field(field, self.moment)
    }

    fn history(&self, name: &str, span: Duration, slots: usize) -> Vec<Option<f64>> {
        let mut numbers = match self.values.history(&ValueKey::of(name)) {
            Some(history) if !self.knows_only_clock => history.slots(span, slots, self.moment.now),
            _ => vec![None; slots],
        };
        // The present is known even for a value whose history is not kept.
        if let Some(present) = numbers.last_mut() {
            *present = self.number(name);
        }
        numbers
    }
}
