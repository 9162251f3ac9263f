//! One sign or light: its matrix, lights and dimmers, and the contact with it.

use std::{sync::Arc, time::Duration};

use super::{
    asking::contact::Contact,
    dimmers::Dimmers,
    features::{self, Feature},
    lamps::UnitLights,
    matrix::{Matrix, Pending},
    sending::encoder::Encoder,
};
use crate::{
    bus::{
        BoardState, Event, Plan, Presence, Route, ShowRequest, UnitPlan, Wanted, Wiring,
        connection::Connection,
    },
    content::fonts::font_probe::FontProbe,
    problem::Result,
    protocol::readerboard::{Address, Board, Buffer, BusDecoder, Identity},
};

/// How often what a unit shows is sent again, on a line with few units.
const REPEAT_INTERVAL: Duration = Duration::from_secs(30);
/// Each unit on a crowded line stretches that by this much.
const REPEAT_SHARE: Duration = Duration::from_secs(5);

/// The facts of a plan that, if they change, make the unit a stranger again.
#[derive(PartialEq)]
struct Reach {
    board: Board,
    is_one_way: bool,
    is_published: bool,
    route: Route,
}

#[derive(Debug)]
pub struct FontReading {
    pub probe: FontProbe,
    /// Pages in a row that could not be read.
    pub failures: u8,
    pub last_turn: Duration,
}

#[derive(Debug)]
pub struct BoardUnit {
    pub plan: UnitPlan,
    /// For the plan's model, until the unit says otherwise.
    pub encoder: Encoder,
    pub wiring: Wiring,
    pub boards_on_line: usize,
    pub matrix: Matrix,
    pub lamps: UnitLights,
    pub dimmers: Dimmers,
    pub contact: Contact,
    pub identity: Option<Arc<Identity>>,
    /// What our frames have left in the published firmware's command buffer.
    pub buffer: Buffer,
    pub errors_mended: u32,
    pub font_reading: Option<FontReading>,
    /// The published firmware signals an error if other devices' bytes reach it before its first frame.
    hears_other_devices: bool,
    last_published: Option<Arc<BoardState>>,
}

