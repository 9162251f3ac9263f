//! X bitmaps: C source with a width, a height and an array of bits. A set bit is lit.

use image::{Rgba, RgbaImage};

use super::limits::{check_size, check_text_size, damaged};
use crate::{content::import::original::Original, files::decode_text, problem::Result};

const SIZE_LIMIT: usize = 32 << 20;

pub fn is_xbm(opening: &str) -> bool {
    let opening = without_comments(opening);
    defined(&opening, "width").is_some() && defined(&opening, "height").is_some()
}

pub fn decode(bytes: &[u8]) -> Result<Original> {
    check_text_size(bytes, "XBM", SIZE_LIMIT)?;
    let text = without_comments(&decode_text(bytes).0);
    let width = defined(&text, "width").unwrap_or_default();
    let height = defined(&text, "height").unwrap_or_default();
    check_size(width, height)?;
    let (head, rest) = text
        .split_once('{')
        .ok_or_else(|| damaged("it has no array of bits"))?;
    let (array, _) = rest
        .split_once('}')
        .ok_or_else(|| damaged("its end is missing"))?;
    let items = array
        .split(|it: char| it == ',' || it.is_whitespace())
        .filter(|item| !item.is_empty());
    // The oldest form of the format has 16 bits in each number.
    let bits = if head.split_whitespace().any(|word| word == "short") {
        16
    } else {
        8
    };
    let word = |item: &str| match number(item) {
        Some(value) if value >> bits == 0 => Ok(value as u16),
        _ => Err(damaged(format!(
            "“{item:.20}” is not a number of {bits} bits"
        ))),
    };
    let words = items.map(word).collect::<Result<Vec<u16>>>()?;
    let per_row = width.div_ceil(bits) as usize;
    let needed = per_row * height as usize;
    if words.len() < needed {
        return Err(damaged(format!(
            "{width}×{height} takes {needed} numbers, and it has {}",
            words.len()
        )));
    }
    Original::still(RgbaImage::from_fn(width, height, |x, y| {
        let word = words[y as usize * per_row + (x / bits) as usize];
        let is_set = word >> (x % bits) & 1 == 1;
        let level = if is_set { 255 } else { 0 };
        Rgba([level, level, level, 255])
    }))
}

fn number(text: &str) -> Option<u32> {
    match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => u32::from_str_radix(digits, 16).ok(),
        Some(("0b" | "0B", digits)) => u32::from_str_radix(digits, 2).ok(),
        _ => text.parse().ok(),
    }
}

/// The value of the `#define` whose name ends in `ending`.
fn defined(text: &str, ending: &str) -> Option<u32> {
    text.split("#define").skip(1).find_map(|rest| {
        let mut words = rest.split_whitespace();
        let name = words.next()?.to_ascii_lowercase();
        if !name.ends_with(ending) {
            return None;
        }
        number(words.next()?)
    })
}

fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, after)) = text.split_once('/') {
        kept.extend([before, " "]);
        text = match after.split_at_checked(1) {
            Some(("*", comment)) => comment.split_once("*/").map_or("", |(_, rest)| rest),
            Some(("/", comment)) => comment
                .split_once(['\n', '\r'])
                .map_or("", |(_, rest)| rest),
            _ => after,
        };
    }
    kept + text
}
