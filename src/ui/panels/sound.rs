//! The Sound tab, where beep patterns and Morse are built and played.

use eframe::egui::{DragValue, Rect, Sense, Ui, vec2};
use lucide_icons::Icon;

use crate::{
    bus::{Feature, Job},
    content::sound::{Beep, Pattern, Sound},
    engine::Order,
    ids::SoundId,
    problem::Result,
    protocol::readerboard::{Led, MorseText},
    ui::{
        dialogs::RenameDialog,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            commands::UiCommand,
            tab::Tab,
        },
        theme::palette,
        widgets::{self, DisableWithReason, row},
    },
};

pub struct SoundPanel {
    is_morse: bool,
    pattern: Pattern,
    text: String,
    lamp: Option<Led>,
}

impl Default for SoundPanel {
    fn default() -> Self {
        let pattern = Pattern {
            beeps: vec![Beep { on: 15, rest: 10 }],
            repeat: 1,
        };
        Self {
            is_morse: false,
            pattern,
            text: "SOS".into(),
            lamp: None,
        }
    }
}

fn play(app: &mut AppState, chosen: &ChosenDevices, sound: Sound) {
    app.reach(&chosen.recipients);
    app.order(Order::Sound(chosen.recipients.clone(), sound));
}

/// The menu of a sound that is saved in the project.
fn saved_sound_menu(ui: &mut Ui, app: &mut AppState, id: SoundId, name: &str) {
    if widgets::command_item(ui, UiCommand::Rename).clicked() {
        app.open(RenameDialog::new(name, move |project| {
            Some(&mut project.sound_mut(id)?.name)
        }));
    }
    if widgets::command_item(ui, UiCommand::Remove).clicked() {
        app.remove("Delete sound", name, |project| {
            project.sounds.retain(|own| own.id != id)
        });
    }
}

fn silence_button(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    let units = chosen.boards().filter(|(unit, _)| {
        app.live().is_open(unit.bus) && chosen.project.check(unit, Feature::Beeps).is_ok()
    });
    let units: Vec<_> = units.collect();
    let why_not = units.is_empty().then_some("Connect a unit first.");
    if widgets::button_unless(ui, Icon::VolumeX, "Silence", why_not).clicked() {
        for (unit, _) in units {
            app.job(unit.bus, Job::Silence(unit.id));
        }
    }
}

impl SoundPanel {
    /// The sound in the builder, or why the chosen unit cannot play it.
    fn built(&self, chosen: &ChosenDevices) -> Result<Sound> {
        let sound = if self.is_morse {
            Sound::Morse {
                text: MorseText::new(&self.text)?,
                lamp: self.lamp,
            }
        } else {
            Sound::Beeps(self.pattern.clone())
        };
        if let Some((unit, board)) = chosen.boards().find(|(_, board)| board.is_2024()) {
            sound.commands(board, &unit.letters())?;
        }
        Ok(sound)
    }

    /// A sound plays in one click, and goes into the builder.
    fn choices(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let built = self.built(chosen).ok();
        for (name, sound) in chosen.project.sound_choices() {
            let why_not = chosen.why_not(Feature::of_sound(&sound));
            let button = eframe::egui::Button::new((widgets::icon(Icon::Volume2), &*name))
                .selected(built.as_ref() == Some(&sound));
            let button = ui.unless(why_not.as_deref(), |ui| {
                ui.add(button).accessible_name(&name)
            });
            if let Some(saved) = chosen.project.sounds.iter().find(|own| own.name == name) {
                widgets::context_menu(&button, |ui| saved_sound_menu(ui, app, saved.id, &name));
            }
            if button.clicked() {
                self.load(&sound);
                play(app, chosen, sound);
            }
        }
    }

    /// Puts a sound in the builder.
    fn load(&mut self, sound: &Sound) {
        match sound {
            Sound::Beeps(pattern) => {
                self.is_morse = false;
                self.pattern = pattern.clone();
            }
            Sound::Morse { text, lamp } => {
                self.is_morse = true;
                self.text = text.to_string();
                self.lamp = *lamp;
            }
        }
    }

