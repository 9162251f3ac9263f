//! The two rows of steps: steady or flashing lights, and the strobe beside them.

use eframe::egui::{Align2, Color32, Key, Pos2, Response, Sense, Stroke, Ui, Vec2};
use lucide_icons::Icon;

use crate::{
    content::lights::{Lights, Mode},
    project::Lamp,
    protocol::readerboard::{Led, Sequence},
    ui::{
        theme::{self, palette},
        widgets::{self, DisableWithReason, ListEntry, ListMove, lamps},
    },
};

/// The width and height of one step, in points.
const STEP: f32 = 30.0;

/// The row that a click on a light adds to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LightLane {
    #[default]
    Main,
    Strobe,
}

/// Edits a sequence as a list, and cuts it to the length that a unit holds.
fn change(sequence: &mut Sequence, change: impl FnOnce(&mut Vec<Led>)) {
    let mut steps = sequence.to_vec();
    change(&mut steps);
    steps.truncate(Sequence::LIMIT);
    *sequence = Sequence::new(steps).unwrap_or_default();
}

impl LightLane {
    /// Adds a light to this row, or toggles a steady one. `several` says that more than one can be
    /// on at once.
    pub fn add(self, lights: &mut Lights, led: Led, several: bool) {
        match (self, lights.mode) {
            (Self::Strobe, _) => change(&mut lights.strobe, |steps| steps.push(led)),
            (Self::Main, Mode::Flash) => change(&mut lights.steps, |steps| steps.push(led)),
            (Self::Main, Mode::Steady) => change(&mut lights.steps, |steps| {
                let was_on = steps.contains(&led);
                if several {
                    steps.retain(|&other| other != led);
                } else {
                    steps.clear();
                }
                if !was_on {
                    steps.push(led);
                }
            }),
        }
    }
}

/// Draws both rows. `lane` is the one that clicks on the lights add to.
pub fn show(ui: &mut Ui, lane: &mut LightLane, lights: &mut Lights, lamps: &[Lamp], several: bool) {
    for own in [LightLane::Main, LightLane::Strobe] {
        let colours = palette(ui);
        let edge = if *lane == own {
            colours.accent
        } else {
            colours.border
        };
        let frame = widgets::card_frame(ui)
            .stroke(Stroke::new(1.0, edge))
            .inner_margin(10);
        frame.show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.horizontal(|ui| heading(ui, lane, own, lights, several));
            ui.horizontal_wrapped(|ui| step_row(ui, own, lights, lamps));
        });
    }
}

fn step_row(ui: &mut Ui, lane: LightLane, lights: &mut Lights, lamps: &[Lamp]) {
    let empty_hint = match (lane, lights.mode) {
        (LightLane::Strobe, _) => "A short blink every two seconds, beside the main lights.",
        (_, Mode::Flash) => "Click the lights on the left in the order that they flash.",
        (_, Mode::Steady) => "Click a light on the left to turn it on.",
    };
    let (name, sequence) = match lane {
        LightLane::Main => ("Step", &mut lights.steps),
        LightLane::Strobe => ("Strobe step", &mut lights.strobe),
    };
    ui.set_min_height(STEP);
    ui.spacing_mut().item_spacing = Vec2::splat(3.0);
    if sequence.is_empty() {
        ui.weak(empty_hint);
    }
    steps(ui, name, sequence, lamps);
}

/// Turns a flashing sequence into steady lights, with no pauses and no light twice.
fn make_steady(lights: &mut Lights, several: bool) {
    let steps = std::mem::take(&mut lights.steps);
    for &led in steps.iter().filter(|&&led| led != Led::PAUSE) {
        if !lights.steps.contains(&led) {
            LightLane::Main.add(lights, led, several);
        }
    }
}

/// The controls above the row `own`.
fn heading(ui: &mut Ui, lane: &mut LightLane, own: LightLane, lights: &mut Lights, several: bool) {
    let is_main = own == LightLane::Main;
    ui.radio_value(lane, own, if is_main { "Main lights" } else { "Strobe" })
        .on_hover_text("Clicks on the lights add to this row");
    let modes = [(Mode::Steady, "Steady"), (Mode::Flash, "Flash")];
    if is_main && widgets::segmented(ui, &mut lights.mode, &modes) {
        *lane = own;
        if lights.mode == Mode::Steady {
            make_steady(lights, several);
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
        let empty = sequence.is_empty().then_some("It has no steps.");
        if widgets::icon_button_unless(ui, Icon::BrushCleaning, label, empty).clicked() {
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
            let pause = ui.unless(full, |ui| {
                widgets::button(ui, Icon::Plus, "Pause").accessible_name(label)
            });
            if pause.clicked() {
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

/// Draws a step as a disc with its light's letter, or a pause as a ring.
fn paint_step(ui: &Ui, centre: Pos2, led: Led, lamps: &[Lamp]) {
    const RADIUS: f32 = 11.5;
    let painter = ui.painter();
    if led == Led::PAUSE {
        let ink = palette(ui).weak;
        painter.circle_stroke(centre, RADIUS, Stroke::new(1.0, ink));
        painter.text(
            centre,
            Align2::CENTER_CENTER,
            Icon::Pause.unicode(),
            theme::icons(11.0),
            ink,
        );
        return;
    }
    let tint = lamps::tint(lamp_of(led, lamps));
    let rim = Stroke::new(1.0, Color32::from_black_alpha(70));
    painter.circle(centre, RADIUS, tint, rim);
    let ink = if tint.intensity() > 0.35 {
        theme::FACE
    } else {
        Color32::WHITE
    };
    let letter = char::from(led.code());
    painter.text(
        centre,
        Align2::CENTER_CENTER,
        letter,
        theme::strong(12.0),
        ink,
    );
}

/// Where Alt and an arrow key move the step at `index`, if it has the keyboard.
fn moved_by_key(ui: &Ui, step: &Response, index: usize) -> Option<usize> {
    let pressed =
        |key| step.has_focus() && ui.input(|input| input.modifiers.alt && input.key_pressed(key));
    if pressed(Key::ArrowLeft) {
        Some(index.saturating_sub(1))
    } else if pressed(Key::ArrowRight) {
        Some(index + 1)
    } else {
        None
    }
}

fn steps(ui: &mut Ui, name: &'static str, sequence: &mut Sequence, lamps: &[Lamp]) {
    for (index, &led) in sequence.clone().iter().enumerate() {
        let (rect, _) = ui.allocate_exact_size(Vec2::splat(STEP), Sense::hover());
        let id = |index: usize| ui.scope_id().with((name, index));
        let response = ui.interact(rect, id(index), Sense::click_and_drag());
        let label = if led == Led::PAUSE {
            format!("{name} {}: pause", index + 1)
        } else {
            format!("{name} {}: {}", index + 1, char::from(led.code()))
        };
        widgets::list_row(ui, &response, &label, false);
        paint_step(ui, rect.center(), led, lamps);

        let by_key = moved_by_key(ui, &response, index);
        if let Some(to) = by_key {
            ui.memory_mut(|memory| memory.request_focus(id(to)));
        }
        let entry = ListEntry { list: name, index };
        let by_drag = widgets::reorder(ui, &response, entry, &label, true);
        if let Some(moved) = by_drag.or(by_key.map(|to| ListMove { from: index, to })) {
            change(sequence, |steps| moved.apply(steps));
        }
        if response
            .on_hover_text("Click to remove it. Drag it, or press Alt and an arrow, to move it.")
            .clicked()
        {
            change(sequence, |steps| _ = steps.remove(index));
        }
    }
}
