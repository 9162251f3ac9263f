//! Bytes of a file as text.

use std::{borrow::Cow, collections::HashSet};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::problem::{Problem, Result};

/// Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark.
/// The flag is set when some bytes were not text and became U+FFFD.
pub fn decode_text(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    let (text, _, damaged) = unmarked_utf_16(bytes).unwrap_or(UTF_8).decode(bytes);
    (text, damaged)
}

/// In any alphabet, UTF-16 has control codes that text has not, and few different high bytes.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let kinds = |first: usize| start.iter().skip(first).step_by(2).collect::<HashSet<_>>().len();
    let controls = start.iter().filter(|&&byte| byte < b'\t').count();
    let big_endian = (kinds(0), start.first()) < (kinds(1), start.get(1));
    (controls > 0 && controls >= start.len() / 32).then_some(if big_endian { UTF_16BE } else { UTF_16LE })
}

/// Text in Unicode or in an older code page. A code page can only be guessed, so its name comes too.
pub fn decode_any_text(bytes: &[u8]) -> Result<(String, Option<&'static str>)> {
    let utf_32 = |read: fn([u8; 4]) -> u32| {
        let (units, rest) = bytes[4..].as_chunks();
        units.iter().map(|&unit| char::from_u32(read(unit))).collect::<Option<String>>().filter(|_| rest.is_empty())
    };
    let decoded = match (bytes, decode_text(bytes)) {
        ([0xFF, 0xFE, 0, 0, ..], _) => utf_32(u32::from_le_bytes).zip(Some(None)),
        ([0, 0, 0xFE, 0xFF, ..], _) => utf_32(u32::from_be_bytes).zip(Some(None)),
        (_, (text, false)) if !text.contains('\u{1B}') => Some((text.into(), None)),
        _ if Encoding::for_bom(bytes).is_some() => None,
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
            detector.feed(bytes, true);
            let page = detector.guess(None, Utf8Detection::Deny);
            page.decode_without_bom_handling_and_without_replacement(bytes).map(|text| (text.into(), Some(page.name())))
        }
    };
    // DOS editors end a file with Ctrl-Z.
    let decoded = decoded.map(|(text, page)| (text.trim_end_matches(['\u{1A}', '\0']).to_owned(), page));
    decoded
        .filter(|(text, _)| !text.contains(|it: char| it.is_ascii_control() && !it.is_whitespace()))
        .ok_or_else(|| Problem::new("This is not plain text, or it is damaged.", "Save it as plain text in UTF-8."))
}
