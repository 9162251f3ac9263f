//! One sign or light: its matrix, its lights and the contact with it, and what it waits to be sent.

use std::{sync::Arc, time::Duration};

use super::{
    contact::Contact,
    encoder::Encoder,
    features::{self, Feature},
    lamps::Lamps,
    matrix::{Matrix, Pending},
    scrolling::StepTime,
};
use crate::{
    bus::{
        BoardState, Delivery, Event, Plan, Presence, UnitPlan, Update, Wiring,
        connection::Connection,
    },
    content::{Content, fonts::font_probe::FontProbe, lights::Lights},
    problem::{Problem, Result},
    protocol::readerboard::{Address, Board, Buffer, BusDecoder, Command, Identity},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Content,
    Lights,
    /// One step of a scroll.
    Step,
}

#[derive(Debug)]
pub(super) struct FontReading {
    pub probe: FontProbe,
    pub failures: u8,
    pub last_turn: Duration,
}

#[derive(Debug)]
pub(super) struct BoardUnit {
    pub plan: UnitPlan,
    /// For the plan's model, until the unit says otherwise.
    pub(super) encoder: Encoder,
    pub(super) wiring: Wiring,
    /// The published firmware signals an error if other devices' bytes reach it before its first frame.
    hears_other_devices: bool,
    pub(super) buffer: Buffer,
    /// The content on its way counts on what earlier frames left in the buffer, which a restart would have wiped.
    counts_on_buffer: bool,
    pub(super) matrix: Matrix,
    pub(super) lamps: Lamps,
    pub(super) contact: Contact,
    pub(super) identity: Option<Arc<Identity>>,
    pub(super) errors_mended: u32,
    pub(super) font_reading: Option<FontReading>,
    told: Option<Arc<BoardState>>,
}

impl BoardUnit {
    pub fn new(plan: UnitPlan, board: Board, bus: &Plan, now: Duration) -> Self {
        let mut unit = Self {
            encoder: Encoder::new(&plan, board, bus),
            wiring: bus.wiring,
            hears_other_devices: false,
            buffer: Buffer::Unknown,
            counts_on_buffer: false,
            matrix: Matrix::new(board, plan.fonts.clone()),
            lamps: Lamps::default(),
            contact: Contact::default(),
            identity: None,
            errors_mended: 0,
            font_reading: None,
            told: None,
            plan: plan.clone(),
        };
        unit.follow(plan, bus, now);
        unit.reset(now);
        unit
    }

    pub fn board(&self) -> Board {
        self.encoder.board
    }

    pub fn address(&self) -> Option<Address> {
        self.encoder.address
    }

    pub(super) fn is_on_usb(&self) -> bool {
        self.address().is_none()
    }

    pub(super) fn is_one_way(&self) -> bool {
        self.matrix.one_way
    }

    /// Says why the unit, as the model that it turned out to be, cannot do something.
    pub fn check(&self, feature: Feature) -> Result<()> {
        features::check(&self.encoder, self.wiring, feature)
    }

    /// Takes a changed plan for the same device.
    pub fn follow(&mut self, plan: UnitPlan, bus: &Plan, now: Duration) {
        let reach = |unit: &Self| {
            (
                unit.board(),
                unit.is_one_way(),
                unit.encoder.published,
                unit.plan.route,
            )
        };
        let (before, remodelled) = (
            reach(self),
            plan.model.board().filter(|_| plan.model != self.plan.model),
        );
        self.matrix.set_fonts(plan.fonts.clone());
        (self.encoder, self.wiring) = (Encoder::new(&plan, self.board(), bus), bus.wiring);
        self.hears_other_devices = bus.units.iter().any(|unit| unit.model.board().is_none());
        self.plan = plan;
        if let Some(board) = remodelled.filter(|&board| board != self.board()) {
            self.become_model(board);
        }
        let one_way = self.check(Feature::ReadBack).is_err();
        (self.matrix.one_way, self.lamps.one_way) = (one_way, one_way);
        if reach(self) != before {
            self.reset(now);
        }
    }

    pub(super) fn become_model(&mut self, board: Board) {
        if self.plan.letters == self.board().spec().letters {
            self.plan.letters = board.spec().letters.into();
        }
        self.encoder.board = board;
        self.matrix.become_model(board);
        self.contact.needs_identity = true;
    }

    /// The port was opened or lost, so nothing is known any more.
    pub fn reset(&mut self, now: Duration) {
        self.contact.reset(self.is_one_way(), now);
        (self.font_reading, self.matrix.tries, self.lamps.tries) = (None, 0, 0);
        self.matrix.end_back_off(now);
        if self.encoder.published
            && self.hears_other_devices
            && self.check(Feature::Commands).is_ok()
        {
            self.lamps.keep_shown();
        }
        self.restore(now);
    }

    /// Queues again everything that was asked for.
    pub(super) fn restore(&mut self, now: Duration) {
        self.buffer = Buffer::Unknown;
        self.matrix.resend(now);
        self.lamps.resend(now);
    }

    /// The user has sent bytes of their own. If they reach this unit, they must not be undone.
    pub fn let_go(&mut self, typed: &[u8], now: Duration) {
        let global = self.encoder.global;
        let is_reached = |address: Address| match self.encoder.published {
            true => typed
                .iter()
                .any(|byte| byte >> 7 == 1 && [address.get(), global.get()].contains(&(byte & 15))),
            false => BusDecoder::split(typed)
                .iter()
                .any(|(header, _)| header.reaches(address, global)),
        };
        if self.address().is_none_or(is_reached) {
            self.buffer = Buffer::Unknown;
            self.matrix.let_go();
            self.lamps.let_go();
            self.contact.ask_identity(now);
        }
    }

