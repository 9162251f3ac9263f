//! Dialogs that ask one thing.

use eframe::egui::Ui;

use super::{Dialog, DialogFlow, accept_or_cancel, focus_once};
use crate::{
    project::{Bus, Device, Project},
    ui::{
        state::{app_state::AppState, history::HistoryStep},
        widgets,
    },
};

struct ConfirmButton {
    label: &'static str,
    action: Box<dyn FnOnce(&mut AppState)>,
}

/// A question with Cancel and one or two other answers.
pub struct ConfirmDialog {
    question: String,
    words: String,
    /// The primary button. It is taken out when it is pressed, since its action runs only once.
    yes: Option<ConfirmButton>,
    other: Option<ConfirmButton>,
    takes_enter: bool,
}

impl ConfirmDialog {
    pub fn new(
        question: String,
        words: &str,
        label: &'static str,
        action: impl FnOnce(&mut AppState) + 'static,
    ) -> Self {
        Self {
            question,
            words: words.into(),
            yes: Some(ConfirmButton {
                label,
                action: Box::new(action),
            }),
            other: None,
            takes_enter: false,
        }
    }

    /// Lets Enter give the first answer, which must be one that loses nothing.
    pub fn by_enter(self) -> Self {
        Self {
            takes_enter: true,
            ..self
        }
    }

    /// Adds a second answer.
    pub fn or(self, label: &'static str, action: impl FnOnce(&mut AppState) + 'static) -> Self {
        Self {
            other: Some(ConfirmButton {
                label,
                action: Box::new(action),
            }),
            ..self
        }
    }
}

impl Dialog for ConfirmDialog {
    fn title(&self) -> String {
        self.question.clone()
    }

    fn width(&self) -> f32 {
        420.0
    }

    fn body(&mut self, ui: &mut Ui, _: &mut AppState) {
        ui.weak(&self.words);
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let mut pressed = None;
        if let Some(yes) = &self.yes {
            let is_clicked = widgets::primary(ui, None, yes.label, None).clicked();
            if is_clicked || (entered && self.takes_enter) {
                pressed = self.yes.take();
            }
        }
        let is_cancelled = ui.button("Cancel").clicked();
        if let Some(other) = &self.other
            && ui.button(other.label).clicked()
            && pressed.is_none()
        {
            pressed = self.other.take();
        }
        match pressed {
            Some(button) => {
                (button.action)(app);
                DialogFlow::Close
            }
            None if is_cancelled => DialogFlow::Close,
            None => DialogFlow::Stay,
        }
    }
}

/// Finds the name that is to be changed, if its owner is still in the project.
type FindName = Box<dyn Fn(&mut Project) -> Option<&mut String>>;

/// Asks for a new name for something in the project.
pub struct RenameDialog {
    name: String,
    place: FindName,
    focused: bool,
}

impl RenameDialog {
    pub fn new(name: &str, place: impl Fn(&mut Project) -> Option<&mut String> + 'static) -> Self {
        Self {
            name: name.into(),
            place: Box::new(place),
            focused: false,
        }
    }
}

impl Dialog for RenameDialog {
    fn title(&self) -> String {
        "Give it a name".into()
    }

    fn width(&self) -> f32 {
        360.0
    }

    fn body(&mut self, ui: &mut Ui, _: &mut AppState) {
        let field = ui
            .add(widgets::field(&mut self.name, "Name", f32::INFINITY).char_limit(200))
            .accessible_name("Name");
        focus_once(ui, &field, &mut self.focused);
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let name = self.name.trim();
        let why_not = name.is_empty().then_some("Type a name first.");
        accept_or_cancel(ui, "Rename", why_not, entered, || {
            app.edit("Rename", |project| {
                if let Some(place) = (self.place)(project) {
                    *place = name.into();
                }
            });
        })
    }
}

/// Closes a port. Asks first if it has more devices than the number that the user `meant` to
/// disconnect.
pub fn disconnect(app: &mut AppState, bus: &Bus, meant: usize) {
    let id = bus.id;
    let devices = app.project().devices_on(bus.id).count();
    if devices <= meant {
        return app.set_connected(id, false);
    }
    let words = format!("Its {devices} devices share one port, so all of them are disconnected.");
    let question = format!("Disconnect all of “{}”?", bus.name);
    app.open(ConfirmDialog::new(
        question,
        &words,
        "Disconnect them all",
        move |app| app.set_connected(id, false),
    ));
}

/// Undoes the last edit. Asks first if that would take a connected device out of the list, since
/// what was sent to the device is not undone.
pub fn undo(app: &mut AppState) {
    let project = app.project();
    let before = app.workspace.document.before_undo();
    let is_lost =
        |device: &&Device| before.is_some_and(|before| before.device(device.id).is_none());
    let Some(device) = project
        .devices
        .iter()
        .filter(is_lost)
        .find(|device| app.live().is_open(device.bus))
    else {
        return app.step_history(HistoryStep::Undo);
    };
    let words = "Adding it was the last change to the project. What was sent or written to a device is not undone.";
    app.open(ConfirmDialog::new(
        format!("Undo adding “{}”?", device.name),
        words,
        "Remove it",
        |app| app.step_history(HistoryStep::Undo),
    ));
}
