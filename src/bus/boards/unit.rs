//! What one sign or light should show, and what it is known to show.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use super::{Subject, fonts::FontReading};
use crate::{
    bus::{BoardState, Delivery, Event, Plan, Presence, Sink, UnitPlan, Update, Wiring},
    content::{Content, Picture, Prior, Screen, lights::Lights, repertoire::Repertoire, typeset::Typeset},
    problem::{Problem, Result},
    protocol::readerboard::{Address, Board, BusDecoder, Command, GlobalAddress},
};

/// Changes stop for this long before the picture is read back, which takes the line for over half a second.
const QUIET: Duration = Duration::from_millis(1500);
/// Changes that were not read back are followed by a whole picture within this time.
const REFRESH: Duration = Duration::from_secs(3);
/// The sign's own clock may run a little slow.
const AFTER_TRANSITION: Duration = Duration::from_millis(200);
/// Merges that may wait their turn.
const MOST_PENDING: usize = 64;
const ONE_WAY: &str = "This unit cannot answer on this line.";

#[derive(Clone, Debug)]
pub(in crate::bus) struct Pending {
    pub content: Content,
    pub update: Update,
    pub ticket: u64,
    pub everyone: bool,
    pub since: Duration,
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
pub(in crate::bus) struct BoardUnit {
    pub plan: UnitPlan,
    /// The plan's model, until the unit says otherwise.
    pub board: Board,
    pub state: BoardState,
    told: Option<Arc<BoardState>>,
    pub(super) global: GlobalAddress,
    pub(super) one_way: bool,

    pub(super) screen: Screen,
    /// The screen has the sign's very pixels.
    pub(super) screen_is_exact: bool,
    pub(super) prior: Prior,
    pending: VecDeque<Pending>,
    in_flight: Option<Pending>,
    /// What to put back after a restart.
    pub(super) kept: Option<Content>,
    pub(super) check: Option<(Duration, Expectation)>,
    pub(super) refresh_at: Option<Duration>,
    pub(super) content_tries: u8,
    /// The last read-back that did not prove the content right.
    pub(super) doubted: Option<Picture>,

    /// Since when the kept lights have waited to be sent, and whether the global address may carry them.
    pub(super) lights_due: Option<(Duration, bool)>,
    pub(super) kept_lights: Option<Lights>,
    lights_in_flight: Option<Lights>,
    pub(super) lights_sent: Option<Lights>,
    pub(super) timing_lingers: bool,
    pub(super) lights_tries: u8,

    pub(super) next_ask: Duration,
    pub(super) misses: u32,
    pub(super) needs_identity: bool,
    /// Silence until then is taken for a start-up.
    pub(super) grace_until: Duration,
    pub(super) font_reading: Option<FontReading>,
}

impl BoardUnit {
    pub fn new(plan: UnitPlan, board: Board) -> Self {
        Self {
            screen: Screen::new(board, plan.fonts.clone()),
            plan,
            board,
            state: BoardState::default(),
            told: None,
            global: GlobalAddress::FACTORY,
            one_way: false,
            screen_is_exact: false,
            prior: Prior::Unknown,
            pending: VecDeque::new(),
            in_flight: None,
            kept: None,
            check: None,
            refresh_at: None,
            content_tries: 0,
            doubted: None,
            lights_due: None,
            kept_lights: None,
            lights_in_flight: None,
            lights_sent: None,
            timing_lingers: false,
            lights_tries: 0,
            next_ask: Duration::ZERO,
            misses: 0,
            needs_identity: true,
            grace_until: Duration::ZERO,
            font_reading: None,
        }
    }

    pub fn address(&self) -> Option<Address> {
        self.plan.address.map(|address| Address::clamped(address.into()))
    }

