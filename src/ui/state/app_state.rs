//! What every part of the window works on: the document, the engine and the user's place in them.

use std::{
    path::PathBuf,
    sync::{Arc, mpsc},
};

use eframe::egui::{Context, Ui};
use lucide_icons::Icon;

use super::{
    chosen::{ChosenDevices, Selection},
    clock::SharedSimulation,
    commands::UiCommand,
    notices::{NoticeTopic, Notices},
    status::StatusBadge,
    tab::Tab,
    workspace::Workspace,
};
use crate::{
    engine::{LiveState, Order, Report},
    ids::ItemId,
    problem::Problem,
    project::{
        Device, Document, Home, ItemContent, Permissions, Preferences, Project, recovery::Autosave,
    },
    protocol::Model,
    remote::Remote,
    ui::desktop::Desktop,
};

#[derive(Clone)]
pub struct StartOptions {
    pub home: Home,
    pub remote: Remote,
    /// From before there was a window to say it in.
    pub trouble: Option<Problem>,
    pub project: Option<PathBuf>,
    pub demo: bool,
    /// With the window hidden, if there is a tray.
    pub in_tray: bool,
    /// Without them, files are chosen by typing their path.
    pub native_dialogs: bool,
    /// Takes the place of the engine's threads, the ports and the clock.
    pub simulation: Option<SharedSimulation>,
}

impl StartOptions {
    pub fn new(home: Home) -> Self {
        Self {
            remote: Remote::without_socket(&home),
            home,
            trouble: None,
            project: None,
            demo: false,
            in_tray: false,
            native_dialogs: false,
            simulation: None,
        }
    }
}

/// How the window presents one kind of device. `panels::KINDS` lists them.
pub trait DeviceKind: Sync {
    fn has(&self, model: Model) -> bool;
    fn icon(&self, model: Model) -> Icon;
    /// For a new one.
    fn usual_name(&self, model: Model) -> &'static str;
    /// How it stands while its port is open.
    fn status(&self, live: &LiveState, device: &Device) -> StatusBadge;
    /// What it shows now, in the room that `ui` has.
    fn face(&self, ui: &mut Ui, live: &LiveState, device: &Device);
    fn panels(&self) -> Vec<Box<dyn Panel>>;
}

/// What is under one tab.
pub trait Panel {
    fn tab(&self) -> Tab;
    fn suits(&self, chosen: &ChosenDevices) -> bool;
    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices);

    /// Gets every report, on show or not. Returns whether it has dealt with the failure that the report holds.
    fn hear(&mut self, _: &mut AppState, _: &Report) -> bool {
        false
    }

    /// The user has just chosen its tab.
    fn entered(&mut self) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DialogFlow {
    Stay,
    Close,
}

pub trait Dialog {
    fn title(&self) -> String;

    fn width(&self) -> f32 {
        480.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState);

    /// Laid out from the right. `entered` says that Enter was pressed, and not on a button.
    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow;
}

/// What a background task has the window do when it is finished.
type Callback = Box<dyn FnOnce(&mut AppState) + Send>;

pub struct AppState {
    pub ctx: Context,
    pub workspace: Workspace,
    pub home: Home,
    pub remote: Remote,
    pub preferences: Preferences,
    pub autosave: Option<Autosave>,
    pub native_dialogs: bool,
    pub simulation: Option<SharedSimulation>,
    pub desktop: Option<Box<dyn Desktop>>,
    pub kinds: &'static [&'static dyn DeviceKind],
    /// A row of the device list or the library had the keyboard in the last frame.
    pub row_has_focus: bool,
    pub welcoming: bool,
    pub quitting: bool,
    /// Given this frame, by menu or by key.
    pub commands: Vec<UiCommand>,
    /// The last is the one on show.
    pub dialogs: Vec<Box<dyn Dialog>>,
    pub notices: Notices,
    /// Each background task holds a clone until it ends.
    pub tasks: Arc<()>,
    callbacks: (mpsc::Sender<Callback>, mpsc::Receiver<Callback>),
}

