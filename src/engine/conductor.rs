//! Decides what every device should show. Orders, events and time go in; requests and reports come out.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
    time::Duration,
};

use super::{
    Act, Action, Live, Moment, Order, Origin, Report,
    links::{self, Shown},
    performance::Performance,
    stage::Stage,
};
use crate::{
    bus::{Event, Job, Link, Manner, Request, STALE_AFTER},
    content::Content,
    ids::{BusId, DeviceId},
    problem::Problem,
    project::Project,
    protocol::{Model, seven_segment::Digits},
};

#[derive(Debug)]
pub struct Conductor {
    stage: Stage,
    /// A device is in at most one of these.
    performances: Vec<Performance>,
    urgent: Option<Performance>,
    /// What each display, and each linked sign or light, was last given. The flag marks lights.
    given: HashMap<(DeviceId, bool), Shown>,
    stale: BTreeSet<DeviceId>,
}

impl Conductor {
    pub fn new(project: Arc<Project>, moment: Moment) -> Self {
        let stage = Stage::new(project, moment);
        Self { stage, performances: Vec::new(), urgent: None, given: HashMap::new(), stale: BTreeSet::new() }
    }

    pub fn live(&self) -> &Live {
        &self.stage.live
    }

    pub fn actions(&mut self) -> Vec<Action> {
        std::mem::take(&mut self.stage.actions)
    }

    pub fn event(&mut self, bus: BusId, event: Event) {
        self.stage.tell(Report::Bus(bus, event));
    }

    /// Call [`Self::tick`] afterwards. Logging is the owner's business.
    pub fn order(&mut self, order: Order) {
        let project = self.stage.project.clone();
        let of_show = |id| move |performance: &&mut Performance| performance.origin == Origin::Show(id);
        match order {
            Order::Project(project) => self.follow(project),
            Order::Connect(bus) if self.stage.open.contains_key(&bus) => self.ask(bus, Request::RetryNow),
            Order::Connect(bus) => self.connect(bus),
            Order::Disconnect(bus) => self.disconnect(bus),
            Order::Send(to, act) => {
                self.release(&to.devices);
                match act.opening() {
                    // What is drawn over something else cannot be played again by itself.
                    content if !content.replaces_everything() && !act.goes_on() => {
                        self.mark_taken(true);
                        self.stage.show(&to, &content, Manner::Whole);
                    }
                    _ => self.performances.push(Performance::single(Origin::Sent, to, act, None)),
                }
            }
            Order::Lights(to, lights) => self.stage.lights(&to, &lights),
            Order::Play(id) => {
                if let Some((show, target)) = project.show(id).and_then(|show| Some((show, show.target?))) {
                    let to = project.recipients(target);
                    self.order(Order::Stop(id));
                    self.release(&to.devices);
                    self.performances.push(Performance::show(show, to));
                }
            }
            Order::Pause(id, paused) => {
                self.performances.iter_mut().filter(of_show(id)).for_each(|it| it.pause(paused))
            }
            Order::Skip(id) => self.performances.iter_mut().filter(of_show(id)).for_each(Performance::skip),
            Order::Stop(id) => self.performances.retain(|performance| performance.origin != Origin::Show(id)),
            Order::Release(devices) => self.release(&devices),
            Order::Interrupt(to, message, stay) => {
                self.remember_pictures(&to.devices);
                self.resume();
                self.urgent =
                    Some(Performance::single(Origin::Urgent, to, Act::Still(Content::Message(message)), stay));
            }
            Order::Resume => self.resume(),
            Order::Ask(bus, request) => {
                if let Request::Job(Job::AllOff) = request {
                    let devices: Vec<_> = project.devices_on(bus).map(|device| device.id).collect();
                    self.release(&devices);
                    self.urgent.iter_mut().for_each(|urgent| urgent.to.devices.retain(|id| !devices.contains(id)));
                }
                self.ask(bus, request);
            }
            Order::Log(..) => {}
        }
    }

    fn ask(&mut self, bus: BusId, request: Request) {
        match request {
            _ if self.stage.open.contains_key(&bus) => self.stage.actions.push(Action::Ask(bus, request)),
            Request::Job(job) => {
                let problem = Problem::new("The port is not connected, so nothing was sent.", "Connect it first.");
                self.event(bus, Event::Finished(job, Err(problem)));
            }
            _ => {}
        }
    }

    fn connect(&mut self, id: BusId) {
        let project = self.stage.project.clone();
        let Some(bus) = project.bus(id) else { return };
        let plan = project.plan(bus);
        self.play_again(&plan.units.iter().map(|unit| unit.id).collect::<Vec<_>>());
        self.stage.open.insert(id, (bus.port.clone(), plan.clone()));
        self.stage.actions.push(Action::Open { bus: id, port: bus.port.clone(), usb: bus.usb.clone(), plan });
    }

    fn disconnect(&mut self, bus: BusId) {
        if self.stage.open.remove(&bus).is_some() {
            self.stage.actions.push(Action::Close(bus));
            self.event(bus, Event::Link(Link::Closed));
        }
    }

