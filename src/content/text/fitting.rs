//! Fits a message into any width: the whole sign, or a region of a layout.
//!
//! Text that is too wide is tightened, then set in a smaller font, then scrolled or paged, unless
//! its author chose one of these.

use super::{
    message::{Align, Face, Fit, Message, Part, Scroll},
    pages::Pages,
    setting::Setting,
};
use crate::{
    content::{Bitmap, fonts::repertoire::Repertoire},
    protocol::readerboard::Font,
};

/// No smaller setting makes text this many times narrower, so wider text is not tried in them.
const MOST_SHRINKING: usize = 4;

/// Where text is to go.
#[derive(Clone, Copy, Debug)]
pub struct TextRoom {
    pub width: usize,
    /// The line can carry a scroll of this width. If not, text that fits by itself takes pages.
    pub can_scroll: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FittedText {
    pub shape: TextShape,
    /// The message in the fonts that it ended up in.
    pub setting: Setting,
    /// How many columns it takes on one line in that setting.
    pub columns: usize,
    /// Its end is lost, as its author chose.
    pub is_cut: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TextShape {
    /// Aligned, and exactly as wide as the room.
    Still(Bitmap),
    /// The whole line with the gap after it. It enters from the right.
    Scroll {
        columns: Bitmap,
        scroll: Scroll,
    },
    Pages(Pages),
}

/// The message's fields must have been filled in.
pub fn fit(message: &Message, room: TextRoom, sign: Repertoire<'_>) -> FittedText {
    let written = Setting {
        message: message.clone(),
        is_tight: false,
    };
    if let Some(scroll) = message.scroll {
        return scrolled(written, scroll, room, sign);
    }
    if written.pixels(sign).columns() <= room.width {
        return still(written, room, sign);
    }

    let settings = match message.fit {
        None => return still(written, room, sign),
        Some(Fit::Scroll) => return scrolled(written, Scroll::LOOP, room, sign),
        Some(Fit::Pages) => return paged_or_scrolled(written, room, sign),
        Some(Fit::Cut) if keeps_its_numbers(&written, room, sign) => {
            return still(written, room, sign);
        }
        Some(Fit::Cut | Fit::Shrink | Fit::Auto) => smaller_settings(&written, sign),
    };
    if written.pixels(sign).columns() <= MOST_SHRINKING * room.width {
        let fits = |setting: &&Setting| setting.pixels(sign).columns() <= room.width;
        if let Some(setting) = settings.iter().find(fits) {
            return still(setting.clone(), room, sign);
        }
    }
    if message.fit == Some(Fit::Shrink)
        && let Some(smallest) = settings.last()
        && keeps_its_numbers(smallest, room, sign)
    {
        return still(smallest.clone(), room, sign);
    }
    if room.can_scroll {
        scrolled(written, Scroll::LOOP, room, sign)
    } else {
        paged_or_scrolled(written, room, sign)
    }
}

fn still(setting: Setting, room: TextRoom, sign: Repertoire<'_>) -> FittedText {
    let columns = setting.pixels(sign).columns();
    FittedText {
        shape: TextShape::Still(setting.aligned(room.width, sign)),
        setting,
        columns,
        is_cut: columns > room.width,
    }
}

fn scrolled(
    mut setting: Setting,
    scroll: Scroll,
    room: TextRoom,
    sign: Repertoire<'_>,
) -> FittedText {
    // A sign scrolls only to the left, which would bring such text in end first.
    if setting.pixels(sign).right_to_left {
        if setting.message.scroll.take().is_some() {
            setting.message.align = Align::Center;
        }
        if setting.pixels(sign).columns() <= room.width {
            return still(setting, room, sign);
        }
        let mut pages = best_pages(&setting, room, sign);
        pages.looping = scroll.looping;
        return paged(setting, pages, sign);
    }

    setting.message.scroll = Some(scroll);
    let text = setting.pixels(sign);
    FittedText {
        columns: text.columns(),
        shape: TextShape::Scroll {
            columns: text.bitmap(),
            scroll,
        },
        setting,
        is_cut: false,
    }
}

/// A word that fits no page reads better in a scroll of the whole text, where the line carries one.
fn paged_or_scrolled(written: Setting, room: TextRoom, sign: Repertoire<'_>) -> FittedText {
    let pages = best_pages(&written, room, sign);
    if room.can_scroll && !pages.all_fit() {
        return scrolled(written, Scroll::LOOP, room, sign);
    }
    paged(written, pages, sign)
}

fn paged(setting: Setting, pages: Pages, sign: Repertoire<'_>) -> FittedText {
    FittedText {
        columns: setting.pixels(sign).columns(),
        shape: TextShape::Pages(pages),
        setting,
        is_cut: false,
    }
}

/// Pages in the largest setting in which every word fits, or else as written.
fn best_pages(written: &Setting, room: TextRoom, sign: Repertoire<'_>) -> Pages {
    let as_written = Pages::new(written, room.width, sign);
    if as_written.all_fit() || as_written.widest() > MOST_SHRINKING * room.width {
        return as_written;
    }
    smaller_settings(written, sign)
        .iter()
        .map(|setting| Pages::new(setting, room.width, sign))
        .find(Pages::all_fit)
        .unwrap_or(as_written)
}

/// From the widest to the narrowest. One that would lose a character is left out.
fn smaller_settings(written: &Setting, sign: Repertoire<'_>) -> Vec<Setting> {
    let mut narrow = written.message.clone();
    for span in &mut narrow.spans {
        span.style.font = Font::NARROW;
    }
    let mut small = narrow.clone();
    for span in &mut small.spans {
        // A font of the user's own may have letters that the small font draws otherwise, or lacks.
        if !matches!(span.style.face, Face::Font(_)) {
            span.style.face = Face::Small;
        }
    }

    let setting = |message: &Message, is_tight| Setting {
        message: message.clone(),
        is_tight,
    };
    let mut settings = vec![
        setting(&written.message, true),
        setting(&narrow, false),
        setting(&narrow, true),
        setting(&small, false),
        setting(&small, true),
    ];
    let lacked = written.pixels(sign).substitutions.len();
    settings.retain(|setting| setting.pixels(sign).substitutions.len() <= lacked);
    settings
}

/// Whether everything up to the last digit is within the room.
fn keeps_its_numbers(setting: &Setting, room: TextRoom, sign: Repertoire<'_>) -> bool {
    let mut start = setting.clone();
    while let Some(last) = start.message.spans.last_mut() {
        if let Part::Text(text) = &mut last.part {
            text.truncate(text.trim_end_matches(|it: char| !it.is_numeric()).len());
            if !text.is_empty() {
                return start.pixels(sign).columns() <= room.width;
            }
        }
        start.message.spans.pop();
    }
    true
}
