//! Reads the firmware's `.font` format, in which the built-in fonts are kept too.

use std::{
    collections::BTreeMap,
    sync::{Arc, LazyLock},
};

use super::font::{FontSource, Fonts, Glyph};
use crate::{
    files::decode_text,
    problem::{Problem, Result},
    protocol::readerboard::{HEIGHT, WIDTH},
};

/// The firmware's own files are under 16 KiB.
pub const SIZE_LIMIT: u64 = 4 << 20;
/// The firmware's files for fonts 0, 1 and 2.
pub const NAMES: [&str; 3] = ["standard.font", "standard_variable.font", "symbol.font"];
const LONGEST_ALIAS_CHAIN: usize = 16;

enum Body {
    Rows {
        glyph: Glyph,
        rows: usize,
    },
    Alias {
        font: Option<usize>,
        code: u8,
        line: usize,
    },
}

/// `None` is the `[default]` glyph.
type Entries = BTreeMap<Option<u8>, Body>;

impl Fonts {
    /// Signalbox's own drawings. They have the firmware's widths, but not its shapes.
    pub fn built_in() -> Arc<Self> {
        static FONTS: LazyLock<Arc<Fonts>> = LazyLock::new(|| {
            let files = [
                (
                    "fixed.font",
                    include_str!("../../../assets/fonts/fixed.font"),
                ),
                (
                    "narrow.font",
                    include_str!("../../../assets/fonts/narrow.font"),
                ),
                ("bold.font", include_str!("../../../assets/fonts/bold.font")),
            ];
            let fonts = parse(files).expect("the built-in fonts are tested");
            Arc::new(Fonts {
                origin: FontSource::BuiltIn,
                ..fonts
            })
        });
        FONTS.clone()
    }
}

fn bad_line(file: &str, line: usize, what: &str) -> Problem {
    Problem::new(
        format!("{file}, line {line}: {what}."),
        "Correct that line, or take the file from the firmware again.",
    )
}

/// Picks fonts 0, 1 and 2 from named files: by the firmware's names, or in name order if there are just three.
pub fn from_files(mut files: Vec<(String, Vec<u8>)>) -> Result<Fonts> {
    files.sort_by_key(|(name, _)| name.to_lowercase());
    let named = NAMES.map(|wanted| {
        files
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(wanted))
    });
    let chosen = match (named, &files[..]) {
        ([Some(a), Some(b), Some(c)], _) | (_, [a, b, c]) => [a, b, c],
        _ => {
            let missing: Vec<_> = NAMES
                .iter()
                .zip(named)
                .filter(|pair| pair.1.is_none())
                .map(|pair| *pair.0)
                .collect();
            return Err(Problem::new(
                format!("The folder has no {}.", missing.join(" and no ")),
                "Choose the firmware's folder that holds its three .font files.",
            ));
        }
    };
    // Comments in a legacy code page do no harm.
    let texts = chosen.map(|(_, bytes)| decode_text(bytes).0);
    parse(std::array::from_fn(|font| {
        (chosen[font].0.as_str(), &*texts[font])
    }))
}

/// Reads the name and text of fonts 0, 1 and 2.
pub fn parse(files: [(&str, &str); 3]) -> Result<Fonts> {
    let all = files.iter().map(|(name, text)| entries(name, text));
    let all: Vec<Entries> = all.collect::<Result<_>>()?;
    let mut fonts = Fonts {
        origin: FontSource::Files,
        fallback: None,
        glyphs: Default::default(),
    };
    for (font, entries) in all.iter().enumerate() {
        for (code, body) in entries {
            let glyph = resolve(&all, font, body)
                .map_err(|line| bad_line(files[font].0, line, "this alias leads to no glyph"))?;
            match code {
                Some(code) => _ = fonts.glyphs[font].insert(*code, glyph.clone()),
                None => _ = fonts.fallback.get_or_insert_with(|| glyph.clone()),
            }
        }
    }
    Ok(fonts)
}

