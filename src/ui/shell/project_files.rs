//! New, Open, Save and Quit, and what is restored at the start.

use std::{
    path::{Path, PathBuf},
    rc::Rc,
};

use eframe::egui::ViewportCommand;

use crate::{
    engine::Order,
    files,
    project::{
        Document, Permissions, Project,
        file::EXTENSION,
        recovery::{Autosave, Slot, Work},
    },
    runtime::Memory,
    ui::{
        dialogs::{self, Confirm, FilePicker, import},
        parts::{demo, playing},
        state::{
            app_state::{AppState, StartOptions},
            notices::NoticeTopic,
            workspace::Workspace,
        },
    },
};

type Then = Rc<dyn Fn(&mut AppState)>;

impl AppState {
    /// Work that a crash left comes before the last project.
    /// Returns whether it is the project that was open last.
    pub fn restore(&mut self, start: &StartOptions) -> bool {
        let before = self.preferences.clone();
        let asked = start
            .project
            .as_deref()
            .and_then(|path| std::path::absolute(path).ok());
        let wanted = |work: &Work| !start.demo && (asked.is_none() || work.origin == asked);
        let (slot, work) = Slot::orphan(&self.home, wanted).unzip();
        match slot.map_or_else(|| Slot::new(&self.home), Ok) {
            Ok(slot) => self.autosave = Some(Autosave::start(slot)),
            Err(problem) => self
                .notices
                .problem(problem.about("Work cannot be recovered after a crash")),
        }
        match (work, asked.or(self.preferences.last.clone())) {
            (Some(work), _) => {
                self.take_up(Document::recovered(work));
                self.notices.lasting(
                    "Signalbox did not close properly. Your unsaved work is back; save it to keep it.",
                    Some(NoticeTopic::UnsavedWork),
                );
            }
            _ if start.demo => self.open_demo(),
            (_, Some(path)) => self.open_project(&path),
            (_, None) => self.workspace.engine.remember(Some(self.memory())),
        }
        !start.demo && !self.welcoming && self.workspace.document.path() == before.last.as_deref()
    }

    fn take_up(&mut self, document: Document) {
        let path = document.path().map(PathBuf::from);
        self.workspace = Workspace::new(&self.ctx, document, self.simulation.clone());
        self.remote.attach(&*self.workspace.engine);
        self.welcoming = false;
        self.notices.withdraw(NoticeTopic::LastEdit);
        self.keep_recovery_copy();
        self.remember(|preferences| match &path {
            Some(path) => preferences.opened(path),
            None => preferences.last = None,
        });
        // A project from someone else must not open this computer's ports by itself.
        for bus in &self.project().buses {
            if bus.is_simulated() || self.preferences.connected.contains(&bus.port) {
                self.order(Order::Connect(bus.id));
            }
        }
        self.permit(|permissions, home| *permissions = Permissions::load(home, path.as_deref()));
        dialogs::ask_consent(self);
        // Work that was never saved can be resumed only from its recovery copy.
        if path.is_none() && !self.workspace.document.is_unsaved() {
            self.workspace.engine.remember(Some(self.memory()));
        } else if let Some(words) = self.workspace.engine.resume(self.memory(), &self.project()) {
            self.notices.lasting(&words, Some(NoticeTopic::LastSend));
        }
    }

    fn memory(&self) -> Memory {
        Memory::of(
            &self.home,
            self.workspace
                .document
                .path()
                .unwrap_or(&self.home.0.join("untitled")),
        )
    }

    fn open_project(&mut self, path: &Path) {
        match Document::open(path) {
            Ok(document) => self.take_up(document),
            Err(problem) => {
                self.notices.problem(problem);
                self.remember(|preferences| _ = preferences.last.take_if(|last| last == path));
            }
        }
    }

    fn open_demo(&mut self) {
        self.take_up(Document::new(demo::project()));
        for order in demo::opening(&self.project()) {
            self.order(order);
        }
    }

