//! Turns orders and events into claims.

use std::{sync::Arc, time::Duration};

use super::{
    buses::{Action, Buses},
    claims::{ClaimId, OutletId, Rank, Slot},
    links,
    live::LiveState,
    moment::Moment,
    orders::{ClaimOptions, Order, Owner, Report, ShowStart},
    outlets::Outlets,
    playable::Playable,
    rules::RuleRunner,
    samples,
    show::ShowPlayer,
    values::{NamedValue, Origin, ValueStore},
    weights::WeightValues,
};
use crate::{
    bus::{Event, Job, Recipients, Request},
    content::Picture,
    ids::{BusId, DeviceId, ShowId},
    project::{Device, Project},
    protocol::{Model, seven_segment::Digits},
    values::{
        numbers,
        value::{Value, ValueKey},
    },
};

#[derive(Debug)]
pub struct Engine {
    buses: Buses,
    outlets: Outlets,
    /// A device is in at most one of these for each slot.
    shows: Vec<ShowPlayer>,
    rules: RuleRunner,
    store: ValueStore,
    weights: WeightValues,
}

impl Engine {
    pub fn new(project: Arc<Project>, moment: Moment) -> Self {
        let (outlets, shows, rules, store, weights) = Default::default();
        let mut engine = Self {
            buses: Buses::new(Arc::default(), moment),
            outlets,
            shows,
            rules,
            store,
            weights,
        };
        engine.follow(project);
        engine
    }

    pub fn live(&self) -> &LiveState {
        &self.buses.live
    }

    /// What a claim leaves on a sign, with what it was drawn over.
    pub fn picture_of(&self, claim: ClaimId, sign: &Device) -> Option<Picture> {
        self.outlets.claims.get(claim)?.what.picture(sign)
    }

    pub fn actions(&mut self) -> Vec<Action> {
        std::mem::take(&mut self.buses.actions)
    }

    pub fn event(&mut self, bus: BusId, event: Event) {
        if let Event::Finished(Job::Raw(..) | Job::AllOff, Ok(_)) = event {
            self.outlets.forget_above_base(&self.buses.devices_on(bus));
        }
        self.buses.tell(Report::Bus(bus, event));
    }

    /// Call [`Self::tick`] afterwards. Logging is the owner's business.
    pub fn order(&mut self, order: Order, moment: Moment) {
        self.buses.moment = moment;
        match order {
            Order::Project(project) => self.follow(project),
            Order::Connect(bus) => self.outlets.forget(&self.buses.connect(bus, None)),
            Order::TakeOver(bus, transport) => self
                .outlets
                .forget(&self.buses.connect(bus, Some(transport))),
            Order::Disconnect(bus) => self.disconnect(vec![bus]),
            Order::DisconnectAll => self.disconnect(self.buses.connected()),
            Order::Send(to, what) => self.claim(&to, what, ClaimOptions::PLAIN),

            Order::Hold(to, what, terms) => self.claim(&to, what, terms),
            Order::Release(outlets, slot) => {
                self.leave_slot(&self.main_of(&outlets), &slot);
                self.outlets
                    .claims
                    .release(|outlet, claim| outlets.contains(&outlet) && claim.slot == slot);
            }
            Order::Freeze(devices) => {
                self.leave_slot(&devices, &Slot::BASE);
                self.outlets.freeze(&devices, &mut self.buses);
            }
            Order::Sound(to, sound) => self.buses.sound(&to.devices, &sound),
            Order::Play(id) => self.play(ShowStart::plain(id)),
            Order::PlayWith(start) => self.play(start),
            Order::Pause(id, paused) => self.with_show(id, |show| show.paused = paused),
            Order::Skip(id) => self.with_show(id, |show| show.cue(1)),
            Order::Stop(id) => {
                self.outlets.claims.release(|_, it| {
                    it.what.owner == Owner::Show(id) && it.slot.rank >= Rank::Hold
                });
                self.end_shows(|show| show.id == id);
            }
            Order::Ask(bus, request) => {
                if let Request::Job(Job::AllOff) = request {
                    let devices = self.buses.devices_on(bus);
                    for show in &mut self.shows {
                        show.to.leave_out(&devices);
                    }
                    let ends =
                        |owner| !matches!(owner, Owner::Link(_) | Owner::Rule(_) | Owner::Project);
                    self.outlets.claims.release(|(device, _), it| {
                        devices.contains(&device) && ends(it.what.owner)
                    });
                }
                self.buses.ask(bus, request);
            }
            Order::SetValues {
                origin,
                values,
                life,
            } => self.set_values(origin, values, life),
            Order::StopTrying(name) => {
                let only = name.as_deref().map(ValueKey::of);
                self.store.remove(|key, it| {
                    it.origin == Origin::Tried && only.as_ref().is_none_or(|only| only == key)
                });
            }
            Order::Log(..) | Order::ResumeLog(..) | Order::Permit(_) | Order::Refresh(_) => {}
        }
    }

