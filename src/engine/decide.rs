//! Turns orders and events into claims.

use std::{sync::Arc, time::Duration};

use super::{
    buses::{Buses, Instruction},
    claims::{ClaimId, OutletId, Rank, Slot},
    links,
    live::LiveState,
    moment::Moment,
    orders::{ClaimOptions, Order, Owner, Report, ShowStart},
    playable::Playable,
    playing::{Outlets, ShowPlayer},
    rules::RuleRunner,
    values::{NamedValue, Origin, ValueStore, samples, weights::WeightValues},
};
use crate::{
    bus::{Event, Job, Recipients, Request},
    content::{Picture, layout::Layout},
    ids::{BusId, DeviceId, ShowId},
    problem::Problem,
    project::{Device, Outlet, Project},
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
        let mut engine = Self {
            buses: Buses::new(Arc::default(), moment),
            outlets: Outlets::default(),
            shows: Vec::new(),
            rules: RuleRunner::default(),
            store: ValueStore::default(),
            weights: WeightValues::default(),
        };
        engine.follow(project);
        engine
    }

    pub fn live(&self) -> &LiveState {
        &self.buses.live
    }

    /// What a claim leaves on a sign, with what it was drawn over.
    pub fn picture_of(&self, claim: ClaimId, sign: &Device) -> Option<Picture> {
        let claim = self.outlets.claims.get(claim)?;
        claim.what.player.picture(sign.id, &self.buses)
    }

    pub fn instructions(&mut self) -> Vec<Instruction> {
        std::mem::take(&mut self.buses.instructions)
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

            Order::Hold(to, what, options) => self.claim(&to, what, options),
            Order::Restore(to, what) => self.restore(&to, &what),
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
            Order::Stop(id) => self.stop_show(id),
            Order::Ask(bus, request) => {
                if let Request::Job(Job::AllOff) = request {
                    self.end_all_on(bus);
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
        let at = self.buses.moment.now;
        let mut refusal: Option<Problem> = None;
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

    fn claim(&mut self, to: &Recipients, what: Playable, options: ClaimOptions) {
        let outlet = |&id| Some((id, what.outlet_of(self.buses.project.device(id)?)?));
        let outlets: Vec<_> = to.devices.iter().filter_map(outlet).collect();
        self.leave_slot(&self.main_of(&outlets), &options.slot);
        self.outlets
            .claim(to, what, Owner::Sent, options, &mut self.buses);
    }

    fn restore(&mut self, to: &Recipients, what: &Playable) {
        let project = self.buses.project.clone();
        for device in to.devices.iter().filter_map(|&id| project.device(id)) {
            if let Some(outlet) = what.outlet_of(device) {
                self.outlets
                    .ensure_base((device.id, outlet), what.clone(), &mut self.buses);
            }
        }
    }

    /// "All off" ends what was sent and played. Links, rules and brightness stay.
    fn end_all_on(&mut self, bus: BusId) {
        let devices = self.buses.devices_on(bus);
        for show in &mut self.shows {
            show.to.leave_out(&devices);
        }
        self.outlets.claims.release(|(device, outlet), claim| {
            let stays = matches!(
                claim.what.owner,
                Owner::Link(_) | Owner::Rule(_) | Owner::Project
            );
            devices.contains(&device) && outlet != Outlet::Brightness && !stays
        });
    }

    fn stop_show(&mut self, id: ShowId) {
        self.outlets.claims.release(|_, claim| {
            claim.what.owner == Owner::Show(id) && claim.slot.rank >= Rank::Hold
        });
        self.end_shows(|show| show.id == id);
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
        if old.buses != project.buses || old.devices != project.devices {
            self.follow_devices(&old, &project);
        }
        self.store.set_language(project.language);
        if old.sources != project.sources {
            self.follow_sources(&old, &project);
        }
        let layouts = project.library.iter().filter_map(|item| item.layout());
        self.store
            .keep_history_of(layouts.flat_map(Layout::charted_names), self.buses.moment);
        self.rules.follow(&old, &project);
        self.outlets.claims.release(|(device, outlet), claim| {
            claim.slot.rank == Rank::Link && !project.is_linked(device, outlet)
        });

        let following: Vec<ShowId> = self
            .shows
            .iter()
            .filter(|show| show.follows_target)
            .map(|show| show.id)
            .collect();
        for id in following {
            let devices_in = |project: &Project| {
                project
                    .show(id)
                    .map(|show| project.cast(show))
                    .unwrap_or_default()
            };
            self.follow_target(id, &devices_in(&old), &devices_in(&project));
        }
    }

    fn follow_devices(&mut self, old: &Project, project: &Project) {
        self.outlets.forget(&self.buses.replan());
        if old
            .devices
            .iter()
            .any(|device| project.device(device.id).is_none())
        {
            let left = project.devices.iter().map(|device| device.id).collect();
            self.buses.tell(Report::Devices(left));
        }
        self.weights.follow(project, &mut self.store);
        self.outlets.claims.release(|(device, outlet), claim| {
            let playable = &claim.what.player.playable;
            project
                .device(device)
                .and_then(|device| playable.outlet_of(device))
                != Some(outlet)
        });
        self.follow_profiles();

        // A script gives its display something to show straight away.
        for display in project
            .devices
            .iter()
            .filter(|device| device.model == Model::Digits && device.script.is_none())
        {
            let is_unchanged = old
                .device(display.id)
                .is_some_and(|was| was.model == display.model && was.digits == display.digits);
            if !is_unchanged {
                let digits = numbers::for_digits(&display.digits)
                    .map_or(Digits::DASHES, |read| read.value.digits);
                let what = Playable::Digits(digits);
                self.outlets.claim(
                    &display.id.into(),
                    what,
                    Owner::Project,
                    ClaimOptions::PLAIN,
                    &mut self.buses,
                );
            }
        }
    }

    /// Returns whether anything was rendered again.
    fn follow_profiles(&mut self) -> bool {
        let have_changed = self.buses.update_profiles();
        if have_changed {
            self.outlets.render_again(&self.buses);
        }
        have_changed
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
    fn follow_target(&mut self, id: ShowId, was: &Recipients, is: &Recipients) {
        let missing_from = |all: &Recipients, some: &Recipients| -> Vec<_> {
            some.devices
                .iter()
                .copied()
                .filter(|id| !all.devices.contains(id))
                .collect()
        };
        let joined = missing_from(was, is);
        let mut left = missing_from(is, was);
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
        // A sign's look is one of the claims that were just reported.
        if self.follow_profiles() {
            self.outlets.send(&mut self.buses);
        }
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
        self.store.record_changes(self.buses.moment);
        if !Arc::ptr_eq(self.store.values(), &self.buses.live.values) {
            self.buses.tell(Report::Values(self.store.values().clone()));
        }
        next
    }
}
