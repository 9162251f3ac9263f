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
        widgets::{self, Explain, Tone},
    },
};

/// With no desktop portal the system's dialog answers "cancelled" at once, sooner than a person can.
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

pub struct FilePicker {
    title: &'static str,
    kind: PickerMode,
    extensions: &'static [&'static str],
    /// Where a bare name is looked for.
    folder: PathBuf,
    typed: String,
    action: Option<OnChosen>,
    native: Option<(Receiver<Option<PathBuf>>, Duration)>,
    has_native: bool,
    focused: bool,
}

/// A path as people paste it: in quotes, from `~`, or as a `file://` address.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    let unescaped = text.strip_prefix("file://").and_then(|address| {
        String::from_utf8(crate::protocol::notation::unescape(&address.replace('%', "\\x")).ok()?)
            .ok()
    });
    let path = Path::new(unescaped.as_deref().unwrap_or(text));
    path.strip_prefix("~")
        .ok()
        .and_then(|rest| Some(std::env::home_dir()?.join(rest)))
        .unwrap_or(path.into())
}

fn usual_folder(app: &AppState) -> PathBuf {
    let last = app.workspace.document.path().or(app
        .preferences
        .recent
        .first()
        .map(PathBuf::as_path));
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
        (title, kind): (&'static str, PickerMode),
        name: &str,
        extensions: &'static [&'static str],
        action: OnChosen,
    ) -> Self {
        let name = name.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "-");
        let name = extensions
            .first()
            .filter(|_| !name.is_empty())
            .map_or(name.clone(), |extension| format!("{name}.{extension}"));
        let folder = usual_folder(app);
        let typed = folder.join(name).display().to_string();
        let has_native = app.native_dialogs;
        let mut picker = Self {
            title,
            kind,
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
            (title, PickerMode::Open),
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
        Self::new(app, (title, PickerMode::Folder), "", &[], Box::new(action))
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
            (title, PickerMode::Save),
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
            (title, PickerMode::Append),
            name,
            &["csv"],
            Box::new(action),
        )
    }

    fn writes(&self) -> bool {
        matches!(self.kind, PickerMode::Save | PickerMode::Append)
    }

    fn browse(&mut self, app: &mut AppState) {
        let kind = self.kind;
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
            match kind {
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
        self.native = Some((app.watch(ask), now()));
    }

    /// In full, with the extension that a saved file should have.
    fn completed(&self, path: PathBuf) -> PathBuf {
        let mut path = self.folder.join(path);
        if let Some(extension) = self
            .extensions
            .first()
            .filter(|it| self.writes() && !files::has_extension(&path, it) && !path.is_dir())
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
        if let Some(dropped) = ui.input(|input| {
            input
                .raw
                .dropped_files
                .first()
                .map(|file| file.path().to_owned())
        }) {
            self.typed = dropped.display().to_string();
        }
        ui.weak(match (self.native.is_some(), self.writes()) {
            (true, _) => "Choose in the system's window, or type the path here.",
            (false, true) => "Type the path to save to.",
            (false, false) => "Type or paste its path, or drop it here.",
        });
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
                && ui
                    .unless(why_not, |ui| {
                        widgets::button(ui, Icon::FolderOpen, "Browse…")
                    })
                    .clicked()
            {
                self.browse(app);
            }
        });
        let path = self.completed(typed_path(&self.typed));
        if self.writes() && path.is_file() {
            let fate = if self.kind == PickerMode::Save {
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
        if let Some((answer, since)) = self
            .native
            .as_ref()
            .and_then(|(answer, since)| Some((answer.try_recv().ok()?, *since)))
        {
            self.native = None;
            match answer.map(|path| (self.completed(path.clone()), path)) {
                // The system asked about replacing the name as it was typed, not this one.
                Some((path, chosen)) if path != chosen && path.exists() => {
                    self.typed = path.display().to_string()
                }
                Some((path, _)) => {
                    self.finish(app, path);
                    return DialogFlow::Close;
                }
                None if now() - since > QUICKEST_CANCEL => return DialogFlow::Close,
                None => self.has_native = false,
            }
        }
        let path = self.completed(typed_path(&self.typed));
        let why_not = (self.typed.trim().is_empty()
            || (path.is_dir() && self.kind != PickerMode::Folder))
            .then_some("Give a file's name first.");
        let label = match self.kind {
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