    fn set_values(
        &mut self,
        origin: Origin,
        values: Vec<(String, Option<Value>)>,
        life: Option<Duration>,
    ) {
        let (at, mut refusal) = (self.buses.moment.now, None);
        // A source's thread may have its last word after the source is gone.
        if matches!(origin, Origin::Source(id) if self.buses.project.source(id).is_none()) {
            return;
        }
        let until = life.and_then(|life| at.checked_add(life));
        for (name, value) in values {
            match self.store.values().check(&name, origin) {
                Ok(()) => self.store.set(NamedValue {
                    name: name.trim().into(),
                    value,
                    origin,
                    at,
                    until,
                }),
                Err(problem) => refusal = Some(problem),
            }
        }
        if let Some(problem) = refusal {
            self.buses.tell(Report::Trouble(problem));
        }
    }

    /// The devices whose main outlet is among `outlets`. Setting a sign's lights leaves it in its show.
    fn main_of(&self, outlets: &[OutletId]) -> Vec<DeviceId> {
        let is_main = |&&(id, outlet): &&OutletId| {
            self.buses
                .project
                .device(id)
                .is_some_and(|it| it.main_outlet() == outlet)
        };
        outlets.iter().filter(is_main).map(|(id, _)| *id).collect()
    }

    fn claim(&mut self, to: &Recipients, what: Playable, terms: ClaimOptions) {
        let outlet = |&id| Some((id, what.outlet_of(self.buses.project.device(id)?)?));
        let outlets: Vec<_> = to.devices.iter().filter_map(outlet).collect();
        self.leave_slot(&self.main_of(&outlets), &terms.slot);
        self.outlets
            .claim(to, what, Owner::Sent, terms, &mut self.buses);
    }

    fn play(&mut self, start: ShowStart) {
        let project = self.buses.project.clone();
        let Some(show) = project.show(start.show) else {
            return;
        };
        let player = ShowPlayer::new(start, project.cast(show), self.buses.moment.now);
        self.leave_slot(&player.to.devices, &player.slot);
        if player.slot == Slot::BASE {
            self.outlets.freeze(&player.to.devices, &mut self.buses);
        }
        self.shows.push(player);
    }

    fn with_show(&mut self, id: ShowId, change: impl Fn(&mut ShowPlayer)) {
        for show in self.shows.iter_mut().filter(|show| show.id == id) {
            change(show);
        }
    }

    fn leave_slot(&mut self, devices: &[DeviceId], slot: &Slot) {
        for show in self.shows.iter_mut().filter(|show| show.slot == *slot) {
            show.to.leave_out(devices);
        }
    }

    fn end_shows(&mut self, ends: impl Fn(&ShowPlayer) -> bool) {
        for show in self
            .shows
            .extract_if(.., |show| ends(show))
            .filter(|show| show.slot == Slot::BASE)
        {
            self.outlets.freeze(&show.to.devices, &mut self.buses);
        }
    }

    fn disconnect(&mut self, buses: Vec<BusId>) {
        self.buses.closing = buses;
        self.tick(self.buses.moment);
        for bus in std::mem::take(&mut self.buses.closing) {
            self.buses.disconnect(bus);
        }
    }

