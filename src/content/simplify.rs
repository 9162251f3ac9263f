//! Rewrites a message in the characters that a sign's own fonts have, for when pixels cannot be sent.

use unicode_segmentation::UnicodeSegmentation;

use super::{
    fonts::repertoire::PLACEHOLDER,
    render::{SignProfile, as_own_text, lettering_obstacle},
    text::{
        message::{Message, Part},
        pixel_text::improves_on,
    },
};

/// A message with no icons, no speed of its own, and no character that the sign lacks.
pub struct Simplified {
    pub message: Message,
    /// Which characters changed, if any.
    pub note: Option<String>,
    /// Most of it can still be read, or pixels would do no better.
    pub readable: bool,
}

/// What became of a message's characters.
#[derive(Default)]
struct Tally {
    kept_letters: usize,
    lost_letters: usize,
    has_digits: bool,
    has_lost_symbols: bool,
}

impl Tally {
    fn count(&mut self, typed: &str, shown: &str) {
        let is_lost = shown != typed && shown.starts_with(PLACEHOLDER) && improves_on(typed, shown);
        let is_letter = typed.starts_with(char::is_alphabetic);
        match (is_lost, is_letter) {
            (true, true) => self.lost_letters += 1,
            (true, false) => self.has_lost_symbols = true,
            (false, true) => self.kept_letters += 1,
            (false, false) => self.has_digits |= shown.starts_with(char::is_numeric),
        }
    }

    fn is_readable(&self) -> bool {
        let lost_little = self.lost_letters == 0 && (self.has_digits || !self.has_lost_symbols);
        self.kept_letters > self.lost_letters || lost_little
    }
}

/// What the sign can show of `message` by itself, unless it is too long for that or its lettering needs pixels.
pub fn simplified(message: &Message, sign: &SignProfile) -> Option<Simplified> {
    if lettering_obstacle(message, sign).is_some() {
        return None;
    }
    let note = as_own_text(message, sign).ok()??.substitution_note();

    let mut simple = message.clone();
    if let Some(scroll) = &mut simple.scroll {
        scroll.speed = None;
    }
    simple
        .spans
        .retain(|span| !matches!(span.part, Part::Icon(_) | Part::Picture(_)));

    let mut tally = Tally::default();
    for span in &mut simple.spans {
        let Part::Text(text) = &mut span.part else {
            continue;
        };
        let mut respelt = String::new();
        for typed in text.graphemes(true) {
            let instead = sign.repertoire().spell(span.style.font, typed).instead;
            let shown = instead.as_deref().unwrap_or(typed);
            tally.count(typed, shown);
            respelt += shown;
        }
        *text = respelt;
    }

    Some(Simplified {
        message: simple,
        note,
        readable: tally.is_readable(),
    })
}
