//! Carries content and light states to the buses that their devices are on.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use jiff::civil::DateTime;

use super::{LiveState, Report};
use crate::{
    bus::{Clock, Event, Plan, Presence, Recipients, Request, Update, not_connected, port::UsbId},
    content::{Content, lights::Lights},
    ids::{BusId, DeviceId},
    project::{Device, Outlet, Project},
};

#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub now: Duration,
    /// The time on the wall, for schedules and live fields.
    pub local: DateTime,
}

impl Moment {
    pub fn real() -> Self {
        Self { now: Clock::Real.now(), local: jiff::ZonedDateTime::now().datetime() }
    }
}

/// What the conductor's owner must do, in order.
#[derive(Debug)]
pub enum Action {
    Open {
        bus: BusId,
        port: String,
        usb: Option<UsbId>,
        plan: Plan,
    },
    Close(BusId),
    Ask(BusId, Request),
    /// The flag says that a person would see the difference.
    Tell(Report, bool),
}

/// The devices, as a performance sees them.
#[derive(Debug)]
pub(super) struct Stage {
    pub project: Arc<Project>,
    pub live: LiveState,
    pub moment: Moment,
    /// The port and plan of each connected bus.
    pub open: BTreeMap<BusId, (String, Plan)>,
    /// Signs that an urgent message or a link has taken from whoever is sending now.
    pub taken: BTreeSet<DeviceId>,
    ticket: u64,
    /// What each sign was last given, with its ticket.
    given: BTreeMap<DeviceId, (u64, Content)>,
    pub actions: Vec<Action>,
}

impl Stage {
    pub fn new(project: Arc<Project>, moment: Moment) -> Self {
        let (open, taken, given, live) = Default::default();
        Self { project, live, moment, open, taken, ticket: 0, given, actions: Vec::new() }
    }

    pub fn tell(&mut self, report: Report) {
        let is_news = self.live.apply(&report);
        self.actions.push(Action::Tell(report, is_news));
    }

    /// A job for a port that is not open fails at once.
    pub fn ask(&mut self, bus: BusId, request: Request) {
        match request {
            _ if self.open.contains_key(&bus) => self.actions.push(Action::Ask(bus, request)),
            Request::Job(job) => self.tell(Report::Bus(bus, Event::Finished(job, Err(not_connected())))),
            _ => {}
        }
    }

    pub fn signs<'a>(&'a self, to: &'a Recipients) -> impl Iterator<Item = &'a Device> {
        let wanted = |device: &&Device| to.devices.contains(&device.id) && !self.taken.contains(&device.id);
        self.project.devices.iter().filter(|device| device.model.sign().is_some()).filter(wanted)
    }

    fn ask_each_bus(
        &mut self,
        devices: Vec<(BusId, DeviceId)>,
        everyone: bool,
        request: impl Fn(Recipients) -> Request,
    ) {
        for &bus in self.open.keys() {
            let devices: Vec<_> = devices.iter().filter(|(on, _)| *on == bus).map(|(_, id)| *id).collect();
            if !devices.is_empty() {
                self.actions.push(Action::Ask(bus, request(Recipients { devices, everyone })));
            }
        }
    }

    /// Returns the ticket that the signs will report.
    pub fn show(&mut self, to: &Recipients, content: &Content, update: Update) -> u64 {
        self.ticket += 1;
        let (signs, ticket) = (Vec::from_iter(self.signs(to).map(|sign| (sign.bus, sign.id))), self.ticket);
        self.given.extend(signs.iter().map(|&(_, id)| (id, (ticket, content.clone()))));
        self.ask_each_bus(signs, to.everyone, |to| Request::Show { to, content: content.clone(), update, ticket });
        ticket
    }

    /// The ticket of what the sign was last given.
    pub fn last_ticket(&self, sign: DeviceId) -> u64 {
        self.given.get(&sign).map_or(0, |(ticket, _)| *ticket)
    }

    /// Content that would make the sign show again what it shows now.
    pub fn snapshot(&self, sign: DeviceId) -> Content {
        let Some(screen) = self.live.board(sign).and_then(|state| state.screen.as_ref()) else { return Content::Clear };
        match self.given.get(&sign) {
            Some((_, scroll @ Content::Message(_))) if screen.still_from().is_none() => scroll.clone().standing_alone(),
            _ => Content::picture(screen.settled()),
        }
    }

    /// Leaves out lights that follow a scale.
    pub fn lights(&mut self, to: &Recipients, lights: &Lights) {
        let free = to.devices.iter().copied().filter(|&id| !self.project.is_linked(id, Outlet::Lights));
        self.set_lights(&Recipients { devices: free.collect(), everyone: to.everyone }, lights);
    }

    pub fn set_lights(&mut self, to: &Recipients, lights: &Lights) {
        let boards =
            to.devices.iter().filter_map(|&id| self.project.device(id).filter(|unit| unit.model.board().is_some()));
        let boards = boards.map(|unit| (unit.bus, unit.id)).collect();
        self.ask_each_bus(boards, to.everyone, |to| Request::Lights { to, lights: lights.clone() });
    }

    /// Whether every sign within reach has got `ticket`. With none in reach, a show waits for one.
    pub fn has_shown(&self, to: &Recipients, ticket: u64) -> bool {
        let state = |sign: &Device| self.live.board(sign.id).filter(|_| self.live.is_open(sign.bus));
        let states: Vec<_> = self.signs(to).map(state).collect();
        let mut within_reach = states
            .iter()
            .flatten()
            .filter(|state| state.shown >= ticket || matches!(state.presence, Presence::Answering | Presence::OneWay));
        states.is_empty() || (within_reach.clone().next().is_some() && within_reach.all(|state| state.shown >= ticket))
    }

    pub fn moving_time(&self, to: &Recipients, content: &Content) -> Duration {
        let time = |sign: &Device| Some(content.moving_time(sign.model.sign()?, &sign.fonts()));
        self.signs(to).filter_map(time).max().unwrap_or_default()
    }
}
