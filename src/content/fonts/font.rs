//! The glyph shapes of a sign's three fonts.

use std::{collections::BTreeMap, fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::protocol::{notation, readerboard::Font, serde_as_text};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Glyph {
    /// The columns that printing overwrites; bit 0 is the top row.
    pub columns: Vec<u8>,
    /// How far the cursor moves.
    pub advance: u8,
}

impl Glyph {
    pub fn space(advance: u8) -> Self {
        Self {
            columns: Vec::new(),
            advance,
        }
    }

    /// Followed by one dark column.
    pub fn spaced(columns: Vec<u8>) -> Self {
        Self {
            advance: u8::try_from(columns.len() + 1).unwrap_or(u8::MAX),
            columns,
        }
    }

    pub fn is_blank(&self) -> bool {
        self.columns.iter().all(|&column| column == 0)
    }

    /// With no dark column before it, and one after it. A glyph that joins the next has none after it.
    pub fn trimmed(&self) -> Self {
        let is_lit = |&column: &u8| column != 0;
        let start = self.columns.iter().position(is_lit).unwrap_or(0);
        let end = self.columns.iter().rposition(is_lit).map_or(0, |x| x + 1);
        let mut trimmed = Self::spaced(self.columns[start..end].to_vec());
        trimmed.advance = trimmed
            .advance
            .min(self.advance.saturating_sub(start as u8));
        trimmed
    }

    /// In the middle of at least `width` columns.
    pub fn centred_in(&self, width: usize) -> Self {
        let spare = width.saturating_sub(self.columns.len());
        let mut columns = vec![0; spare / 2];
        columns.extend(&self.columns);
        columns.resize(self.columns.len() + spare, 0);
        Self::spaced(columns)
    }

    /// Glyphs side by side, as one.
    pub fn joined<'a>(glyphs: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for glyph in glyphs {
            all.columns.resize(all.advance.into(), 0);
            all.columns.extend(&glyph.columns);
            all.advance = all.advance.saturating_add(glyph.advance);
        }
        all
    }
}

/// Stored as the advance, a colon and the columns: `6: 7E 11 11 11 7E`.
impl fmt::Display for Glyph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}: {}", self.advance, notation::hex(&self.columns));
        f.write_str(text.trim_end())
    }
}

impl FromStr for Glyph {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "a glyph is its advance, a colon and its columns in hex";
        let (advance, columns) = text.split_once(':').ok_or(FORM)?;
        Ok(Self {
            advance: advance.parse().map_err(|_| FORM)?,
            columns: notation::unhex(columns).map_err(|_| FORM)?,
        })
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
    pub(super) fn empty(origin: FontSource) -> Self {
        Self {
            origin,
            fallback: None,
            glyphs: Default::default(),
        }
    }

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
        if code > last {
            return None;
        }
        self.get(font, code).or(self.fallback.as_ref())
    }
}