    /// Takes a changed plan for the same device.
    pub fn follow(&mut self, plan: UnitPlan, bus: &Plan, now: Duration) {
        // Every unit on the global address would answer at once.
        let mute = |address| !self.board.is_2024() || address == bus.global.get();
        let one_way = bus.wiring == Wiring::Rs485OneWay || plan.address.is_some_and(mute);
        let remodelled = plan.model.board().filter(|&board| plan.model != self.plan.model && board != self.board);
        let start_again = remodelled.is_some() || one_way != self.one_way || plan.route != self.plan.route;
        self.screen.set_fonts(plan.fonts.clone());
        (self.plan, self.global, self.one_way) = (plan, bus.global, one_way);
        if let Some(board) = remodelled {
            self.become_model(board);
            return self.follow(self.plan.clone(), bus, now);
        }
        if start_again {
            self.reset(now);
        }
    }

    pub(super) fn become_model(&mut self, board: Board) {
        if self.plan.letters == self.board.spec().letters {
            self.plan.letters = board.spec().letters.into();
        }
        (self.board, self.screen, self.prior) = (board, Screen::new(board, self.plan.fonts.clone()), Prior::Unknown);
        self.state.screen = None;
        self.needs_identity = true;
    }

    /// The port was opened or lost, so nothing is known any more.
    pub fn reset(&mut self, now: Duration) {
        self.state.presence = if self.one_way { Presence::OneWay } else { Presence::Unknown };
        (self.next_ask, self.misses, self.needs_identity) = (now, 0, true);
        (self.font_reading, self.state.font_pages) = (None, None);
        (self.content_tries, self.lights_tries) = (0, 0);
        self.end_back_off(now);
        self.restore(now);
    }

    fn end_back_off(&mut self, now: Duration) {
        self.pending.iter_mut().for_each(|wanted| wanted.since = wanted.since.min(now));
    }

    /// Queues again everything that was asked for.
    pub fn restore(&mut self, now: Duration) {
        self.resend_content(now);
        self.resend_lights(now);
    }

    pub(super) fn resend_content(&mut self, now: Duration) {
        self.doubt_picture();
        if let Some(wanted) = self.in_flight.take().filter(|_| !self.next_replaces_everything()) {
            self.pending.push_front(wanted);
        }
        self.repeat_content(Update::Whole, now);
    }

    /// Queues the kept content from `since` on.
    pub(super) fn repeat_content(&mut self, update: Update, since: Duration) {
        if let Some(content) = self.kept.clone().filter(|_| !self.next_replaces_everything()) {
            self.pending.push_front(Pending { content, update, ticket: self.state.shown, everyone: false, since });
        }
        if !self.pending.is_empty() {
            self.state.content = Delivery::Waiting;
        }
    }

    fn next_replaces_everything(&self) -> bool {
        self.pending.front().is_some_and(|wanted| wanted.content.replaces_everything())
    }

    pub(super) fn resend_lights(&mut self, now: Duration) {
        if self.kept_lights.is_some() {
            self.lights_due = self.lights_due.filter(|(since, _)| *since <= now).or(Some((now, false)));
            self.state.lights_delivery = Delivery::Waiting;
        }
    }

    pub(super) fn doubt_picture(&mut self) {
        if self.prior != Prior::Scrolling {
            self.prior = Prior::Unknown;
        }
        (self.check, self.refresh_at, self.screen_is_exact) = (None, None, false);
    }

    /// The user has sent bytes of their own. If they reach this unit, they must not be undone.
    pub fn let_go(&mut self, typed: &[u8], now: Duration) {
        let is_reached =
            |address| BusDecoder::split(typed).iter().any(|(header, _)| header.reaches(address, self.global));
        if !self.address().is_none_or(is_reached) {
            return;
        }
        self.doubt_picture();
        (self.kept, self.kept_lights, self.lights_due) = (None, None, None);
        for delivery in [&mut self.state.content, &mut self.state.lights_delivery] {
            *delivery = Delivery::Nothing;
        }
        self.ask_again(now);
    }

    pub fn ask_again(&mut self, at: Duration) {
        (self.next_ask, self.needs_identity) = (at, true);
    }

    pub fn want(&mut self, wanted: Pending) {
        self.end_back_off(wanted.since);
        // A newer picture takes over the older one's place in the queue.
        let since = self.pending.front().map_or(wanted.since, |older| older.since);
        if wanted.content.replaces_everything() {
            self.pending.clear();
        } else if self.pending.len() >= MOST_PENDING {
            self.pending.pop_front();
        }
        self.pending.push_back(Pending { since, ..wanted });
        (self.check, self.doubted, self.content_tries, self.state.content) = (None, None, 0, Delivery::Waiting);
    }

