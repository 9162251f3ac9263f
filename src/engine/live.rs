//! The running state of every bus and device, built from reports.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
    time::Duration,
};

use super::{
    Playable,
    claims::OutletId,
    orders::{ClaimInfo, LogState, Playing, Report, SourceState},
    rules::phase::RulePhase,
    values::Values,
};
use crate::{
    bus::{BoardState, Delivery, Event, Link, SwitchBoard, Weighing},
    content::{brightness::Brightness, render::SignProfile},
    ids::{BusId, DeviceId, RuleId, ShowId, SourceId},
    problem::Problem,
    project::{Device, Outlet, Project},
    protocol::{readerboard::Board, ricelake::Reading, seven_segment::Digits},
};

/// What workers have reported of each device, with the bus that each report came from.
#[derive(Debug)]
struct ByDevice<T>(HashMap<DeviceId, (BusId, T)>);

impl<T> Default for ByDevice<T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T> ByDevice<T> {
    fn get(&self, device: DeviceId) -> Option<&T> {
        self.0.get(&device).map(|(_, value)| value)
    }

    fn bus_of(&self, device: DeviceId) -> Option<BusId> {
        self.0.get(&device).map(|&(bus, _)| bus)
    }

    fn set(&mut self, bus: BusId, device: DeviceId, value: T) {
        self.0.insert(device, (bus, value));
    }

    fn remove(&mut self, device: DeviceId) {
        self.0.remove(&device);
    }

    fn forget_bus(&mut self, bus: BusId) {
        self.0.retain(|_, (on, _)| *on != bus);
    }

    fn keep_only(&mut self, devices: &[DeviceId]) {
        self.0.retain(|device, _| devices.contains(device));
    }
}

#[derive(Debug, Default)]
pub struct LiveState {
    links: HashMap<BusId, Link>,
    boards: ByDevice<Arc<BoardState>>,
    scales: ByDevice<Weighing>,
    digits: ByDevice<Digits>,
    switches: HashMap<BusId, SwitchBoard>,
    unreachable: ByDevice<Problem>,
    pub playing: Vec<Playing>,
    pub claims: Arc<BTreeMap<OutletId, Vec<ClaimInfo>>>,
    pub values: Arc<Values>,
    pub rules: Arc<Vec<(RuleId, RulePhase)>>,
    pub logs: BTreeMap<DeviceId, LogState>,
    pub sources: BTreeMap<SourceId, SourceState>,
}

#[derive(Clone, Copy, Debug)]
pub struct OutletProgress<'a> {
    /// The highest ticket that went out or was refused.
    pub ticket: u64,
    /// How the newest request stands.
    pub delivery: &'a Delivery,
}

impl LiveState {
    /// Returns whether the report changes anything that a person would see.
    pub fn apply(&mut self, report: &Report) -> bool {
        match report {
            Report::Bus(bus, event) => return self.take(*bus, event),
            Report::Devices(left) => {
                self.boards.keep_only(left);
                self.scales.keep_only(left);
                self.digits.keep_only(left);
                self.unreachable.keep_only(left);
            }
            Report::Playing(playing) => self.playing.clone_from(playing),
            Report::Rules(rules) => self.rules = rules.clone(),
            Report::Claims(claims) => self.claims = claims.clone(),
            Report::Logging(scale, Some(state)) => _ = self.logs.insert(*scale, state.clone()),
            Report::Logging(scale, None) => _ = self.logs.remove(scale),
            Report::Source(id, Some(state)) => _ = self.sources.insert(*id, state.clone()),
            Report::Source(id, None) => _ = self.sources.remove(id),
            Report::Values(values) => {
                let is_news = self.values.revision != values.revision;
                self.values = values.clone();
                return is_news;
            }
            Report::Trouble(_) => {}
        }
        true
    }

    /// Returns whether a person would see the difference.
    fn take(&mut self, bus: BusId, event: &Event) -> bool {
        match event {
            Event::Link(link) => self.take_link(bus, link),
            Event::Board(id, state) => self.boards.set(bus, *id, state.clone()),
            Event::Scale(id, weighing) => {
                let is_repeat = self
                    .scales
                    .get(*id)
                    .is_some_and(|last| says_the_same(last, weighing));
                self.scales.set(bus, *id, weighing.clone());
                return !is_repeat;
            }
            Event::Digits(id, digits) => {
                self.unreachable.remove(*id);
                self.digits.set(bus, *id, *digits);
            }
            Event::Switches(board) => {
                let before = self.switches.insert(bus, board.clone());
                return before.as_ref() != Some(board);
            }
            Event::Traffic(entry) => return !entry.routine,
            Event::Unreachable(id, problem) => self.unreachable.set(bus, *id, problem.clone()),
            Event::Finished(..) => {}
        }
        true
    }

