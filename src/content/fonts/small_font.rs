//! Signalbox's small font, in which about 17 characters fit a sign.

use std::{collections::HashMap, sync::LazyLock};

use unicode_normalization::UnicodeNormalization;

use super::{
    accents::{Rows, row, width},
    font::Glyph,
    pixel_font::spaced_glyph,
};

const TOP_OF_CAPITALS: usize = 2;
const BELOW: usize = 7;
const SPACE_ADVANCE: u8 = 2;

/// An accent that goes in the two rows above the capitals.
struct Accent {
    mark: char,
    on_short_letters: [&'static str; 2],
    /// Flatter where possible, so that it does not touch the letter.
    on_tall_letters: [&'static str; 2],
}

const fn accent(mark: char, short: [&'static str; 2], tall: [&'static str; 2]) -> Accent {
    Accent {
        mark,
        on_short_letters: short,
        on_tall_letters: tall,
    }
}

const ACCENTS: [Accent; 10] = [
    accent('\u{300}', ["#..", ".#."], ["##.", ""]),
    accent('\u{301}', ["..#", ".#."], [".##", ""]),
    accent('\u{302}', [".#.", "#.#"], [".#.", "#.#"]),
    accent('\u{303}', [".##", "##."], ["###", ""]),
    accent('\u{304}', ["", "###"], ["###", ""]),
    accent('\u{306}', ["#.#", "###"], ["#.#", ".#."]),
    accent('\u{307}', ["", ".#."], [".#.", ""]),
    accent('\u{308}', ["", "#.#"], ["#.#", ""]),
    accent('\u{30B}', ["#.#", "#.#"], ["#.#", "#.#"]),
    accent('\u{30C}', ["#.#", ".#."], ["#.#", ".#."]),
];
const RING: Accent = accent('\u{30A}', ["##.", "##."], [".#.", ""]);

static DRAWINGS: LazyLock<HashMap<char, Rows>> = LazyLock::new(|| {
    let mut drawings = HashMap::new();
    let lines = include_str!("../../../assets/fonts/small.txt").lines();
    for line in lines.filter(|line| !line.starts_with("//")) {
        let mut words = line.split(' ');
        let characters = words.next().unwrap_or_default();
        let mut rows = Rows::default();
        for (bits, drawn) in rows[TOP_OF_CAPITALS..].iter_mut().zip(words) {
            *bits = row(drawn);
        }
        drawings.extend(characters.chars().map(|character| (character, rows)));
    }
    drawings
});

/// The glyph for one NFC grapheme.
pub fn glyph(grapheme: &str) -> Option<Glyph> {
    if matches!(grapheme, " " | "\u{A0}" | "\u{202F}" | "\u{2009}") {
        return Some(Glyph::space(SPACE_ADVANCE));
    }
    let mut parts = grapheme.nfd();
    let letter = parts.next()?;
    let rows = match (parts.next(), parts.next()) {
        (None, _) => drawing(letter)?,
        (Some(mark), None) if letter.is_alphabetic() => accented(letter, mark)?,
        _ => return None,
    };
    Some(spaced_glyph(&rows, width(&rows)))
}

fn drawing(character: char) -> Option<Rows> {
    let is_greek_or_cyrillic = matches!(character, '\u{370}'..='\u{4FF}');
    if is_greek_or_cyrillic {
        return DRAWINGS.get(&character.to_uppercase().next()?).copied();
    }
    DRAWINGS.get(&character).copied()
}

fn accented(letter: char, mark: char) -> Option<Rows> {
    let Some(accent) = ACCENTS.iter().chain([&RING]).find(|it| it.mark == mark) else {
        return with_mark_below(drawing(letter)?, mark);
    };
    let mut rows = drawing(if letter == 'i' { 'ı' } else { letter })?;
    if width(&rows) == 1 {
        // The stem goes under the middle of the accent.
        rows = rows.map(|bits| bits << 1);
    }
    let is_tall = rows[TOP_OF_CAPITALS] != 0;
    let shape = if is_tall {
        accent.on_tall_letters
    } else {
        accent.on_short_letters
    };
    let spare = width(&rows).saturating_sub(3);
    for (bits, drawn) in rows.iter_mut().zip(shape) {
        let is_two_dots = drawn == "#.#" && mark == '\u{308}';
        *bits = match spare {
            1 if is_two_dots => row("#..#"),
            _ => row(drawn) << (spare / 2),
        };
    }
    Some(rows)
}

fn with_mark_below(mut rows: Rows, mark: char) -> Option<Rows> {
    if rows[BELOW] != 0 {
        return None;
    }
    let last_column = width(&rows).saturating_sub(1);
    rows[BELOW] = match mark {
        // A dot, a comma and a cedilla.
        '\u{323}' | '\u{326}' | '\u{327}' => 1 << (last_column / 2),
        // An ogonek. It sticks out, so that ą is not q.
        '\u{328}' => 2 << last_column,
        _ => return None,
    };
    Some(rows)
}
