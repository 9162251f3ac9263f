//! What one sign's matrix should show, and what it is known to show.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use super::{
    contact::ONE_WAY,
    encoder::Encoder,
    scrolling::{Scrolling, StepTime},
};
use crate::{
    bus::{Delivery, Update},
    content::{
        Content, Picture, Placing, Prior, Screen,
        fonts::{font::Fonts, repertoire::Repertoire},
        pixels::transition,
        sign::{delta, guard},
        text::typeset::Typeset,
    },
    problem::{Problem, Result},
    protocol::readerboard::{Board, Command, Image, Transition},
};

/// Changes stop for this long before the picture is read back, which takes the line for over half a second.
const QUIET: Duration = Duration::from_millis(1500);
/// Changes that were not read back are followed by a whole picture within this time.
const REFRESH: Duration = Duration::from_secs(3);
/// The fuller the picture, the longer a Mega's transitions take.
const SLOW_TRANSITION: f64 = 1.04;
/// Merges that may wait their turn.
const MOST_PENDING: usize = 64;
const SCROLLS: &str = "A scroll cannot be read back while it moves.";

#[derive(Clone, Debug)]
pub(in crate::bus) struct Pending {
    pub content: Content,
    pub update: Update,
    pub ticket: u64,
    pub everyone: bool,
    pub since: Duration,
    /// The sign has had it before.
    pub is_repeat: bool,
}

/// What a read-back must show.
#[derive(Clone, Copy, Debug)]
pub(super) enum Expectation {
    Exactly,
    /// Text in fonts whose shapes are not known: lit only in these columns, and the same when sent twice.
    Outline(u64),
    /// Drawn over a picture that was not known.
    Anything,
}

#[derive(Debug)]
pub(super) struct Matrix {
    pub delivery: Delivery,
    /// The ticket of the last content that went out or was refused.
    pub shown: u64,
    pub one_way: bool,
    fonts: Arc<Fonts>,

    pub screen: Screen,
    /// Something was sent or read back, so the screen is worth showing.
    pub is_known: bool,
    /// The screen has the sign's very pixels.
    pub is_exact: bool,
    pub prior: Prior,
    /// When the last transition is sure to be over.
    still_at: Duration,

    pending: VecDeque<Pending>,
    in_flight: Option<Pending>,
    /// What to put back after a restart.
    pub kept: Option<Content>,
    /// Where the kept content stands, if it is a scroll.
    pub scrolling: Option<Scrolling>,
    pub refresh_at: Option<Duration>,

    pub check: Option<(Duration, Expectation)>,
    pub tries: u8,
    /// The last read-back that did not prove the content right.
    pub doubted: Option<Picture>,
    /// Somebody else's picture, as it was before the sign stored something.
    pub unmarked: Option<Picture>,
}

impl Matrix {
    pub fn new(board: Board, fonts: Arc<Fonts>) -> Self {
        Self {
            delivery: Delivery::Nothing,
            shown: 0,
            one_way: false,
            screen: Screen::new(board, fonts.clone()),
            fonts,
            is_known: false,
            is_exact: false,
            prior: Prior::Unknown,
            still_at: Duration::ZERO,
            pending: VecDeque::new(),
            in_flight: None,
            kept: None,
            scrolling: None,
            refresh_at: None,
            check: None,
            tries: 0,
            doubted: None,
            unmarked: None,
        }
    }

    pub fn set_fonts(&mut self, fonts: Arc<Fonts>) {
        self.screen.set_fonts(fonts.clone());
        self.fonts = fonts;
    }

    pub fn become_model(&mut self, board: Board) {
        (self.screen, self.is_known, self.prior) = (
            Screen::new(board, self.fonts.clone()),
            false,
            Prior::Unknown,
        );
    }

    pub fn want(&mut self, wanted: Pending) {
        let nothing_new_waits = self
            .pending
            .iter()
            .chain(&self.in_flight)
            .all(|it| it.is_repeat);
        if let (Content::Scroll(scroll), Update::Changes, true) =
            (&wanted.content, wanted.update, nothing_new_waits)
            && let Some(scrolling) = &mut self.scrolling
        {
            scrolling.replace(scroll.clone(), wanted.since);
            (self.kept, self.shown, self.check) = (Some(wanted.content), wanted.ticket, None);
            self.delivery = Delivery::Sent(SCROLLS);
            return;
        }
        self.end_back_off(wanted.since);
        // A newer picture takes over the older one's place in the queue.
        let since = self
            .pending
            .front()
            .map_or(wanted.since, |older| older.since);
        if wanted.content.replaces_everything() {
            self.pending.clear();
        } else if self.pending.len() >= MOST_PENDING {
            self.pending.pop_front();
        }
        self.pending.push_back(Pending { since, ..wanted });
        (self.check, self.doubted, self.tries, self.delivery) = (None, None, 0, Delivery::Waiting);
    }

