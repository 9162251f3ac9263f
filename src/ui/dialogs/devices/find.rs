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

use super::connection_rows::PortList;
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
        widgets::{self, DisableWithReason, Tone},
    },
};

/// A search of one port, running in the background. Dropping it cancels the search.
struct PortSearch {
    outcome: Receiver<Result<Found>>,
    /// The speed that is being tried.
    baud: Arc<AtomicU32>,
    stop: Arc<AtomicBool>,
    since: Duration,
}

impl Drop for PortSearch {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

/// A port in the dialog's list.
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

    /// What was found on the port, if the user still wants it.
    fn found(&self) -> Option<&Found> {
        match &self.outcome {
            Some(Ok(found)) if self.ticked => Some(found),
            _ => None,
        }
    }

    fn needs_search(&self) -> bool {
        self.ticked && self.found().is_none()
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
        if let Some(search) = &self.search
            && let Ok(outcome) = search.outcome.try_recv()
        {
            self.search = None;
            self.outcome = Some(outcome);
        }
        let why_not = if in_project {
            self.ticked = false;
            Some("It is in the project already.")
        } else if self.search.is_some() {
            Some("It is being searched.")
        } else {
            None
        };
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
        self.show_outcome(ui);
    }

    fn show_outcome(&self, ui: &mut Ui) {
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
    ports: PortList,
    candidates: Vec<PortCandidate>,
    typed: String,
    /// Enter has just listed a port, so it does not also start the search.
    took_enter: bool,
}

impl FindDialog {
    pub fn start(app: &mut AppState) {
        let ports = PortList::new(app);
        app.open(Self {
            ports,
            candidates: Vec::new(),
            typed: String::new(),
            took_enter: false,
        });
    }

    /// Adds a port to the list, unless it is there already.
    fn offer(&mut self, port: PortInfo, ticked: bool) {
        let known = self
            .candidates
            .iter_mut()
            .find(|known| known.port.name == port.name);
        match known {
            Some(known) => known.ticked |= ticked,
            None => self.candidates.push(PortCandidate::new(port, ticked)),
        }
    }

    /// The field for a port that is not in the list.
    fn other_port_row(&mut self, ui: &mut Ui, app: &mut AppState) {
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
            let port = PortInfo {
                name,
                product: None,
                usb: None,
            };
            self.offer(port, true);
        }
        if widgets::icon_button(ui, Icon::RefreshCw, "List the ports again").clicked() {
            self.ports.refresh(app);
        }
    }

    /// Starts or stops the searches. Enter presses it while it is the primary button.
    fn search_button(&mut self, ui: &mut Ui, app: &mut AppState, is_primary: bool, entered: bool) {
        let is_searching = self
            .candidates
            .iter()
            .any(|candidate| candidate.search.is_some());
        if is_searching {
            if ui.button("Stop searching").clicked() {
                for candidate in &mut self.candidates {
                    candidate.search = None;
                }
            }
            return;
        }
        let has_work = self.candidates.iter().any(PortCandidate::needs_search);
        let why_not = (!has_work).then_some("Tick a port first.");
        let is_pressed = if is_primary {
            widgets::primary(ui, Some(Icon::Search), "Search", why_not).clicked() || entered
        } else {
            widgets::button_unless(ui, Icon::Search, "Search", why_not).clicked()
        };
        if is_pressed {
            for candidate in &mut self.candidates {
                if candidate.needs_search() {
                    candidate.start(app);
                }
            }
        }
    }

    /// Adds each device that was found to the project, and hands its open port to the engine.
    fn add_found(&self, app: &mut AppState) {
        for candidate in &self.candidates {
            let Some(found) = candidate.found() else {
                continue;
            };
            let port = &candidate.port;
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
            let in_project = project
                .buses
                .iter()
                .any(|bus| bus.port == candidate.port.name);
            candidate.show(ui, in_project);
        }
        ui.horizontal(|ui| self.other_port_row(ui, app));
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let entered = entered && !self.took_enter;
        let found = self
            .candidates
            .iter()
            .filter_map(PortCandidate::found)
            .count();
        // Enter must not pass over a port that is ticked and has not been searched.
        let is_all_searched = self
            .candidates
            .iter()
            .all(|candidate| !candidate.ticked || candidate.outcome.is_some());
        let is_add_primary = found > 0 && is_all_searched;
        let label = format!("Add {}", count(found, "device"));
        let is_add_pressed = if is_add_primary {
            widgets::primary(ui, None, &label, None).clicked() || entered
        } else {
            found > 0 && ui.button(label).clicked()
        };
        if is_add_pressed {
            self.add_found(app);
            return DialogFlow::Close;
        }
        self.search_button(ui, app, !is_add_primary, entered);
        let closed = ui.button("Close").clicked();
        let by_hand = widgets::quiet_button(ui, Icon::Plus, "Add by hand…").clicked();
        if by_hand {
            app.commands.push(UiCommand::AddDevice);
        }
        if closed || by_hand {
            DialogFlow::Close
        } else {
            DialogFlow::Stay
        }
    }
}
