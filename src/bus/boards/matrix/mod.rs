//! What one sign's matrix should show, and what must be sent for that.

mod known;
mod queue;
mod read_back;
mod repeats;
mod scrolling;

use std::{sync::Arc, time::Duration};

use known::KnownPicture;
use queue::ContentQueue;
use read_back::{Check, Expectation, ReadBack};
use repeats::{PictureRepeats, SOON};
use scrolling::Scrolling;

use super::{asking::contact::ONE_WAY, sending::encoder::Encoder};
use crate::{
    bus::{Delivery, Update},
    content::{
        Content, Placing, Prior,
        fonts::font::Fonts,
        sign::{delta, guard, refresh::RefreshLoad},
    },
    problem::{Problem, Result},
    protocol::readerboard::{Board, Command},
};

pub use queue::Pending;
pub use scrolling::StepTime;

const SCROLLS: &str = "A scroll cannot be read back while it moves.";
const NOT_READ_BACK: &str = "It was not read back, since that darkens the sign.";

#[derive(Debug)]
pub struct Matrix {
    pub delivery: Delivery,
    /// The highest ticket that went out or was refused.
    pub ticket: u64,
    pub is_one_way: bool,
    /// The newest content is urgent.
    pub is_urgent: bool,
    /// What to put back after a restart.
    pub kept: Option<Content>,
    /// Where the kept content stands, if it is a scroll that Signalbox drives.
    pub scrolling: Option<Scrolling>,
    pub known: KnownPicture,
    pub read_back: ReadBack,
    pub repeats: PictureRepeats,
    queue: ContentQueue,
}

impl Matrix {
    pub fn new(board: Board, fonts: Arc<Fonts>) -> Self {
        Self {
            delivery: Delivery::Nothing,
            ticket: 0,
            is_one_way: false,
            is_urgent: false,
            kept: None,
            scrolling: None,
            known: KnownPicture::nothing(board, fonts),
            read_back: ReadBack::default(),
            repeats: PictureRepeats::default(),
            queue: ContentQueue::default(),
        }
    }

    pub fn become_model(&mut self, board: Board) {
        self.known = KnownPicture::nothing(board, self.known.fonts.clone());
    }

    /// What the picture and all that waits ask of the sign's refresh.
    pub fn load(&self) -> RefreshLoad {
        let mut load = self.known.load;
        for pending in self.queue.iter() {
            load = load.with(RefreshLoad::of(&pending.content, self.known.board()));
        }
        load
    }

    pub fn want(&mut self, wanted: Pending) {
        self.is_urgent = wanted.is_urgent;
        self.read_back = ReadBack::for_update(wanted.update);

        // A scroll that is under way takes a new value as it passes.
        if let Content::Scroll(scroll) = &wanted.content
            && let Some(scrolling) = &mut self.scrolling
            && wanted.update == Update::Changes
            && self.queue.iter().all(|pending| pending.is_resend)
        {
            scrolling.replace(scroll.clone(), wanted.since);
            let load = RefreshLoad::of(&wanted.content, self.known.board());
            self.known.load = self.known.load.with(load);
            self.ticket = self.ticket.max(wanted.ticket);
            self.kept = Some(wanted.content);
            self.delivery = Delivery::Sent(SCROLLS);
            return;
        }
        self.queue.push(wanted);
        self.delivery = Delivery::Waiting;
    }

    /// The content of `ticket` could not be rendered for this sign.
    pub fn fail(&mut self, ticket: u64, problem: Problem) {
        self.ticket = self.ticket.max(ticket);
        self.is_urgent = false;
        self.delivery = Delivery::Failed(problem);
    }

    /// Queues again what was asked for, trusting nothing that the sign showed.
    pub fn resend(&mut self, since: Duration) {
        self.distrust_picture();
        if let Some(interrupted) = self.queue.take_in_flight()
            && !interrupted.is_resend
        {
            self.queue.push_front(interrupted);
        }
        self.queue_kept(Update::Whole, since);
    }

    fn queue_kept(&mut self, update: Update, since: Duration) {
        if let Some(content) = self.kept.clone() {
            self.queue.push_front(Pending {
                is_resend: true,
                ..Pending::new(content, update, self.ticket, since)
            });
        }
        if self.queue.next().is_some() {
            self.delivery = Delivery::Waiting;
        }
    }

    /// An answer was lost. Noise may have turned its question into a command, such as "clear".
    pub fn mend_after_noise(&mut self, now: Duration) {
        self.repeats.note_noise(now);
        if self.read_back.check.is_some() {
            self.read_back.note_failure();
            self.resend(now);
        } else if self.is_still() {
            self.repeats.no_later_than(now.max(self.known.still_at));
        }
    }

