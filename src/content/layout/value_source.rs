//! What a layout needs to know of the values.

use std::time::Duration;

use crate::{
    content::text::message::{Field, Message},
    values::value::Value,
};

/// Where a layout reads its values, as they stand at one moment.
pub trait ValueSource {
    /// The message with its fields turned into text.
    fn fill(&self, message: &Message) -> Message;

    /// `None` is unknown.
    fn value(&self, name: &str) -> Option<Value>;

    /// The value that a field shows.
    fn field(&self, field: &Field) -> Option<Value> {
        self.value(field.value_name()?)
    }

    /// What a value was in each of `slots` equal parts of the last `span`, oldest first.
    fn history(&self, name: &str, span: Duration, slots: usize) -> Vec<Option<f64>>;

    fn number(&self, name: &str) -> Option<f64> {
        self.value(name)?.amount()
    }
}