    fn follow(&mut self, project: Arc<Project>) {
        let old = std::mem::replace(&mut self.buses.project, project.clone());
        if (&old.buses, &old.devices) != (&project.buses, &project.devices) {
            self.outlets.forget(&self.buses.replan());
            if old
                .devices
                .iter()
                .any(|device| project.device(device.id).is_none())
            {
                self.buses.tell(Report::Devices(
                    project.devices.iter().map(|device| device.id).collect(),
                ));
            }
            self.weights.follow(&project, &mut self.store);
            self.outlets.claims.release(|(device, outlet), claim| {
                project
                    .device(device)
                    .and_then(|device| claim.what.player.playable.outlet_of(device))
                    != Some(outlet)
            });
            for display in project
                .devices
                .iter()
                .filter(|device| device.model == Model::Digits)
            {
                if old
                    .device(display.id)
                    .is_none_or(|was| (was.model, &was.digits) != (display.model, &display.digits))
                {
                    let digits = numbers::for_digits(&display.digits)
                        .map_or(Digits::DASHES, |read| read.value.digits);
                    let (to, what) = (display.id.into(), Playable::Digits(digits));
                    self.outlets.claim(
                        &to,
                        what,
                        Owner::Project,
                        ClaimOptions::PLAIN,
                        &mut self.buses,
                    );
                }
            }
        }
        if old.sources != project.sources {
            self.follow_sources(&old, &project);
        }
        self.rules.follow(&old, &project);
        let is_linked = |(device, outlet)| project.is_linked(device, outlet);
        self.outlets
            .claims
            .release(|outlet, claim| claim.slot.rank == Rank::Link && !is_linked(outlet));
        for id in Vec::from_iter(
            self.shows
                .iter()
                .filter(|show| show.follows_target)
                .map(|show| show.id),
        ) {
            let cast = |project: &Project| {
                project
                    .show(id)
                    .map(|show| project.cast(show))
                    .unwrap_or_default()
            };
            self.recast(id, cast(&old), cast(&project));
        }
    }

    /// A value goes with the source that set it, and with the name that it had.
    fn follow_sources(&mut self, old: &Project, project: &Project) {
        let names = |project: &Project, id| {
            project
                .source(id)
                .map(|source| (source.sample_values(), source.simulated))
        };
        self.store.remove(
            |_, it| matches!(it.origin, Origin::Source(id) if names(old, id) != names(project, id)),
        );
        let (simulated, real): (Vec<_>, Vec<_>) = project
            .sources
            .iter()
            .cloned()
            .partition(|source| source.simulated);
        for source in &simulated {
            if source.check_name(&real).is_ok() {
                self.set_values(
                    Origin::Source(source.id),
                    samples::of(source).collect(),
                    None,
                );
            }
        }
    }

    /// A playing show gains and loses the devices that its target has gained and lost.
    fn recast(&mut self, id: ShowId, was: Recipients, is: Recipients) {
        let missing_from = |all: &Recipients, some: &Recipients| -> Vec<_> {
            some.devices
                .iter()
                .copied()
                .filter(|id| !all.devices.contains(id))
                .collect()
        };
        let (joined, mut left) = (missing_from(&was, &is), missing_from(&is, &was));
        self.leave_slot(&joined, &Slot::BASE);
        if let Some(show) = self
            .shows
            .iter_mut()
            .find(|show| show.id == id && show.follows_target)
        {
            left.retain(|id| show.to.devices.contains(id));
            show.to.leave_out(&left);
            show.to.devices.extend(&joined);
            show.to.everyone = is.everyone && show.to.devices.len() == is.devices.len();
            if !joined.is_empty() {
                show.cue(0);
            }
        }
        self.outlets.freeze(&left, &mut self.buses);
    }

    /// Does what is due. Returns when to call again, unless an order or an event comes first.
    pub fn tick(&mut self, moment: Moment) -> Duration {
        self.buses.moment = moment;
        let mut next = self.report_values();
        links::claim(&mut self.outlets, &mut self.buses);
        next = next.min(self.rules.tick(
            self.store.take_changed(),
            &mut self.outlets,
            &mut self.buses,
        ));
        next = next.min(self.outlets.play(&mut self.buses));
        for show in &mut self.shows {
            next = next.min(show.tick(&mut self.outlets, &mut self.buses));
        }
        self.end_shows(ShowPlayer::is_over);
        self.outlets.send(&mut self.buses);
        let playing: Vec<_> = self.shows.iter().map(ShowPlayer::playing).collect();
        if playing != self.buses.live.playing {
            self.buses.tell(Report::Playing(playing));
        }
        next
    }

    /// Returns when the next value's life ends.
    fn report_values(&mut self) -> Duration {
        self.weights.tick(&mut self.store, &self.buses);
        let next = self.store.expire(self.buses.moment.now);
        if !Arc::ptr_eq(self.store.values(), &self.buses.live.values) {
            self.buses.tell(Report::Values(self.store.values().clone()));
        }
        next
    }
}