    /// The sign may show anything now, so the next send is whole, and no read-back or repeat is due.
    pub fn distrust_picture(&mut self) {
        self.known.doubt_prior();
        self.known.is_exact = false;
        self.read_back.check = None;
        self.repeats.due = None;
    }

    /// Leaves the sign to the user's own commands.
    pub fn let_go(&mut self) {
        self.distrust_picture();
        self.kept = None;
        self.scrolling = None;
        self.is_urgent = false;
        self.delivery = Delivery::Nothing;
    }

    /// Makes what the sign shows the thing to put back, if nothing else is.
    pub fn keep_shown(&mut self) {
        if self.kept.is_none() && self.known.is_exact {
            self.kept = Some(Content::picture(self.known.screen.settled()));
        }
    }

    /// From when content waits to be sent.
    pub fn due(&self) -> Option<Duration> {
        self.queue.next().map(|pending| pending.since)
    }

    pub fn step_due(&self) -> Option<Duration> {
        if !self.queue.is_empty() {
            return None;
        }
        self.scrolling.as_ref()?.next_step
    }

    pub fn repeat_due(&self) -> Option<Duration> {
        if self.kept.is_none() || !self.queue.is_empty() || self.read_back.check.is_some() {
            return None;
        }
        self.repeats.whole_due()
    }

    /// Whether neither the sign nor Signalbox scrolls anything.
    pub fn is_still(&self) -> bool {
        self.known.prior != Prior::Scrolling && self.step_due().is_none()
    }

    pub fn may_use_global_address(&self) -> bool {
        self.queue
            .next()
            .is_some_and(|pending| pending.may_use_global_address)
    }

    fn next_update(&self) -> Option<Update> {
        self.queue.next().map(|pending| pending.update)
    }

    /// What the next content may take for granted.
    fn trusted_prior(&self, now: Duration) -> &Prior {
        let is_change = matches!(self.next_update(), Some(Update::Changes | Update::InPlace));
        match &self.known.prior {
            Prior::Scrolling => &Prior::Scrolling,
            _ if !is_change || self.known.screen.is_moving(now) => &Prior::Unknown,
            // A picture that never stops changing leaves no time for a repeat, so a change serves as one.
            Prior::Picture(_) if self.repeats.is_due(now) => &Prior::Unknown,
            prior => prior,
        }
    }

    /// The kept content as it stands now.
    fn current(&self) -> Option<Content> {
        match &self.scrolling {
            Some(scrolling) => Some(Content::picture(scrolling.window())),
            None => self.kept.clone(),
        }
    }

    /// The commands for the content that is next.
    pub fn commands(&self, encoder: &Encoder, now: Duration) -> Result<Vec<Command>> {
        let content = self.queue.next().and_then(|next| match &next.content {
            _ if next.is_resend => self.current(),
            // A scroll's steps follow by themselves.
            Content::Scroll(_) => Some(Content::Clear),
            content => Some(content.clone()),
        });
        let Some(content) = content else {
            return Ok(Vec::new());
        };

        // Another program may have left colour 8, and a change could take away the other pixels.
        let mut commands = Vec::new();
        let shown = self.known.screen.settled();
        let harmless = guard::harmless_picture(&shown);
        if harmless != shown {
            commands = delta::draw(&harmless, encoder.board, Placing::default());
        }
        match (&content, self.trusted_prior(now)) {
            (Content::Picture(new, _), Prior::Picture(old))
                if self.next_update() == Some(Update::InPlace) =>
            {
                let mut old = **old;
                if let Some(column) = self.repeats.column_due(now) {
                    // Taken for the opposite of what it is to show, the column is drawn again.
                    old.0[column].0 = new.0[column].on(encoder.board).0.map(|rows| !rows);
                }
                commands.extend(encoder.redraw(&old, new));
            }
            (_, prior) => commands.extend(encoder.commands(&content, &self.known.fonts, prior)?),
        }
        Ok(commands)
    }

    /// The [`Self::commands`] cannot be made.
    pub fn refuse(&mut self, problem: Problem) {
        match self.queue.drop_next() {
            Some(refused) if !refused.is_resend => self.ticket = self.ticket.max(refused.ticket),
            _ => {
                self.kept = None;
                self.scrolling = None;
            }
        }
        self.repeats.due = None;
        self.delivery = Delivery::Failed(problem);
    }

