//! The light sequence builder.

mod dimmers;
mod lanes;
mod presets;

use std::time::Duration;

use crate::{
    bus::Feature,
    content::lights::{Lights, Mode, usual_timing},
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
        widgets::{self, Explain, lamps},
    },
};
use eframe::egui::{DragValue, Ui};
use lanes::LightLane;
use lucide_icons::Icon;

#[derive(Default)]
pub struct LightsPanel {
    /// The sequence while no device is chosen to keep it.
    loose: Lights,
    lane: LightLane,
    changed_at: Duration,
    dimmers: dimmers::Dimmers,
}

fn apply(app: &mut AppState, chosen: &ChosenDevices, lights: &Lights, terms: ClaimOptions) {
    app.send(&chosen.recipients, Playable::Lights(lights.clone()), terms);
}

fn why_no_lights(chosen: &ChosenDevices) -> Option<&'static str> {
    chosen
        .boards()
        .next()
        .is_none()
        .then_some("Choose a sign or a light in the device list first.")
}

impl Panel for LightsPanel {
    fn tab(&self) -> Tab {
        Tab::LIGHTS
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_for_boards()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        // For several units, the one with the fewest lights leads, so that all can follow.
        let lead = chosen.boards().min_by_key(|(unit, _)| unit.letters().len());
        let board = lead.map_or(Board::Rgb2024, |(_, board)| board);
        let lamps = lead.map_or_else(|| Lamp::factory(board), |(unit, _)| unit.lamps());
        let stored = lead.map_or(&self.loose, |(unit, _)| &unit.lights).clone();
        let mut lights = stored.clone();
        let why_not = why_no_lights(chosen);
        widgets::bar(ui, |ui| {
            if ui
                .unless(why_not, |ui| {
                    widgets::button(ui, Icon::LightbulbOff, "Lights off")
                })
                .clicked()
            {
                apply(app, chosen, &Lights::default(), ClaimOptions::PLAIN);
            }
            widgets::from_right(ui, |ui| {
                if let Some(terms) = widgets::send_button(ui, app, "Send", why_not) {
                    apply(app, chosen, &lights, terms);
                }
                reported(ui, app, chosen);
            });
        });
        widgets::page(ui, "lights", |ui| {
            presets::show(ui, app, chosen, &mut lights);
            ui.horizontal_top(|ui| {
                // The large lights are the unit's own. What is being built has the small row, which says so.
                let levels = chosen.device.map_or(vec![0.0; lamps.len()], |unit| {
                    lamps::live_levels(ui, app.live(), unit)
                });
                let clicked = lamps::unit(ui, &lamps, &levels, !board.is_sign());
                let several = chosen.boards().all(|(_, board)| board.is_sign());
                if let Some(led) = clicked.and_then(|place| Led::new(lamps[place].letter).ok()) {
                    self.lane.add(&mut lights, led, several);
                }
                ui.vertical(|ui| {
                    lanes::show(ui, &mut self.lane, &mut lights, &lamps, several);
                    if lights.mode == Mode::Flash
                        && (board.is_2024() || chosen.boards().any(|(_, board)| board.is_2024()))
                    {
                        let why_not = lead.and_then(|_| chosen.why_not(Feature::FadeTiming));
                        ui.unless(why_not.as_deref(), |ui| {
                            ui.scope(|ui| timing(ui, &mut lights)).response
                        });
                    }
                    ui.horizontal(|ui| {
                        lamps::strip_named(
                            ui,
                            "Preview",
                            &lamps,
                            &lamps::levels(
                                ui,
                                app.live(),
                                lead.map(|(unit, _)| unit),
                                &lights,
                                now().saturating_sub(self.changed_at),
                            ),
                        );
                        let shown = chosen.device.and_then(|unit| {
                            app.live().claims_on((unit.id, Outlet::Lights)).first()
                        });
                        let is_sent = shown.is_some_and(|claim| {
                            claim.playable == Playable::Lights(lights.clone())
                        });
                        widgets::aside(
                            ui,
                            if is_sent {
                                "Preview of these rows, as sent."
                            } else {
                                "Preview of these rows. They are not on the unit."
                            },
                        );
                    });
                });
            });
            if let Some(unit) = chosen.device.filter(|_| board.is_2024()) {
                widgets::card(ui, "Brightness", |ui| self.dimmers.show(ui, app, unit));
            }
        });
        if lights != stored {
            self.changed_at = now();
            match lead {
                Some((unit, _)) => {
                    _ = app.adjust("Edit lights", 0, |project| {
                        project.device_mut(unit.id).map(|it| it.lights = lights)
                    })
                }
                None => self.loose = lights,
            }
            ui.request_repaint();
        }
    }
}

fn reported(ui: &mut Ui, app: &AppState, chosen: &ChosenDevices) {
    let state = chosen
        .device
        .filter(|unit| app.live().is_open(unit.bus))
        .and_then(|unit| app.live().board(unit.id));
    let Some(state) = state.filter(|state| state.report.is_some()) else {
        return;
    };
    let Lights {
        mode,
        steps,
        strobe,
        ..
    } = &state.lights.0;
    let lamps = chosen.device.map(Device::lamps).unwrap_or_default();
    let name = |&led: &Led| {
        if led == Led::PAUSE {
            "pause"
        } else {
            lanes::lamp_of(led, &lamps).colour_name()
        }
    };
    let parts: Vec<_> = [
        (
            steps,
            if *mode == Mode::Flash {
                "flashing"
            } else {
                "steady"
            },
        ),
        (strobe, "strobing"),
    ]
    .into_iter()
    .filter(|(steps, _)| !steps.is_empty())
    .map(
        |(steps, how)| match steps.iter().all(|&led| led == Led::PAUSE) {
            // A 2023 Busylight's letters cannot be believed, and come as pauses.
            true => format!("something {how}"),
            false => format!(
                "{} {how}",
                steps.iter().map(name).collect::<Vec<_>>().join(", ")
            ),
        },
    )
    .collect();
    let words = match () {
        _ if state.signals_error => "an error".into(),
        _ if parts.is_empty() => "all off".into(),
        _ => parts.join("; "),
    };
    if !state.lights_delivery.is_pending() {
        widgets::aside(ui, format!("The unit reports {words}."));
    }
}

fn timing(ui: &mut Ui, lights: &mut Lights) {
    ui.horizontal_wrapped(|ui| {
        let mut own = lights.timing.is_some();
        ui.checkbox(&mut own, "Own timing")
            .on_hover_text("Fades and pauses for each step. Only 2024 units have them.");
        lights.timing = own.then(|| lights.timing.unwrap_or(usual_timing(lights.steps.len())));
        let Some(timing) = &mut lights.timing else {
            return;
        };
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