/// The glyph behind any aliases, or the line of the alias that leads nowhere.
/// As in the firmware, an alias that names no font means the font that the chain started in.
fn resolve<'a>(all: &'a [Entries], start: usize, mut body: &'a Body) -> Result<&'a Glyph, usize> {
    let mut first_line = None;
    for _ in 0..LONGEST_ALIAS_CHAIN {
        match body {
            Body::Rows { glyph, .. } => return Ok(glyph),
            Body::Alias { font, code, line } => {
                let line = *first_line.get_or_insert(*line);
                body = all
                    .get(font.unwrap_or(start))
                    .and_then(|entries| entries.get(&Some(*code)))
                    .ok_or(line)?;
            }
        }
    }
    Err(first_line.unwrap_or_default())
}

fn code(text: &str) -> Option<u8> {
    match text.trim().strip_prefix('$') {
        Some(hex) => u8::from_str_radix(hex, 16).ok(),
        None => text.trim().parse().ok(),
    }
}

fn entries(name: &str, text: &str) -> Result<Entries> {
    let mut entries = Entries::new();
    let mut current = None;
    for (number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        let bad = |what| bad_line(name, number, what);
        let line = line.trim();
        if let Some(heading) = line.strip_prefix('[') {
            let word = heading
                .split(|c: char| c.is_whitespace() || c == ']')
                .next()
                .unwrap_or_default();
            let key = match word.eq_ignore_ascii_case("default") {
                true => None,
                false => Some(
                    code(word)
                        .ok_or_else(|| bad("a glyph starts like [$41 A], [65 A] or [default]"))?,
                ),
            };
            entries.insert(
                key,
                Body::Rows {
                    glyph: Glyph {
                        columns: Vec::new(),
                        advance: 0,
                    },
                    rows: 0,
                },
            );
            current = Some(key);
            continue;
        }
        let line = line.split(';').next().unwrap_or_default().trim_end();
        if line.is_empty() {
            continue;
        }
        let body = current.and_then(|key| entries.get_mut(&key));
        let body = body.ok_or_else(|| bad("this comes before the first glyph's [heading]"))?;
        match (line.strip_prefix("->"), &mut *body) {
            (Some(target), Body::Rows { rows: 0, .. }) => {
                let (target, other) = target
                    .split_once(',')
                    .map_or((target, None), |(a, b)| (a, Some(b)));
                let target = code(target)
                    .zip(other.map_or(Some(None), |other| other.trim().parse().ok().map(Some)));
                let (code, font) =
                    target.ok_or_else(|| bad("an alias looks like ->$41 or ->$41,0"))?;
                *body = Body::Alias {
                    font,
                    code,
                    line: number,
                };
            }
            (None, Body::Rows { glyph, rows }) => {
                add_row(glyph, *rows, line).map_err(bad)?;
                *rows += 1;
            }
            _ => return Err(bad("a glyph has either rows or one alias")),
        }
    }
    if entries.keys().all(Option::is_none) {
        return Err(Problem::new(
            format!("{name} has no glyphs."),
            "Take the file from the firmware again.",
        ));
    }
    Ok(entries)
}

fn add_row(glyph: &mut Glyph, row: usize, line: &str) -> Result<(), &'static str> {
    let drawn = line.trim_end_matches('|');
    if !drawn.bytes().all(|cell| cell == b'@' || cell == b'.') {
        return Err("a row holds @ for lit and . for dark, then | for spacing");
    }
    if row >= HEIGHT {
        return Err("a glyph has at most 8 rows");
    }
    if line.len() > WIDTH {
        return Err("a glyph is at most 64 columns wide");
    }
    glyph.advance = glyph.advance.max(line.len() as u8);
    glyph
        .columns
        .resize(glyph.columns.len().max(drawn.len()), 0);
    for (column, cell) in glyph.columns.iter_mut().zip(drawn.bytes()) {
        *column |= u8::from(cell == b'@') << row;
    }
    Ok(())
}