impl BoardUnit {
    pub fn new(plan: UnitPlan, board: Board, bus: &Plan, now: Duration) -> Self {
        let mut unit = Self {
            encoder: Encoder::new(&plan, board, bus),
            wiring: bus.wiring,
            boards_on_line: 1,
            matrix: Matrix::new(board, plan.fonts.clone()),
            lamps: UnitLights::default(),
            dimmers: Dimmers::default(),
            contact: Contact::default(),
            identity: None,
            buffer: Buffer::Unknown,
            errors_mended: 0,
            font_reading: None,
            hears_other_devices: false,
            last_published: None,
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

    pub fn is_on_usb(&self) -> bool {
        self.address().is_none()
    }

    pub fn is_one_way(&self) -> bool {
        self.matrix.is_one_way
    }

    /// Whether Signalbox has given it anything to show.
    pub fn is_driven(&self) -> bool {
        self.matrix.kept.is_some() || self.lamps.are_wanted()
    }

    pub fn shows_urgent(&self) -> bool {
        self.matrix.is_urgent || self.lamps.are_urgent()
    }

    /// Says why the unit, as the model that it turned out to be, cannot do something.
    pub fn check(&self, feature: Feature) -> Result<()> {
        features::check(&self.encoder, self.wiring, feature)
    }

    fn reach(&self) -> Reach {
        Reach {
            board: self.board(),
            is_one_way: self.is_one_way(),
            is_published: self.encoder.published,
            route: self.plan.route,
        }
    }

    /// Takes a changed plan for the same device.
    pub fn follow(&mut self, plan: UnitPlan, bus: &Plan, now: Duration) {
        let reach_before = self.reach();
        let has_new_model = plan.model != self.plan.model;
        let starts_asking = plan.asks_identity && !self.plan.asks_identity;

        self.matrix.known.set_fonts(plan.fonts.clone());
        self.encoder = Encoder::new(&plan, self.board(), bus);
        self.wiring = bus.wiring;
        self.boards_on_line = bus
            .units
            .iter()
            .filter(|unit| unit.model.board().is_some())
            .count();
        self.hears_other_devices = self.boards_on_line < bus.units.len();
        self.plan = plan;
        if let Some(board) = self.plan.model.board()
            && has_new_model
            && board != self.board()
        {
            self.become_model(board);
        }

        let is_one_way = self.check(Feature::ReadBack).is_err();
        self.matrix.is_one_way = is_one_way;
        self.lamps.is_one_way = is_one_way;
        self.matrix.repeats.interval = self.repeat_interval();
        if self.reach() != reach_before {
            self.reset(now);
        } else if starts_asking && self.identity.is_none() {
            self.contact.ask_identity(now);
        }
    }

    /// Only on a line that cannot answer can a repeat show, so only there can the owner turn them off.
    pub fn repeat_interval(&self) -> Option<Duration> {
        let interval = REPEAT_INTERVAL.max(REPEAT_SHARE * self.boards_on_line as u32);
        (self.plan.repeats || !self.is_one_way()).then_some(interval)
    }

    pub fn become_model(&mut self, board: Board) {
        if self.plan.letters == self.board().spec().letters {
            self.plan.letters = board.spec().letters.into();
        }
        self.encoder.board = board;
        self.matrix.become_model(board);
    }

    /// The port was opened or lost, so nothing is known any more.
    pub fn reset(&mut self, now: Duration) {
        self.contact.reset(self.is_one_way(), now);
        if self.plan.asks_identity && !self.is_one_way() {
            self.contact.ask_identity(now);
        }
        self.font_reading = None;
        self.lamps.failures = 0;
        if self.encoder.published
            && self.hears_other_devices
            && self.check(Feature::Commands).is_ok()
        {
            self.lamps.keep_shown();
        }
        self.restore(now);
    }

    /// Queues again everything that was asked for.
    pub fn restore(&mut self, now: Duration) {
        self.buffer = Buffer::Unknown;
        self.matrix.resend(now);
        self.lamps.resend(now);
        self.dimmers.resend(now);
    }

    pub fn want(&mut self, request: &ShowRequest, now: Duration) {
        match &request.what {
            Wanted::Content { rendered, update } => {
                let content = rendered.content().clone();
                self.matrix.want(Pending {
                    may_use_global_address: request.to.everyone,
                    is_urgent: request.is_urgent,
                    ..Pending::new(content, *update, request.ticket, request.waits_since(now))
                });
            }
            Wanted::Unshowable(problem) => self.matrix.fail(request.ticket, problem.clone()),
            Wanted::Lights(lights) => self.lamps.want(lights.clone(), request, now),
            Wanted::Brightness(brightness) => self.dimmers.want(*brightness, request.ticket, now),
        }
    }

    /// The user has sent bytes of their own. If they reach this unit, they must not be undone.
    pub fn let_go(&mut self, typed: &[u8], now: Duration) {
        if !self.is_reached_by(typed) {
            return;
        }
        self.buffer = Buffer::Unknown;
        self.matrix.let_go();
        self.lamps.let_go();
        self.dimmers.let_go();
        if !self.is_one_way() {
            self.contact.ask_identity(now);
        }
    }

    fn is_reached_by(&self, bytes: &[u8]) -> bool {
        let Some(address) = self.address() else {
            return true;
        };
        let global = self.encoder.global;
        if self.encoder.published {
            // It takes any byte with the top bit set for a header, and compares only the low four bits.
            let addresses = [address.get(), global.get()];
            return bytes
                .iter()
                .any(|byte| byte & 0x80 != 0 && addresses.contains(&(byte & 0x0F)));
        }
        let frames = BusDecoder::split(bytes);
        frames
            .iter()
            .any(|(header, _)| header.reaches(address, global))
    }

    /// From when the unit can be sent anything. Over USB, not while it is starting or its model is in doubt.
    pub fn listens_from(&self) -> Option<Duration> {
        let is_identified =
            self.contact.presence == Presence::Answering && !self.contact.needs_identity();
        let is_listening = is_identified || !self.is_on_usb() || self.is_one_way();
        is_listening.then(|| self.contact.free_at())
    }

    /// Has the dimmer and the lights follow what the matrix shows.
    pub fn follow_matrix(&mut self, now: Duration) {
        if !self.board().is_sign() || !self.board().is_2024() {
            return;
        }
        self.dimmers.follow_load(self.matrix.load(), now);
        if self.lamps.have_own_timing() && !self.encoder.published {
            let is_lit = self.matrix.known.is_lit() || self.matrix.step_due().is_some();
            self.lamps.follow_matrix(is_lit, now);
        }
    }

    /// Reports the unit's state, if that has changed.
    pub fn publish(&mut self, bus: &Connection) {
        let known = &self.matrix.known;
        let state = BoardState {
            board: Some(self.board()),
            presence: self.contact.presence_at(bus.now()),
            is_listening: self.listens_from().is_some(),
            identity: self.identity.clone(),
            screen: known.is_known.then(|| known.screen.clone()),
            content: self.matrix.delivery_at(bus.now()),
            content_ticket: self.matrix.ticket,
            passes: self
                .matrix
                .scrolling
                .as_ref()
                .map_or(0, |scrolling| scrolling.passes),
            lights: self.lamps.shown.clone(),
            lights_delivery: self.lamps.delivery.clone(),
            lights_ticket: self.lamps.ticket,
            brightness: self.dimmers.state.clone(),
            report: self.lamps.reported.report.clone(),
            signals_error: self.lamps.reported.signals_error,
            errors_mended: self.errors_mended,
            font_pages: self
                .font_reading
                .as_ref()
                .map(|reading| reading.probe.pages_done()),
        };
        if self.last_published.as_deref() != Some(&state) {
            let state = Arc::new(state);
            self.last_published = Some(state.clone());
            bus.tell(Event::Board(self.plan.id, state));
        }
    }
}
