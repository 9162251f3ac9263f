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

/// One font's file, as it was read from a folder.
pub struct FontFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// One font's file, as text. The name is for messages.
#[derive(Clone, Copy)]
pub struct FontText<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

/// What a glyph's `[heading]` names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum GlyphLabel {
    Default,
    Code(u8),
}

/// What follows a glyph's heading.
enum GlyphDefinition {
    Drawn { glyph: Glyph, rows: usize },
    Alias(Alias),
}

/// A line such as `->$41,0`, which borrows another glyph.
#[derive(Clone, Copy)]
struct Alias {
    font: Option<usize>,
    code: u8,
    line_number: usize,
}

type Definitions = BTreeMap<GlyphLabel, GlyphDefinition>;

impl Fonts {
    /// Signalbox's own drawings. They have the firmware's widths, but not its shapes.
    #[expect(clippy::expect_used, reason = "The files are built in.")]
    pub fn built_in() -> Arc<Self> {
        const FILES: [FontText<'_>; 3] = [
            FontText {
                name: "fixed.font",
                text: include_str!("../../../assets/fonts/fixed.font"),
            },
            FontText {
                name: "narrow.font",
                text: include_str!("../../../assets/fonts/narrow.font"),
            },
            FontText {
                name: "bold.font",
                text: include_str!("../../../assets/fonts/bold.font"),
            },
        ];
        static FONTS: LazyLock<Arc<Fonts>> = LazyLock::new(|| {
            let mut fonts = parse(FILES).expect("the built-in fonts are tested");
            fonts.origin = FontSource::BuiltIn;
            Arc::new(fonts)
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

/// Reads the fonts among the files of a folder.
pub fn from_files(mut files: Vec<FontFile>) -> Result<Fonts> {
    files.sort_by_key(|file| file.name.to_lowercase());
    let chosen = choose(&files)?;
    // Bytes that cannot be decoded are no error, since comments may be in a legacy code page.
    let texts = chosen.map(|file| decode_text(&file.bytes).0);
    parse(std::array::from_fn(|font| FontText {
        name: &chosen[font].name,
        text: &texts[font],
    }))
}

/// Picks fonts 0, 1 and 2 by the firmware's names, or else in order if there are just three files.
fn choose(files: &[FontFile]) -> Result<[&FontFile; 3]> {
    let named = |name: &str| files.iter().find(|it| it.name.eq_ignore_ascii_case(name));
    if let [Some(fixed), Some(narrow), Some(bold)] = NAMES.map(named) {
        return Ok([fixed, narrow, bold]);
    }
    if let [fixed, narrow, bold] = files {
        return Ok([fixed, narrow, bold]);
    }
    let mut missing = NAMES.to_vec();
    missing.retain(|name| named(name).is_none());
    Err(Problem::new(
        format!("The folder has no {}.", missing.join(" and no ")),
        "Choose the firmware's folder that holds its three .font files.",
    ))
}

/// Reads fonts 0, 1 and 2.
pub fn parse(files: [FontText<'_>; 3]) -> Result<Fonts> {
    let all = files.into_iter().map(read_definitions);
    let all: Vec<Definitions> = all.collect::<Result<_>>()?;
    let mut fonts = Fonts::empty(FontSource::Files);
    for (font, definitions) in all.iter().enumerate() {
        for (label, definition) in definitions {
            let glyph = match definition {
                GlyphDefinition::Drawn { glyph, .. } => glyph,
                GlyphDefinition::Alias(alias) => follow(&all, font, *alias).ok_or_else(|| {
                    let what = "this alias leads to no glyph";
                    bad_line(files[font].name, alias.line_number, what)
                })?,
            };
            match label {
                GlyphLabel::Code(code) => {
                    fonts.glyphs[font].insert(*code, glyph.clone());
                }
                GlyphLabel::Default => {
                    fonts.fallback.get_or_insert_with(|| glyph.clone());
                }
            }
        }
    }
    Ok(fonts)
}

/// The glyph at the end of a chain of aliases.
/// As in the firmware, an alias that names no font means the font that the chain started in.
fn follow(all: &[Definitions], first_font: usize, mut alias: Alias) -> Option<&Glyph> {
    for _ in 1..LONGEST_ALIAS_CHAIN {
        let definitions = all.get(alias.font.unwrap_or(first_font))?;
        match definitions.get(&GlyphLabel::Code(alias.code))? {
            GlyphDefinition::Drawn { glyph, .. } => return Some(glyph),
            GlyphDefinition::Alias(next) => alias = *next,
        }
    }
    None
}

fn read_definitions(file: FontText<'_>) -> Result<Definitions> {
    let mut definitions = Definitions::new();
    let mut current: Option<GlyphLabel> = None;
    let text = file.text.replace("\r\n", "\n");
    for (line_number, line) in (1..).zip(text.split(['\n', '\r'])) {
        let bad = |what| bad_line(file.name, line_number, what);
        let line = line.trim();
        if let Some(heading) = line.strip_prefix('[') {
            let label = read_label(heading)
                .ok_or_else(|| bad("a glyph starts like [$41 A], [65 A] or [default]"))?;
            let glyph = Glyph::default();
            definitions.insert(label, GlyphDefinition::Drawn { glyph, rows: 0 });
            current = Some(label);
            continue;
        }
        let without_comment = line.split(';').next().unwrap_or_default().trim_end();
        if without_comment.is_empty() {
            continue;
        }
        let Some(definition) = current.and_then(|label| definitions.get_mut(&label)) else {
            return Err(bad("this comes before the first glyph's [heading]"));
        };
        add_line(definition, without_comment, line_number).map_err(bad)?;
    }
    if definitions.keys().all(|&it| it == GlyphLabel::Default) {
        return Err(Problem::new(
            format!("{} has no glyphs.", file.name),
            "Take the file from the firmware again.",
        ));
    }
    Ok(definitions)
}

/// `heading` is what follows the `[`.
fn read_label(heading: &str) -> Option<GlyphLabel> {
    let ends_word = |it: char| it.is_whitespace() || it == ']';
    let word = heading.split(ends_word).next()?;
    if word.eq_ignore_ascii_case("default") {
        return Some(GlyphLabel::Default);
    }
    read_code(word).map(GlyphLabel::Code)
}

fn read_code(text: &str) -> Option<u8> {
    match text.trim().strip_prefix('$') {
        Some(hex) => u8::from_str_radix(hex, 16).ok(),
        None => text.trim().parse().ok(),
    }
}

/// `target` is what follows the `->`.
fn read_alias(target: &str, line_number: usize) -> Option<Alias> {
    let mut parts = target.splitn(2, ',');
    let code = read_code(parts.next()?)?;
    let font = match parts.next() {
        Some(number) => Some(number.trim().parse().ok()?),
        None => None,
    };
    Some(Alias {
        font,
        code,
        line_number,
    })
}

fn add_line(
    definition: &mut GlyphDefinition,
    line: &str,
    line_number: usize,
) -> Result<(), &'static str> {
    const MIXED: &str = "a glyph has either rows or one alias";
    let GlyphDefinition::Drawn { glyph, rows } = definition else {
        return Err(MIXED);
    };
    match line.strip_prefix("->") {
        Some(_) if *rows > 0 => return Err(MIXED),
        Some(target) => {
            let alias =
                read_alias(target, line_number).ok_or("an alias looks like ->$41 or ->$41,0")?;
            *definition = GlyphDefinition::Alias(alias);
        }
        None => {
            add_row(glyph, *rows, line)?;
            *rows += 1;
        }
    }
    Ok(())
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
    if glyph.columns.len() < drawn.len() {
        glyph.columns.resize(drawn.len(), 0);
    }
    for (column, cell) in glyph.columns.iter_mut().zip(drawn.bytes()) {
        *column |= u8::from(cell == b'@') << row;
    }
    Ok(())
}
