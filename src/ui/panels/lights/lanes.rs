//! The two rows of steps: steady or flashing lights, and the strobe beside them.

use eframe::egui::{Align2, Color32, Key, Sense, Stroke, Ui, Vec2};
use lucide_icons::Icon;

use crate::{
    content::lights::{Lights, Mode},
    project::Lamp,
    protocol::readerboard::{Led, Sequence},
    ui::{
        theme::{self, palette},
        widgets::{self, Explain, lamps},
    },
};

const STEP: f32 = 30.0;

/// The row that a click on a light adds to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LightLane {
    #[default]
    Main,
    Strobe,
}

fn change(sequence: &mut Sequence, change: impl FnOnce(&mut Vec<Led>)) {
    let mut steps = sequence.to_vec();
    change(&mut steps);
    steps.truncate(Sequence::LIMIT);
    *sequence = Sequence::new(steps).unwrap_or_default();
}

impl LightLane {
    /// A steady light is switched on or off. `several` says that more than one can be on.
    pub fn add(self, lights: &mut Lights, led: Led, several: bool) {
        match (self, lights.mode) {
            (Self::Strobe, _) => change(&mut lights.strobe, |steps| steps.push(led)),
            (Self::Main, Mode::Flash) => change(&mut lights.steps, |steps| steps.push(led)),
            (Self::Main, Mode::Steady) => change(&mut lights.steps, |steps| {
                let was_on = steps.contains(&led);
                steps.retain(|&other| several && other != led);
                steps.extend((!was_on).then_some(led));
            }),
        }
    }
}

pub fn show(ui: &mut Ui, lane: &mut LightLane, lights: &mut Lights, lamps: &[Lamp], several: bool) {
    for own in [LightLane::Main, LightLane::Strobe] {
        let colours = palette(ui);
        let edge = Stroke::new(
            1.0,
            if *lane == own {
                colours.accent
            } else {
                colours.border
            },
        );
        widgets::card_frame(ui)
            .stroke(edge)
            .inner_margin(10)
            .show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.horizontal(|ui| heading(ui, (lane, own), lights, several));
                let (name, sequence, empty) = match (own, lights.mode) {
                    (LightLane::Strobe, _) => (
                        "Strobe step",
                        &mut lights.strobe,
                        "A short blink every two seconds, beside the main lights.",
                    ),
                    (_, Mode::Flash) => (
                        "Step",
                        &mut lights.steps,
                        "Click the lights on the left in the order that they flash.",
                    ),
                    (_, Mode::Steady) => (
                        "Step",
                        &mut lights.steps,
                        "Click a light on the left to turn it on.",
                    ),
                };
                ui.horizontal_wrapped(|ui| {
                    ui.set_min_height(STEP);
                    ui.spacing_mut().item_spacing = Vec2::splat(3.0);
                    if sequence.is_empty() {
                        ui.weak(empty);
                    }
                    steps(ui, name, sequence, lamps);
                });
            });
    }
}

fn heading(
    ui: &mut Ui,
    (lane, own): (&mut LightLane, LightLane),
    lights: &mut Lights,
    several: bool,
) {
    let is_main = own == LightLane::Main;
    ui.radio_value(lane, own, if is_main { "Main lights" } else { "Strobe" })
        .on_hover_text("Clicks on the lights add to this row");
    if is_main
        && widgets::segmented(
            ui,
            &mut lights.mode,
            &[(Mode::Steady, "Steady"), (Mode::Flash, "Flash")],
        )
    {
        *lane = own;
        if lights.mode == Mode::Steady {
            let steps = std::mem::take(&mut lights.steps);
            for &led in steps.iter().filter(|&&led| led != Led::PAUSE) {
                if !lights.steps.contains(&led) {
                    own.add(lights, led, several);
                }
            }
        }
    }
    let is_timed = !is_main || lights.mode == Mode::Flash;
    let sequence = if is_main {
        &mut lights.steps
    } else {
        &mut lights.strobe
    };
    widgets::from_right(ui, |ui| {
        let label = if is_main {
            "Clear the main lights"
        } else {
            "Clear the strobe"
        };
        if ui
            .unless(sequence.is_empty().then_some("It has no steps."), |ui| {
                widgets::icon_button(ui, Icon::BrushCleaning, label)
            })
            .clicked()
        {
            *sequence = Sequence::default();
        }
        if is_timed {
            let full =
                (sequence.len() == Sequence::LIMIT).then_some("A sequence has at most 64 steps.");
            let label = if is_main {
                "Add a pause"
            } else {
                "Add a strobe pause"
            };
            if ui
                .unless(full, |ui| {
                    widgets::button(ui, Icon::Plus, "Pause").accessible_name(label)
                })
                .clicked()
            {
                change(sequence, |steps| steps.push(Led::PAUSE));
            }
            ui.weak(format!("{} of {} steps", sequence.len(), Sequence::LIMIT));
        }
    });
}

/// The light that a step stands for.
pub fn lamp_of(led: Led, lamps: &[Lamp]) -> Lamp {
    let letters: String = lamps.iter().map(|lamp| lamp.letter).collect();
    led.position(&letters, lamps.len())
        .map_or(Lamp::lettered(char::from(led.code())), |place| lamps[place])
}

fn steps(ui: &mut Ui, name: &'static str, sequence: &mut Sequence, lamps: &[Lamp]) {
    for (index, &led) in sequence.clone().iter().enumerate() {
        let (rect, _) = ui.allocate_exact_size(Vec2::splat(STEP), Sense::hover());
        let id = |index: usize| ui.scope_id().with((name, index));
        let response = ui.interact(rect, id(index), Sense::click_and_drag());
        let letter = char::from(led.code());
        let label = format!(
            "{name} {}: {}",
            index + 1,
            if led == Led::PAUSE {
                "pause".into()
            } else {
                letter.to_string()
            }
        );
        widgets::list_row(ui, &response, &label, false);
        let centre = rect.center();
        let colours = palette(ui);
        let lamp = lamp_of(led, lamps);
        if led == Led::PAUSE {
            ui.painter()
                .circle_stroke(centre, 11.5, Stroke::new(1.0, colours.weak));
            ui.painter().text(
                centre,
                Align2::CENTER_CENTER,
                Icon::Pause.unicode(),
                theme::icons(11.0),
                colours.weak,
            );
        } else {
            ui.painter().circle(
                centre,
                11.5,
                lamps::tint(lamp),
                Stroke::new(1.0, Color32::from_black_alpha(70)),
            );
            let ink = if lamps::tint(lamp).intensity() > 0.35 {
                theme::FACE
            } else {
                Color32::WHITE
            };
            ui.painter().text(
                centre,
                Align2::CENTER_CENTER,
                letter,
                theme::strong(12.0),
                ink,
            );
        }
        let pressed = |key| {
            response.has_focus() && ui.input(|input| input.modifiers.alt && input.key_pressed(key))
        };
        let by_key = [
            (Key::ArrowLeft, index.saturating_sub(1)),
            (Key::ArrowRight, index + 1),
        ]
        .into_iter()
        .find(|(key, _)| pressed(*key));
        if let Some((_, to)) = by_key {
            ui.memory_mut(|memory| memory.request_focus(id(to)));
        }
        if let Some(moved) = widgets::reorder(ui, &response, (name, index), &label, true)
            .or(by_key.map(|(_, to)| (index, to)))
        {
            change(sequence, |steps| widgets::shift(steps, moved));
        }
        if response
            .on_hover_text("Click to remove it. Drag it, or press Alt and an arrow, to move it.")
            .clicked()
        {
            change(sequence, |steps| _ = steps.remove(index));
        }
    }
}
