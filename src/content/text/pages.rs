//! Text that is shown a few words at a time.

use std::time::Duration;

use unicode_segmentation::UnicodeSegmentation;

use super::{
    message::{Align, Message, Part, Span},
    setting::Setting,
};
use crate::content::{Bitmap, cycle, fonts::repertoire::Repertoire};

/// How long a page stays.
pub const PAGE_TIME: Duration = Duration::from_secs(2);
/// A page that is too wide slides by one column in this time, which a line at 9600 baud can carry.
const SLIDE_STEP: Duration = Duration::from_millis(160);
/// How long such a page rests at each end.
const SLIDE_REST: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq)]
pub struct Pages {
    /// Each is `width` columns, unless it has a word that is wider.
    pages: Vec<Bitmap>,
    width: usize,
    right_to_left: bool,
    /// If not, the last page stays.
    pub looping: bool,
}

/// What pages show at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct ShownPage {
    /// Exactly as wide as the room.
    pub columns: Bitmap,
    /// `None` if it stays for good.
    pub time_left: Option<Duration>,
}

impl Pages {
    pub(super) fn new(setting: &Setting, width: usize, sign: Repertoire<'_>) -> Self {
        let align = match setting.message.align {
            Align::Column(_) => Align::Left,
            other => other,
        };
        let mut page = Setting {
            message: Message {
                align,
                ..Message::default()
            },
            is_tight: setting.is_tight,
        };
        let finished = |page: &Setting| {
            let columns = page.pixels(sign).columns();
            page.aligned(columns.max(width), sign)
        };

        let mut pages = Vec::new();
        for word in words(&setting.message) {
            if !page.message.spans.is_empty() {
                let mut longer = page.clone();
                longer.message.spans.extend(word.space_before);
                longer.message.spans.extend(word.spans.iter().cloned());
                if longer.pixels(sign).columns() <= width {
                    page = longer;
                    continue;
                }
                pages.push(finished(&page));
            }
            page.message.spans = word.spans;
        }
        pages.push(finished(&page));

        Self {
            pages,
            width,
            right_to_left: setting.pixels(sign).right_to_left,
            looping: true,
        }
    }

    pub fn count(&self) -> usize {
        self.pages.len()
    }

    pub(super) fn widest(&self) -> usize {
        self.pages.iter().map(Bitmap::width).max().unwrap_or(0)
    }

    pub(super) fn all_fit(&self) -> bool {
        self.widest() <= self.width
    }

    /// How long it takes to show every page once.
    pub fn duration(&self) -> Duration {
        self.pages.iter().map(|page| self.time_of(page)).sum()
    }

    fn time_of(&self, page: &Bitmap) -> Duration {
        match page.width() - self.width {
            0 => PAGE_TIME,
            hidden => 2 * SLIDE_REST + SLIDE_STEP * (hidden as u32 - 1),
        }
    }

    /// What is shown `elapsed` after the first page came up.
    pub fn at(&self, elapsed: Duration) -> ShownPage {
        let last_moment = self.duration().saturating_sub(Duration::from_nanos(1));
        let is_over = !self.looping && elapsed > last_moment;
        let elapsed = if is_over { last_moment } else { elapsed };
        let times = self.pages.iter().map(|page| self.time_of(page));
        let Some(position) = cycle::position(times, elapsed) else {
            return ShownPage {
                columns: Bitmap::blank(self.width),
                time_left: None,
            };
        };

        let page = &self.pages[position.index];
        let hidden = page.width() - self.width;
        let slid = match position.age.checked_sub(SLIDE_REST) {
            Some(sliding) => hidden.min(1 + (sliding.as_nanos() / SLIDE_STEP.as_nanos()) as usize),
            None => 0,
        };
        let changes_at = if slid == hidden {
            self.time_of(page)
        } else {
            SLIDE_REST + SLIDE_STEP * slid as u32
        };
        let left = if self.right_to_left {
            hidden - slid
        } else {
            slid
        };
        ShownPage {
            columns: page.part(left as i32, self.width),
            time_left: (!is_over).then(|| changes_at - position.age),
        }
    }
}

/// Spans that stay on one page.
#[derive(Default)]
struct Word {
    space_before: Option<Span>,
    spans: Vec<Span>,
}

/// Gathers a message's parts into words.
#[derive(Default)]
struct Words {
    all: Vec<Word>,
    /// The space that follows the last word, if one does.
    space: Option<Span>,
    /// The first character of the last grapheme that is no space.
    last: Option<char>,
}

impl Words {
    fn add(&mut self, span: Span, first: Option<char>) {
        let is_within_number = [self.last, first]
            .iter()
            .all(|side| side.is_some_and(char::is_numeric));
        let may_break = self.space.is_some() || first.is_some_and(stands_alone);
        let space = self.space.take();
        self.last = first;
        match self.all.last_mut() {
            Some(word) if is_within_number || !may_break => {
                word.spans.extend(space);
                word.spans.push(span);
            }
            _ => self.all.push(Word {
                space_before: space,
                spans: vec![span],
            }),
        }
    }
}

/// A space between two digits does not end a word, since it may group thousands.
fn words(message: &Message) -> Vec<Word> {
    let mut words = Words::default();
    for span in &message.spans {
        let mut space = span.clone();
        space.part = Part::Text(" ".into());
        match &span.part {
            Part::Text(text) => {
                for grapheme in text.graphemes(true) {
                    let mut single = space.clone();
                    if grapheme.starts_with(is_breaking_space) {
                        words.space = Some(single);
                    } else {
                        single.part = Part::Text(grapheme.into());
                        words.add(single, grapheme.chars().next());
                    }
                }
            }
            Part::Move(_) => words.space = Some(space),
            _ => words.add(span.clone(), None),
        }
    }
    words.all
}

fn is_breaking_space(character: char) -> bool {
    character.is_whitespace() && !matches!(character, '\u{A0}' | '\u{2007}' | '\u{202F}')
}

/// Chinese and Japanese have no spaces, and a line may end before any of their letters.
fn stands_alone(character: char) -> bool {
    matches!(character, '\u{3041}'..='\u{30FA}' | '\u{3400}'..='\u{9FFF}')
}
