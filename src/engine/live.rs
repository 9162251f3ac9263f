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
    phase::RulePhase,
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

#[derive(Debug, Default)]
pub struct LiveState {
    links: HashMap<BusId, Link>,
    boards: HashMap<DeviceId, (BusId, Arc<BoardState>)>,
    scales: HashMap<DeviceId, (BusId, Weighing)>,
    digits: HashMap<DeviceId, (BusId, Digits)>,
    switches: HashMap<BusId, SwitchBoard>,
    unreachable: HashMap<DeviceId, (BusId, Problem)>,
    pub playing: Vec<Playing>,
    pub claims: Arc<BTreeMap<OutletId, Vec<ClaimInfo>>>,
    pub values: Arc<Values>,
    pub rules: Arc<Vec<(RuleId, RulePhase)>>,
    pub logs: BTreeMap<DeviceId, LogState>,
    pub sources: BTreeMap<SourceId, SourceState>,
}

#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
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
                self.boards.retain(|id, _| left.contains(id));
                self.scales.retain(|id, _| left.contains(id));
                self.digits.retain(|id, _| left.contains(id));
                self.unreachable.retain(|id, _| left.contains(id));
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

    fn take(&mut self, bus: BusId, event: &Event) -> bool {
        match event {
            Event::Link(link) => {
                if *link == Link::Closed {
                    self.boards.retain(|_, (on, _)| *on != bus);
                    self.switches.remove(&bus);
                }
                if *link != Link::Open {
                    self.scales.retain(|_, (on, _)| *on != bus);
                    self.unreachable.retain(|_, (on, _)| *on != bus);
                    self.digits.retain(|_, (on, _)| *on != bus);
                }
                self.links.insert(bus, link.clone());
            }
            Event::Board(id, state) => _ = self.boards.insert(*id, (bus, state.clone())),
            Event::Scale(id, weighing) => {
                let last = self
                    .scales
                    .insert(*id, (bus, weighing.clone()))
                    .map(|(_, last)| last);
                let is_repeat = |last: Weighing| {
                    last.fresh(weighing.at) == weighing.fresh(weighing.at)
                        && *weighing
                            == Weighing {
                                at: weighing.at,
                                ..last
                            }
                };
                return !last.is_some_and(is_repeat);
            }
            Event::Digits(id, digits) => {
                self.unreachable.remove(id);
                self.digits.insert(*id, (bus, *digits));
            }
            Event::Switches(board) => {
                return self.switches.insert(bus, board.clone()).as_ref() != Some(board);
            }
            Event::Traffic(entry) => return !entry.routine,
            Event::Unreachable(id, problem) => {
                _ = self.unreachable.insert(*id, (bus, problem.clone()))
            }
            Event::Finished(..) => {}
        }
        true
    }

    pub fn link(&self, bus: BusId) -> &Link {
        self.links.get(&bus).unwrap_or(&Link::Closed)
    }

    pub fn is_open(&self, bus: BusId) -> bool {
        *self.link(bus) == Link::Open
    }

    pub fn board(&self, id: DeviceId) -> Option<&BoardState> {
        self.boards.get(&id).map(|(_, state)| &**state)
    }

    /// What a unit is known to do, which is nothing while its port is not open.
    pub fn connected_board(&self, id: DeviceId) -> Option<&BoardState> {
        self.boards
            .get(&id)
            .filter(|(bus, _)| self.is_open(*bus))
            .map(|(_, state)| &**state)
    }

    pub fn weighing(&self, id: DeviceId) -> Option<&Weighing> {
        self.scales.get(&id).map(|(_, weighing)| weighing)
    }

    /// A reading that is fresh and has a weight.
    pub fn good_reading(&self, id: DeviceId, now: Duration) -> Option<Reading> {
        self.weighing(id)?
            .fresh(now)
            .filter(|reading| reading.weight.is_some())
    }

    /// Why nothing can be sent to it on this port.
    pub fn unreachable(&self, id: DeviceId) -> Option<&Problem> {
        self.unreachable.get(&id).map(|(_, problem)| problem)
    }

    pub fn digits(&self, id: DeviceId) -> Option<Digits> {
        self.digits.get(&id).map(|(_, digits)| *digits)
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
    pub fn progress(&self, (device, outlet): OutletId) -> Option<Progress<'_>> {
        let state = self.board(device)?;
        Some(match outlet {
            Outlet::Display => Progress {
                ticket: state.content_ticket,
                delivery: &state.content,
            },
            Outlet::Lights => Progress {
                ticket: state.lights_ticket,
                delivery: &state.lights_delivery,
            },
            Outlet::Brightness => Progress {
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
