//! The one place that decides how content reaches a sign.
//!
//! It fits text to the sign's width, and chooses between the sign's own text, a picture and a
//! scroll of pixels. Workers, previews, thumbnails and exports take its result as it is.

mod obstacle;
mod profile;
mod rendered;

use std::{sync::Arc, time::Duration};

use unicode_segmentation::UnicodeSegmentation;

pub use self::{obstacle::Obstacle, profile::SignProfile};
use super::{
    Bitmap, Content, Picture, PixelScroll, Placing, Speed, Stripe,
    fonts::repertoire::{Substitution, listed, quoted},
    sign::refresh::in_red,
    text::{
        fill::FillBy,
        fitting::{FittedText, TextRoom, TextShape, fit},
        message::{Message, Part},
        pages::Pages,
        pixel_text::{PixelText, improves_on, needs_drawn_bold},
        typeset::Typeset,
    },
};
use crate::{
    problem::{Problem, Result},
    protocol::readerboard::{Board, Command, SignString, WIDTH},
};

/// The longest message. An icon counts as one character, and a picture as one for every 8 columns.
pub const MOST_CHARACTERS: usize = 10_000;
/// No text of more characters fits a sign's string, unless nearly all of it is invisible.
const MOST_FOR_SIGN: usize = 4 * SignString::LIMIT;

/// Content that is ready for one sign. Only [`render`] makes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Rendered {
    /// A message here always goes as the sign's own text.
    content: Content,
    sign: Arc<SignProfile>,
    /// Why a message became pixels.
    pub obstacle: Option<Obstacle>,
    /// A message's width, with the columns before a chosen start column. Zero for other content.
    pub text_columns: usize,
    is_cut: bool,
    /// Text that Signalbox shows a page at a time. `content` is one of them.
    pages: Option<Arc<Pages>>,
    /// What does not come out as it was asked.
    remarks: Vec<String>,
}

/// A message's fields count only once they have been filled in.
pub fn render(content: &Content, sign: &SignProfile) -> Result<Rendered> {
    // This refuses a Busylight by name.
    Command::Clear.encode(sign.board)?;

    let mut rendered = match content {
        Content::Message(message) => render_message(message, sign)?,
        other => Rendered::plain(other.clone(), sign),
    };
    if sign.is_red_only {
        turn_red(&mut rendered.content);
    }
    Ok(rendered)
}

/// What `content` leaves on a dark sign. It is blank if the content cannot be shown.
pub fn still_picture(content: &Content, sign: &SignProfile) -> Picture {
    let screen = render(content, sign).and_then(|rendered| rendered.preview(Picture::BLANK));
    screen.map_or(Picture::BLANK, |screen| screen.settled())
}

fn render_message(message: &Message, sign: &SignProfile) -> Result<Rendered> {
    let mut obstacle = match try_own_text(message, sign)? {
        Ok(own_text) if !own_text.is_cut || message.fit.is_none() => return Ok(own_text),
        Ok(_) => Obstacle::Fitted,
        Err(obstacle) => obstacle,
    };

    let whole_sign = TextRoom {
        width: WIDTH,
        can_scroll: true,
    };
    let fitted = fit(message, whole_sign, sign.repertoire());
    if let TextShape::Pages(_) = fitted.shape {
        obstacle = match message.scroll {
            Some(_) => Obstacle::RightToLeft,
            None => Obstacle::Pages,
        };
    } else if !fitted.setting.is_tight {
        // The sign may have the smaller font, or be able to scroll the text.
        match try_own_text(&fitted.setting.message, sign)? {
            Ok(own_text) if own_text.is_cut == fitted.is_cut => return Ok(own_text),
            Err(other) if fitted.setting.message.scroll.is_some() => obstacle = other,
            Ok(_) | Err(_) => {}
        }
    }
    Ok(as_pixels(fitted, sign, obstacle))
}

/// The message as the sign's own text, or what keeps it from being that.
fn try_own_text(
    message: &Message,
    sign: &SignProfile,
) -> Result<std::result::Result<Rendered, Obstacle>> {
    let Some(own_text) = as_own_text(message, sign)? else {
        return Ok(Err(Obstacle::TooLong));
    };
    if let Some(obstacle) = obstacle(message, sign, &own_text.substitutions) {
        return Ok(Err(obstacle));
    }
    Ok(Ok(Rendered {
        text_columns: own_text.columns(),
        is_cut: message.scroll.is_none() && own_text.columns() > WIDTH,
        remarks: Vec::from_iter(own_text.substitution_note()),
        ..Rendered::plain(Content::Message(message.clone()), sign)
    }))
}

/// The message in the sign's own glyphs, if they fit its string.
pub(super) fn as_own_text<'a>(
    message: &'a Message,
    sign: &'a SignProfile,
) -> Result<Option<Typeset<'a>>> {
    if checked_length(message)? > MOST_FOR_SIGN {
        return Ok(None);
    }
    let own_text = Typeset::new(message, sign.repertoire());
    let fits = own_text.commands_within(sign.text_limit).is_ok();
    Ok(fits.then_some(own_text))
}

