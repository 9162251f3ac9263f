//! The shortcut sheet and the About box.

use eframe::egui::{RichText, Sides, Ui};

use super::{Dialog, DialogFlow};
use crate::{
    project::demo,
    ui::{
        state::{
            app_state::AppState,
            commands::{CommandScope, NumberedShortcut, UiCommand},
        },
        widgets::{self, leds},
    },
};

/// The canvas's keys and gestures that are not commands.
const ON_THE_CANVAS: [(&str, &str); 8] = [
    ("Choose a colour", "1 to 7"),
    ("Erase", "Right button"),
    ("Pick a colour", "Alt+click"),
    ("Square, straight, or fill all", "Hold Shift"),
    ("Reach the canvas", "Tab"),
    ("Move the pen", "Arrows"),
    ("Draw as it moves", "Shift+arrows"),
    ("Use the tool", "Space"),
];

const IN_A_LAYOUT: [(&str, &str); 5] = [
    ("Choose a region", "Tab"),
    ("Move it", "Arrows"),
    ("Resize it", "Shift+arrows"),
    ("Reorder it", "PageUp, PageDown"),
    ("Drag without snapping", "Hold Alt"),
];

fn close(ui: &mut Ui, entered: bool) -> DialogFlow {
    if widgets::primary(ui, None, "Close", None).clicked() || entered {
        DialogFlow::Close
    } else {
        DialogFlow::Stay
    }
}

fn section(ui: &mut Ui, title: &str, entries: impl Iterator<Item = (&'static str, String)>) {
    widgets::heading(ui, title);
    for (label, keys) in entries.filter(|(_, keys)| !keys.is_empty()) {
        Sides::new().height(15.0).show(
            ui,
            |ui| ui.label(label.trim_end_matches('…')),
            |ui| ui.label(RichText::new(keys).weak()),
        );
    }
    ui.add_space(8.0);
}

pub struct ShortcutsDialog;

impl Dialog for ShortcutsDialog {
    fn title(&self) -> String {
        "Shortcuts".into()
    }

    fn width(&self) -> f32 {
        900.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        let of = |scope| {
            UiCommand::ALL
                .iter()
                .filter(move |it| it.scope() == scope)
                .map(|it| (it.label(), it.keys(&app.ctx)))
        };
        ui.spacing_mut().item_spacing = [36.0, 1.0].into();
        ui.columns_const(|[left, middle, right]| {
            section(left, "Everywhere", of(CommandScope::App));
            let numbered = [
                ("Apply a light preset", NumberedShortcut::Preset),
                ("Go to a tab", NumberedShortcut::Tab),
            ];
            section(
                middle,
                "By number",
                numbered
                    .into_iter()
                    .map(|(label, it)| (label, format!("{} to 9", it.keys(&app.ctx, 0)))),
            );
            section(middle, "Tools", of(CommandScope::Tools));
            section(right, "Picture", of(CommandScope::Picture));
            section(left, "On a device or an item", of(CommandScope::Row));
            section(right, "Frames", of(CommandScope::Frames));
            let layout_keys = IN_A_LAYOUT.map(|(label, keys)| (label, keys.into()));
            section(left, "In a layout", layout_keys.into_iter());
            section(
                middle,
                "On the canvas",
                ON_THE_CANVAS
                    .into_iter()
                    .map(|(label, keys)| (label, keys.into())),
            );
        });
    }

    fn buttons(&mut self, ui: &mut Ui, _: &mut AppState, entered: bool) -> DialogFlow {
        close(ui, entered)
    }
}

pub struct AboutDialog;

impl Dialog for AboutDialog {
    fn title(&self) -> String {
        format!("Signalbox {}", env!("CARGO_PKG_VERSION"))
    }

    fn width(&self) -> f32 {
        464.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        leds::preview(ui, &demo::logo(), "Signalbox");
        ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
        ui.weak("MIT licence. Text is set in Inter, and the icons are Lucide's. THIRD-PARTY-NOTICES.txt lists all that it uses.");
        ui.weak(format!(
            "Preferences and recovery copies are kept in {}.",
            app.home.0.display()
        ));
    }

    fn buttons(&mut self, ui: &mut Ui, _: &mut AppState, entered: bool) -> DialogFlow {
        close(ui, entered)
    }
}
