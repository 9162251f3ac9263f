//! Sets a message in a region.

use super::{Region, ValueSource, graphs::colour_for};
use crate::content::{
    Bitmap, SignProfile,
    text::{
        message::{Align, Field, Message},
        pixel_text::PixelText,
    },
};

/// The message with its fields filled in, and in the colour that the region's value gives it.
pub(super) fn filled(message: &Message, region: &Region, values: &dyn ValueSource) -> Message {
    let mut filled = values.fill(message);
    if region.colours.is_some() {
        let own = message.fields().find_map(|field| match field {
            Field::Value(name) => Some(name),
            _ => None,
        });
        let colour = colour_for(region, own.and_then(|name| values.number(name)), values);
        for span in &mut filled.spans {
            span.style.color = colour;
            span.style.fill = None;
        }
    }
    filled
}

/// The text on one line. It is aligned if it fits the region, and otherwise wider than the region.
pub(super) fn set(message: &Message, region: &Region, sign: &SignProfile) -> Bitmap {
    let flush_left = Message {
        align: Align::Left,
        scroll: None,
        ..message.clone()
    };
    let text = PixelText::new(&flush_left, sign.repertoire());
    let spare = region.width.saturating_sub(text.columns());
    let left = match message.align {
        Align::Left => 0,
        Align::Center => spare / 2,
        Align::Right => spare,
        Align::Column(column) => spare.min(column.into()),
    };
    let mut line = Bitmap::blank(left);
    line.0.extend(text.bitmap().0.iter().take(text.columns()));
    line
}
