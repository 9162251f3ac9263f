//! The C10607 five-digit seven-segment display.

use std::{fmt, time::Duration};

use rust_decimal::{Decimal, RoundingStrategy};

use super::{Decoded, Error, LineSettings};

pub const LINE: LineSettings = LineSettings::at(2400);
pub const DIGITS: usize = 5;
/// Least time between the starts of two strings.
pub const SPACING: Duration = Duration::from_millis(40);
/// Silence after which the display flashes "data lost".
pub const DATA_LOST_AFTER: Duration = Duration::from_secs(1);
/// How long the display ignores strings after power comes on.
pub const POWER_UP: Duration = Duration::from_secs(3);

/// Shown as three bars, like every character outside the table.
const BARS: u8 = b'W';
const THREE_BARS: &str = "adg";

/// Characters and their segments: `a` is the top, `b` to `f` follow clockwise, `g` is the middle.
#[rustfmt::skip]
const TABLE: [(&str, &str); 38] = [
    ("0O", "abcdef"), ("1I", "bc"), ("2", "abdeg"), ("3", "abcdg"), ("4", "bcfg"), ("5S", "acdfg"), ("6", "acdefg"),
    ("7", "abc"), ("8", "abcdefg"), ("9g", "abcdfg"), ("Aa", "abcefg"), ("Bb", "cdefg"), ("C", "adef"), ("c", "deg"),
    ("Dd", "bcdeg"), ("Ee", "adefg"), ("Ff", "aefg"), ("G", "acdef"), ("H", "bcefg"), ("h", "cefg"), ("i", "c"),
    ("J", "bcde"), ("j", "cd"), ("L", "def"), ("n", "ceg"), ("o", "cdeg"), ("P", "abefg"), ("r", "eg"), ("t", "defg"),
    ("U", "bcdef"), ("u", "cde"), ("W", "adg"), ("y", "bcdfg"), ("-", "g"), ("_", "d"),
    ("^", "a"), ("%", "abfg"), (" ", ""),
];

/// Every character that the display has a shape for.
pub fn characters() -> impl Iterator<Item = char> {
    TABLE.iter().flat_map(|(characters, _)| characters.chars())
}

/// The lit segments of a character: bit 0 is the top, bits 1 to 5 follow clockwise, bit 6 is the middle.
pub fn segments(character: u8) -> u8 {
    let row = TABLE
        .iter()
        .find(|(characters, _)| characters.as_bytes().contains(&character));
    let letters = match row {
        Some((_, letters)) => letters,
        None => THREE_BARS,
    };
    letters
        .bytes()
        .fold(0, |lit, letter| lit | 1 << (letter - b'a'))
}

/// What the display is told to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "[u8; 7]", into = "[u8; 7]")]
pub struct Digits {
    characters: [u8; DIGITS],
    /// Bit 0 is the leftmost digit's point. The rightmost digit has none.
    points: u8,
}

/// Text made to fit the display.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fitted {
    pub digits: Digits,
    /// Characters that come out as three bars.
    pub unshowable: Vec<char>,
    /// Decimals were dropped.
    pub rounded: bool,
}

impl Digits {
    pub const BLANK: Self = Self {
        characters: [b' '; DIGITS],
        points: 0,
    };
    pub const DASHES: Self = Self {
        characters: [b'-'; DIGITS],
        points: 0,
    };

    /// Fits a number to the right, rounding its decimals, or a word to the left. Nothing is ever cut.
    pub fn fit(text: &str) -> Result<Fitted, Error> {
        let text = text.replace(['−', '–'], "-");
        let trimmed = text.trim();
        let unsigned = trimmed.strip_prefix(['-', '+']).unwrap_or(trimmed);
        let numeric = unsigned.contains(|c: char| c.is_ascii_digit())
            && unsigned
                .chars()
                .all(|c| c.is_ascii_digit() || c == '.' || c == ',');
        match unsigned.matches(['.', ',']).count() {
            0 | 1 if numeric => number(trimmed.starts_with('-'), unsigned),
            _ if numeric && unsigned.contains(',') => Err(Error::Malformed(
                "write the number without thousands separators",
            )),
            _ => place(text.trim_end(), DisplaySide::Left),
        }
    }

    pub fn characters(self) -> [u8; DIGITS] {
        self.characters
    }

    /// Whether the point after this digit, counted from the left, is lit.
    pub fn has_point(self, digit: usize) -> bool {
        digit < DIGITS - 1 && self.points >> digit & 1 == 1
    }

    /// Without the optional CR LF, which would silence scales on the same bus.
    pub fn encode(self) -> [u8; 7] {
        let [a, b, c, d, e] = self.characters;
        [b'#', a, b, c, d, e, b'@' | self.points]
    }

