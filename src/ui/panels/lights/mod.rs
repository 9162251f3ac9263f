//! The Lights tab, where a sequence of lights is built and sent.

mod dimmers;
mod lanes;
mod presets;

use std::time::Duration;

use eframe::egui::{DragValue, Ui};
use lanes::LightLane;
use lucide_icons::Icon;

use crate::{
    bus::Feature,
    content::lights::{Lights, Mode, flash_timing, usual_timing},
    engine::{ClaimOptions, Playable},
    project::{Device, Lamp, Outlet},
    protocol::readerboard::{Board, Led, Tenths},
    ui::{
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            clock::now,
            tab::Tab,
        },
        widgets::{self, DisableWithReason, lamps},
    },
};

#[derive(Default)]
pub struct LightsPanel {
    /// The sequence while no device is chosen to keep it.
    loose: Lights,
    lane: LightLane,
    /// When the sequence was last edited, which is when its preview starts.
    changed_at: Duration,
    dimmers: dimmers::BrightnessCard,
}

fn apply(app: &mut AppState, chosen: &ChosenDevices, lights: &Lights, options: ClaimOptions) {
    app.send(
        &chosen.recipients,
        Playable::Lights(lights.clone()),
        options,
    );
}

fn why_no_lights(chosen: &ChosenDevices) -> Option<&'static str> {
    chosen
        .boards()
        .next()
        .is_none()
        .then_some("Choose a sign or a light in the device list first.")
}

/// The chosen unit with the fewest lights. A sequence is built for it, so that all can show it.
fn lead_unit<'a>(chosen: &ChosenDevices<'a>) -> Option<&'a Device> {
    chosen
        .boards()
        .map(|(unit, _)| unit)
        .min_by_key(|unit| unit.letters().len())
}

fn send_bar(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, lights: &Lights) {
    let why_not = why_no_lights(chosen);
    if widgets::button_unless(ui, Icon::LightbulbOff, "Lights off", why_not).clicked() {
        apply(app, chosen, &Lights::default(), ClaimOptions::PLAIN);
    }
    widgets::from_right(ui, |ui| {
        if let Some(options) = widgets::send_button(ui, app, "Send", why_not) {
            apply(app, chosen, lights, options);
        }
        reported(ui, app, chosen);
    });
}

impl LightsPanel {
    /// The unit's large lights, and beside them the rows that clicks on them add to.
    fn builder(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        lights: &mut Lights,
    ) {
        let lead = lead_unit(chosen);
        let board = lead
            .and_then(|unit| unit.model.board())
            .unwrap_or(Board::Rgb2024);
        let lamps = lead.map_or_else(|| Lamp::factory(board), Device::lamps);
        // The large lights show what the unit does now. The sequence being built has the small
        // preview.
        let levels = chosen.device.map_or(vec![0.0; lamps.len()], |unit| {
            lamps::live_levels(ui, app.live(), unit)
        });
        let clicked = lamps::unit(ui, &lamps, &levels, !board.is_sign());
        let several = chosen.boards().all(|(_, board)| board.is_sign());
        if let Some(led) = clicked.and_then(|place| Led::new(lamps[place].letter).ok()) {
            self.lane.add(lights, led, several);
        }
        ui.vertical(|ui| {
            lanes::show(ui, &mut self.lane, lights, &lamps, several);
            let has_timing = board.is_2024() || chosen.boards().any(|(_, board)| board.is_2024());
            if lights.mode == Mode::Flash && has_timing {
                let why_not = if lead.is_some() {
                    chosen.why_not(Feature::FadeTiming)
                } else {
                    None
                };
                ui.unless(why_not.as_deref(), |ui| {
                    ui.scope(|ui| timing(ui, lights)).response
                });
            }
            ui.horizontal(|ui| self.preview(ui, app, chosen, lights, &lamps));
            if let Some(asked) = lights.timing
                && lights.mode == Mode::Flash
                && chosen.sign.is_some()
                && let Some(warning) =
                    flash_timing::warning(asked, flash_timing::for_lit_matrix(asked))
            {
                widgets::note(ui, widgets::Tone::Warning, &warning);
            }
        });
    }

