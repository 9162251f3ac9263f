//! Decides what every device should show. Orders, events and time go in; requests and reports come out.

use std::{sync::Arc, time::Duration};

use super::{
    Action, LiveState, Moment, Order, Origin, Playable, Report, backdrop::Backdrop, feeder::Feeder,
    performance::Performance, stage::Stage,
};
use crate::{
    bus::{Event, Job, Link, Request},
    content::Content,
    ids::{BusId, DeviceId},
    project::{Outlet, Project},
};

#[derive(Debug)]
pub struct Engine {
    stage: Stage,
    /// A device is in at most one of these.
    performances: Vec<Performance>,
    urgent: Option<Performance>,
    backdrop: Backdrop,
    feeder: Feeder,
}

impl Engine {
    pub fn new(project: Arc<Project>, moment: Moment) -> Self {
        let stage = Stage::new(project, moment);
        Self { stage, performances: Vec::new(), urgent: None, backdrop: Backdrop::default(), feeder: Feeder::default() }
    }

    pub fn live(&self) -> &LiveState {
        &self.stage.live
    }

    pub fn actions(&mut self) -> Vec<Action> {
        std::mem::take(&mut self.stage.actions)
    }

    pub fn event(&mut self, bus: BusId, event: Event) {
        // Typed bytes may have changed a linked device, whose link must win it back.
        if let Event::Finished(Job::Raw(..), Ok(_)) = event {
            self.feeder.forget(&self.devices_on(bus));
        }
        self.stage.tell(Report::Bus(bus, event));
    }

    fn devices_on(&self, bus: BusId) -> Vec<DeviceId> {
        self.stage.project.devices_on(bus).map(|device| device.id).collect()
    }

    /// Call [`Self::tick`] afterwards. Logging is the owner's business.
    pub fn order(&mut self, order: Order) {
        let project = self.stage.project.clone();
        let of_show = |id| move |performance: &&mut Performance| performance.origin == Origin::Show(id);
        match order {
            Order::Project(project) => self.follow(project),
            Order::Connect(bus) if self.stage.open.contains_key(&bus) => self.stage.ask(bus, Request::RetryNow),
            Order::Connect(bus) => self.connect(bus),
            Order::Disconnect(bus) => self.disconnect(bus),
            // What is drawn over something else cannot be played again by itself.
            Order::Send(to, act) if !act.opening().replaces_everything() && !act.goes_on() => {
                self.backdrop.draw_over(to, act.opening());
            }
            Order::Send(to, act) => {
                self.release(&to.devices);
                self.performances.push(Performance::single(Origin::Sent, to, act, None));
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
                self.backdrop.hide(&to.devices, &self.stage);
                self.resume();
                self.urgent =
                    Some(Performance::single(Origin::Urgent, to, Playable::Still(Content::Message(message)), stay));
            }
            Order::Resume => self.resume(),
            Order::Ask(bus, request) => {
                if let Request::Job(Job::AllOff) = request {
                    let devices = self.devices_on(bus);
                    self.release(&devices);
                    self.backdrop.forget(&devices);
                    self.urgent.iter_mut().for_each(|urgent| urgent.to.leave_out(&devices));
                }
                self.stage.ask(bus, request);
            }
            Order::Log(..) => {}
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
                    self.stage.ask(id, Request::Replan(plan));
                }
            }
            for performance in self.performances.iter_mut().chain(&mut self.urgent) {
                performance.to.devices.retain(|&id| project.device(id).is_some());
            }
        }
        self.recast(&old, &project);
        let freed = old.linked(Outlet::Display).filter(|&id| !project.is_linked(id, Outlet::Display));
        self.play_again(&freed.collect::<Vec<_>>());
    }

    /// Playing shows gain and lose the devices that their targets have gained and lost.
    fn recast(&mut self, old: &Project, project: &Project) {
        for show in &project.shows {
            let is_it = |performance: &Performance| performance.origin == Origin::Show(show.id);
            let Some(at) = self.performances.iter().position(is_it) else { continue };
            let (was, is) = (old.show(show.id).map(|show| old.cast(show)).unwrap_or_default(), project.cast(show));
            if was == is {
                continue;
            }
            let mut performance = self.performances.remove(at);
            let joined: Vec<_> = is.devices.iter().copied().filter(|id| !was.devices.contains(id)).collect();
            self.release(&joined);
            performance.to.devices.retain(|id| is.devices.contains(id));
            performance.to.devices.extend(&joined);
            performance.to.everyone = is.everyone && performance.to.devices.len() == is.devices.len();
            if !joined.is_empty() {
                performance.restart();
            }
            self.performances.push(performance);
        }
    }

    /// Ends what these devices play, and drops what waits for them.
    fn release(&mut self, devices: &[DeviceId]) {
        self.stop_playing(devices);
        self.backdrop.drop_overlays(devices);
    }

    fn stop_playing(&mut self, devices: &[DeviceId]) {
        self.performances.iter_mut().for_each(|performance| performance.to.leave_out(devices));
        self.performances.retain(|performance| !performance.is_over());
    }

    fn play_again(&mut self, devices: &[DeviceId]) {
        let all = self.performances.iter_mut().chain(&mut self.urgent);
        all.filter(|it| it.to.devices.iter().any(|id| devices.contains(id))).for_each(Performance::restart);
        self.feeder.forget(devices);
    }

    fn resume(&mut self) {
        if let Some(urgent) = self.urgent.take() {
            self.play_again(&urgent.to.devices);
        }
    }

    /// Does what is due. Returns when to call again, unless an order or an event comes first.
    pub fn tick(&mut self, moment: Moment) -> Duration {
        self.stage.moment = moment;
        // An urgent message comes before links, and links before the rest. Each takes its signs from those after it.
        self.stage.taken.clear();
        let mut next = self.urgent.as_mut().map_or(Duration::MAX, |urgent| urgent.tick(false, &mut self.stage));
        if self.urgent.as_ref().is_some_and(Performance::is_over) {
            self.resume();
        }
        let hidden = self.urgent.as_ref().map(|urgent| urgent.to.devices.clone()).unwrap_or_default();
        let uncovered = self.backdrop.uncover(&hidden, &self.stage);
        self.stage.taken.extend(&hidden);
        next = next.min(self.feeder.tick(&mut self.stage));
        self.stage.taken.extend(self.stage.project.linked(Outlet::Display));
        for performance in &mut self.performances {
            let interrupted = performance.to.devices.iter().any(|id| hidden.contains(id))
                && self.stage.signs(&performance.to).next().is_none();
            next = next.min(performance.tick(interrupted, &mut self.stage));
        }
        uncovered.into_iter().for_each(|sign| sign.put_back(&mut self.stage));
        let drawn_over = self.backdrop.send_overlays(&hidden, &mut self.stage);
        self.stop_playing(&drawn_over);
        let playing: Vec<_> = self.urgent.iter().chain(&self.performances).filter_map(Performance::playing).collect();
        if playing != self.stage.live.playing {
            self.stage.tell(Report::Playing(playing));
        }
        next
    }
}
