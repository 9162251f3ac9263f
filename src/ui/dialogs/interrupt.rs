//! An urgent message over whatever is playing.

use std::time::Duration;

use eframe::egui::Ui;

use super::{Dialog, DialogFlow, accept_or_cancel, devices::group::tick_devices, focus_once};
use crate::{
    bus::Recipients,
    content::{
        Content, Picture,
        sound::Sound,
        text::message::{Align, Message, Scroll, Style},
    },
    engine::{ClaimOptions, Order, Playable, Rank},
    ids::DeviceId,
    project::Project,
    protocol::readerboard::{Colour, Font},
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
        let all = || {
            chosen
                .project
                .devices
                .iter()
                .map(|device| device.id)
                .collect()
        };
        let signs = if chosen.sign.is_some() {
            chosen.recipients.devices.clone()
        } else {
            all()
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

    /// Still if it fits in the standard or the narrow font, else scrolling.
    fn message(&self, chosen: &ChosenDevices) -> Message {
        let set = |font| Message {
            align: Align::Center,
            ..Message::plain(
                &self.text,
                Style {
                    font,
                    color: self.colour,
                },
            )
        };
        let fits = |message: &Message| {
            Composition::new(chosen, message, Picture::BLANK).is_ok_and(|it| !it.overflows)
        };
        [Font::FIXED, Font::NARROW]
            .map(set)
            .into_iter()
            .find(fits)
            .unwrap_or(Message {
                scroll: Some(Scroll::LOOP),
                ..set(Font::FIXED)
            })
    }

    fn chosen<'a>(&self, project: &'a Project) -> ChosenDevices<'a> {
        ChosenDevices::new(project, &Selection::Devices(self.signs.clone()))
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
        let project = app.project();
        let chosen = self.chosen(&project);
        let message = self.message(&self.chosen(&project));
        match Composition::new(&chosen, &message, Picture::BLANK) {
            Ok(set) => {
                leds::preview(
                    ui,
                    &set.picture(
                        ui,
                        message.scroll.is_some(),
                        set.columns,
                        now() - self.typed_at,
                    ),
                    "Preview",
                );
                set.warn(ui);
            }
            Err(problem) => widgets::problem(ui, &problem),
        }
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
        let sounds = app
            .project()
            .sound_choices()
            .into_iter()
            .map(|(name, sound)| (Some(sound), name));
        row(ui, "Sound", |ui| {
            widgets::choice(
                ui,
                "Sound",
                200.0,
                &mut self.sound,
                [(None, "None".into())].into_iter().chain(sounds),
            )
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
        let why_not = match () {
            _ if self.text.trim().is_empty() => Some("Type the message first."),
            _ if self.signs.is_empty() => Some("Tick a sign first."),
            _ => None,
        };
        accept_or_cancel(ui, "Interrupt now", why_not, entered, || {
            let to = Recipients {
                devices: self.signs.clone(),
                everyone: false,
            };
            let terms = ClaimOptions::new(Rank::Alert, self.seconds.map(Duration::from_secs));
            let message = self.message(&self.chosen(&app.project()));
            app.send(&to, Playable::Still(Content::Message(message)), terms);
            if let Some(sound) = self.sound.clone() {
                app.order(Order::Sound(to, sound));
            }
        })
    }
}
