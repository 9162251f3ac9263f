//! Find my devices: asks the ports that the user ticks, side by side.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU32, Ordering},
        mpsc::Receiver,
    },
    time::Duration,
};

use eframe::egui::{Checkbox, Id, Ui};
use lucide_icons::Icon;

use super::connection_rows::Ports;
use crate::{
    bus::{
        Clock, Wiring,
        find::{Found, SEARCH_TIME, probe},
        port::{PortInfo, SIMULATED, Transport},
    },
    ids::BusId,
    problem::{Result, count},
    project::{Bus, unused_name},
    protocol::{Model, readerboard::Concern},
    ui::{
        dialogs::{Dialog, DialogFlow},
        state::{app_state::AppState, clock::now, commands::UiCommand},
        widgets::{self, Explain, Tone},
    },
};

/// Dropping it cancels the search.
struct PortSearch {
    outcome: Receiver<Result<Found>>,
    baud: Arc<AtomicU32>,
    stop: Arc<AtomicBool>,
    since: Duration,
}

impl Drop for PortSearch {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

struct PortCandidate {
    port: PortInfo,
    ticked: bool,
    search: Option<PortSearch>,
    outcome: Option<Result<Found>>,
}

impl PortCandidate {
    fn new(port: PortInfo, ticked: bool) -> Self {
        Self {
            port,
            ticked,
            search: None,
            outcome: None,
        }
    }

    fn found(&self) -> Option<&Found> {
        self.outcome.as_ref()?.as_ref().ok().filter(|_| self.ticked)
    }

    fn start(&mut self, app: &mut AppState) {
        let baud = Arc::<AtomicU32>::default();
        let stop = Arc::<AtomicBool>::default();
        let trying = baud.clone();
        let stopped = stop.clone();
        let transport = Transport::real(&self.port.name, self.port.usb.clone());
        let search = move || {
            probe(transport, Clock::Real, stopped, |rate| {
                trying.store(rate.get(), Ordering::Relaxed)
            })
        };
        self.search = Some(PortSearch {
            outcome: app.watch(search),
            baud,
            stop,
            since: now(),
        });
        self.outcome = None;
    }

    fn show(&mut self, ui: &mut Ui, in_project: bool) {
        if let Some(outcome) = self
            .search
            .as_ref()
            .and_then(|search| search.outcome.try_recv().ok())
        {
            self.search = None;
            self.outcome = Some(outcome);
        }
        self.ticked &= !in_project;
        let why_not = in_project
            .then_some("It is in the project already.")
            .or(self.search.as_ref().map(|_| "It is being searched."));
        ui.horizontal(|ui| {
            ui.unless(why_not, |ui| {
                ui.add(Checkbox::new(&mut self.ticked, self.port.title()))
            });
            if let Some(search) = &self.search {
                ui.request_repaint_after_secs(0.2);
                widgets::from_right(ui, |ui| {
                    let share = (now() - search.since).div_duration_f32(SEARCH_TIME);
                    widgets::progress(ui, share, 110.0);
                    ui.weak(format!(
                        "Trying {} baud",
                        search.baud.load(Ordering::Relaxed)
                    ));
                });
            }
        });
        match &self.outcome {
            Some(Ok(Found { line, identity, .. })) => {
                let words = format!(
                    "{} at {line}, firmware {}.",
                    identity.board.spec().title,
                    identity.firmware
                );
                let concern = identity
                    .address
                    .and(Concern::for_bus(&identity.firmware))
                    .map(|it| it.to_string());
                widgets::advice(ui, Tone::Good, &words, &concern.unwrap_or_default());
            }
            Some(Err(problem)) => {
                widgets::advice(ui, Tone::Warning, &problem.what, &problem.advice)
            }
            None => {}
        }
    }
}

pub struct FindDialog {
    ports: Ports,
    candidates: Vec<PortCandidate>,
    typed: String,
    /// Enter has just listed a port, so it does not also start the search.
    took_enter: bool,
}

impl FindDialog {
    pub fn start(app: &mut AppState) {
        let ports = Ports::new(app);
        app.open(Self {
            ports,
            candidates: Vec::new(),
            typed: String::new(),
            took_enter: false,
        });
    }

    fn offer(&mut self, port: PortInfo, ticked: bool) {
        match self
            .candidates
            .iter_mut()
            .find(|known| known.port.name == port.name)
        {
            Some(known) => known.ticked |= ticked,
            None => self.candidates.push(PortCandidate::new(port, ticked)),
        }
    }