    /// The [`Self::commands`] are on their way.
    pub fn begin(&mut self, now: Duration) {
        let counts_on_prior = matches!(self.trusted_prior(now), Prior::Picture(_) | Prior::Text(_));
        if !counts_on_prior {
            self.repeats.due = None;
        } else if self.is_one_way {
            self.repeats.no_later_than(now + SOON);
        } else if self.next_update() == Some(Update::InPlace) {
            self.repeats.note_step(now);
        }
        self.read_back.check = None;
        self.queue.begin_next();
    }

    /// Follows a command that the sign gets at `at`.
    pub fn mirror(&mut self, command: &Command, at: Duration) {
        self.known.mirror(command, at);
        // Each bar shifts the picture left, so damage scrolls off by itself and the repeat can wait.
        if matches!(command, Command::Bar(_) | Command::ColourBar(_))
            && let Some(due) = &mut self.repeats.due
        {
            *due = (*due).max(at + SOON);
        }
    }

    /// Repeats a still picture soon, since it counted on something that a restart would have wiped.
    pub fn repeat_picture_soon(&mut self) {
        if matches!(self.kept, Some(Content::Picture(..))) {
            self.repeats.no_later_than(self.known.still_at + SOON);
        }
    }

    /// `at` is when the sign will have read all of the [`Self::commands`].
    pub fn sent(&mut self, at: Duration) {
        let Some(sent) = self.queue.take_in_flight() else {
            return;
        };
        let expectation = self.known.note_shown(&sent.content);
        if !sent.is_resend {
            self.ticket = self.ticket.max(sent.ticket);
            self.keep(sent.content, at);
        }
        if self.queue.is_empty() {
            self.plan_repeat(at);
            self.plan_read_back(expectation, at);
        }
    }

    fn keep(&mut self, content: Content, at: Duration) {
        self.scrolling = match &content {
            Content::Scroll(scroll) => Some(Scrolling::new(scroll.clone(), at)),
            _ => None,
        };
        let stands_alone = content.replaces_everything() || content.loops().is_some();
        self.kept = if stands_alone && !matches!(content, Content::Graph(_)) {
            Some(content.standing_alone())
        } else {
            Some(Content::picture(self.known.screen.settled()))
        };
    }

    fn plan_read_back(&mut self, expectation: Expectation, at: Duration) {
        self.delivery = if self.is_one_way {
            Delivery::Sent(ONE_WAY)
        } else if !self.is_still() {
            Delivery::Sent(SCROLLS)
        } else if self.read_back.is_owed {
            self.read_back.check = Some(Check {
                due: at,
                expectation,
            });
            Delivery::Checking
        } else {
            Delivery::Sent(NOT_READ_BACK)
        };
        self.read_back.is_owed &= self.read_back.check.is_some();
    }

    fn plan_repeat(&mut self, at: Duration) {
        if self.is_still() {
            self.repeats.follow_picture(at.max(self.known.still_at));
        } else if self.is_one_way && self.loops_by_itself() {
            let pass = self.known.screen.first_pass_ends().saturating_sub(at);
            self.repeats.follow_looping_scroll(at, pass);
        }
    }

    fn loops_by_itself(&self) -> bool {
        self.scrolling.is_none() && self.kept.as_ref().and_then(Content::loops) == Some(true)
    }

    /// Commands that draw the kept content over itself.
    pub fn repeat_commands(&self, encoder: &Encoder) -> Result<Vec<Command>> {
        let Some(mut content) = self.current() else {
            return Ok(Vec::new());
        };

        if let Content::Message(message) = &mut content {
            // Merged, the new pass of a scroll pushes the old one out as a loop would.
            message.merge = message.scroll.is_some();
        }
        encoder.commands(&content, &self.known.fonts, &Prior::SameText)
    }

    /// The sign will have read the [`Self::repeat_commands`] by `at`.
    pub fn repeated(&mut self, commands: &[Command], at: Duration) {
        self.repeats.due = None;
        if self.loops_by_itself() {
            for command in commands {
                self.known.mirror(command, at);
            }
        }
        self.plan_repeat(at);
    }

    pub fn step_commands(&self, encoder: &Encoder) -> Vec<Command> {
        match &self.scrolling {
            Some(scrolling) => scrolling.commands(encoder.stride(), encoder.board),
            None => Vec::new(),
        }
    }

    pub fn stepped(&mut self, encoder: &Encoder, time: StepTime) {
        let Some(scrolling) = &mut self.scrolling else {
            return;
        };
        scrolling.stepped(encoder.stride(), encoder.board, time, self.known.still_at);
        self.repeats.due = None;
        if let Prior::Picture(picture) = &mut self.known.prior {
            *picture = Arc::new(self.known.screen.settled());
        }
        if scrolling.next_step.is_none() {
            // This draws what a replacement changed after it had entered.
            self.queue_kept(Update::Changes, time.start);
        }
    }
}