impl AppState {
    pub fn new(
        ctx: &Context,
        start: &StartOptions,
        kinds: &'static [&'static dyn DeviceKind],
    ) -> Self {
        Self {
            ctx: ctx.clone(),
            workspace: Workspace::new(
                ctx,
                Document::new(Project::default()),
                start.simulation.clone(),
            ),
            simulation: start.simulation.clone(),
            desktop: None,
            kinds,
            row_has_focus: false,
            home: start.home.clone(),
            remote: start.remote.clone(),
            preferences: start.home.preferences(),
            autosave: None,
            native_dialogs: start.native_dialogs,
            welcoming: true,
            quitting: false,
            commands: Vec::new(),
            dialogs: Vec::new(),
            notices: Notices::default(),
            tasks: Arc::default(),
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
            self.notices.withdraw(NoticeTopic::LastEdit);
        }
        if changed || before.1 != self.workspace.document.is_unsaved() {
            self.keep_recovery_copy();
            self.ctx.request_repaint();
        }
        outcome
    }

    pub fn keep_recovery_copy(&mut self) {
        let work = self.workspace.document.unsaved_work();
        if work.is_none() {
            self.notices.withdraw(NoticeTopic::UnsavedWork);
        }
        if let Some(autosave) = &self.autosave {
            autosave.keep(work);
        }
    }

    /// One undo step.
    pub fn edit<T>(&mut self, label: &'static str, change: impl FnOnce(&mut Project) -> T) -> T {
        self.own_edit(label, None, change)
    }

    /// Part of a drag or of a run of typing, which are one undo step each.
    pub fn adjust<T>(
        &mut self,
        label: &'static str,
        key: u32,
        change: impl FnOnce(&mut Project) -> T,
    ) -> T {
        self.own_edit(label, Some(key.into()), change)
    }

    /// What users add themselves needs no consent.
    fn own_edit<T>(
        &mut self,
        label: &'static str,
        key: Option<u64>,
        change: impl FnOnce(&mut Project) -> T,
    ) -> T {
        let before = self.project();
        let outcome = self.with_document(|document| document.edit(label, key, change));
        if self
            .workspace
            .permissions
            .agree_to_edit(&before, self.workspace.document.project())
        {
            self.order(Order::Permit(Arc::new(self.workspace.permissions.clone())));
        }
        outcome
    }

    /// Changes what the project may open, remembers that for its file, and tells the engine.
    pub fn permit<T>(&mut self, change: impl FnOnce(&mut Permissions, &Home) -> T) -> T {
        let outcome = change(&mut self.workspace.permissions, &self.home);
        self.store_permissions();
        self.order(Order::Permit(Arc::new(self.workspace.permissions.clone())));
        outcome
    }

    /// What was agreed to holds for the project's file, as it is saved.
    pub fn store_permissions(&mut self) {
        let Workspace {
            permissions,
            document,
            ..
        } = &mut self.workspace;
        if let Some(path) = document.path().filter(|_| !document.is_unsaved())
            && let Err(problem) = permissions.keep(&self.home, path, document.project())
        {
            self.notices.problem(problem);
        }
    }

    pub fn order(&self, order: Order) {
        self.workspace.engine.order(order);
    }

    pub fn open(&mut self, dialog: impl Dialog + 'static) {
        // Asking again for one that is open brings it back, and does not pile a second on it.
        self.dialogs.retain(|other| other.title() != dialog.title());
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

    pub fn kind(&self, model: Model) -> &'static dyn DeviceKind {
        self.kinds
            .iter()
            .copied()
            .find(|kind| kind.has(model))
            .expect("a test sees that every model has a kind")
    }

    pub fn status(&self, device: &Device) -> StatusBadge {
        match self.live().unreachable(device.id) {
            _ if !self.live().is_open(device.bus) => StatusBadge::of_bus(self.live(), device.bus),
            Some(problem) => StatusBadge::trouble("Out of reach", problem.clone()),
            None => self.kind(device.model).status(self.live(), device),
        }
    }

    pub fn select(&mut self, selection: Selection) {
        if matches!(
            selection,
            Selection::Everything | Selection::Group(_) | Selection::Bus(_)
        ) {
            self.workspace.tab = Tab::OVERVIEW;
        }
        self.workspace.selection = selection;
        self.welcoming = false;
        self.ctx.request_repaint();
    }

    pub fn open_automation(&mut self, tab: Tab) {
        self.select(Selection::Automation);
        self.workspace.tab = tab;
    }

    /// Opens the item in its editor, with a sign chosen if there is one.
    pub fn open_item(&mut self, id: ItemId) {
        let project = self.project();
        let workspace = &mut self.workspace;
        let Some(item) = project.item(id) else { return };
        workspace.mark_opened(id);
        workspace.tab = Workspace::tab_of(item);
        if workspace.selection == Selection::Everything
            || ChosenDevices::new(&project, &workspace.selection)
                .sign
                .is_none()
        {
            let sign = project
                .devices
                .iter()
                .find(|device| device.model.sign().is_some());
            workspace.selection = sign.map_or(Selection::Nothing, |sign| sign.id.into());
        }
        self.ctx.request_repaint();
    }

    /// Adds an item to the library and opens it.
    pub fn add_item(&mut self, label: &'static str, name: &str, body: ItemContent) {
        let id = self.edit(label, |project| project.add_item(name, body));
        self.open_item(id);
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
    pub fn watch<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> mpsc::Receiver<T> {
        let ctx = self.ctx.clone();
        let (sender, receiver) = mpsc::channel();
        let task = self.tasks.clone();
        let run = move || {
            _ = sender.send(work());
            drop(task);
            ctx.request_repaint();
        };
        if let Err(error) = std::thread::Builder::new().spawn(run) {
            self.notices.problem(Problem::new(
                format!("That cannot start ({error})."),
                "Close some programs.",
            ));
        }
        receiver
    }

    pub fn run_callbacks(&mut self) {
        while let Ok(callback) = self.callbacks.1.try_recv() {
            callback(self);
        }
    }
}
