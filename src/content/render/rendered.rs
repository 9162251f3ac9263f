//! What rendered content gives: its commands, its preview and its warnings.

use std::time::Duration;

use super::{Rendered, still_picture, turn_red};
use crate::{
    content::{
        Content, Picture, PixelScroll, Prior, Screen, Stripe,
        pixels::transition,
        sign::{
            guard,
            refresh::{MatrixLevel, RefreshLoad, STEADY_SCROLL_HZ},
        },
        text::{message::Message, pages::Pages},
    },
    problem::Result,
    protocol::readerboard::{Command, WIDTH},
};

impl Rendered {
    pub fn content(&self) -> &Content {
        &self.content
    }

    /// The same, with nothing left under its text.
    pub fn unmerged(mut self) -> Self {
        if let Content::Message(message) = &mut self.content {
            message.merge = false;
        }
        self
    }

    pub fn is_own_text(&self) -> bool {
        matches!(self.content, Content::Message(_))
    }

    /// The scroll, if Signalbox must send each of its steps.
    pub fn driven_scroll(&self) -> Option<&PixelScroll> {
        match &self.content {
            Content::Scroll(scroll) => Some(scroll),
            _ => None,
        }
    }

    /// Whether it is still text that goes past the sign's edge.
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// The pages, if Signalbox must turn them.
    pub fn pages(&self) -> Option<&Pages> {
        self.pages.as_deref()
    }

    /// The same with the page that is up `elapsed` after the first. That page has no transition.
    pub fn turned_to(&self, elapsed: Duration) -> Self {
        let mut turned = self.clone();
        if let Some(pages) = &self.pages {
            turned.content = Content::picture(pages.at(elapsed).columns.window(0));
            if self.sign.is_red_only {
                turn_red(&mut turned.content);
            }
        }
        turned
    }

    /// What does not come out as it was asked, apart from text that is cut.
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = self.remarks.clone();
        remarks.extend(self.flicker_warning());
        remarks
    }

    /// Everything that a sender should be told.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.remarks();
        if self.is_cut() {
            warnings.push(format!(
                "The text needs {} columns and the sign has {WIDTH}. Try a narrower font, or scroll it.",
                self.text_columns
            ));
        }
        warnings
    }

    fn flicker_warning(&self) -> Option<String> {
        if self.driven_scroll().is_none() || !self.sign.board.is_2024() {
            return None;
        }
        let hz = RefreshLoad::of(&self.content, self.sign.board).refresh_hz(MatrixLevel::FULL);
        (hz < STEADY_SCROLL_HZ).then(|| {
            format!(
                "At this speed and in these colours the sign is refreshed only {hz:.0} times a second, \
                 and flickers. Slow it down, or use fewer colours."
            )
        })
    }

    /// Which way a message is sent, and why.
    pub fn explanation(&self) -> String {
        if let (Some(pages), Some(why)) = (&self.pages, &self.obstacle) {
            let pages = crate::problem::count(pages.count(), "page");
            return format!(
                "Signalbox shows this as {pages}, because {why}. It stops when Signalbox quits."
            );
        }
        let scrolls = self.content.loops().is_some();
        match (&self.obstacle, scrolls) {
            (None, false) => "Sent as the sign's own text. It stays when Signalbox quits.".into(),
            (None, true) => {
                "The sign scrolls this by itself, and goes on when Signalbox quits.".into()
            }
            (Some(why), false) => {
                format!("Sent as a picture, because {why}. It stays when Signalbox quits.")
            }
            (Some(why), true) => format!(
                "Signalbox scrolls this as pixels, because {why}. It stops when Signalbox quits."
            ),
        }
    }

    /// The commands for a sign on its own cable whose picture is not known.
    pub fn commands(&self) -> Result<Vec<Command>> {
        let sign = self.sign.repertoire();
        self.content.commands(sign, &Prior::Unknown, 1)
    }

    /// A sign that showed `before` and got this at time zero.
    pub fn preview(&self, before: Picture) -> Result<Screen> {
        let board = self.sign.board;
        let fonts = self.sign.fonts.clone();
        let Some(scroll) = self.driven_scroll() else {
            return Ok(Screen::after(board, fonts, before, &self.commands()?));
        };

        let mut screen = Screen::new(board, fonts);
        let on_sign = |column: &Stripe| guard::harmless_stripe(*column).on(board);
        let columns = scroll.columns.0.iter().map(on_sign).collect();
        screen.scroll_pixels(columns, scroll.looping, scroll.speed.step(), Duration::ZERO);
        Ok(screen)
    }

    /// What stands for it in one picture. For a scroll, that is its first columns.
    pub fn opening(&self) -> Picture {
        match &self.content {
            Content::Scroll(scroll) => scroll.columns.window(0).on(self.sign.board),
            Content::Message(message) if message.scroll.is_some() => {
                let standing = Message {
                    spans: message.spans.clone(),
                    ..Message::default()
                };
                still_picture(&Content::Message(standing), &self.sign)
            }
            _ => {
                let screen = self.preview(Picture::BLANK);
                screen.map_or(Picture::BLANK, |screen| screen.settled())
            }
        }
    }

    /// How long the transition or one pass of the scroll takes.
    pub fn moving_time(&self) -> Duration {
        match &self.content {
            Content::Scroll(scroll) => scroll.pass_time(),
            Content::Message(message) if message.scroll.is_some() => self
                .preview(Picture::BLANK)
                .map_or(Duration::ZERO, |screen| screen.first_pass_ends()),
            other => transition::duration(other.transition()),
        }
    }
}
