//! Chooses a file: in the system's dialog, or by its path where there is none.

use std::{
    path::{Path, PathBuf},
    sync::mpsc::Receiver,
    time::Duration,
};

use eframe::egui::Ui;
use lucide_icons::Icon;

use super::{Dialog, DialogFlow, accept_or_cancel, focus_once};
use crate::{
    files,
    ui::{
        state::{app_state::AppState, clock::now},
        widgets::{self, Tone},
    },
};

/// With no desktop portal the system's dialog answers "cancelled" at once, sooner than a person
/// can.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, PartialEq, Eq)]
enum PickerMode {
    Open,
    Folder,
    Save,
    /// An existing file is added to.
    Append,
}

type OnChosen = Box<dyn FnOnce(&mut AppState, PathBuf)>;

/// The system's file dialog, open on a thread of its own.
struct SystemDialog {
    answer: Receiver<Option<PathBuf>>,
    opened_at: Duration,
}

pub struct FilePicker {
    title: &'static str,
    mode: PickerMode,
    extensions: &'static [&'static str],
    /// Where a bare name is looked for.
    folder: PathBuf,
    typed: String,
    action: Option<OnChosen>,
    native: Option<SystemDialog>,
    /// False once the system has turned out to have no file dialog.
    has_native: bool,
    focused: bool,
}

/// A path as people paste it: in quotes, from `~`, or as a `file://` address.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    let address = text.strip_prefix("file://").and_then(percent_decoded);
    let path = Path::new(address.as_deref().unwrap_or(text));
    if let Ok(rest) = path.strip_prefix("~")
        && let Some(home) = std::env::home_dir()
    {
        return home.join(rest);
    }
    path.into()
}

fn percent_decoded(address: &str) -> Option<String> {
    let bytes = crate::protocol::notation::unescape(&address.replace('%', "\\x")).ok()?;
    String::from_utf8(bytes).ok()
}

/// The folder of the open or the most recent project, or else the user's documents.
fn usual_folder(app: &AppState) -> PathBuf {
    let most_recent = app.preferences.recent.first().map(PathBuf::as_path);
    let last = app.workspace.document.path().or(most_recent);
    let documents = || {
        directories::UserDirs::new()?
            .document_dir()
            .map(PathBuf::from)
            .or(std::env::home_dir())
    };
    last.and_then(Path::parent)
        .map(PathBuf::from)
        .or_else(documents)
        .unwrap_or_default()
}

impl FilePicker {
    fn new(
        app: &mut AppState,
        title: &'static str,
        mode: PickerMode,
        name: &str,
        extensions: &'static [&'static str],
        action: OnChosen,
    ) -> Self {
        let is_forbidden = |c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c);
        let mut name = name.replace(is_forbidden, "-");
        if !name.is_empty()
            && let Some(extension) = extensions.first()
        {
            name = format!("{name}.{extension}");
        }
        let folder = usual_folder(app);
        let typed = folder.join(name).display().to_string();
        let has_native = app.native_dialogs;
        let mut picker = Self {
            title,
            mode,
            extensions,
            folder,
            typed,
            action: Some(action),
            native: None,
            has_native,
            focused: false,
        };
        if has_native {
            picker.browse(app);
        }
        picker
    }

    pub fn open(
        app: &mut AppState,
        title: &'static str,
        extensions: &'static [&'static str],
        action: impl FnOnce(&mut AppState, PathBuf) + 'static,
    ) -> Self {
        Self::new(
            app,
            title,
            PickerMode::Open,
            "",
            extensions,
            Box::new(action),
        )
    }

    pub fn folder(
        app: &mut AppState,
        title: &'static str,
        action: impl FnOnce(&mut AppState, PathBuf) + 'static,
    ) -> Self {
        Self::new(app, title, PickerMode::Folder, "", &[], Box::new(action))
    }

    pub fn save(
        app: &mut AppState,
        title: &'static str,
        name: &str,
        extensions: &'static [&'static str],
        action: impl FnOnce(&mut AppState, PathBuf) + 'static,
    ) -> Self {
        Self::new(
            app,
            title,
            PickerMode::Save,
            name,
            extensions,
            Box::new(action),
        )
    }

    pub fn append(
        app: &mut AppState,
        title: &'static str,
        name: &str,
        action: impl FnOnce(&mut AppState, PathBuf) + 'static,
    ) -> Self {
        Self::new(
            app,
            title,
            PickerMode::Append,
            name,
            &["csv"],
            Box::new(action),
        )
    }

    fn writes(&self) -> bool {
        matches!(self.mode, PickerMode::Save | PickerMode::Append)
    }

    /// Opens the system's dialog at the typed path.
    fn browse(&mut self, app: &mut AppState) {
        let mode = self.mode;
        let title = self.title;
        let extensions = self.extensions;
        let path = typed_path(&self.typed);
        let ask = move || {
            let folder = if path.is_dir() {
                &path
            } else {
                path.parent().unwrap_or(&path)
            };
            let dialog = rfd::FileDialog::new()
                .set_title(title)
                .set_directory(folder);
            // Linux matches extensions by case.
            let both: Vec<_> = extensions
                .iter()
                .flat_map(|it| [it.to_string(), it.to_uppercase()])
                .collect();
            match mode {
                PickerMode::Folder => dialog.pick_folder(),
                PickerMode::Open => dialog
                    .add_filter(extensions.join(", "), &both)
                    .add_filter("All files", &["*"])
                    .pick_file(),
                PickerMode::Save | PickerMode::Append => dialog
                    .add_filter(extensions.join(", "), extensions)
                    .set_file_name(files::name(&path))
                    .save_file(),
            }
        };
        self.native = Some(SystemDialog {
            answer: app.watch(ask),
            opened_at: now(),
        });
    }

    /// Acts on the answer of the system's dialog, if one has come.
    fn poll_native(&mut self, app: &mut AppState) -> DialogFlow {
        let Some(native) = &self.native else {
            return DialogFlow::Stay;
        };
        let Ok(answer) = native.answer.try_recv() else {
            return DialogFlow::Stay;
        };
        let open_for = now() - native.opened_at;
        self.native = None;

        let Some(chosen) = answer else {
            if open_for > QUICKEST_CANCEL {
                return DialogFlow::Close;
            }
            self.has_native = false;
            return DialogFlow::Stay;
        };
        let path = self.completed(chosen.clone());
        if path != chosen && path.exists() {
            // The system asked about replacing the name as it was typed, not this one.
            self.typed = path.display().to_string();
            return DialogFlow::Stay;
        }
        self.finish(app, path);
        DialogFlow::Close
    }

    /// The path in full, with the extension that a saved file should have.
    fn completed(&self, path: PathBuf) -> PathBuf {
        let mut path = self.folder.join(path);
        if self.writes()
            && let Some(extension) = self.extensions.first()
            && !files::has_extension(&path, extension)
            && !path.is_dir()
        {
            path.add_extension(extension);
        }
        path
    }

    fn finish(&mut self, app: &mut AppState, path: PathBuf) {
        if let Some(action) = self.action.take() {
            action(app, std::path::absolute(&path).unwrap_or(path));
        }
    }
}

