//! Chooses how a message gets onto a sign: by the sign's own text commands where they can do it, else as pixels.

use std::{fmt, sync::Arc};

use unicode_segmentation::UnicodeSegmentation;

use super::{
    message::{Message, Part, Scroll},
    pixel_text::{PixelText, improves_on},
    typeset::Typeset,
};
use crate::{
    content::{
        Picture, PixelScroll, Speed,
        fonts::repertoire::{PLACEHOLDER, Repertoire, Substitution, listed, quoted},
    },
    problem::{Problem, Result},
    protocol::readerboard::{SignString, WIDTH},
};

/// The longest message. An icon counts as one character, and a picture as one for every 8 columns.
pub const MOST_CHARACTERS: usize = 10_000;
/// No text of more characters fits a sign's string, unless nearly all of it is invisible.
const MOST_FOR_SIGN: usize = 4 * SignString::LIMIT;

/// What is sent.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// The sign's own text or scroll command.
    SignText,
    Picture(Arc<Picture>),
    PixelScroll(PixelScroll),
}

/// Why the sign's own commands cannot show a message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Icons,
    Characters(Vec<String>),
    TooLong,
    Speed,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Icons => f.write_str("the sign has no icons of its own"),
            Self::Characters(all) => write!(
                f,
                "the sign's fonts lack {}",
                listed(all.iter().map(|it| quoted(it)))
            ),
            Self::TooLong => f.write_str("the text is too long for the sign to hold"),
            Self::Speed => f.write_str("the sign's own scroll has only one speed"),
        }
    }
}

/// A message made ready for one sign.
#[derive(Clone, Debug)]
pub struct Composed<'a> {
    pub message: &'a Message,
    pub form: Form,
    /// `None` where the sign's own commands do it.
    pub obstacle: Option<Obstacle>,
    /// Its width, with the columns before a chosen start column.
    pub columns: usize,
    /// What does not come out as typed.
    pub warnings: Vec<String>,
}

impl Composed<'_> {
    /// Still text that is cut off at the sign's edge.
    pub fn overflows(&self) -> bool {
        self.message.scroll.is_none() && self.columns > WIDTH
    }

    pub fn stops_with_signalbox(&self) -> bool {
        matches!(self.form, Form::PixelScroll(_))
    }

    /// Which way was chosen, and why.
    pub fn explanation(&self) -> String {
        match (&self.obstacle, self.message.scroll) {
            (None, None) => "Sent as the sign's own text. It stays when Signalbox quits.".into(),
            (None, Some(_)) => {
                "The sign scrolls this by itself, and goes on when Signalbox quits.".into()
            }
            (Some(why), None) => {
                format!("Sent as a picture, because {why}. It stays when Signalbox quits.")
            }
            (Some(why), Some(_)) => {
                format!(
                    "Signalbox scrolls this as pixels, because {why}. It stops when Signalbox quits."
                )
            }
        }
    }
}

/// `text_limit` is the most bytes of text that reach the sign: [`SignString::LIMIT`], or less on some lines.
/// Fields count only once [`Message::filled`] has made text of them.
pub fn compose<'a>(
    message: &'a Message,
    sign: Repertoire,
    text_limit: usize,
) -> Result<Composed<'a>> {
    let Some(own) = typeset(message, sign, text_limit)? else {
        return Ok(as_pixels(message, sign, Obstacle::TooLong));
    };
    Ok(match obstacle(message, &own.substitutions) {
        Some(obstacle) => as_pixels(message, sign, obstacle),
        None => {
            let warnings = Vec::from_iter(own.substitution_note());
            Composed {
                message,
                form: Form::SignText,
                obstacle: None,
                columns: own.columns(),
                warnings,
            }
        }
    })
}

/// In the sign's own glyphs, if they fit its string.
fn typeset<'a>(
    message: &'a Message,
    sign: Repertoire<'a>,
    text_limit: usize,
) -> Result<Option<Typeset<'a>>> {
    let own = (length(message)? <= MOST_FOR_SIGN).then(|| Typeset::new(message, sign));
    Ok(own.filter(|own| own.commands_within(text_limit).is_ok()))
}

