use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark.
/// The flag is set when some bytes were not text and became U+FFFD.
pub fn decode_text(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    let unmarked: &Encoding = match bytes {
        [1..0x80, 0, 1..0x80, 0, ..] => UTF_16LE,
        [0, 1..0x80, 0, 1..0x80, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let (text, _, damaged) = unmarked.decode(bytes);
    (text, damaged)
}
