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
    ids::{DeviceId, ItemId},
    problem::Problem,
    project::{
        Device, Document, Home, ItemContent, Permissions, Preferences, Project, recovery::Autosave,
    },
    protocol::Model,
    remote::Remote,
    ui::desktop::Desktop,
    values::language::Language,
};

/// What the window is started with.
#[derive(Clone)]
pub struct StartOptions {
    pub home: Home,
    pub remote: Remote,
    /// A problem from before there was a window to report it in.
    pub trouble: Option<Problem>,
    pub project: Option<PathBuf>,
    pub demo: bool,
    /// Start with the window hidden, if there is a tray.
    pub in_tray: bool,
    /// Use the system's file dialogs. Without them, files are chosen by typing their path.
    pub native_dialogs: bool,
    /// The language that a new project takes.
    pub computer_language: Option<Language>,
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
            computer_language: None,
            simulation: None,
        }
    }
}

/// How the window presents one kind of device. `panels::kind_of` gives each model its kind.
pub trait DeviceKind: Sync {
    fn icon(&self, model: Model) -> Icon;
    /// The name that a new device gets.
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
    /// Whether its tab is offered for these devices.
    fn suits(&self, chosen: &ChosenDevices) -> bool;
    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices);

    /// Gets every report, on show or not. Returns whether it has dealt with the failure that the
    /// report holds.
    fn on_report(&mut self, _: &mut AppState, _: &Report) -> bool {
        false
    }

    /// The user has just chosen its tab.
    fn entered(&mut self) {}
}

/// Whether a dialog stays open after this frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DialogFlow {
    Stay,
    Close,
}

/// A modal dialog. `dialogs::show` draws its frame.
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

/// Finds the kind of a model. It is passed in, since the panels depend on this module.
pub type KindOf = fn(Model) -> &'static dyn DeviceKind;

pub struct AppState {
    pub ctx: Context,
    pub workspace: Workspace,
    pub home: Home,
    pub remote: Remote,
    pub preferences: Preferences,
    pub autosave: Option<Autosave>,
    pub native_dialogs: bool,
    pub computer_language: Option<Language>,
    pub simulation: Option<SharedSimulation>,
    pub desktop: Option<Box<dyn Desktop>>,
    kind_of: KindOf,
    /// A row of the device list or the library had the keyboard in the last frame.
    pub row_has_focus: bool,
    /// The welcome screen is on show, in place of the workspace.
    pub welcoming: bool,
    /// Every question before quitting has been answered, so the window may close.
    pub quitting: bool,
    /// The commands given in this frame, by menu or by key.
    pub commands: Vec<UiCommand>,
    /// The last is the one on show.
    pub dialogs: Vec<Box<dyn Dialog>>,
    pub notices: Notices,
    /// Each background task holds a clone until it ends.
    pub tasks: Arc<()>,
    callback_sender: mpsc::Sender<Callback>,
    callback_receiver: mpsc::Receiver<Callback>,
}

impl AppState {
    pub fn new(ctx: &Context, start: &StartOptions, kind_of: KindOf) -> Self {
        let (callback_sender, callback_receiver) = mpsc::channel();
        Self {
            ctx: ctx.clone(),
            workspace: Workspace::new(
                ctx,
                Document::new(Project::in_language(start.computer_language)),
                start.simulation.clone(),
            ),
            simulation: start.simulation.clone(),
            computer_language: start.computer_language,
            desktop: None,
            kind_of,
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
            callback_sender,
            callback_receiver,
        }
    }

    pub fn project(&self) -> Arc<Project> {
        self.workspace.document.project().clone()
    }

    pub fn live(&self) -> &LiveState {
        &self.workspace.live
    }

    /// Every change to the document goes through here, so that the engine and the recovery copy
    /// keep up.
    pub fn with_document<T>(&mut self, change: impl FnOnce(&mut Document) -> T) -> T {
        let before = self.project();
        let was_unsaved = self.workspace.document.is_unsaved();
        let outcome = change(&mut self.workspace.document);

        let changed = !Arc::ptr_eq(&before, self.workspace.document.project());
        if changed {
            self.order(Order::Project(self.project()));
            self.welcoming = false;
            self.notices.withdraw(NoticeTopic::LastEdit);
        }
        if changed || was_unsaved != self.workspace.document.is_unsaved() {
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

    /// Changes the project, as one undo step.
    pub fn edit<T>(&mut self, label: &'static str, change: impl FnOnce(&mut Project) -> T) -> T {
        self.own_edit(label, None, change)
    }

    /// Changes one device, as one undo step.
    pub fn edit_device(
        &mut self,
        label: &'static str,
        id: DeviceId,
        change: impl FnOnce(&mut Device),
    ) {
        self.edit(label, |project| {
            if let Some(device) = project.device_mut(id) {
                change(device);
            }
        });
    }

    /// Changes the project as part of a drag or of a run of typing. Changes with the same label and
    /// `key` in a row are one undo step.
    pub fn adjust<T>(
        &mut self,
        label: &'static str,
        key: u32,
        change: impl FnOnce(&mut Project) -> T,
    ) -> T {
        self.own_edit(label, Some(key.into()), change)
    }

    /// An edit by the user, who needs to give no consent to the sources that it adds.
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

    /// Stores what was agreed to for the project's file, unless the project has unsaved changes.
    pub fn store_permissions(&mut self) {
        let Workspace {
            permissions,
            document,
            ..
        } = &mut self.workspace;
        if !document.is_unsaved()
            && let Some(path) = document.path()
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

    /// Changes the preferences, in memory and on disk.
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
        (self.kind_of)(model)
    }

    pub fn status(&self, device: &Device) -> StatusBadge {
        if !self.live().is_open(device.bus) {
            return StatusBadge::of_bus(self.live(), device.bus);
        }
        match self.live().unreachable(device.id) {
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
        let callbacks = self.callback_sender.clone();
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
        while let Ok(callback) = self.callback_receiver.try_recv() {
            callback(self);
        }
    }
}
