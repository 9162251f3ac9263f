//! Which of a sign's glyphs stands for which character.

use std::{
    collections::{HashMap, HashSet},
    fmt,
    sync::{Arc, LazyLock},
};

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use super::{
    font::{Fonts, Glyph},
    project_font::ProjectFont,
};
use crate::{
    ids::ProjectFontId,
    protocol::readerboard::{Board, Font},
};

/// One glyph of the factory's fonts.
#[derive(Debug)]
pub struct GlyphInfo {
    pub font: Font,
    pub code: u8,
    pub character: Option<char>,
    pub name: &'static str,
    only_2024: bool,
}

impl GlyphInfo {
    /// Reads a row of `characters.tsv`. `None` for the heading.
    fn from_row(row: &'static str) -> Option<Self> {
        let fields: Vec<&str> = row.split('\t').collect();
        let [font, code, character, name, since, ..] = fields[..] else {
            return None;
        };
        let code_point = u32::from_str_radix(character, 16).ok();
        Some(Self {
            font: Font::new(font.parse().ok()?).ok()?,
            code: u8::from_str_radix(code, 16).ok()?,
            character: code_point.and_then(char::from_u32),
            name,
            only_2024: since == "2024",
        })
    }
}

static ENTRIES: LazyLock<Vec<GlyphInfo>> = LazyLock::new(|| {
    include_str!("../../../assets/fonts/characters.tsv")
        .lines()
        .filter_map(GlyphInfo::from_row)
        .collect()
});

static BY_CHARACTER: LazyLock<HashMap<(Font, char), &GlyphInfo>> = LazyLock::new(|| {
    let mut by_character = HashMap::new();
    for entry in ENTRIES.iter() {
        if let Some(character) = entry.character {
            by_character.insert((entry.font, character), entry);
        }
    }
    by_character
});

/// Stands for a grapheme that has no glyph and no near form.
pub const PLACEHOLDER: char = '?';

/// The glyphs that one sign has.
#[derive(Clone, Copy)]
pub struct Repertoire<'a> {
    pub board: Board,
    pub fonts: &'a Fonts,
    pub project_fonts: &'a [Arc<ProjectFont>],
}

/// Names one glyph of a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlyphCode {
    pub font: Font,
    pub code: u8,
}

/// The glyphs that a sign shows for a grapheme.
#[derive(Debug, PartialEq, Eq)]
pub struct Spelling {
    pub glyphs: Vec<GlyphCode>,
    /// What is shown instead, if it is not the grapheme itself.
    pub instead: Option<String>,
}

/// A grapheme that is shown as something else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Substitution {
    pub typed: String,
    pub shown: String,
}

impl fmt::Display for Substitution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} as {}", quoted(&self.typed), quoted(&self.shown))
    }
}

/// A grapheme as a warning names it.
pub fn quoted(text: &str) -> String {
    match text.chars().next() {
        Some('\n' | '\r') => "a line break".into(),
        Some('\t') => "a tab".into(),
        Some(' ') if text.len() == 1 => "a space".into(),
        Some(other) if other.is_control() || other.is_whitespace() => {
            format!("U+{:04X}", u32::from(other))
        }
        _ => format!("“{text}”"),
    }
}

/// The first few different items, and how many more there are.
pub fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    const MOST: usize = 12;
    let mut seen = HashSet::new();
    let mut items: Vec<String> = items.into_iter().map(|it| it.to_string()).collect();
    items.retain(|item| seen.insert(item.clone()));
    if items.len() <= MOST {
        return items.join(", ");
    }
    let more = items.len() - MOST;
    format!("{} and {more} more", items[..MOST].join(", "))
}

impl<'a> Repertoire<'a> {
    /// With none of a project's fonts.
    pub fn of_sign(board: Board, fonts: &'a Fonts) -> Self {
        Self {
            board,
            fonts,
            project_fonts: &[],
        }
    }

