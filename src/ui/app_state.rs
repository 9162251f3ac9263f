//! What every part of the window works on: the document, the engine and the user's place in them.

use std::{
    sync::{Arc, mpsc},
    time::Duration,
};

use eframe::egui::Context;

use super::{
    Start,
    chosen::{ChosenDevices, Selection},
    commands::Command,
    dialogs::Dialog,
    notices::Notices,
    panels::Tab,
    playing,
};
use crate::{
    bus::{Job, Link, Presence, Recipients, Request},
    engine::{Document, EngineThread, LiveState, Order, Origin, Playable},
    ids::{BusId, ItemId, ShowId},
    problem::Problem,
    project::{Device, Home, Outlet, Preferences, Project, recovery::Autosave},
};

/// What a background task has the window do when it is finished.
type Callback = Box<dyn FnOnce(&mut AppState) + Send>;

/// The state that belongs to one open project.
pub struct Workspace {
    pub document: Document,
    pub engine: EngineThread,
    pub live: LiveState,
    pub selection: Selection,
    pub tab: Tab,
    pub picture: Option<ItemId>,
    pub message: Option<ItemId>,
    pub show: Option<ShowId>,
    /// Jobs that have no answer yet.
    pub pending: Vec<(BusId, Job)>,
    /// Set when a project has just been opened, until the panels have forgotten the last.
    pub is_fresh: bool,
}

impl Workspace {
    pub fn new(ctx: &Context, document: Document) -> Self {
        let (project, ctx) = (document.project(), ctx.clone());
        let first = project.devices.iter().min_by_key(|device| device.model.sign().is_none());
        Self {
            engine: EngineThread::start(project.clone(), move || ctx.request_repaint()),
            live: LiveState::default(),
            selection: first.map_or(Selection::Nothing, |device| device.id.into()),
            tab: Tab::Picture,
            picture: None,
            message: None,
            show: None,
            pending: Vec::new(),
            is_fresh: true,
            document,
        }
    }
}

pub struct AppState {
    pub ctx: Context,
    pub workspace: Workspace,
    pub home: Home,
    pub preferences: Preferences,
    pub autosave: Option<Autosave>,
    pub native_dialogs: bool,
    pub welcoming: bool,
    pub quitting: bool,
    /// Given this frame, by menu or by key.
    pub commands: Vec<Command>,
    /// The last is the one on show.
    pub dialogs: Vec<Box<dyn Dialog>>,
    pub notices: Notices,
    callbacks: (mpsc::Sender<Callback>, mpsc::Receiver<Callback>),
}

impl AppState {
    pub fn new(ctx: &Context, start: &Start) -> Self {
        Self {
            ctx: ctx.clone(),
            workspace: Workspace::new(ctx, Document::new(Project::default())),
            home: start.home.clone(),
            preferences: start.home.preferences(),
            autosave: None,
            native_dialogs: start.native_dialogs,
            welcoming: true,
            quitting: false,
            commands: Vec::new(),
            dialogs: Vec::new(),
            notices: Notices::default(),
            callbacks: mpsc::channel(),
        }
    }

    pub fn project(&self) -> Arc<Project> {
        self.workspace.document.project().clone()
    }

    pub fn live(&self) -> &LiveState {
        &self.workspace.live
    }

    /// Every change to the document goes through here, so that the engine and the recovery copy keep up.
    pub fn with_document<T>(&mut self, change: impl FnOnce(&mut Document) -> T) -> T {
        let before = (self.project(), self.workspace.document.is_unsaved());
        let outcome = change(&mut self.workspace.document);
        let changed = !Arc::ptr_eq(&before.0, self.workspace.document.project());
        if changed {
            self.order(Order::Project(self.project()));
            self.welcoming = false;
            self.notices.withdraw_undo();
        }
        if changed || before.1 != self.workspace.document.is_unsaved() {
            self.autosave.iter().for_each(|autosave| autosave.keep(self.workspace.document.unsaved_work()));
            self.ctx.request_repaint();
        }
        outcome
    }

    /// One undo step.
    pub fn edit<T>(&mut self, label: &'static str, change: impl FnOnce(&mut Project) -> T) -> T {
        self.with_document(|document| document.edit(label, None, change))
    }