/// The number of characters. More than [`MOST_CHARACTERS`] are refused.
pub(super) fn checked_length(message: &Message) -> Result<usize> {
    let mut length = 0;
    for span in &message.spans {
        length += match &span.part {
            // A character can carry any number of accents, so its bytes count too.
            Part::Text(text) if text.len() > 32 * MOST_CHARACTERS => text.len(),
            Part::Text(text) => text.graphemes(true).count(),
            Part::Picture(bitmap) => bitmap.width().div_ceil(8),
            _ => 1,
        };
        if length > MOST_CHARACTERS {
            let what = "The message is too long: the limit is 10,000 characters.";
            return Err(Problem::new(what, "Shorten it."));
        }
    }
    Ok(length)
}

fn obstacle(
    message: &Message,
    sign: &SignProfile,
    substitutions: &[Substitution],
) -> Option<Obstacle> {
    let has_icons = message
        .spans
        .iter()
        .any(|span| matches!(span.part, Part::Icon(_) | Part::Picture(_)));
    if has_icons {
        return Some(Obstacle::Icons);
    }

    if let Some(obstacle) = lettering_obstacle(message, sign) {
        return Some(obstacle);
    }

    let lacked: Vec<String> = substitutions
        .iter()
        .filter(|it| improves_on(&it.typed, &it.shown))
        .map(|it| it.typed.clone())
        .collect();
    if !lacked.is_empty() {
        return Some(Obstacle::Characters(lacked));
    }

    let has_own_speed = message.scroll.is_some_and(|scroll| scroll.speed.is_some());
    has_own_speed.then_some(Obstacle::Speed)
}

/// A font or a fill that the author chose, and that only pixels can show.
pub(super) fn lettering_obstacle(message: &Message, sign: &SignProfile) -> Option<Obstacle> {
    let mut styles = message.spans.iter().map(|span| span.style);
    if styles.clone().any(|style| !style.face.is_signs()) {
        return Some(Obstacle::Face);
    }
    let has_row_fill = styles.any(|style| style.fill.is_some_and(|it| it.by() == FillBy::Row));
    if has_row_fill && sign.board.is_rgb() {
        return Some(Obstacle::RowFill);
    }
    needs_drawn_bold(message, sign.repertoire()).then_some(Obstacle::Bold)
}

fn as_pixels(fitted: FittedText, sign: &SignProfile, obstacle: Obstacle) -> Rendered {
    let message = &fitted.setting.message;
    let picture = |columns: &Bitmap, merge| {
        let placing = Placing {
            merge,
            transition: message.transition,
            ..Placing::default()
        };
        Content::Picture(Arc::new(columns.window(0)), placing)
    };
    let mut all_pages = None;
    let content = match fitted.shape {
        TextShape::Still(columns) => picture(&columns, message.merge),
        TextShape::Scroll { columns, scroll } => Content::Scroll(PixelScroll {
            columns: Arc::new(columns),
            speed: scroll.speed.unwrap_or(Speed::OF_SIGN),
            looping: scroll.looping,
        }),
        TextShape::Pages(pages) => {
            let first = pages.at(Duration::ZERO);
            all_pages = Some(Arc::new(pages));
            picture(&first.columns, false)
        }
    };
    let text = fitted.setting.pixels(sign.repertoire());
    Rendered {
        obstacle: Some(obstacle),
        text_columns: fitted.columns,
        is_cut: fitted.is_cut,
        pages: all_pages,
        remarks: pixel_remarks(message, &text, sign.board),
        ..Rendered::plain(content, sign)
    }
}

pub(super) fn pixel_remarks(message: &Message, text: &PixelText, board: Board) -> Vec<String> {
    let mut remarks = Vec::new();
    if !text.substitutions.is_empty() {
        let shown = listed(&text.substitutions);
        remarks.push(format!(
            "Signalbox has no shape for some characters. It shows {shown}."
        ));
    }
    if !text.crowded.is_empty() {
        let crowded = listed(text.crowded.iter().map(|it| quoted(it)));
        remarks.push(format!(
            "Some characters are hard to read at 8 rows high: {crowded}."
        ));
    }
    if text.lacks_font {
        remarks.push("Some of the text is in a font that the project no longer has.".into());
    }
    let flashes = message.spans.iter().any(|span| span.style.color.flashes());
    if flashes && board == Board::Mono2024 {
        remarks.push("A one-colour sign can flash only its own text, so this stays steady.".into());
    }
    remarks
}

fn turn_red(content: &mut Content) {
    let red = |column: Stripe| Stripe([column.coloured(), 0, 0, column.flashing()]);
    match content {
        Content::Clear => {}
        Content::Picture(picture, _) => *picture = Arc::new(Picture(picture.0.map(red))),
        Content::Graph(graph) => graph.bands = graph.bands.map(in_red),
        Content::Scroll(scroll) => {
            let columns = scroll.columns.0.iter().copied().map(red).collect();
            scroll.columns = Arc::new(Bitmap(columns));
        }
        Content::Message(message) => {
            for span in &mut message.spans {
                span.style.color = in_red(span.style.color);
                span.style.fill = None;
            }
        }
    }
}

impl Rendered {
    fn plain(content: Content, sign: &SignProfile) -> Self {
        Self {
            content,
            sign: Arc::new(sign.clone()),
            obstacle: None,
            text_columns: 0,
            is_cut: false,
            pages: None,
            remarks: Vec::new(),
        }
    }
}