    pub fn project_font(self, id: ProjectFontId) -> Option<&'a ProjectFont> {
        let font = self.project_fonts.iter().find(|font| font.id == id)?;
        Some(font)
    }

    fn has(self, entry: &GlyphInfo) -> bool {
        let is_in_firmware = self.board.is_2024() || !entry.only_2024;
        is_in_firmware && self.fonts.get(entry.font, entry.code).is_some()
    }

    /// The glyph's drawing. `None` for a control code, and for a code that the font lacks.
    pub fn printed(self, glyph: GlyphCode) -> Option<&'a Glyph> {
        if glyph.code < b' ' {
            return None;
        }
        self.fonts.get(glyph.font, glyph.code)
    }

    pub fn entries(self) -> impl Iterator<Item = &'static GlyphInfo> + 'a {
        ENTRIES.iter().filter(move |entry| self.has(entry))
    }

    /// Looks in `font`, then borrows from the font nearest in look.
    fn find(self, font: Font, character: char) -> Option<GlyphCode> {
        let entry = [font, Font::NARROW, Font::FIXED, Font::BOLD]
            .into_iter()
            .filter_map(|font| BY_CHARACTER.get(&(font, character)))
            .find(|entry| self.has(entry))?;
        Some(GlyphCode {
            font: entry.font,
            code: entry.code,
        })
    }

    /// The glyphs for exactly this text, if the sign has them all.
    pub fn glyphs(self, font: Font, text: &str) -> Option<Vec<GlyphCode>> {
        text.chars()
            .map(|character| self.find(font, character))
            .collect()
    }

    /// Spells one grapheme. No result is ever a control code.
    pub fn spell(self, font: Font, grapheme: &str) -> Spelling {
        let plain = plain(grapheme);
        if let Some(glyphs) = self.glyphs(font, &plain) {
            return Spelling {
                glyphs,
                instead: None,
            };
        }
        for form in stand_ins(&plain) {
            if let Some(glyphs) = self.glyphs(font, &form) {
                let instead = Some(form);
                return Spelling { glyphs, instead };
            }
        }
        // The font lacks even the placeholder.
        Spelling {
            glyphs: Vec::new(),
            instead: Some(String::new()),
        }
    }
}

/// A grapheme in NFC, with nothing invisible, and with the usual code for a mark that has several.
pub fn plain(grapheme: &str) -> String {
    let usual = |character| match character {
        'ʼ' | '׳' => '\'',
        '״' => '"',
        '־' => '-',
        other => other,
    };
    grapheme
        .chars()
        .filter(|&character| !is_invisible(character))
        .map(usual)
        .nfc()
        .collect()
}

/// Joiners, direction marks, variation selectors and the byte-order mark.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{200B}'..='\u{200F}'
            | '\u{202A}'..='\u{202E}'
            | '\u{2060}'
            | '\u{2066}'..='\u{2069}'
            | '\u{FE00}'..='\u{FE0F}'
            | '\u{FEFF}'
    )
}

/// The [`near_forms`] of a grapheme, and then the [`PLACEHOLDER`].
pub fn stand_ins(grapheme: &str) -> Vec<String> {
    let mut forms = near_forms(grapheme);
    forms.push(PLACEHOLDER.into());
    forms
}

/// What could be shown in place of a grapheme, nearest first.
pub fn near_forms(grapheme: &str) -> Vec<String> {
    let Some(first) = grapheme.chars().next() else {
        return Vec::new();
    };
    let mut forms: Vec<String> = Vec::new();
    forms.extend(look_alike(first).map(String::from));
    // Half-width kana have full-width forms, which keep their voicing marks.
    forms.push(grapheme.nfkc().collect());
    let without_accents = grapheme.nfkd().filter(|&it| !is_combining_mark(it));
    forms.push(without_accents.collect());
    forms.extend(in_ascii(first).map(String::from));
    forms.retain(|form| !form.is_empty());
    forms
}

/// A character of the factory's fonts that looks much the same.
fn look_alike(character: char) -> Option<char> {
    match character {
        _ if character.is_whitespace() => Some(' '),
        'μ' => Some('µ'),
        '‐'..='–' | '−' => Some('-'),
        '•' | '∙' => Some('·'),
        '✔' | '✅' | '☑' => Some('✓'),
        '✗' | '✘' | '❌' => Some('✖'),
        _ => None,
    }
}

/// Only for Latin letters, punctuation and currency signs, since a word in another script would be unrecognisable.
fn in_ascii(character: char) -> Option<&'static str> {
    const LONGEST: usize = 4;
    let is_latin = matches!(character, '\u{A0}'..='\u{24F}' | '\u{1E00}'..='\u{1EFF}' | '\u{2010}'..='\u{215F}');
    let form = deunicode::deunicode_char(character)?;
    (is_latin && form.len() <= LONGEST).then(|| form.trim())
}