    /// Part of a drag or of a run of typing, which are one undo step each.
    pub fn adjust<T>(&mut self, label: &'static str, key: u32, change: impl FnOnce(&mut Project) -> T) -> T {
        self.with_document(|document| document.edit(label, Some(key.into()), change))
    }

    pub fn order(&self, order: Order) {
        self.workspace.engine.order(order);
    }

    pub fn open(&mut self, dialog: impl Dialog + 'static) {
        self.dialogs.push(Box::new(dialog));
        self.ctx.request_repaint();
    }

    pub fn remember(&mut self, change: impl Fn(&mut Preferences)) {
        // Another copy of the app may have written since.
        let mut stored = self.home.preferences();
        let before = stored.clone();
        change(&mut stored);
        change(&mut self.preferences);
        if stored != before
            && let Err(problem) = self.home.remember(&stored)
        {
            self.notices.problem(problem);
        }
    }

    pub fn set_connected(&mut self, id: BusId, connected: bool) {
        self.order(if connected { Order::Connect(id) } else { Order::Disconnect(id) });
        if let Some(bus) = self.project().bus(id).filter(|bus| !bus.is_simulated()) {
            self.remember(|preferences| {
                preferences.connected.retain(|port| *port != bus.port);
                preferences.connected.extend(connected.then(|| bus.port.clone()));
            });
        }
    }

    /// Sending to a device is asking for its port to be opened.
    pub fn reach(&mut self, to: &Recipients) {
        let project = self.project();
        for bus in &project.buses {
            if *self.live().link(bus.id) == Link::Closed
                && project.devices_on(bus.id).any(|it| to.devices.contains(&it.id))
            {
                self.set_connected(bus.id, true);
            }
        }
    }

    pub fn send(&mut self, chosen: &ChosenDevices, act: Playable) {
        let shown = playing::on(self.live(), &chosen.recipients.devices);
        if let Some(show) = shown.filter(|playing| matches!(playing.origin, Origin::Show(_))) {
            self.notices.done(format!("This replaces the show {} here.", playing::name(chosen.project, show)));
        }
        self.reach(&chosen.recipients);
        self.order(Order::Send(chosen.recipients.clone(), act));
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
        let mut signs = chosen.devices.iter().copied().filter(|device| device.model.sign().is_some());
        match chosen.sign {
            None => Some("Choose a sign in the device list first."),
            Some(_) if signs.all(|sign| chosen.project.is_linked(sign.id, Outlet::Display)) => {
                Some("This sign shows a scale's weight. Pause its link first.")
            }
            Some(_) => None,
        }
    }

    pub fn why_closed(&self, bus: BusId) -> Option<&'static str> {
        (!self.live().is_open(bus)).then_some("Connect its port first.")
    }

    /// Why a sign or a light cannot be asked anything.
    pub fn why_no_answer(&self, device: Option<&Device>) -> Option<&'static str> {
        let Some(device) = device else { return Some("Choose one device in the device list first.") };
        self.why_closed(device.bus).or(match self.live().board(device.id).map(|state| &state.presence) {
            Some(Presence::Answering) => None,
            Some(Presence::OneWay) => Some("It cannot answer on this line. Connect it by USB."),
            _ => Some("It is not answering yet."),
        })
    }

    /// Runs `work` off the window's thread, then `done` on it.
    pub fn spawn<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        done: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        let callbacks = self.callbacks.0.clone();
        let finish = move || {
            let outcome = work();
            _ = callbacks.send(Box::new(|app| done(app, outcome)));
        };
        drop(self.watch(finish));
    }

    /// Runs `work` off the window's thread, and wakes the window when its outcome can be received.
    pub fn watch<T: Send + 'static>(&mut self, work: impl FnOnce() -> T + Send + 'static) -> mpsc::Receiver<T> {
        let (ctx, (sender, receiver)) = (self.ctx.clone(), mpsc::channel());
        let run = move || {
            _ = sender.send(work());
            ctx.request_repaint();
        };
        if let Err(error) = std::thread::Builder::new().spawn(run) {
            self.notices.problem(Problem::new(format!("That cannot start ({error})."), "Close some programs."));
        }
        receiver
    }

    pub fn run_callbacks(&mut self) {
        while let Ok(callback) = self.callbacks.1.try_recv() {
            callback(self);
        }
    }
}

/// The time that the engine's reports are in.
pub fn now() -> Duration {
    crate::bus::Clock::Real.now()
}
