//! Bytes of a file as text.

use std::{borrow::Cow, collections::HashSet};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::problem::{Problem, Result};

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

/// Prose in Unicode or in an older code page. A code page can only be guessed, so its name comes too.
pub fn decode_any_text(bytes: &[u8]) -> Result<(String, Option<&'static str>)> {
    let refuse = |what: &str| Problem::new(what, "Save it as plain text in UTF-8.");
    let utf_32 = |read: fn([u8; 4]) -> u32| {
        let (units, rest) = bytes[4..].as_chunks();
        if !rest.is_empty() {
            return None;
        }
        units
            .iter()
            .map(|&unit| char::from_u32(read(unit)))
            .collect::<Option<String>>()
    };
    let decoded = match (bytes, unmarked_utf_16(bytes).unwrap_or(UTF_8).decode(bytes)) {
        ([0xFF, 0xFE, 0, 0, ..], _) => utf_32(u32::from_le_bytes).zip(Some(None)),
        ([0, 0, 0xFE, 0xFF, ..], _) => utf_32(u32::from_be_bytes).zip(Some(None)),
        // An older Japanese encoding is ASCII with these escapes.
        (_, (text, _, false)) if !text.contains("\u{1B}$") => Some((text.into(), None)),
        (_, (text, _, true)) if Encoding::for_bom(bytes).is_some() || is_mostly_unicode(&text) => {
            None
        }
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
            detector.feed(bytes, true);
            let page = detector.guess(None, Utf8Detection::Deny);
            page.decode_without_bom_handling_and_without_replacement(bytes)
                .map(|text| (text.into(), Some(page.name())))
        }
    };
    let (text, page) = decoded.ok_or_else(|| refuse("Some of its bytes are not text."))?;
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1A}', '\0']);
    match text
        .chars()
        .find(|it| it.is_ascii_control() && !it.is_whitespace())
    {
        Some(code) => Err(refuse(&format!(
            "It is not plain text: it holds the control code U+{:04X}.",
            u32::from(code)
        ))),
        None => Ok((text.into(), page)),
    }
}

/// In any alphabet, UTF-16 has control codes that text has not, and few different high bytes.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let kinds = |first: usize| {
        start
            .iter()
            .skip(first)
            .step_by(2)
            .collect::<HashSet<_>>()
            .len()
    };
    let controls = start.iter().filter(|&&byte| byte < b'\t').count();
    let is_likely =
        controls > usize::from(str::from_utf8(bytes).is_ok()) && controls >= start.len() / 32;
    let big_endian = (kinds(0), start.first()) < (kinds(1), start.get(1));
    is_likely.then_some(if big_endian { UTF_16BE } else { UTF_16LE })
}

/// A code page read as Unicode gives more damaged characters than good ones.
fn is_mostly_unicode(text: &str) -> bool {
    let damaged = text.matches(char::REPLACEMENT_CHARACTER).count();
    text.chars().filter(|it| !it.is_ascii()).count() > 3 * damaged
}