    pub fn end_back_off(&mut self, now: Duration) {
        for wanted in &mut self.pending {
            wanted.since = wanted.since.min(now);
        }
    }

    /// Queues again what was asked for, trusting nothing that the sign showed.
    pub fn resend(&mut self, since: Duration) {
        self.doubt();
        if let Some(wanted) = self
            .in_flight
            .take()
            .filter(|it| !it.is_repeat && !self.next_replaces_everything())
        {
            self.pending.push_front(wanted);
        }
        self.repeat(Update::Whole, since);
    }

    /// Queues the kept content from `since` on.
    pub fn repeat(&mut self, update: Update, since: Duration) {
        if let Some(content) = self
            .kept
            .clone()
            .filter(|_| !self.next_replaces_everything())
        {
            let ticket = self.shown;
            self.pending.push_front(Pending {
                content,
                update,
                ticket,
                everyone: false,
                since,
                is_repeat: true,
            });
        }
        if !self.pending.is_empty() {
            self.delivery = Delivery::Waiting;
        }
    }

    fn next_replaces_everything(&self) -> bool {
        self.pending
            .front()
            .is_some_and(|wanted| wanted.content.replaces_everything())
    }

    pub fn doubt(&mut self) {
        self.doubt_prior();
        (self.check, self.refresh_at, self.is_exact) = (None, None, false);
    }

    pub fn doubt_prior(&mut self) {
        if self.prior != Prior::Scrolling {
            self.prior = Prior::Unknown;
        }
    }

    /// Leaves the sign to somebody else's commands.
    pub fn let_go(&mut self) {
        self.doubt();
        (self.kept, self.scrolling, self.delivery) = (None, None, Delivery::Nothing);
    }

    /// Makes what the sign shows the thing to put back, if nothing else is.
    pub fn keep_shown(&mut self) {
        if self.kept.is_none() && self.is_exact {
            self.kept = Some(Content::picture(self.screen.settled()));
        }
    }

    /// From when content waits to be sent.
    pub fn due(&self) -> Option<Duration> {
        let refresh = self
            .refresh_at
            .filter(|_| self.one_way && self.kept.is_some());
        self.pending.front().map(|wanted| wanted.since).or(refresh)
    }

    pub fn step_due(&self) -> Option<Duration> {
        self.scrolling
            .as_ref()
            .filter(|_| self.pending.is_empty() && self.in_flight.is_none())?
            .next_step
    }

    pub fn may_use_global_address(&self) -> bool {
        self.pending.front().is_some_and(|wanted| wanted.everyone)
    }

    /// What the next content may take for granted.
    fn trusted_prior(&self, now: Duration) -> &Prior {
        let is_change = self
            .pending
            .front()
            .is_none_or(|wanted| wanted.update == Update::Changes);
        match &self.prior {
            Prior::Scrolling => &self.prior,
            _ if !is_change || self.screen.is_moving(now) => &Prior::Unknown,
            // Blanking every other column mends what a lost frame left, and does not flicker as a clear would.
            Prior::Text(_) if self.is_refresh_due(now) => &Prior::Text(u64::MAX),
            _ if self.is_refresh_due(now) => &Prior::Unknown,
            _ => &self.prior,
        }
    }

    fn is_refresh_due(&self, now: Duration) -> bool {
        self.refresh_at.is_some_and(|at| at <= now)
    }

    pub fn commands(&self, encoder: &Encoder, now: Duration) -> Result<Vec<Command>> {
        let new = self
            .pending
            .front()
            .filter(|wanted| !wanted.is_repeat)
            .map(|wanted| &wanted.content);
        let content = match (new, &self.scrolling, &self.kept) {
            // A scroll's steps follow by themselves.
            (Some(Content::Scroll(_)), ..) => &Content::Clear,
            (Some(content), ..) => content,
            (None, Some(scrolling), _) => &Content::picture(scrolling.window()),
            (None, None, Some(content)) => content,
            (None, None, None) => return Ok(Vec::new()),
        };
        let commands = encoder.commands(content, &self.fonts, self.trusted_prior(now))?;
        // Somebody else may have left colour 8, and a change could take away the other pixels.
        let (shown, board) = (self.screen.settled(), encoder.board);
        let harmless = guard::harmless_picture(&shown);
        let cleaning =
            (harmless != shown).then(|| delta::draw(&harmless, board, Placing::default()));
        Ok(cleaning.into_iter().flatten().chain(commands).collect())
    }