fn length(message: &Message) -> Result<usize> {
    let mut length = 0;
    for span in &message.spans {
        length += match &span.part {
            // A character can carry any number of accents, so its bytes count too.
            Part::Text(text) if text.len() > 32 * MOST_CHARACTERS => usize::MAX / 2,
            Part::Text(text) => text.graphemes(true).count(),
            Part::Picture(bitmap) => bitmap.width().div_ceil(8),
            _ => 1,
        };
        if length > MOST_CHARACTERS {
            return Err(Problem::new(
                "The message is too long: the limit is 10,000 characters.",
                "Shorten it.",
            ));
        }
    }
    Ok(length)
}

fn obstacle(message: &Message, substitutions: &[Substitution]) -> Option<Obstacle> {
    let lacked = substitutions
        .iter()
        .filter(|it| improves_on(&it.typed, &it.shown));
    let lacked: Vec<_> = lacked.map(|it| it.typed.clone()).collect();
    if message
        .spans
        .iter()
        .any(|span| matches!(span.part, Part::Icon(_) | Part::Picture(_)))
    {
        Some(Obstacle::Icons)
    } else if !lacked.is_empty() {
        Some(Obstacle::Characters(lacked))
    } else {
        message
            .scroll
            .and_then(|scroll| scroll.speed)
            .map(|_| Obstacle::Speed)
    }
}

fn as_pixels<'a>(message: &'a Message, sign: Repertoire, obstacle: Obstacle) -> Composed<'a> {
    let text = PixelText::new(message, sign);
    let form = match message.scroll {
        None => Form::Picture(Arc::new(text.bitmap().window(text.first_shown() as i32))),
        Some(scroll) => Form::PixelScroll(PixelScroll {
            columns: Arc::new(text.bitmap()),
            speed: scroll.speed.unwrap_or(Speed::OF_SIGN),
            looping: scroll.looping,
        }),
    };
    let mut warnings = Vec::new();
    if !text.substitutions.is_empty() {
        warnings.push(format!(
            "Signalbox has no shape for some characters. It shows {}.",
            listed(&text.substitutions)
        ));
    }
    if !text.crowded.is_empty() {
        let crowded = listed(text.crowded.iter().map(|it| quoted(it)));
        warnings.push(format!(
            "Some characters are hard to read at 8 rows high: {crowded}."
        ));
    }
    if text.right_to_left && message.scroll.is_some() {
        warnings.push(
            "A sign scrolls only to the left, so right-to-left text comes in end first.".into(),
        );
    }
    Composed {
        message,
        form,
        obstacle: Some(obstacle),
        columns: text.columns(),
        warnings,
    }
}

/// A message in the characters that the sign's own fonts have, with no icons and no speed.
pub struct Simplified {
    pub message: Message,
    /// Which characters changed, if any.
    pub note: Option<String>,
    /// Most of it can still be read, or pixels would do no better.
    pub readable: bool,
}

/// What the sign can show of `message` by itself, unless it is too long for that.
pub fn simplified(message: &Message, sign: Repertoire, text_limit: usize) -> Option<Simplified> {
    let own = typeset(message, sign, text_limit).ok()??;
    let mut simple = message.clone();
    simple.scroll = simple.scroll.map(|scroll| Scroll {
        speed: None,
        ..scroll
    });
    simple
        .spans
        .retain(|span| !matches!(span.part, Part::Icon(_) | Part::Picture(_)));
    let (mut kept_letters, mut lost_letters, mut has_digits, mut lost_symbols) =
        (0, 0, false, false);
    for span in &mut simple.spans {
        let Part::Text(text) = &mut span.part else {
            continue;
        };
        let mut respelt = String::new();
        for grapheme in text.graphemes(true) {
            let instead = sign.spell(span.style.font, grapheme).instead;
            let lost = instead
                .as_deref()
                .is_some_and(|it| it.starts_with(PLACEHOLDER) && improves_on(grapheme, it));
            let shown = instead.as_deref().unwrap_or(grapheme);
            match (lost, grapheme.starts_with(char::is_alphabetic)) {
                (true, true) => lost_letters += 1,
                (true, false) => lost_symbols = true,
                (false, true) => kept_letters += 1,
                (false, false) => has_digits |= shown.starts_with(char::is_numeric),
            }
            respelt += shown;
        }
        *text = respelt;
    }
    let readable =
        kept_letters > lost_letters || lost_letters == 0 && (has_digits || !lost_symbols);
    Some(Simplified {
        message: simple,
        note: own.substitution_note(),
        readable,
    })
}