    pub fn want_lights(&mut self, lights: Lights, everyone: bool, now: Duration) {
        (self.kept_lights, self.lights_due, self.lights_tries) = (Some(lights), Some((now, everyone)), 0);
        self.state.lights_delivery = Delivery::Waiting;
    }

    /// After the bus's all-off header. A unit on USB has no such thing and is told in words.
    pub(super) fn turned_off(&mut self, now: Duration) {
        let content = self.board.is_sign().then_some(Content::Clear);
        if let Some(content) = content {
            self.want(Pending {
                content,
                update: Update::Whole,
                ticket: self.state.shown,
                everyone: false,
                since: now,
            });
        }
        self.want_lights(Lights::default(), false, now);
        if self.address().is_some() {
            for subject in [Subject::Content, Subject::Lights] {
                self.begin(subject, now);
                self.mirror(&Command::Clear, now);
                self.sent(subject, now);
            }
        }
    }

    /// What waits to be sent, and from when it may be.
    pub(super) fn waiting(&self) -> Option<(Duration, Subject)> {
        // Over USB nothing is sent to a unit that is starting, or whose model is in doubt.
        let identified = self.state.presence == Presence::Answering && self.state.identity.is_some();
        if self.address().is_none() && !self.one_way && !identified {
            return None;
        }
        let refresh = self.refresh_at.filter(|_| self.one_way && self.kept.is_some());
        let content =
            self.pending.front().map(|wanted| wanted.since).or(refresh).filter(|_| self.font_reading.is_none());
        let lights = self.lights_due.map(|(since, _)| (since, Subject::Lights));
        let content = content.map(|since| (since, Subject::Content));
        // Lights are short and go first, unless they are only waiting for another try.
        match self.state.lights_delivery {
            Delivery::Failed(_) => lights.into_iter().chain(content).min_by_key(|(since, _)| *since),
            _ => lights.or(content),
        }
    }

    pub(super) fn may_use_global_address(&self, subject: Subject) -> bool {
        match subject {
            Subject::Content => self.pending.front().is_some_and(|wanted| wanted.everyone),
            Subject::Lights => self.lights_due.is_some_and(|(_, everyone)| everyone),
        }
    }

    fn fitted_lights(&self) -> Result<Lights> {
        self.kept_lights.clone().unwrap_or_default().fitted(self.board, &self.plan.letters)
    }

    /// What the next content may take for granted.
    fn trusted_prior(&self, now: Duration) -> &Prior {
        match &self.prior {
            Prior::Scrolling => &self.prior,
            _ if !self.follows_on(now) => &Prior::Unknown,
            // Blanking every other column mends what a lost frame left, and does not flicker as a clear would.
            Prior::Text(_) if self.is_refresh_due(now) => &Prior::Text(u64::MAX),
            _ if self.is_refresh_due(now) => &Prior::Unknown,
            _ => &self.prior,
        }
    }

    fn follows_on(&self, now: Duration) -> bool {
        self.pending.front().is_none_or(|wanted| wanted.update == Update::Changes) && !self.screen.is_moving(now)
    }

    fn is_refresh_due(&self, now: Duration) -> bool {
        self.refresh_at.is_some_and(|at| at <= now)
    }

    pub(super) fn commands(&self, subject: Subject, now: Duration, framing: usize) -> Result<Vec<Command>> {
        match (subject, self.pending.front().map(|wanted| &wanted.content).or(self.kept.as_ref())) {
            (Subject::Lights, _) => Ok(self.fitted_lights()?.commands(self.timing_lingers)),
            (_, Some(content)) => content.commands(self.board, &self.plan.fonts, self.trusted_prior(now), framing),
            (_, None) => Ok(Vec::new()),
        }
    }

