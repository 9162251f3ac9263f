//! One way of setting a message: its fonts, and how closely its letters stand.

use super::{
    message::{Align, Message},
    pixel_text::PixelText,
};
use crate::content::{Bitmap, fonts::repertoire::Repertoire};

#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    pub message: Message,
    pub is_tight: bool,
}

impl Setting {
    pub fn pixels<'a>(&'a self, sign: Repertoire<'a>) -> PixelText<'a> {
        if self.is_tight {
            PixelText::tightened(&self.message, sign)
        } else {
            PixelText::new(&self.message, sign)
        }
    }

    /// Exactly `width` columns. Text that is too wide keeps the end from which it is read.
    pub(super) fn aligned(&self, width: usize, sign: Repertoire<'_>) -> Bitmap {
        let text = self.pixels(sign);
        let spare = width as i32 - text.columns() as i32;
        let indent = match self.message.align {
            _ if spare < 0 && text.right_to_left => spare,
            Align::Left | Align::Column(_) => 0,
            Align::Center => spare.max(0) / 2,
            Align::Right => spare.max(0),
        };
        text.unaligned_bitmap().part(-indent, width)
    }
}