    fn add_found(&self, app: &mut AppState) {
        for (port, found) in self
            .candidates
            .iter()
            .filter_map(|candidate| Some((&candidate.port, candidate.found()?)))
        {
            let model = Model::Board(found.identity.board);
            let usual_name = app.kind(model).usual_name(model);
            let (bus, device) = app.edit("Add device", |project| {
                let mut bus = Bus::new(BusId(project.new_id()), "", &port.name, Wiring::Direct);
                bus.name = self.ports.name_for(&bus);
                bus.usb = port.usb.clone();
                bus.line = found.line;
                let id = project.buses.push_mut(bus).id;
                let name = unused_name(
                    usual_name,
                    project.devices.iter().map(|other| other.name.as_str()),
                );
                let address = found
                    .identity
                    .address
                    .map(|address| address.get().min(found.identity.board.spec().max_address));
                (id, project.add_device(&name, id, model, address).id)
            });
            app.workspace.selection = device.into();
            app.take_over(bus, found.transport.clone());
        }
    }
}

impl Dialog for FindDialog {
    fn title(&self) -> String {
        "Find signs and lights".into()
    }

    fn width(&self) -> f32 {
        560.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        if self.ports.poll() {
            for port in self.ports.list.clone() {
                self.offer(port, false);
            }
        }
        ui.weak(
            "Tick the ports to search. Signalbox sends each a short question at several speeds, and touches no other. \
             A sign restarts when its port opens, so this can take half a minute.",
        );
        if self.candidates.is_empty() {
            widgets::advice(
                ui,
                Tone::Plain,
                "No serial ports were found.",
                "Plug the device in, then list the ports again.",
            );
        }
        let project = app.project();
        for candidate in &mut self.candidates {
            candidate.show(
                ui,
                project
                    .buses
                    .iter()
                    .any(|bus| bus.port == candidate.port.name),
            );
        }
        ui.horizontal(|ui| {
            let field = widgets::field(
                &mut self.typed,
                "Another path, or rfc2217://HOST:PORT",
                ui.available_width() - 124.0,
            );
            // With an id of its own, it keeps the keyboard when a port joins the list above it.
            let field = ui
                .add(field.id(Id::unique("another port")))
                .accessible_name("Another port");
            let why_not = ["", SIMULATED]
                .contains(&self.typed.trim())
                .then_some("Type a port first.");
            self.took_enter = widgets::entered(&field) && why_not.is_none();
            if ui.unless(why_not, |ui| ui.button("Add to list")).clicked() || self.took_enter {
                let name = std::mem::take(&mut self.typed).trim().into();
                self.offer(
                    PortInfo {
                        name,
                        product: None,
                        usb: None,
                    },
                    true,
                );
            }
            if widgets::icon_button(ui, Icon::RefreshCw, "List the ports again").clicked() {
                self.ports.refresh(app);
            }
        });
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let entered = entered && !self.took_enter;
        let found = self
            .candidates
            .iter()
            .filter_map(PortCandidate::found)
            .count();
        let searching = self
            .candidates
            .iter()
            .any(|candidate| candidate.search.is_some());
        let untried = |candidate: &PortCandidate| candidate.ticked && candidate.found().is_none();
        let why_not = (!self.candidates.iter().any(untried)).then_some("Tick a port first.");
        // Enter must not pass over a port that is ticked and has not been searched.
        let adds = found > 0
            && self
                .candidates
                .iter()
                .all(|it| !it.ticked || it.outcome.is_some());
        let add = format!("Add {}", count(found, "device"));
        if match adds {
            true => widgets::primary(ui, None, &add, None).clicked() || entered,
            false => found > 0 && ui.button(add).clicked(),
        } {
            self.add_found(app);
            return DialogFlow::Close;
        }
        if searching {
            if ui.button("Stop searching").clicked() {
                for candidate in &mut self.candidates {
                    candidate.search = None;
                }
            }
        } else if match adds {
            false => {
                widgets::primary(ui, Some(Icon::Search), "Search", why_not).clicked() || entered
            }
            true => ui
                .unless(why_not, |ui| widgets::button(ui, Icon::Search, "Search"))
                .clicked(),
        } {
            for candidate in self
                .candidates
                .iter_mut()
                .filter(|candidate| untried(candidate))
            {
                candidate.start(app);
            }
        }
        let closed = ui.button("Close").clicked();
        let by_hand = widgets::quiet_button(ui, Icon::Plus, "Add by hand…").clicked();
        app.commands.extend(by_hand.then_some(UiCommand::AddDevice));
        if closed || by_hand {
            DialogFlow::Close
        } else {
            DialogFlow::Stay
        }
    }
}