    fn preview(
        &self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        lights: &Lights,
        lamps: &[Lamp],
    ) {
        let elapsed = now().saturating_sub(self.changed_at);
        let levels = lamps::levels(ui, app.live(), lead_unit(chosen), lights, elapsed);
        lamps::strip_named(ui, "Preview", lamps, &levels);

        let shown = chosen
            .device
            .and_then(|unit| app.live().claims_on((unit.id, Outlet::Lights)).first());
        let is_sent = shown.is_some_and(|claim| claim.playable == Playable::Lights(lights.clone()));
        let remark = if is_sent {
            "Preview of these rows, as sent."
        } else {
            "Preview of these rows. They are not on the unit."
        };
        widgets::aside(ui, remark);
    }
}

impl Panel for LightsPanel {
    fn tab(&self) -> Tab {
        Tab::LIGHTS
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_for_boards()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let lead = lead_unit(chosen);
        let stored = lead.map_or(&self.loose, |unit| &unit.lights).clone();
        let mut lights = stored.clone();

        widgets::bar(ui, |ui| send_bar(ui, app, chosen, &lights));
        widgets::page(ui, "lights", |ui| {
            presets::show(ui, app, chosen, &mut lights);
            ui.horizontal_top(|ui| self.builder(ui, app, chosen, &mut lights));
            if let Some(unit) = chosen.device
                && unit.model.board().is_none_or(Board::is_2024)
            {
                widgets::card(ui, "Brightness", |ui| self.dimmers.show(ui, app, unit));
            }
        });
        if lights != stored {
            self.changed_at = now();
            match lead {
                Some(unit) => app.adjust("Edit lights", 0, |project| {
                    if let Some(unit) = project.device_mut(unit.id) {
                        unit.lights = lights;
                    }
                }),
                None => self.loose = lights,
            }
            ui.request_repaint();
        }
    }
}

/// Says what the unit last reported of its lights, unless a send is still on its way.
fn reported(ui: &mut Ui, app: &AppState, chosen: &ChosenDevices) {
    let Some(unit) = chosen.device else { return };
    let Some(state) = app.live().board(unit.id) else {
        return;
    };
    if !app.live().is_open(unit.bus) || state.report.is_none() || state.lights_delivery.is_pending()
    {
        return;
    }
    let words = if state.signals_error {
        "an error".into()
    } else {
        describe(&state.lights.lights, &unit.lamps())
    };
    widgets::aside(ui, format!("The unit reports {words}."));
}

/// Lights in words, such as "red, pause flashing; white strobing".
fn describe(lights: &Lights, lamps: &[Lamp]) -> String {
    let name = |&led: &Led| {
        if led == Led::PAUSE {
            "pause"
        } else {
            lanes::lamp_of(led, lamps).colour_name()
        }
    };
    let main_manner = match lights.mode {
        Mode::Flash => "flashing",
        Mode::Steady => "steady",
    };
    let mut parts = Vec::new();
    for (steps, manner) in [(&lights.steps, main_manner), (&lights.strobe, "strobing")] {
        if steps.is_empty() {
            continue;
        }
        if steps.iter().all(|&led| led == Led::PAUSE) {
            // A 2023 Busylight's letters cannot be believed, and come as pauses.
            parts.push(format!("something {manner}"));
        } else {
            let names: Vec<_> = steps.iter().map(name).collect();
            parts.push(format!("{} {manner}", names.join(", ")));
        }
    }
    if parts.is_empty() {
        "all off".into()
    } else {
        parts.join("; ")
    }
}

/// The fields for a flashing sequence's own fades and pauses.
fn timing(ui: &mut Ui, lights: &mut Lights) {
    ui.horizontal_wrapped(|ui| {
        let mut own = lights.timing.is_some();
        ui.checkbox(&mut own, "Own timing")
            .on_hover_text("Fades and pauses for each step. Only 2024 units have them.");
        if !own {
            lights.timing = None;
            return;
        }
        let usual = usual_timing(lights.steps.len());
        let timing = lights.timing.get_or_insert(usual);
        for (label, tenths) in [
            ("Fade in", &mut timing.up),
            ("On", &mut timing.on),
            ("Fade out", &mut timing.down),
            ("Off", &mut timing.off),
        ] {
            let mut seconds = f64::from(tenths.get()) / 10.0;
            let time = DragValue::new(&mut seconds)
                .range(0.0..=f64::from(Tenths::MAX.get()) / 10.0)
                .speed(0.02)
                .fixed_decimals(1);
            ui.add(time.prefix(format!("{label} ")).suffix(" s"))
                .accessible_name(label);
            *tenths = Tenths::clamped((seconds * 10.0).round() as usize);
        }
    });
}