    fn beeps(&mut self, ui: &mut Ui) {
        timeline(ui, &self.pattern);
        let mut removed = None;
        let is_alone = self.pattern.beeps.len() == 1;
        for (index, beep) in self.pattern.beeps.iter_mut().enumerate() {
            row(ui, &format!("Beep {}", index + 1), |ui| {
                for (words, name, least, hundredths) in [
                    ("Sounds for", "Length", 10, &mut beep.on),
                    ("then rests for", "Rest", 0, &mut beep.rest),
                ] {
                    let mut ms = u32::from(*hundredths) * 10;
                    ui.weak(words);
                    ui.add_sized(
                        [76.0, 28.0],
                        DragValue::new(&mut ms)
                            .range(least..=2550)
                            .speed(5)
                            .suffix(" ms"),
                    )
                    .accessible_name(format!("{name} of beep {}", index + 1));
                    *hundredths = ((ms + 5) / 10) as u8;
                }
                let why_not = is_alone.then_some("It is the only one.");
                if widgets::icon_button_unless(ui, Icon::Trash2, "Remove the beep", why_not)
                    .clicked()
                {
                    removed = Some(index);
                }
            });
        }
        if let Some(index) = removed {
            self.pattern.beeps.remove(index);
        }
        row(ui, "Play it", |ui| {
            ui.add(
                DragValue::new(&mut self.pattern.repeat)
                    .range(1..=Pattern::MOST_BEEPS)
                    .speed(0.1)
                    .suffix(" ×"),
            );
            let full = (self.pattern.beeps.len() >= Pattern::MOST_BEEPS)
                .then_some("A unit holds no more.");
            let add = widgets::button_unless(ui, Icon::Plus, "Add a beep", full);
            if add.clicked()
                && let Some(&last) = self.pattern.beeps.last()
            {
                self.pattern.beeps.push(last);
            }
        });
    }

    fn morse(&mut self, ui: &mut Ui, chosen: &ChosenDevices) {
        row(ui, "Morse text", |ui| {
            ui.add(widgets::field(&mut self.text, "Letters and digits", 320.0).char_limit(200))
        });
        let lamps = chosen
            .boards()
            .next()
            .map(|(unit, _)| unit.lamps())
            .unwrap_or_default();
        let lamps = lamps
            .into_iter()
            .filter_map(|lamp| Some((Some(Led::new(lamp.letter).ok()?), lamp.title())));
        row(ui, "Send it on", |ui| {
            widgets::choice(
                ui,
                "Send it on",
                180.0,
                &mut self.lamp,
                [(None, "The speaker".into())].into_iter().chain(lamps),
            )
        });
        if self.lamp.is_some() {
            widgets::hint(
                ui,
                "Meanwhile the other lights are off and the unit takes no commands. It cannot be stopped.",
            );
        }
    }
}

/// The beeps as bars along their time.
fn timeline(ui: &mut Ui, pattern: &Pattern) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
    let beeps = (0..pattern.repeat)
        .flat_map(|_| &pattern.beeps)
        .take(Pattern::MOST_BEEPS);
    let total: f32 = beeps
        .clone()
        .map(|beep| f32::from(beep.on) + f32::from(beep.rest))
        .sum();
    let scale = rect.width() / total.max(200.0);
    let mut left = rect.left();
    ui.painter()
        .rect_filled(rect.shrink2(vec2(0.0, 10.0)), 1, palette(ui).border);
    for beep in beeps {
        let bar = Rect::from_x_y_ranges(left..=left + f32::from(beep.on) * scale, rect.y_range());
        ui.painter().rect_filled(bar, 3, palette(ui).accent);
        left = bar.right() + f32::from(beep.rest) * scale;
    }
}

impl Panel for SoundPanel {
    fn tab(&self) -> Tab {
        Tab::SOUND
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_for_boards() && chosen.boards().any(|(_, board)| board.is_2024())
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let built = self.built(chosen);
        let unfit = built.as_ref().err().map(|problem| problem.what.clone());
        let feature = if self.is_morse {
            Feature::Morse
        } else {
            Feature::Beeps
        };
        let why_not = chosen.why_not(feature).or(unfit.clone());
        widgets::bar(ui, |ui| {
            silence_button(ui, app, chosen);
            let keep = widgets::button_unless(ui, Icon::Save, "Save this sound…", unfit.as_deref());
            let Ok(sound) = &built else {
                widgets::from_right(ui, |ui| {
                    widgets::primary(ui, Some(Icon::Volume2), "Play", why_not.as_deref())
                });
                return;
            };
            if keep.on_hover_text("For shows and for Interrupt").clicked() {
                let id = app.edit("New sound", |project| {
                    project.keep_sound("Sound", sound.clone())
                });
                app.open(RenameDialog::new(&sound.to_string(), move |project| {
                    Some(&mut project.sound_mut(id)?.name)
                }));
            }
            widgets::from_right(ui, |ui| {
                if widgets::main_button(ui, app, Icon::Volume2, "Play", why_not.as_deref()) {
                    play(app, chosen, sound.clone());
                }
                ui.weak(widgets::seconds(sound.duration()));
            });
        });
        widgets::page(ui, "sound", |ui| {
            ui.horizontal_wrapped(|ui| self.choices(ui, app, chosen));
            widgets::card(ui, "Your own", |ui| {
                widgets::segmented(ui, &mut self.is_morse, &[(false, "Beeps"), (true, "Morse")]);
                if self.is_morse {
                    self.morse(ui, chosen)
                } else {
                    self.beeps(ui)
                }
                if let Err(problem) = &built {
                    widgets::problem(ui, problem);
                }
            });
            widgets::hint(
                ui,
                "The firmware cannot play tunes: every beep has the same pitch. A unit may be built without a speaker.",
            );
        });
    }
}
