//! New, Open, Save and Quit, and what is restored at the start.

use std::{
    path::{Path, PathBuf},
    rc::Rc,
};

use eframe::egui::ViewportCommand;

use crate::{
    content::import::fonts::EXTENSIONS as FONT_EXTENSIONS,
    engine::Order,
    files,
    project::{
        Document, Permissions, Project, SaveOutcome,
        file::EXTENSION,
        recovery::{Autosave, RecoverySlot, UnsavedWork},
    },
    runtime::Memory,
    ui::{
        dialogs::{self, ConfirmDialog, FilePicker, import},
        parts::{demo, playing},
        state::{
            app_state::{AppState, StartOptions},
            notices::NoticeTopic,
            workspace::Workspace,
        },
    },
};

const CHANGED_ELSEWHERE: &str = "Another program or another Signalbox saved it after you opened it. Replacing it loses those changes.";
const PERHAPS_CHANGED: &str = "This work was recovered after a crash, and Signalbox cannot tell whether another program has saved the file since. Replacing it loses any such changes.";

/// What the user asked for, which had to wait for a save.
type AfterSaving = Rc<dyn Fn(&mut AppState)>;

impl AppState {
    /// Opens the work that a crash left, or else what was asked for, or else the last project.
    /// Returns whether it is the project that was open last.
    pub fn restore(&mut self, start: &StartOptions) -> bool {
        let last_project = self.preferences.last.clone();
        let asked = start
            .project
            .as_deref()
            .and_then(|path| std::path::absolute(path).ok());
        let wanted = |work: &UnsavedWork| !start.demo && (asked.is_none() || work.origin == asked);
        let (slot, work) = RecoverySlot::orphan(&self.home, wanted).unzip();
        match slot.map_or_else(|| RecoverySlot::new(&self.home), Ok) {
            Ok(slot) => self.autosave = Some(Autosave::start(slot)),
            Err(problem) => self
                .notices
                .problem(problem.about("Work cannot be recovered after a crash")),
        }

        if let Some(work) = work {
            self.switch_to(Document::recovered(work));
            self.notices.lasting(
                "Signalbox did not close properly. Your unsaved work is back; save it to keep it.",
                Some(NoticeTopic::UnsavedWork),
            );
        } else if start.demo {
            self.open_demo();
        } else if let Some(path) = asked.or(last_project.clone()) {
            self.open_project(&path);
        } else {
            self.workspace.engine.remember(self.memory());
        }
        !start.demo && !self.welcoming && self.workspace.document.path() == last_project.as_deref()
    }

    fn switch_to(&mut self, document: Document) {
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
            self.workspace.engine.remember(self.memory());
            return;
        }
        match self.workspace.engine.resume(self.memory(), &self.project()) {
            Ok(Some(words)) => self.notices.lasting(&words, Some(NoticeTopic::LastSend)),
            Ok(None) => {}
            Err(problem) => self.notices.problem(problem),
        }
    }

    fn memory(&self) -> Memory {
        let untitled = self.home.0.join("untitled");
        let path = self.workspace.document.path().unwrap_or(&untitled);
        Memory::of(&self.home, path)
    }

    fn open_project(&mut self, path: &Path) {
        match Document::open(path) {
            Ok(document) => self.switch_to(document),
            Err(problem) => {
                self.notices.problem(problem);
                self.remember(|preferences| _ = preferences.last.take_if(|last| last == path));
            }
        }
    }

    fn open_demo(&mut self) {
        self.switch_to(Document::new(demo::project()));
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
                Some(words) => {
                    self.open(ConfirmDialog::new(question, &words, "Stop and close", then))
                }
                None => then(self),
            };
        }

        let then: AfterSaving = Rc::new(then);
        let after_saving = then.clone();
        let question = format!("Save the changes to “{}”?", self.workspace.document.name());
        let words = format!(
            "They are lost if you do not. {}",
            at_stake.unwrap_or_default()
        );
        let confirm = ConfirmDialog::new(question, words.trim(), "Save", move |app| {
            app.save_then(after_saving)
        });
        self.open(confirm.by_enter().or("Don't save", move |app| then(app)));
    }

    pub fn new_project(&mut self) {
        self.leave(|app| app.switch_to(Document::new(Project::in_language(app.computer_language))));
    }

    pub fn try_demo(&mut self) {
        self.leave(Self::open_demo);
    }

    pub fn choose_project(&mut self) {
        let picker = FilePicker::open(self, "Open a project", &[EXTENSION], Self::open_path);
        self.open(picker);
    }

    /// A project, a font or an image, as dropped or chosen.
    pub fn open_dropped(&mut self, path: PathBuf) {
        let is_font = FONT_EXTENSIONS
            .iter()
            .any(|it| files::has_extension(&path, it));
        if files::has_extension(&path, EXTENSION) {
            self.open_path(path)
        } else if is_font {
            dialogs::fonts::import::file(self, path)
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

    fn save_then(&mut self, then: AfterSaving) {
        let Some(path) = self.workspace.document.path().map(PathBuf::from) else {
            return self.save_as_then(then);
        };
        match self.with_document(|document| document.save_over(&path)) {
            Ok(SaveOutcome::Saved) => self.saved(&path, &then),
            Ok(SaveOutcome::ChangedElsewhere) => {
                let question = format!("{} was changed elsewhere", files::name(&path));
                self.ask_before_replacing(question, CHANGED_ELSEWHERE, path, then);
            }
            Ok(SaveOutcome::PerhapsChanged) => {
                let question = format!("{} may have been changed elsewhere", files::name(&path));
                self.ask_before_replacing(question, PERHAPS_CHANGED, path, then);
            }
            Err(problem) => self.notices.problem(problem),
        }
    }

    fn ask_before_replacing(
        &mut self,
        question: String,
        words: &str,
        path: PathBuf,
        then: AfterSaving,
    ) {
        let after_saving_as = then.clone();
        let confirm = ConfirmDialog::new(question, words, "Save as…", move |app| {
            app.save_as_then(after_saving_as)
        });
        self.open(confirm.or("Replace it", move |app| app.save_to(&path, &then)));
    }

    fn save_as_then(&mut self, then: AfterSaving) {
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

    fn save_to(&mut self, path: &Path, then: &AfterSaving) {
        match self.with_document(|document| document.save_as(path)) {
            Ok(()) => self.saved(path, then),
            Err(problem) => self.notices.problem(problem),
        }
    }

    fn saved(&mut self, path: &Path, then: &AfterSaving) {
        self.remember(|preferences| preferences.opened(path));
        self.store_permissions();
        self.workspace.engine.remember(self.memory());
        self.notices.done(format!("Saved {}.", files::name(path)));
        then(self);
    }
}
