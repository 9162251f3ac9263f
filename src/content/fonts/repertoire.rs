//! Which of a sign's glyphs stands for which character.

use std::{
    collections::{HashMap, HashSet},
    fmt,
    sync::LazyLock,
};

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use super::font::Fonts;
use crate::protocol::readerboard::{Board, Font};

/// One glyph of the factory's fonts.
#[derive(Debug)]
pub struct GlyphInfo {
    pub font: Font,
    pub code: u8,
    pub character: Option<char>,
    pub name: &'static str,
    only_2024: bool,
}

static ENTRIES: LazyLock<Vec<GlyphInfo>> = LazyLock::new(|| {
    let entry = |row: &'static str| {
        let mut fields = row.split('\t');
        Some(GlyphInfo {
            font: Font::new(fields.next()?.parse().ok()?).ok()?,
            code: u8::from_str_radix(fields.next()?, 16).ok()?,
            character: u32::from_str_radix(fields.next()?, 16)
                .ok()
                .and_then(char::from_u32),
            name: fields.next()?,
            only_2024: fields.next()? == "2024",
        })
    };
    include_str!("../../../assets/fonts/characters.tsv")
        .lines()
        .filter_map(entry)
        .collect()
});

static BY_CHARACTER: LazyLock<HashMap<(Font, char), &GlyphInfo>> = LazyLock::new(|| {
    ENTRIES
        .iter()
        .filter_map(|entry| Some(((entry.font, entry.character?), entry)))
        .collect()
});

/// Stands for a grapheme that has no glyph and no near form.
pub const PLACEHOLDER: char = '?';

/// The glyphs that one sign has.
#[derive(Clone, Copy)]
pub struct Repertoire<'a> {
    pub board: Board,
    pub fonts: &'a Fonts,
}

/// How a grapheme comes out.
#[derive(Debug, PartialEq, Eq)]
pub struct Spelling {
    pub glyphs: Vec<(Font, u8)>,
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
    let items: Vec<_> = items
        .into_iter()
        .map(|it| it.to_string())
        .filter(|it| seen.insert(it.clone()))
        .collect();
    match items.len().checked_sub(MOST) {
        Some(more @ 1..) => format!("{} and {more} more", items[..MOST].join(", ")),
        _ => items.join(", "),
    }
}

impl<'a> Repertoire<'a> {
    fn has(self, entry: &GlyphInfo) -> bool {
        (self.board.is_2024() || !entry.only_2024)
            && self.fonts.get(entry.font, entry.code).is_some()
    }

    pub fn entries(self) -> impl Iterator<Item = &'static GlyphInfo> + 'a {
        ENTRIES.iter().filter(move |entry| self.has(entry))
    }

    /// Looks in `font`, then borrows from the font nearest in look.
    fn find(self, font: Font, character: char) -> Option<(Font, u8)> {
        let entry = |font| {
            BY_CHARACTER
                .get(&(font, character))
                .filter(|entry| self.has(entry))
        };
        [font, Font::NARROW, Font::FIXED, Font::BOLD]
            .into_iter()
            .find_map(entry)
            .map(|entry| (entry.font, entry.code))
    }

    /// The glyphs for exactly this text, if the sign has them all.
    pub fn glyphs(self, font: Font, text: &str) -> Option<Vec<(Font, u8)>> {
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
        let mut forms = near_forms(&plain)
            .into_iter()
            .chain([PLACEHOLDER.to_string()]);
        let (glyphs, form) = forms
            .find_map(|form| Some((self.glyphs(font, &form)?, form)))
            .unwrap_or_default();
        Spelling {
            glyphs,
            instead: Some(form),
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
    matches!(character, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{2066}'..='\u{2069}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}')
}

/// What could stand in for a grapheme, nearest first.
pub fn near_forms(grapheme: &str) -> Vec<String> {
    let Some(first) = grapheme.chars().next() else {
        return Vec::new();
    };
    let chosen = match first {
        _ if first.is_whitespace() => " ",
        'μ' => "µ",
        '‐'..='–' | '−' => "-",
        '•' | '∙' => "·",
        '✔' | '✅' | '☑' => "✓",
        '✗' | '✘' | '❌' => "✖",
        _ => "",
    };
    let unmarked = grapheme
        .nfkd()
        .filter(|&character| !is_combining_mark(character))
        .collect();
    // Only Latin letters, punctuation and currency signs: a transliterated word is not a near form.
    let latin =
        matches!(first, '\u{A0}'..='\u{24F}' | '\u{1E00}'..='\u{1EFF}' | '\u{2010}'..='\u{215F}');
    let ascii = deunicode::deunicode_char(first)
        .filter(|form| latin && form.len() <= 4)
        .unwrap_or_default();
    // Half-width kana have full-width forms, which keep their voicing marks.
    let forms = [
        chosen.into(),
        grapheme.nfkc().collect(),
        unmarked,
        ascii.trim().into(),
    ];
    forms
        .into_iter()
        .filter(|form: &String| !form.is_empty())
        .collect()
}