impl Dialog for FilePicker {
    fn title(&self) -> String {
        self.title.into()
    }

    fn width(&self) -> f32 {
        560.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        if let Some(dropped) = ui.input(|input| input.raw.dropped_files.first().cloned()) {
            self.typed = dropped.path().display().to_string();
        }
        let instruction = if self.native.is_some() {
            "Choose in the system's window, or type the path here."
        } else if self.writes() {
            "Type the path to save to."
        } else {
            "Type or paste its path, or drop it here."
        };
        ui.weak(instruction);
        ui.horizontal(|ui| {
            let width = ui.available_width() - if self.has_native { 112.0 } else { 0.0 };
            let field = ui
                .add(widgets::field(&mut self.typed, "Path", width))
                .accessible_name("Path");
            focus_once(ui, &field, &mut self.focused);
            let why_not = self
                .native
                .as_ref()
                .map(|_| "The system's window is already open.");
            if self.has_native
                && widgets::button_unless(ui, Icon::FolderOpen, "Browse…", why_not).clicked()
            {
                self.browse(app);
            }
        });
        let path = self.completed(typed_path(&self.typed));
        if self.writes() && path.is_file() {
            let fate = if self.mode == PickerMode::Save {
                "will be replaced"
            } else {
                "will be added to"
            };
            widgets::note(
                ui,
                Tone::Warning,
                &format!("{} exists, and {fate}.", files::name(&path)),
            );
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        if self.poll_native(app) == DialogFlow::Close {
            return DialogFlow::Close;
        }
        let path = self.completed(typed_path(&self.typed));
        let wants_file = self.mode != PickerMode::Folder;
        let lacks_name = self.typed.trim().is_empty() || (wants_file && path.is_dir());
        let why_not = lacks_name.then_some("Give a file's name first.");
        let label = match self.mode {
            PickerMode::Save if path.is_file() => "Replace",
            PickerMode::Save => "Save",
            PickerMode::Append => "Start logging",
            PickerMode::Open | PickerMode::Folder => "Open",
        };
        accept_or_cancel(ui, label, why_not, entered, || self.finish(app, path))
    }
}

impl AppState {
    /// Asks where to, then makes and writes the file off the window's thread.
    pub fn export(
        &mut self,
        title: &'static str,
        name: &str,
        extension: &'static [&'static str],
        make: impl FnOnce() -> crate::problem::Result<Vec<u8>> + Send + 'static,
    ) {
        let picker = FilePicker::save(self, title, name, extension, |app, path| {
            let write = move || {
                files::write(&path, &make()?).map(|()| format!("Saved {}.", files::name(&path)))
            };
            app.spawn(write, |app, outcome| app.notices.outcome(outcome));
        });
        self.open(picker);
    }
}
