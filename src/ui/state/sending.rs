//! Connecting, sending and asking, with the reasons why not.

use super::{
    app_state::AppState,
    chosen::ChosenDevices,
    clock,
    notices::{NoticeAction, NoticeTopic},
};
use crate::{
    bus::{Job, Link, Presence, Recipients, Request, port::Transport},
    engine::{ClaimOptions, Order, Playable, Rank},
    ids::BusId,
    project::Device,
};

impl AppState {
    pub fn set_connected(&mut self, id: BusId, connected: bool) {
        self.order(if connected {
            Order::Connect(id)
        } else {
            Order::Disconnect(id)
        });
        self.remember_connected(id, connected);
    }

    /// Connects with the port that a search has left open.
    pub fn take_over(&mut self, id: BusId, transport: Transport) {
        self.order(Order::TakeOver(id, transport));
        self.remember_connected(id, true);
    }

    fn remember_connected(&mut self, id: BusId, connected: bool) {
        if let Some(bus) = self.project().bus(id).filter(|bus| !bus.is_simulated()) {
            self.remember(|preferences| {
                preferences.connected.retain(|port| *port != bus.port);
                preferences
                    .connected
                    .extend(connected.then(|| bus.port.clone()));
            });
        }
    }

    /// Sending to a device is asking for its port to be opened.
    pub fn reach(&mut self, to: &Recipients) {
        let project = self.project();
        for bus in &project.buses {
            if *self.live().link(bus.id) == Link::Closed
                && project
                    .devices_on(bus.id)
                    .any(|it| to.devices.contains(&it.id))
            {
                self.set_connected(bus.id, true);
            }
        }
    }

    /// Says what the send replaces, or what covers it.
    pub fn send(&mut self, to: &Recipients, what: Playable, terms: ClaimOptions) {
        self.notices.withdraw(NoticeTopic::LastSend);
        let (project, live, rank) = (self.project(), &self.workspace.live, terms.slot.rank);
        let devices = to.devices.iter().filter_map(|&id| project.device(id));
        let outlets: Vec<_> = devices
            .filter_map(|device| Some((device, what.outlet_of(device)?)))
            .collect();
        let highest = outlets
            .iter()
            .filter_map(|&(it, outlet)| Some((it, live.claims_on((it.id, outlet)).first()?)));
        let own = outlets
            .iter()
            .filter(|(device, outlet)| device.main_outlet() == *outlet)
            .map(|(it, _)| it.id);
        let show = live
            .show_on(&own.collect::<Vec<_>>())
            .and_then(|playing| project.show(playing.show));
        if let Some((device, cover)) = highest
            .filter(|(_, it)| it.slot.rank > rank)
            .max_by_key(|(_, it)| it.slot.rank)
        {
            let why = cover.why(device.id, &project, live, clock::moment());
            let hold = Order::Hold(
                to.clone(),
                what.clone(),
                ClaimOptions::new(Rank::Hold, None),
            );
            let offer = (cover.slot.rank <= Rank::Hold)
                .then(|| NoticeAction::Order("Hold it on top", Box::new(hold)));
            self.notices
                .covered(format!("Covered on “{}”: {why}.", device.name), offer);
        } else if let Some(show) = show.filter(|_| rank == Rank::Base) {
            self.notices
                .done(format!("This replaces the show “{}” here.", show.name));
        }
        self.reach(to);
        self.order(if rank == Rank::Base {
            Order::Send(to.clone(), what)
        } else {
            Order::Hold(to.clone(), what, terms)
        });
    }

    pub fn job(&mut self, bus: BusId, job: Job) {
        self.workspace.pending.push((bus, job.clone()));
        self.order(Order::Ask(bus, Request::Job(job)));
    }

    pub fn is_busy_with(&self, wanted: impl Fn(&Job) -> bool) -> bool {
        self.workspace.pending.iter().any(|(_, job)| wanted(job))
    }

    /// Why content cannot be sent to what is chosen.
    pub fn why_no_send(&self, chosen: &ChosenDevices) -> Option<&'static str> {
        chosen
            .sign
            .is_none()
            .then_some("Choose a sign in the device list first.")
    }

    pub fn why_closed(&self, bus: BusId) -> Option<&'static str> {
        (!self.live().is_open(bus)).then_some("Connect its port first.")
    }

    /// Why a sign or a light cannot be asked anything.
    pub fn why_no_answer(&self, device: Option<&Device>) -> Option<&'static str> {
        let Some(device) = device else {
            return Some("Choose one device in the device list first.");
        };
        self.why_closed(device.bus).or(
            match self.live().board(device.id).map(|state| &state.presence) {
                Some(Presence::Answering) => None,
                Some(Presence::OneWay) => Some("It cannot answer on this line. Connect it by USB."),
                _ => Some("It is not answering yet."),
            },
        )
    }
}
