//! A font that the user imported or drew, as the project keeps it.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Deserialize, Serialize};

use super::{font::Glyph, imported_font::ImportedFont};
use crate::{ids::ProjectFontId, protocol::readerboard::WIDTH};

/// What a font is shown with, unless it has words of its own.
pub const USUAL_SAMPLE: &str = "Abc 12";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProjectFont {
    pub id: ProjectFontId,
    pub name: String,
    /// Words in the script that it was imported for.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub sample: String,
    /// Supplies every letter that is neither drawn nor imported.
    #[serde(default)]
    pub base: BuiltInFont,
    /// Drawn by the user, for graphemes in NFC. They replace imported letters.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub letters: BTreeMap<String, Glyph>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub imported: Option<Arc<ImportedFont>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BuiltInFont {
    Standard,
    #[default]
    Narrow,
    Bold,
    Small,
}

impl BuiltInFont {
    pub const ALL: [Self; 4] = [Self::Standard, Self::Narrow, Self::Bold, Self::Small];

    pub fn title(self) -> &'static str {
        match self {
            Self::Standard => "Standard",
            Self::Narrow => "Narrow",
            Self::Bold => "Bold",
            Self::Small => "Small",
        }
    }
}

impl ProjectFont {
    /// A font that is not in a project yet, and has no letters of its own.
    pub fn new(name: &str, base: BuiltInFont) -> Self {
        Self {
            // No project may have so high an id.
            id: ProjectFontId(u32::MAX),
            name: name.into(),
            sample: String::new(),
            base,
            letters: BTreeMap::new(),
            imported: None,
        }
    }

    /// A few letters that show what it looks like.
    pub fn sample_words(&self) -> &str {
        if self.sample.is_empty() {
            USUAL_SAMPLE
        } else {
            &self.sample
        }
    }

    /// The first drawn letter that is wider than a sign, which only an edited file can have.
    pub fn too_wide_letter(&self) -> Option<&str> {
        let is_too_wide = |glyph: &Glyph| glyph.columns.len().max(glyph.advance.into()) > WIDTH;
        let (letter, _) = self.letters.iter().find(|(_, glyph)| is_too_wide(glyph))?;
        Some(letter)
    }
}
