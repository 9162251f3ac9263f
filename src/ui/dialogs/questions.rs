//! Dialogs that ask one thing.

use eframe::egui::Ui;

use super::{Dialog, DialogFlow, accept_or_cancel, focus_once};
use crate::{
    project::{Bus, Device, Project},
    ui::{state::app_state::AppState, widgets},
};

type ConfirmButton = Option<(&'static str, Box<dyn FnOnce(&mut AppState)>)>;

pub struct Confirm {
    question: String,
    words: String,
    yes: ConfirmButton,
    other: ConfirmButton,
    takes_enter: bool,
}

impl Confirm {
    pub fn new(
        question: String,
        words: &str,
        label: &'static str,
        action: impl FnOnce(&mut AppState) + 'static,
    ) -> Self {
        Self {
            question,
            words: words.into(),
            yes: Some((label, Box::new(action))),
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

    pub fn or(self, label: &'static str, action: impl FnOnce(&mut AppState) + 'static) -> Self {
        Self {
            other: Some((label, Box::new(action))),
            ..self
        }
    }
}

impl Dialog for Confirm {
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
        let yes = self.yes.take_if(|(label, _)| {
            widgets::primary(ui, None, label, None).clicked() || (entered && self.takes_enter)
        });
        let cancelled = ui.button("Cancel").clicked();
        let answer = yes.or(self.other.take_if(|(label, _)| ui.button(*label).clicked()));
        let answered = answer.map(|(_, action)| action(app)).is_some();
        if answered || cancelled {
            DialogFlow::Close
        } else {
            DialogFlow::Stay
        }
    }
}

type FindName = Box<dyn Fn(&mut Project) -> Option<&mut String>>;

pub struct Rename {
    name: String,
    place: FindName,
    focused: bool,
}

impl Rename {
    pub fn new(name: &str, place: impl Fn(&mut Project) -> Option<&mut String> + 'static) -> Self {
        Self {
            name: name.into(),
            place: Box::new(place),
            focused: false,
        }
    }
}

impl Dialog for Rename {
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
        accept_or_cancel(
            ui,
            "Rename",
            name.is_empty().then_some("Type a name first."),
            entered,
            || {
                app.edit("Rename", |project| {
                    (self.place)(project).map(|place| *place = name.into())
                });
            },
        )
    }
}

/// Asks first if the port has devices besides the one that is meant.
pub fn disconnect(app: &mut AppState, bus: &Bus, meant: usize) {
    let id = bus.id;
    let devices = app.project().devices_on(bus.id).count();
    if devices <= meant {
        return app.set_connected(id, false);
    }
    let words = format!("Its {devices} devices share one port, so all of them are disconnected.");
    let question = format!("Disconnect all of “{}”?", bus.name);
    app.open(Confirm::new(
        question,
        &words,
        "Disconnect them all",
        move |app| app.set_connected(id, false),
    ));
}

/// Asks first if it would take a connected device out of the list, since what was done to the device is no undo step.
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
        return app.step_history(true);
    };
    let words = "Adding it was the last change to the project. What was sent or written to a device is not undone.";
    app.open(Confirm::new(
        format!("Undo adding “{}”?", device.name),
        words,
        "Remove it",
        |app| app.step_history(true),
    ));
}