    fn take_link(&mut self, bus: BusId, link: &Link) {
        if *link == Link::Closed {
            self.boards.forget_bus(bus);
            self.switches.remove(&bus);
        }
        if *link != Link::Open {
            self.scales.forget_bus(bus);
            self.unreachable.forget_bus(bus);
            self.digits.forget_bus(bus);
        }
        self.links.insert(bus, link.clone());
    }

    pub fn link(&self, bus: BusId) -> &Link {
        self.links.get(&bus).unwrap_or(&Link::Closed)
    }

    pub fn is_open(&self, bus: BusId) -> bool {
        *self.link(bus) == Link::Open
    }

    pub fn board(&self, id: DeviceId) -> Option<&BoardState> {
        self.boards.get(id).map(Arc::as_ref)
    }

    /// What a unit is known to do, which is nothing while its port is not open.
    pub fn connected_board(&self, id: DeviceId) -> Option<&BoardState> {
        if !self.is_open(self.boards.bus_of(id)?) {
            return None;
        }
        self.board(id)
    }

    pub fn weighing(&self, id: DeviceId) -> Option<&Weighing> {
        self.scales.get(id)
    }

    /// A reading that is fresh and has a weight.
    pub fn good_reading(&self, id: DeviceId, now: Duration) -> Option<Reading> {
        self.weighing(id)?
            .fresh(now)
            .filter(|reading| reading.weight.is_some())
    }

    /// Why nothing can be sent to it on this port.
    pub fn unreachable(&self, id: DeviceId) -> Option<&Problem> {
        self.unreachable.get(id)
    }

    pub fn digits(&self, id: DeviceId) -> Option<Digits> {
        self.digits.get(id).copied()
    }

    pub fn switches(&self, bus: BusId) -> Option<&SwitchBoard> {
        self.switches.get(&bus)
    }

    pub fn show(&self, id: ShowId) -> Option<&Playing> {
        self.playing.iter().find(|playing| playing.show == id)
    }

    /// A show can play more than once, on different devices. One that has ended leaves its last claim behind.
    pub fn show_of(&self, id: ShowId, device: DeviceId) -> Option<&Playing> {
        self.playing
            .iter()
            .find(|playing| playing.show == id && playing.devices.contains(&device))
    }

    /// The show that has any of `devices`.
    pub fn show_on(&self, devices: &[DeviceId]) -> Option<&Playing> {
        self.playing
            .iter()
            .find(|playing| playing.devices.iter().any(|id| devices.contains(id)))
    }

    /// The highest first.
    pub fn claims_on(&self, outlet: OutletId) -> &[ClaimInfo] {
        self.claims.get(&outlet).map_or(&[], Vec::as_slice)
    }

    /// How far the worker of a sign or light has come with an outlet.
    pub fn progress(&self, (device, outlet): OutletId) -> Option<OutletProgress<'_>> {
        let state = self.board(device)?;
        Some(match outlet {
            Outlet::Display => OutletProgress {
                ticket: state.content_ticket,
                delivery: &state.content,
            },
            Outlet::Lights => OutletProgress {
                ticket: state.lights_ticket,
                delivery: &state.lights_delivery,
            },
            Outlet::Brightness => OutletProgress {
                ticket: state.brightness.ticket,
                delivery: &state.brightness.delivery,
            },
        })
    }

    /// The brightness that was asked for.
    pub fn brightness(&self, device: DeviceId) -> Brightness {
        match self
            .claims_on((device, Outlet::Brightness))
            .first()
            .map(|claim| &claim.playable)
        {
            Some(Playable::Brightness(brightness)) => *brightness,
            _ => Brightness::default(),
        }
    }

    /// The model that a sign or light has turned out to be, or else the one in the project.
    pub fn board_model(&self, device: &Device) -> Option<Board> {
        let planned = device.model.board()?;
        Some(
            self.board(device.id)
                .and_then(|state| state.board)
                .unwrap_or(planned),
        )
    }

    /// How content is rendered for a sign now.
    pub fn sign_profile(&self, sign: &Device, project: &Project) -> Option<SignProfile> {
        sign.model.sign()?;
        let mut profile = project.sign_profile(sign, self.board_model(sign)?);
        profile.is_red_only = self.brightness(sign.id).is_red_only();
        Some(profile)
    }
}

/// Whether `new` only repeats `last`, before that has gone stale.
fn says_the_same(last: &Weighing, new: &Weighing) -> bool {
    let last_as_new = Weighing {
        at: new.at,
        ..last.clone()
    };
    last.fresh(new.at) == new.fresh(new.at) && last_as_new == *new
}
