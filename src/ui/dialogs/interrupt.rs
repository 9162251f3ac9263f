//! The dialog that sends an urgent message over whatever is playing.

use std::time::Duration;

use eframe::egui::Ui;

use super::{Dialog, DialogFlow, accept_or_cancel, devices::group::tick_devices, focus_once};
use crate::{
    bus::Recipients,
    content::{
        Content, Picture,
        sound::Sound,
        text::message::{Align, Fit, Message},
    },
    engine::{ClaimOptions, Order, Playable, Rank},
    ids::DeviceId,
    project::Project,
    protocol::readerboard::Colour,
    remote::TextOptions,
    ui::{
        parts::composition::Composition,
        state::{
            app_state::AppState,
            chosen::{ChosenDevices, Selection},
            clock::now,
        },
        widgets::{self, leds, row},
    },
};

pub struct InterruptDialog {
    text: String,
    colour: Colour,
    signs: Vec<DeviceId>,
    seconds: Option<u64>,
    sound: Option<Sound>,
    typed_at: Duration,
    focused: bool,
}

impl InterruptDialog {
    /// For the chosen signs, or for all if none is chosen.
    pub fn new(chosen: &ChosenDevices) -> Self {
        let signs = if chosen.sign.is_some() {
            chosen.recipients.devices.clone()
        } else {
            chosen.project.devices.iter().map(|it| it.id).collect()
        };
        Self {
            text: String::new(),
            colour: Colour::RED,
            signs,
            seconds: Some(30),
            sound: None,
            typed_at: now(),
            focused: false,
        }
    }

    /// The typed text as a message: still if it fits in the standard or the narrow font, else
    /// scrolling.
    fn message(&self) -> Message {
        let options = TextOptions {
            color: Some(self.colour),
            align: Align::Center,
            fit: Some(Fit::Auto),
            ..TextOptions::default()
        };
        options.message(&self.text)
    }

    fn chosen<'a>(&self, project: &'a Project) -> ChosenDevices<'a> {
        ChosenDevices::new(project, &Selection::Devices(self.signs.clone()))
    }

    fn preview(&self, ui: &mut Ui, project: &Project) {
        let chosen = self.chosen(project);
        let message = self.message();
        let composition = match Composition::new(&chosen, &message, Picture::BLANK) {
            Ok(composition) => composition,
            Err(problem) => return widgets::problem(ui, &problem),
        };

        let picture = composition.picture(ui, composition.columns, now() - self.typed_at);
        leds::preview(ui, &picture, "Preview");
        composition.warn(ui);
    }

    fn send(&self, app: &mut AppState) {
        let to = Recipients {
            devices: self.signs.clone(),
            everyone: false,
        };
        let options = ClaimOptions::new(Rank::Alert, self.seconds.map(Duration::from_secs));
        let message = self.message();
        app.send(&to, Playable::Still(Content::Message(message)), options);
        if let Some(sound) = self.sound.clone() {
            app.order(Order::Sound(to, sound));
        }
    }
}

impl Dialog for InterruptDialog {
    fn title(&self) -> String {
        "Interrupt with an urgent message".into()
    }

    fn width(&self) -> f32 {
        528.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        let field = ui
            .add(widgets::field(&mut self.text, "The message", f32::INFINITY).char_limit(500))
            .accessible_name("Urgent message");
        focus_once(ui, &field, &mut self.focused);
        if field.changed() {
            self.typed_at = now();
        }
        self.preview(ui, &app.project());
        row(ui, "Colour", |ui| widgets::swatches(ui, &mut self.colour));
        let times = [
            (Some(10), "10 s"),
            (Some(30), "30 s"),
            (Some(120), "2 min"),
            (Some(600), "10 min"),
            (None, "Until released"),
        ];
        row(ui, "Show it for", |ui| {
            widgets::segmented(ui, &mut self.seconds, &times)
        });
        let mut sounds = vec![(None, "None".into())];
        for (name, sound) in app.project().sound_choices() {
            sounds.push((Some(sound), name));
        }
        row(ui, "Sound", |ui| {
            widgets::choice(ui, "Sound", 200.0, &mut self.sound, sounds)
        });
        row(ui, "On", |ui| {
            ui.vertical(|ui| {
                tick_devices(ui, &app.project(), &mut self.signs, |model| {
                    model.sign().is_some()
                })
            })
        });
        ui.weak("Afterwards each sign goes back to what it was showing.");
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let why_not = if self.text.trim().is_empty() {
            Some("Type the message first.")
        } else if self.signs.is_empty() {
            Some("Tick a sign first.")
        } else {
            None
        };
        accept_or_cancel(ui, "Interrupt now", why_not, entered, || self.send(app))
    }
}
