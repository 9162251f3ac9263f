//! What a sign's matrix is known to show.

use std::{sync::Arc, time::Duration};

use super::read_back::Expectation;
use crate::{
    content::{
        Content, Picture, Prior, Screen,
        fonts::{font::Fonts, repertoire::Repertoire},
        pixels::transition,
        sign::refresh::RefreshLoad,
        text::typeset::Typeset,
    },
    protocol::readerboard::{Board, Command, Image, Transition},
};

/// The fuller the picture, the longer a Mega's transitions take.
const SLOW_TRANSITION: f64 = 1.04;

#[derive(Debug)]
pub struct KnownPicture {
    pub screen: Screen,
    /// Something was sent or read back, so the screen is worth showing.
    pub is_known: bool,
    /// The screen has the sign's very pixels.
    pub is_exact: bool,
    pub prior: Prior,
    /// When the last transition is sure to be over.
    pub still_at: Duration,
    /// What the picture asks of the sign's refresh.
    pub load: RefreshLoad,
    pub fonts: Arc<Fonts>,
}

impl KnownPicture {
    pub fn nothing(board: Board, fonts: Arc<Fonts>) -> Self {
        Self {
            screen: Screen::new(board, fonts.clone()),
            is_known: false,
            is_exact: false,
            prior: Prior::Unknown,
            still_at: Duration::ZERO,
            load: RefreshLoad::unknown(board),
            fonts,
        }
    }

    pub fn board(&self) -> Board {
        self.screen.board()
    }

    pub fn set_fonts(&mut self, fonts: Arc<Fonts>) {
        self.screen.set_fonts(fonts.clone());
        self.fonts = fonts;
    }

    /// Whether it is known to have a lit pixel, or to be scrolling some in.
    pub fn is_lit(&self) -> bool {
        let has_pixels = self.prior == Prior::Scrolling || self.screen.settled() != Picture::BLANK;
        self.is_known && has_pixels
    }

    /// Takes `picture` for what the sign shows.
    pub fn adopt(&mut self, picture: Picture) {
        self.screen.replace(picture);
        self.is_known = true;
        self.is_exact = true;
        self.load = RefreshLoad::of_pixels(&picture.0, self.board());
    }

    /// The next content must not count on what the sign showed. A scroll must still be stopped.
    pub fn doubt_prior(&mut self) {
        if self.prior != Prior::Scrolling {
            self.prior = Prior::Unknown;
        }
    }

    /// Follows a command that the sign gets at `at`.
    pub fn mirror(&mut self, command: &Command, at: Duration) {
        if !command.is_for_matrix() || !self.board().is_sign() {
            return;
        }
        self.screen.apply(command, at);
        self.is_known = true;
        let effect = match command {
            Command::Image(Image { transition, .. }) | Command::Text { transition, .. } => {
                *transition
            }
            _ => Transition::None,
        };
        self.still_at = at + transition::duration(effect).mul_f64(SLOW_TRANSITION);
    }

    /// Works out how well the picture is known now that the sign has `content`.
    pub fn note_shown(&mut self, content: &Content) -> Expectation {
        let is_whole = content.replaces_everything();
        let load = RefreshLoad::of(content, self.board());
        self.load = if is_whole { load } else { load.with(self.load) };
        self.is_exact |= is_whole;

        let mut covered: Option<u64> = None;
        let mut scrolls = false;
        if let Content::Message(message) = content {
            self.is_exact &= self.fonts.are_exact();
            scrolls = message.scroll.is_some();
            if is_whole {
                let sign = Repertoire::of_sign(self.board(), &self.fonts);
                covered = Some(Typeset::new(message, sign).covered());
            }
        }

        self.prior = match covered {
            _ if scrolls => Prior::Scrolling,
            Some(covered) => Prior::Text(covered),
            None if self.is_exact => Prior::Picture(Arc::new(self.screen.settled())),
            None => Prior::Unknown,
        };
        match covered {
            _ if self.is_exact => Expectation::Exactly,
            Some(covered) => Expectation::Outline(covered),
            None => Expectation::Anything,
        }
    }
}