    pub fn has_something_to_lose(&self) -> bool {
        self.workspace.document.is_unsaved()
            || playing::at_stake(self.live(), &self.project()).is_some()
    }

    /// Runs `then` once unsaved work is saved or given up, and the user knows what will stop.
    fn leave(&mut self, then: impl Fn(&mut Self) + 'static) {
        let at_stake = playing::at_stake(self.live(), &self.project());
        if !self.workspace.document.is_unsaved() {
            let question = format!("Close “{}”?", self.workspace.document.name());
            return match at_stake {
                Some(words) => self.open(Confirm::new(question, &words, "Stop and close", then)),
                None => then(self),
            };
        }
        let then: Then = Rc::new(then);
        let after_saving = then.clone();
        let question = format!("Save the changes to “{}”?", self.workspace.document.name());
        let words = format!(
            "They are lost if you do not. {}",
            at_stake.unwrap_or_default()
        );
        let confirm = Confirm::new(question, words.trim(), "Save", move |app| {
            app.save_then(after_saving)
        });
        self.open(confirm.by_enter().or("Don't save", move |app| then(app)));
    }

    pub fn new_project(&mut self) {
        self.leave(|app| app.take_up(Document::new(Project::default())));
    }

    pub fn try_demo(&mut self) {
        self.leave(Self::open_demo);
    }

    pub fn choose_project(&mut self) {
        let picker = FilePicker::open(self, "Open a project", &[EXTENSION], Self::open_path);
        self.open(picker);
    }

    /// A project or an image, as dropped or chosen.
    pub fn open_dropped(&mut self, path: PathBuf) {
        if files::has_extension(&path, EXTENSION) {
            self.open_path(path)
        } else {
            import::file(self, path)
        }
    }

    pub fn open_path(&mut self, path: PathBuf) {
        self.leave(move |app| app.open_project(&path));
    }

    pub fn quit(&mut self) {
        self.leave(|app| {
            if let Some(autosave) = &app.autosave {
                autosave.keep(None);
            }
            app.quitting = true;
            app.ctx.send_viewport_cmd(ViewportCommand::Close);
        });
    }

    pub fn save(&mut self) {
        self.save_then(Rc::new(|_| {}));
    }

    pub fn save_as(&mut self) {
        self.save_as_then(Rc::new(|_| {}));
    }

    fn save_then(&mut self, then: Then) {
        let Some(path) = self.workspace.document.path().map(PathBuf::from) else {
            return self.save_as_then(then);
        };
        match self.with_document(|document| document.save_over(&path)) {
            Ok(true) => self.saved(&path, &then),
            Ok(false) => {
                let (question, other) = (
                    format!("{} was changed elsewhere", files::name(&path)),
                    then.clone(),
                );
                let words = "Another program or another Signalbox saved it after you opened it. Replacing it loses those changes.";
                let confirm = Confirm::new(question, words, "Save as…", move |app| {
                    app.save_as_then(other)
                });
                self.open(confirm.or("Replace it", move |app| app.save_to(&path, &then)));
            }
            Err(problem) => self.notices.problem(problem),
        }
    }

    fn save_as_then(&mut self, then: Then) {
        let name = self.workspace.document.name();
        let picker = FilePicker::save(
            self,
            "Save the project",
            &name,
            &[EXTENSION],
            move |app, path| app.save_to(&path, &then),
        );
        self.open(picker);
    }

    fn save_to(&mut self, path: &Path, then: &Then) {
        match self.with_document(|document| document.save_as(path)) {
            Ok(()) => self.saved(path, then),
            Err(problem) => self.notices.problem(problem),
        }
    }

    fn saved(&mut self, path: &Path, then: &Then) {
        self.remember(|preferences| preferences.opened(path));
        self.store_permissions();
        self.workspace.engine.remember(Some(self.memory()));
        self.notices.done(format!("Saved {}.", files::name(path)));
        then(self);
    }
}
