//! The values as a layout reads them.

use std::time::Duration;

use super::{moment::Moment, values::Values};
use crate::{
    content::{
        SignProfile,
        layout::{LaidOut, Layout, ValueSource, lay_out},
        text::message::Message,
    },
    values::value::{Value, ValueKey},
};

struct ValuesAt<'a> {
    values: &'a Values,
    moment: Moment,
}

impl Values {
    /// The layout as `sign` would show it with the values of `moment`.
    pub fn lay_out(&self, layout: &Layout, moment: Moment, sign: &SignProfile) -> LaidOut {
        let values = ValuesAt {
            values: self,
            moment,
        };
        lay_out(layout, &values, sign)
    }
}

impl ValueSource for ValuesAt<'_> {
    fn fill(&self, message: &Message) -> Message {
        self.values.fill(message, self.moment)
    }

    fn value(&self, name: &str) -> Option<Value> {
        self.values.get(&ValueKey::of(name), self.moment)
    }

    fn history(&self, name: &str, _span: Duration, slots: usize) -> Vec<Option<f64>> {
        let mut numbers = vec![None; slots.saturating_sub(1)];
        numbers.push(self.number(name));
        numbers
    }
}