    pub(super) fn refuse(&mut self, subject: Subject, problem: Problem) {
        match subject {
            Subject::Lights => {
                (self.lights_due, self.kept_lights) = (None, None);
                self.state.lights_delivery = Delivery::Failed(problem);
            }
            Subject::Content => {
                self.state.shown = self.pending.pop_front().map_or(self.state.shown, |wanted| wanted.ticket);
                (self.refresh_at, self.state.content) = (None, Delivery::Failed(problem));
            }
        }
    }

    pub(super) fn begin(&mut self, subject: Subject, now: Duration) {
        if subject == Subject::Lights {
            (self.lights_due, self.lights_in_flight) = (None, self.fitted_lights().ok());
            return;
        }
        let is_change =
            matches!(self.trusted_prior(now), Prior::Picture(_) | Prior::Text(_)) && !self.is_refresh_due(now);
        self.refresh_at = is_change.then(|| self.refresh_at.unwrap_or(now + REFRESH));
        (self.in_flight, self.check) = (self.pending.pop_front(), None);
    }

    pub(super) fn mirror(&mut self, command: &Command, at: Duration) {
        if command.is_for_matrix() && self.board.is_sign() {
            self.screen.apply(command, at);
            self.state.screen = Some(self.screen.clone());
        }
    }

    /// `at` is when the unit will have read it all.
    pub(super) fn sent(&mut self, subject: Subject, at: Duration) {
        match (subject, self.lights_in_flight.take_if(|_| subject == Subject::Lights)) {
            (Subject::Content, _) => self.content_sent(at),
            (Subject::Lights, Some(lights)) => {
                self.timing_lingers |= lights.timing.is_some();
                (self.state.lights, self.lights_sent) = ((lights.clone(), at), Some(lights));
                if self.lights_due.is_none() {
                    self.state.lights_delivery =
                        if self.one_way { Delivery::Sent(ONE_WAY) } else { Delivery::Checking };
                }
                self.next_ask = self.next_ask.min(at);
            }
            (Subject::Lights, None) => {}
        }
    }

    fn content_sent(&mut self, at: Duration) {
        let Some(Pending { content, update, ticket, .. }) = self.in_flight.take() else { return };
        let whole = content.replaces_everything();
        let text = match &content {
            Content::Message(message) => Some(message),
            _ => None,
        };
        let scrolls = text.is_some_and(|message| message.scroll.is_some());
        let covered =
            text.map(|text| Typeset::new(text, Repertoire { board: self.board, fonts: &self.plan.fonts }).covered());
        self.screen_is_exact = (whole || self.screen_is_exact) && (text.is_none() || self.plan.fonts.are_exact());
        let settled = self.screen.settled();
        self.prior = match covered {
            _ if scrolls => Prior::Scrolling,
            Some(covered) if whole => Prior::Text(covered),
            _ if self.screen_is_exact => Prior::Picture(Arc::new(settled)),
            _ => Prior::Unknown,
        };
        let expectation = match covered {
            _ if self.screen_is_exact => Expectation::Exactly,
            Some(covered) if whole => Expectation::Outline(covered),
            _ => Expectation::Anything,
        };
        self.kept = Some(if whole || scrolls { content.standing_alone() } else { Content::picture(settled) });
        self.state.shown = ticket;
        if !self.pending.is_empty() {
            return;
        }
        self.state.content = match () {
            _ if self.one_way => Delivery::Sent(ONE_WAY),
            _ if scrolls => Delivery::Sent("Scrolling text cannot be read back."),
            _ => {
                let still = self.screen.still_from().filter(|&end| end > at).map_or(at, |end| end + AFTER_TRANSITION);
                self.check = Some((
                    if update == Update::Changes && self.doubted.is_none() { still + QUIET } else { still },
                    expectation,
                ));
                Delivery::Checking
            }
        };
    }

    /// Takes `picture` for what the sign shows.
    pub(super) fn adopt(&mut self, picture: Picture) {
        self.screen.replace(picture);
        (self.state.screen, self.screen_is_exact) = (Some(self.screen.clone()), true);
    }

    pub fn publish(&mut self, sink: &Sink) {
        if self.told.as_deref() != Some(&self.state) {
            sink(Event::Board(self.plan.id, self.told.insert(Arc::new(self.state.clone())).clone()));
        }
    }
}