    fn follow(&mut self, project: Arc<Project>) {
        let old = std::mem::replace(&mut self.stage.project, project.clone());
        if (&old.buses, &old.devices) != (&project.buses, &project.devices) {
            for (id, (port, old_plan)) in self.stage.open.clone() {
                let Some(bus) = project.bus(id).filter(|bus| bus.port == port) else {
                    self.disconnect(id);
                    self.connect(id);
                    continue;
                };
                let plan = project.plan(bus);
                if plan != old_plan {
                    let is_new =
                        |id| old_plan.unit(id).zip(plan.unit(id)).is_none_or(|(was, is)| !was.is_same_device(is));
                    self.play_again(
                        &plan.units.iter().map(|unit| unit.id).filter(|&id| is_new(id)).collect::<Vec<_>>(),
                    );
                    self.stage.open.insert(id, (port, plan.clone()));
                    self.ask(id, Request::Replan(plan));
                }
            }
            for performance in self.performances.iter_mut().chain(&mut self.urgent) {
                performance.to.devices.retain(|&id| project.device(id).is_some());
            }
        }
        let freed = old.links.iter().filter(|link| !link.output.is_light() && !project.links.contains(link));
        self.play_again(&freed.map(|link| link.to).collect::<Vec<_>>());
    }

    fn release(&mut self, devices: &[DeviceId]) {
        for performance in &mut self.performances {
            let before = performance.to.devices.len();
            performance.to.devices.retain(|id| !devices.contains(id));
            performance.to.everyone &= performance.to.devices.len() == before;
        }
        self.performances.retain(|performance| !performance.is_over());
    }

    fn play_again(&mut self, devices: &[DeviceId]) {
        let all = self.performances.iter_mut().chain(&mut self.urgent);
        all.filter(|it| it.to.devices.iter().any(|id| devices.contains(id))).for_each(Performance::restart);
        self.given.retain(|(id, _), _| !devices.contains(id));
    }

    /// Gives signs that play nothing a picture to come back to.
    fn remember_pictures(&mut self, devices: &[DeviceId]) {
        for &id in devices {
            if self.performances.iter().all(|performance| !performance.to.devices.contains(&id)) {
                let screen = self.stage.live.board(id).and_then(|state| state.screen.as_ref());
                let content = screen.map_or(Content::Clear, |screen| Content::picture(screen.settled()));
                self.performances.push(Performance::single(Origin::Sent, id.into(), Act::Still(content), None));
            }
        }
    }

    fn resume(&mut self) {
        if let Some(urgent) = self.urgent.take() {
            self.play_again(&urgent.to.devices);
        }
    }

    fn mark_taken(&mut self, by_links_too: bool) {
        let links =
            self.stage.project.links.iter().filter(|link| by_links_too && link.enabled && !link.output.is_light());
        let urgent = self.urgent.iter().flat_map(|urgent| &urgent.to.devices).copied();
        self.stage.taken = urgent.chain(links.map(|link| link.to)).collect();
    }

    /// Does what is due. Returns when to call again, unless an order or an event comes first.
    pub fn tick(&mut self, moment: Moment) -> Duration {
        self.stage.moment = moment;
        self.stage.taken.clear();
        let mut next = self.urgent.as_mut().map_or(Duration::MAX, |urgent| urgent.tick(false, &mut self.stage));
        if self.urgent.as_ref().is_some_and(Performance::is_over) {
            self.resume();
        }
        self.mark_taken(false);
        next = next.min(self.pass_weights_on());
        self.mark_taken(true);
        for performance in &mut self.performances {
            let urgent = self.urgent.as_ref().map_or(&[][..], |urgent| &urgent.to.devices);
            let signs = performance.to.devices.iter().filter(|id| urgent.contains(id)).count();
            let interrupted = signs > 0 && self.stage.signs(&performance.to).next().is_none();
            next = next.min(performance.tick(interrupted, &mut self.stage));
        }
        self.performances.retain(|performance| !performance.is_over());
        let playing: Vec<_> = self.urgent.iter().chain(&self.performances).filter_map(Performance::playing).collect();
        if playing != self.stage.live.playing {
            self.stage.tell(Report::Playing(playing));
        }
        next
    }

    /// Feeds displays and linked devices. Returns when the next reading goes stale.
    fn pass_weights_on(&mut self) -> Duration {
        let (project, now) = (self.stage.project.clone(), self.stage.moment.now);
        let mut wanted = BTreeMap::new();
        for display in project.devices.iter().filter(|device| device.model == Model::Digits) {
            let digits = Digits::fit(&display.digits).map_or(Digits::DASHES, |fitted| fitted.digits);
            wanted.insert((display.id, false), Shown::Digits(digits));
        }
        for link in project.links.iter().filter(|link| link.enabled) {
            let shown = links::shown(&link.output, self.stage.live.good_reading(link.scale, now));
            wanted.insert((link.to, link.output.is_light()), shown);
        }
        self.given.retain(|key, _| wanted.contains_key(key));
        for (key @ (id, _), shown) in wanted {
            if self.given.get(&key) == Some(&shown) {
                continue;
            }
            match (&shown, project.device(id)) {
                (Shown::Digits(digits), Some(display)) => self.ask(display.bus, Request::Digits(id, Some(*digits))),
                (Shown::Content(content), _) => _ = self.stage.show(&id.into(), content, Manner::Follow),
                (Shown::Lights(lights), _) => self.stage.set_lights(&id.into(), lights),
                _ => {}
            }
            self.given.insert(key, shown);
        }

        let ends: Vec<_> = self.stage.live.weighings().map(|(id, weighing)| (id, weighing.at + STALE_AFTER)).collect();
        for &(id, end) in &ends {
            if end > now {
                self.stale.remove(&id);
            } else if self.stale.insert(id) {
                self.stage.tell(Report::Stale(id));
            }
        }
        ends.into_iter().map(|(_, end)| end).filter(|&end| end > now).min().unwrap_or(Duration::MAX)
    }
}
