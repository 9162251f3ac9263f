//! The built-in colour icons.

use std::{
    collections::HashMap,
    sync::{Arc, LazyLock},
};

use crate::{content::Bitmap, protocol::readerboard::HEIGHT};

#[derive(Debug)]
pub struct Icon {
    /// The palette's heading.
    pub group: &'static str,
    /// What a project file stores.
    pub name: &'static str,
    /// Typing any of these gives the icon.
    pub emoji: Vec<char>,
    pub bitmap: Arc<Bitmap>,
    search_words: &'static str,
}

#[expect(clippy::expect_used, reason = "The file is built in.")]
static ICONS: LazyLock<Vec<Icon>> = LazyLock::new(|| {
    parse(include_str!("../../../assets/icons.txt")).expect("the built-in icons are tested")
});

static BY_EMOJI: LazyLock<HashMap<char, &Icon>> = LazyLock::new(|| {
    all()
        .iter()
        .flat_map(|icon| icon.emoji.iter().map(move |&emoji| (emoji, icon)))
        .collect()
});

/// `= Group` starts a group. An icon is `[name] emoji | search words`, and then its eight rows.
fn parse(text: &'static str) -> Option<Vec<Icon>> {
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut icons = Vec::new();
    let mut group = "";
    while let Some(line) = lines.next() {
        if let Some(heading) = line.strip_prefix('=') {
            group = heading.trim();
            continue;
        }
        let (name, rest) = line.strip_prefix('[')?.split_once(']')?;
        let (emoji, search_words) = rest.split_once('|').unwrap_or((rest, ""));
        let emoji = emoji
            .chars()
            .filter(|character| !character.is_whitespace())
            .collect();
        let rows: Vec<&str> = lines.by_ref().take(HEIGHT).collect();
        let bitmap = Arc::new(Bitmap::from_rows(&rows)?);
        icons.push(Icon {
            group,
            name,
            emoji,
            bitmap,
            search_words,
        });
    }
    Some(icons)
}

/// Every icon, in the palette's order, which keeps each group together.
pub fn all() -> &'static [Icon] {
    &ICONS
}

pub fn named(name: &str) -> Option<&'static Icon> {
    all().iter().find(|icon| icon.name == name)
}

/// The icon for one grapheme, whatever its skin tone, sex or presentation.
pub fn for_emoji(grapheme: &str) -> Option<&'static Icon> {
    let is_variation = |it: char| {
        matches!(
            it,
            '\u{FE0E}' | '\u{FE0F}' | '\u{200D}' | '♀' | '♂' | '🏻'..='🏿'
        )
    };
    let mut characters = grapheme.chars();
    let icon = BY_EMOJI.get(&characters.next()?)?;
    characters.all(is_variation).then_some(icon)
}

/// The icons that every word of `query` fits, in the palette's order. An empty query finds all.
pub fn search(query: &str) -> Vec<&'static Icon> {
    let query = query.to_lowercase();
    let fits = |icon: &Icon, typed: &str| {
        let mut words = [icon.name, icon.search_words, icon.group]
            .into_iter()
            .flat_map(str::split_whitespace);
        words.any(|word| word.to_lowercase().starts_with(typed))
            || for_emoji(typed).is_some_and(|it| it.name == icon.name)
    };
    all()
        .iter()
        .filter(|icon| query.split_whitespace().all(|typed| fits(icon, typed)))
        .collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn names_and_emoji_each_belong_to_one_icon() {
        assert!(all().len() >= 64);
        assert_eq!(
            all()
                .iter()
                .map(|icon| icon.name)
                .collect::<HashSet<_>>()
                .len(),
            all().len()
        );
        assert_eq!(
            all().iter().map(|icon| icon.emoji.len()).sum::<usize>(),
            BY_EMOJI.len()
        );
    }

    #[test]
    fn an_emoji_is_found_with_any_skin_tone_or_selector() {
        let name = |grapheme| for_emoji(grapheme).map(|icon| icon.name);
        let found = [
            "👍🏽",
            "❤\u{FE0F}",
            "🧍🏿\u{200D}♀\u{FE0F}",
            "🧑\u{200D}🚀",
            "a",
        ]
        .map(name);
        assert_eq!(
            found,
            [
                Some("thumbs up"),
                Some("red heart"),
                Some("person"),
                None,
                None
            ]
        );
    }

    #[test]
    fn search_takes_the_starts_of_words_and_emoji() {
        let names = |query| {
            search(query)
                .iter()
                .map(|icon| icon.name)
                .collect::<Vec<_>>()
        };
        assert_eq!([names("Green hea"), names("💚")], [["green heart"]; 2]);
        assert!(names("sunny").contains(&"sun") && names("weather").contains(&"rain"));
        assert_eq!(names(" ").len(), all().len());
    }
}
