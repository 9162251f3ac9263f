//! Turns a message's fields into text.

use super::message::{CLOCK_VALUES, Field, Message, Part, Span};
use crate::values::{
    clock::{MomentFormat, MomentValue},
    format::{FormatContext, ShownAs, ValueFormat},
    moments::TimeUnit,
    value::Value,
};

impl Message {
    /// The message with its fields turned into text. The engine's `Values::fill` supplies the arguments.
    pub fn filled(
        &self,
        context: &FormatContext,
        value_of: impl Fn(&Field) -> Option<Value>,
    ) -> Self {
        let mut message = self.clone();
        message.fit = self.effective_fit();
        for span in &mut message.spans {
            if let Part::Field(field) = &span.part {
                let text = field.write(value_of(field), &span.format, context);
                *span = Span::new(Part::Text(text), span.style);
            }
        }
        message
    }
}

impl Field {
    /// What it shows of a moment if its format does not say. `None` if it shows some other kind of value.
    pub fn usually_shown_as(&self) -> Option<ShownAs> {
        if let Self::Countdown(_) = self {
            return Some(ShownAs::Until(TimeUnit::Time));
        }
        let clock = CLOCK_VALUES.iter().find(|clock| clock.field == *self)?;
        Some(ShownAs::Calendar(clock.format))
    }

    /// Its text while it has this value. A countdown needs none.
    pub fn write(
        &self,
        value: Option<Value>,
        format: &ValueFormat,
        context: &FormatContext,
    ) -> String {
        let to_the_second =
            |local| Value::Moment(MomentValue::new(local, MomentFormat::TimeWithSeconds));
        match (self, value) {
            (Self::Countdown(end), _) => {
                let format = ValueFormat {
                    shown_as: format.shown_as.or(self.usually_shown_as()),
                    ..format.clone()
                };
                format.write(Some(&to_the_second(*end)), context)
            }
            (Self::Weight(_), Some(Value::OutOfRange(_))) => format.write(None, context),
            // A value of the clock keeps only what it usually shows, and the format may ask for more.
            (_, Some(Value::Moment(_))) if format.shown_as.is_some() && self.is_clock() => {
                format.write(Some(&to_the_second(context.now.datetime())), context)
            }
            (_, value) => format.write(value.as_ref(), context),
        }
    }

    fn is_clock(&self) -> bool {
        let name = self.value_name().unwrap_or_default().trim();
        CLOCK_VALUES
            .iter()
            .any(|clock| clock.name.eq_ignore_ascii_case(name))
    }
}
