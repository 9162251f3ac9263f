//! The glyph shapes of a sign's three fonts.

use std::{collections::BTreeMap, fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::protocol::{notation, readerboard::Font, serde_as_text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glyph {
    /// The columns that printing overwrites; bit 0 is the top row.
    pub columns: Vec<u8>,
    /// How far the cursor moves.
    pub advance: u8,
}

/// Stored as the advance, a colon and the columns: `6: 7E 11 11 11 7E`.
impl fmt::Display for Glyph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(format!("{}: {}", self.advance, notation::hex(&self.columns)).trim_end())
    }
}

impl FromStr for Glyph {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = |(advance, columns): (&str, &str)| {
            Some(Self {
                advance: advance.parse().ok()?,
                columns: notation::unhex(columns).ok()?,
            })
        };
        text.split_once(':')
            .and_then(read)
            .ok_or("a glyph is its advance, a colon and its columns in hex")
    }
}

serde_as_text!(Glyph);

/// Where glyph shapes came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FontSource {
    BuiltIn,
    Files,
    Sign,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fonts {
    pub origin: FontSource,
    /// Shown for a code that a font leaves out.
    pub fallback: Option<Glyph>,
    pub glyphs: [BTreeMap<u8, Glyph>; 3],
}

impl Fonts {
    /// Whether the shapes are the sign's own.
    pub fn are_exact(&self) -> bool {
        self.origin != FontSource::BuiltIn
    }

    pub fn get(&self, font: Font, code: u8) -> Option<&Glyph> {
        self.glyphs[usize::from(font)].get(&code)
    }

    /// What the sign prints: the glyph, the fallback for a gap in the font, or nothing past the font's end.
    pub fn shown_for(&self, font: Font, code: u8) -> Option<&Glyph> {
        let (&last, _) = self.glyphs[usize::from(font)].last_key_value()?;
        self.get(font, code)
            .or(self.fallback.as_ref().filter(|_| code < last))
    }
}