    /// A message that the sign's own text cannot show becomes pixels. If that fails, it is refused in its turn.
    pub fn want(&mut self, mut wanted: Pending) {
        if let Ok(Some(pixels)) =
            wanted
                .content
                .as_pixels(self.board(), &self.plan.fonts, self.encoder.text_limit())
        {
            wanted.content = pixels;
        }
        self.matrix.want(wanted);
    }

    pub fn want_lights(&mut self, lights: Lights, everyone: bool, now: Duration) {
        self.lamps.want(lights, everyone, now);
    }

    /// After the bus's all-off header. A unit on USB has no such thing and is told in words.
    pub(super) fn turned_off(&mut self, now: Duration) {
        if self.board().is_sign() {
            let (content, ticket) = (Content::Clear, self.matrix.shown);
            self.want(Pending {
                content,
                update: Update::Whole,
                ticket,
                everyone: false,
                since: now,
                is_repeat: false,
            });
        }
        self.want_lights(Lights::default(), false, now);
        if !self.is_on_usb() && self.contact.free_at() <= now {
            for subject in [Subject::Content, Subject::Lights] {
                self.begin(subject, self.buffer, now);
                self.matrix.mirror(&Command::Clear, now);
                self.sent(
                    subject,
                    StepTime {
                        start: now,
                        takes: Duration::ZERO,
                    },
                    now,
                );
            }
        }
    }

    /// From when the unit can be sent anything. Over USB, not while it is starting or its model is in doubt.
    fn listens_from(&self) -> Option<Duration> {
        let identified = self.contact.presence == Presence::Answering && self.identity.is_some();
        (identified || !self.is_on_usb() || self.is_one_way()).then(|| self.contact.free_at())
    }

    /// From when `subject` waits to be sent.
    pub(super) fn due(&self, subject: Subject) -> Option<Duration> {
        let due = match subject {
            Subject::Lights => self.lamps.due,
            _ if self.font_reading.is_some() => None,
            Subject::Content => self.matrix.due(),
            Subject::Step => self.matrix.step_due(),
        };
        Some(due?.max(self.listens_from()?))
    }

    /// Lights are short, so they go first once they are due.
    pub(super) fn waiting(&self, now: Duration) -> Option<(Duration, Subject)> {
        let [lights, content] =
            [Subject::Lights, Subject::Content].map(|subject| Some((self.due(subject)?, subject)));
        lights.filter(|(since, _)| *since <= now).or(lights
            .into_iter()
            .chain(content)
            .min_by_key(|(since, _)| *since))
    }

    pub(super) fn may_use_global_address(&self, subject: Subject) -> bool {
        match subject {
            Subject::Content => self.matrix.may_use_global_address(),
            Subject::Lights => self.lamps.may_use_global_address,
            Subject::Step => false,
        }
    }

    pub(super) fn commands(&self, subject: Subject, now: Duration) -> Result<Vec<Command>> {
        self.check(Feature::Commands)?;
        match subject {
            Subject::Content => self.matrix.commands(&self.encoder, now),
            Subject::Lights => self.lamps.commands(&self.encoder, &self.plan.letters),
            Subject::Step => Ok(self.matrix.step_commands(&self.encoder)),
        }
    }

    pub(super) fn refuse(&mut self, subject: Subject, problem: Problem) {
        match subject {
            Subject::Lights => self.lamps.refuse(problem),
            Subject::Content | Subject::Step => self.matrix.refuse(problem),
        }
    }

    /// The [`Self::commands`] are on their way, and will leave `buffer` behind.
    pub(super) fn begin(&mut self, subject: Subject, buffer: Buffer, now: Duration) {
        let before = std::mem::replace(&mut self.buffer, buffer);
        self.counts_on_buffer = !matches!(before, Buffer::Unknown | Buffer::Empty);
        match subject {
            Subject::Content => self.matrix.begin(now),
            Subject::Lights => self.lamps.begin(&self.encoder, &self.plan.letters, now),
            Subject::Step => {}
        }
    }

    /// `at` is when the unit will have read it all.
    pub(super) fn sent(&mut self, subject: Subject, time: StepTime, at: Duration) {
        match subject {
            Subject::Content => {
                self.matrix.sent(at);
                if self.counts_on_buffer {
                    self.matrix.refresh_later();
                }
            }
            Subject::Lights => {
                self.lamps.sent(at);
                self.contact.next_ask = self.contact.next_ask.min(at);
            }
            Subject::Step => self.matrix.stepped(&self.encoder, time),
        }
    }

    pub(super) fn deliveries(&mut self) -> [&mut Delivery; 2] {
        [&mut self.matrix.delivery, &mut self.lamps.delivery]
    }

    pub fn publish(&mut self, bus: &Connection) {
        let state = BoardState {
            presence: self.contact.presence_at(bus.now()),
            identity: self.identity.clone(),
            screen: self.matrix.is_known.then(|| self.matrix.screen.clone()),
            content: self.matrix.delivery.clone(),
            shown: self.matrix.shown,
            passes: self
                .matrix
                .scrolling
                .as_ref()
                .map_or(0, |scrolling| scrolling.passes),
            lights: self.lamps.shown.clone(),
            lights_delivery: self.lamps.delivery.clone(),
            report: self.lamps.report.clone(),
            signals_error: self.lamps.signals_error,
            errors_mended: self.errors_mended,
            font_pages: self
                .font_reading
                .as_ref()
                .map(|reading| reading.probe.pages_done()),
        };
        if self.told.as_deref() != Some(&state) {
            bus.tell(Event::Board(
                self.plan.id,
                self.told.insert(Arc::new(state)).clone(),
            ));
        }
    }
}