    /// Decodes the string that starts `bytes`.
    pub fn decode(bytes: &[u8]) -> Decoded<Self> {
        match *bytes {
            [b'#', a, b, c, d, e, points @ b'@'..=b'O', ..] => Decoded::Frame {
                value: Self {
                    characters: [a, b, c, d, e],
                    points: points & 15,
                },
                used: 7,
            },
            [] | [b'#', ..] if bytes.len() < 7 => Decoded::NeedMore,
            _ => Decoded::Invalid {
                why: Error::Malformed("not a string for the display"),
                used: 1,
            },
        }
    }
}

impl From<Digits> for [u8; 7] {
    fn from(digits: Digits) -> Self {
        digits.encode()
    }
}

impl TryFrom<[u8; 7]> for Digits {
    type Error = Error;

    fn try_from(string: [u8; 7]) -> Result<Self, Error> {
        let digits = Self::decode(&string)
            .frame()
            .filter(|it| it.characters.iter().all(|byte| matches!(byte, b' '..=b'~')));
        digits.ok_or(Error::Malformed("not a string for the display"))
    }
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (digit, &byte) in self.characters.iter().enumerate() {
            text.push(byte.into());
            if self.has_point(digit) {
                text.push('.');
            }
        }
        f.write_str(text.trim())
    }
}

/// Fits a number by rounding away as few decimals as it can.
fn number(negative: bool, unsigned: &str) -> Result<Fitted, Error> {
    const TOO_LARGE: Error =
        Error::Malformed("the number does not fit: the display shows -9999 to 99999");
    let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
    let sign = if negative { "-" } else { "" };
    // A code such as 007 keeps its zeros.
    if fraction.is_empty() && sign.len() + whole.len() <= DIGITS {
        return place(&format!("{sign}{whole}"), DisplaySide::Right);
    }
    let whole = whole.trim_start_matches('0');
    if whole.len() > DIGITS {
        return Err(TOO_LARGE);
    }
    let kept = &fraction[..fraction.len().min(DIGITS)];
    let exact =
        Decimal::from_str_exact(&format!("{sign}0{whole}.{kept}0")).map_err(|_| TOO_LARGE)?;
    for decimals in (0..=kept.len()).rev() {
        let value =
            exact.round_dp_with_strategy(decimals as u32, RoundingStrategy::MidpointAwayFromZero);
        // A small negative number must not come out as -0.
        let value = if value.is_zero() { value.abs() } else { value };
        if let Ok(fitted) = place(&format!("{value:.decimals$}"), DisplaySide::Right) {
            return Ok(Fitted {
                rounded: fraction[decimals..].bytes().any(|digit| digit != b'0'),
                ..fitted
            });
        }
    }
    Err(TOO_LARGE)
}

/// Where text that is shorter than the display goes.
#[derive(Clone, Copy)]
enum DisplaySide {
    Left,
    Right,
}

/// What one of the five digits shows.
struct DigitCell {
    character: u8,
    has_point: bool,
}

/// The display's character for `typed`, in the other case if it has only that.
fn shape_of(typed: char) -> Option<u8> {
    if typed == '°' {
        return Some(b'%');
    }
    let forms = [
        typed,
        typed.to_ascii_uppercase(),
        typed.to_ascii_lowercase(),
    ];
    let shape = forms
        .into_iter()
        .find(|&form| characters().any(|known| known == form))?;
    Some(shape as u8)
}

fn place(text: &str, side: DisplaySide) -> Result<Fitted, Error> {
    let mut cells: Vec<DigitCell> = Vec::new();
    let mut unshowable = Vec::new();
    for typed in text.chars() {
        if matches!(typed, '.' | ',') {
            match cells.last_mut() {
                Some(last) if !last.has_point => last.has_point = true,
                _ => cells.push(DigitCell {
                    character: b' ',
                    has_point: true,
                }),
            }
        } else {
            let shape = shape_of(typed);
            if shape.is_none() && !unshowable.contains(&typed) {
                unshowable.push(typed);
            }
            cells.push(DigitCell {
                character: shape.unwrap_or(BARS),
                has_point: false,
            });
        }
        if cells.len() > DIGITS {
            return Err(Error::Malformed(
                "the text does not fit: the display has five characters",
            ));
        }
    }
    Ok(Fitted {
        digits: digits_of(&cells, side)?,
        unshowable,
        rounded: false,
    })
}

/// There are at most [`DIGITS`] `cells`.
fn digits_of(cells: &[DigitCell], side: DisplaySide) -> Result<Digits, Error> {
    let first = match side {
        DisplaySide::Left => 0,
        DisplaySide::Right => DIGITS - cells.len(),
    };
    let mut digits = Digits::BLANK;
    for (digit, cell) in (first..).zip(cells) {
        if cell.has_point && digit == DIGITS - 1 {
            return Err(Error::Malformed(
                "the display has no point after its last character",
            ));
        }
        digits.characters[digit] = cell.character;
        digits.points |= u8::from(cell.has_point) << digit;
    }
    Ok(digits)
}
