//! Bytes written as text, and read back.

use std::fmt::Write as _;

use super::{Error, hex_pair};

/// Printable ASCII as itself, a backslash doubled, anything else as `\x04`.
pub fn escape(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for &byte in bytes {
        match byte {
            b'\\' => text.push_str("\\\\"),
            0x20..=0x7E => text.push(byte.into()),
            _ => _ = write!(text, "\\x{byte:02x}"),
        }
    }
    text
}

/// Upper-case pairs with spaces between them.
pub fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .map(|byte| format!("{byte:02X}"))
        .collect::<Vec<_>>()
        .join(" ")
}

/// A shell line that prints `bytes`. It uses octal, the only escape that every `printf` has.
pub fn printf(bytes: &[u8]) -> String {
    let mut text = String::from("printf '");
    for &byte in bytes {
        match byte {
            b'\\' | b'\'' | b'%' | b'-' | ..0x20 | 0x7F.. => _ = write!(text, "\\{byte:03o}"),
            _ => text.push(byte.into()),
        }
    }
    text + "'"
}

/// Reads [`escape`]'s form, and also `\r`, `\n`, `\t`, `\e` and three octal digits.
pub fn unescape(text: &str) -> Result<Vec<u8>, Error> {
    const BAD_ESCAPE: Error = Error::Malformed(
        r"a backslash must be followed by x and two hex digits, as in \x04, or by r, n, t, e or \",
    );
    if let Some(character) = text.chars().find(|c| !c.is_ascii()) {
        return Err(Error::Forbidden {
            what: "escaped text",
            character,
        });
    }
    let mut rest = text.as_bytes();
    let mut bytes = Vec::new();
    loop {
        let (byte, used) = match *rest {
            [] => return Ok(bytes),
            [b'\\', b'x', high, low, ..] => (hex_pair(high, low).ok_or(BAD_ESCAPE)?, 4),
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => {
                ((a & 7) << 6 | (b & 7) << 3 | c & 7, 4)
            }
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'e', ..] => (0x1B, 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', ..] => return Err(BAD_ESCAPE),
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        rest = &rest[used..];
    }
}

/// Reads hex pairs, with or without spaces, commas and `0x`.
pub fn unhex(text: &str) -> Result<Vec<u8>, Error> {
    text.split(|c: char| c.is_whitespace() || c == ',')
        .flat_map(|word| word.strip_prefix("0x").unwrap_or(word).as_bytes().chunks(2))
        .map(|pair| hex_pair(pair[0], *pair.get(1)?))
        .collect::<Option<_>>()
        .ok_or(Error::Malformed(
            "hex bytes are pairs of the digits 0-9 and A-F, as in 51 04",
        ))
}
