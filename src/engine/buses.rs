//! The connected buses: what their devices last reported, and the requests on their way to them.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use super::{live::LiveState, moment::Moment, orders::Report};
use crate::{
    bus::{Event, Feature, Job, Link, Plan, Presence, Request, not_connected, port::Transport},
    content::{Content, sound::Sound, text::message::Message},
    ids::{BusId, DeviceId},
    project::{Bus, Device, Project},
    protocol::{readerboard::SignString, ricelake::Reading},
};

/// What the engine's owner must do, in order.
#[derive(Debug)]
pub enum Action {
    /// With a transport, if its port is open already.
    Open(Bus, Plan, Option<Transport>),
    Close(BusId),
    Ask(BusId, Request),
    /// The flag says that a person would see the difference.
    Tell(Report, bool),
}

#[derive(Debug)]
pub(super) struct Buses {
    pub project: Arc<Project>,
    pub live: LiveState,
    pub moment: Moment,
    pub actions: Vec<Action>,
    /// Those about to be disconnected, whose devices must not be left showing a value as if it were up to date.
    pub closing: Vec<BusId>,
    open: BTreeMap<BusId, (Bus, Plan)>,
    ticket: u64,
}

impl Buses {
    pub fn new(project: Arc<Project>, moment: Moment) -> Self {
        let (live, actions, closing, open) = Default::default();
        Self {
            project,
            live,
            moment,
            actions,
            closing,
            open,
            ticket: 0,
        }
    }

    pub fn new_ticket(&mut self) -> u64 {
        self.ticket += 1;
        self.ticket
    }

    pub fn tell(&mut self, report: Report) {
        let is_news = self.live.apply(&report);
        self.actions.push(Action::Tell(report, is_news));
    }

    /// A job for a port that is not open fails at once.
    pub fn ask(&mut self, bus: BusId, request: Request) {
        match request {
            _ if self.open.contains_key(&bus) => self.actions.push(Action::Ask(bus, request)),
            Request::Job(job) => {
                self.tell(Report::Bus(bus, Event::Finished(job, Err(not_connected()))))
            }
            _ => {}
        }
    }

    /// Plays it once on those of `devices` that can, and that are within reach.
    pub fn sound(&mut self, devices: &[DeviceId], sound: &Sound) {
        for (&bus, (_, plan)) in self
            .open
            .iter()
            .filter(|(bus, _)| !matches!(self.live.link(**bus), Link::Retrying(_)))
        {
            let able = devices
                .iter()
                .filter(|&&id| plan.check(id, Feature::of_sound(sound)).is_ok());
            self.actions.extend(
                able.map(|&id| Action::Ask(bus, Request::Job(Job::Sound(id, sound.clone())))),
            );
        }
    }

    pub fn connected(&self) -> Vec<BusId> {
        self.open.keys().copied().collect()
    }

    /// Returns the devices that start with nothing to show.
    pub fn connect(&mut self, id: BusId, transport: Option<Transport>) -> Vec<DeviceId> {
        if self.open.contains_key(&id) {
            self.ask(id, Request::RetryNow);
            return Vec::new();
        }
        let Some(bus) = self.project.bus(id) else {
            return Vec::new();
        };
        let plan = self.project.plan(bus);
        self.actions
            .push(Action::Open(bus.clone(), plan.clone(), transport));
        self.open.insert(id, (bus.clone(), plan));
        self.devices_on(id)
    }

    pub fn disconnect(&mut self, bus: BusId) {
        if self.open.remove(&bus).is_some() {
            self.actions.push(Action::Close(bus));
            self.tell(Report::Bus(bus, Event::Link(Link::Closed)));
        }
    }

    /// Brings the open buses into line with the project. Returns the devices that start with nothing to show.
    pub fn replan(&mut self) -> Vec<DeviceId> {
        let (project, mut fresh) = (self.project.clone(), Vec::new());
        for (id, (old_bus, old_plan)) in self.open.clone() {
            let Some(bus) = project
                .bus(id)
                .filter(|bus| (&bus.port, &bus.usb) == (&old_bus.port, &old_bus.usb))
            else {
                self.disconnect(id);
                fresh.extend(self.connect(id, None));
                continue;
            };
            let plan = project.plan(bus);
            if plan != old_plan {
                let new = plan
                    .units
                    .iter()
                    .filter(|unit| !old_plan.units.iter().any(|was| was.is_same_device(unit)));
                fresh.extend(new.map(|unit| unit.id));
                self.open.insert(id, (bus.clone(), plan.clone()));
                self.ask(id, Request::Replan(plan));
            }
        }
        fresh
    }

    pub fn devices_on(&self, bus: BusId) -> Vec<DeviceId> {
        self.project
            .devices_on(bus)
            .map(|device| device.id)
            .collect()
    }

    pub fn is_closing(&self, device: DeviceId) -> bool {
        self.closing
            .iter()
            .any(|&bus| self.project.devices_on(bus).any(|it| it.id == device))
    }

    /// The scale's fresh reading, for showing on `device`.
    pub fn reading(&self, scale: DeviceId, device: DeviceId) -> Option<Reading> {
        self.live
            .weighing(scale)?
            .fresh(self.moment.now)
            .filter(|_| !self.is_closing(scale) && !self.is_closing(device))
    }

    /// Whether every sign within reach has got `ticket`. With none in reach, a show waits for one.
    pub fn have_shown(&self, signs: &[DeviceId], ticket: u64) -> bool {
        let mut within_reach = (signs
            .iter()
            .filter_map(|&sign| self.live.connected_board(sign)))
        .filter(|state| {
            state.shown >= ticket
                || matches!(state.presence, Presence::Answering | Presence::OneWay)
        });
        signs.is_empty()
            || (within_reach.clone().next().is_some()
                && within_reach.all(|state| state.shown >= ticket))
    }

    /// The passes that all of `signs` that are connected have made of their scroll.
    pub fn passes(&self, signs: &[DeviceId]) -> u32 {
        let states = signs
            .iter()
            .filter_map(|&sign| self.live.connected_board(sign));
        states
            .filter(|state| matches!(state.presence, Presence::Answering | Presence::OneWay))
            .map(|state| state.passes)
            .min()
            .unwrap_or(0)
    }

    /// Whether Signalbox scrolls `content` on all of `signs`, a column at a time.
    pub fn drive_scroll(&self, signs: &[DeviceId], content: &Content) -> bool {
        let drives = |sign: &Device| {
            let limit = self
                .open
                .get(&sign.bus)
                .map_or(SignString::LIMIT, |(_, plan)| plan.text_limit(sign.id));
            let pixels = sign
                .model
                .sign()
                .and_then(|board| content.as_pixels(board, &sign.fonts(), limit).ok()?);
            matches!(pixels.as_ref().unwrap_or(content), Content::Scroll(_))
        };
        let scrolls = matches!(
            content,
            Content::Scroll(_)
                | Content::Message(Message {
                    scroll: Some(_),
                    ..
                })
        );
        scrolls
            && signs
                .iter()
                .filter_map(|&id| self.project.device(id))
                .all(drives)
    }

    pub fn moving_time(&self, signs: &[DeviceId], content: &Content) -> Duration {
        let signs = signs.iter().filter_map(|&id| self.project.device(id));
        signs
            .filter_map(|sign| Some(content.moving_time(sign.model.sign()?, &sign.fonts())))
            .max()
            .unwrap_or_default()
    }
}