    pub fn refuse(&mut self, problem: Problem) {
        match self.pending.pop_front() {
            Some(wanted) if !wanted.is_repeat => self.shown = wanted.ticket,
            _ => (self.kept, self.scrolling) = (None, None),
        }
        (self.refresh_at, self.delivery) = (None, Delivery::Failed(problem));
    }

    /// The [`Self::commands`] are on their way.
    pub fn begin(&mut self, now: Duration) {
        let is_change = matches!(self.trusted_prior(now), Prior::Picture(_) | Prior::Text(_))
            && !self.is_refresh_due(now);
        self.refresh_at = is_change.then(|| self.refresh_at.unwrap_or(now + REFRESH));
        (self.in_flight, self.check) = (self.pending.pop_front(), None);
    }

    /// Follows a command that the sign gets at `at`.
    pub fn mirror(&mut self, command: &Command, at: Duration) {
        if !command.is_for_matrix() || !self.screen.board().is_sign() {
            return;
        }
        self.screen.apply(command, at);
        let effect = match command {
            Command::Image(Image { transition, .. }) | Command::Text { transition, .. } => {
                *transition
            }
            _ => Transition::None,
        };
        (self.is_known, self.still_at) = (
            true,
            at + transition::duration(effect).mul_f64(SLOW_TRANSITION),
        );
        // What a lost frame left moves off the sign with the rest, so a moving picture is not held up to mend it.
        if let (Command::Bar(_) | Command::ColourBar(_), Some(refresh_at)) =
            (command, &mut self.refresh_at)
        {
            *refresh_at = at + REFRESH;
        }
    }

    /// Sends a still picture once more, in case the first went astray.
    pub fn refresh_later(&mut self) {
        if matches!(self.kept, Some(Content::Picture(..))) {
            self.refresh_at.get_or_insert(self.still_at + REFRESH);
        }
    }

    /// `at` is when the sign will have read it all.
    pub fn sent(&mut self, at: Duration) {
        let Some(Pending {
            content,
            update,
            ticket,
            is_repeat,
            ..
        }) = self.in_flight.take()
        else {
            return;
        };
        let expectation = self.note_shown(&content);
        if !is_repeat {
            self.shown = ticket;
            self.scrolling = match &content {
                Content::Scroll(scroll) => Some(Scrolling::new(scroll.clone(), at)),
                _ => None,
            };
            let stands_alone = content.replaces_everything() || self.prior == Prior::Scrolling;
            self.kept = Some(match content {
                Content::Graph(_) => Content::picture(self.screen.settled()),
                _ if stands_alone => content.standing_alone(),
                _ => Content::picture(self.screen.settled()),
            });
        }
        if !self.pending.is_empty() {
            return;
        }
        let scrolls = self.prior == Prior::Scrolling || self.step_due().is_some();
        self.delivery = if self.one_way {
            Delivery::Sent(ONE_WAY)
        } else if scrolls {
            Delivery::Sent(SCROLLS)
        } else {
            let quiet = if update == Update::Changes && !is_repeat {
                QUIET
            } else {
                Duration::ZERO
            };
            self.check = Some((at.max(self.still_at) + quiet, expectation));
            Delivery::Checking
        };
    }

    /// Works out how well the sign's picture is known now that it has `content`.
    fn note_shown(&mut self, content: &Content) -> Expectation {
        let whole = content.replaces_everything();
        let text = match content {
            Content::Message(message) => Some(message),
            _ => None,
        };
        let sign = Repertoire {
            board: self.screen.board(),
            fonts: &self.fonts,
        };
        let covered = text
            .filter(|_| whole)
            .map(|text| Typeset::new(text, sign).covered());
        self.is_exact = (whole || self.is_exact) && (text.is_none() || self.fonts.are_exact());
        self.prior = match covered {
            _ if text.is_some_and(|message| message.scroll.is_some()) => Prior::Scrolling,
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

    pub fn step_commands(&self, encoder: &Encoder) -> Vec<Command> {
        self.scrolling
            .as_ref()
            .map(|it| it.commands(encoder.stride(), encoder.board))
            .unwrap_or_default()
    }

    pub fn stepped(&mut self, encoder: &Encoder, time: StepTime) {
        let Some(scrolling) = &mut self.scrolling else {
            return;
        };
        scrolling.stepped(encoder.stride(), encoder.board, time, self.still_at);
        self.refresh_at = None;
        if let Prior::Picture(picture) = &mut self.prior {
            *picture = Arc::new(self.screen.settled());
        }
        if scrolling.next_step.is_none() {
            // This draws what a replacement changed after it had entered, and leads to a read-back.
            self.repeat(Update::Changes, time.start);
        }
    }
}
