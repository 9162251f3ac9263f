//! A scale's readout, keys, links, trend and log.

use std::collections::HashMap;

use eframe::egui::{Slider, Ui};
use lucide_icons::Icon;
use rust_decimal::prelude::{FromPrimitive, ToPrimitive};

use super::{console, links, logging::Logging, readout, trend::Trend};
use crate::{
    bus::{Answer, Event, Job, Request, Tamper},
    engine::{Order, Report},
    ids::DeviceId,
    problem::{Problem, Result},
    project::Device,
    protocol::{
        Model,
        ricelake::{Command, Decimal, Key, error_words},
    },
    ui::{
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            tab::Tab,
        },
        widgets::{self, Explain, Tone},
    },
};

const KEYS: [(Key, &str); 5] = [
    (Key::Zero, "Zero"),
    (Key::Tare, "Tare"),
    (Key::ClearTare, "Clear tare"),
    (Key::GrossNet, "Gross/Net"),
    (Key::Units, "Units"),
];

#[derive(Default)]
struct ScaleView {
    trend: Trend,
    faults: Option<Result<Vec<String>>>,
}

#[derive(Default)]
pub struct WeightPanel {
    scales: HashMap<DeviceId, ScaleView>,
    logging: Logging,
    /// The simulated load while it is dragged or typed.
    load: Option<f64>,
}

impl Panel for WeightPanel {
    fn tab(&self) -> Tab {
        Tab("Weight")
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.model() == Some(Model::Scale)
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let Some(scale) = chosen.device else { return };
        let state = self.scales.entry(scale.id).or_default();
        let why_not = app.why_closed(scale.bus);
        widgets::bar(ui, |ui| {
            if ui
                .unless(why_not, |ui| {
                    widgets::button(ui, Icon::Stethoscope, "Check for faults")
                })
                .clicked()
            {
                app.job(scale.bus, Job::Scale(scale.id, Command::errors()));
            }
            widgets::from_right(ui, |ui| self.logging.show(ui, app, scale));
        });
        widgets::page(ui, "scale", |ui| {
            readout::show(ui, app, scale);
            ui.horizontal(|ui| {
                for (key, label) in KEYS {
                    let button = eframe::egui::Button::new(label).min_size([76.0, 32.0].into());
                    if ui.unless(why_not, |ui| ui.add(button)).clicked() {
                        app.job(scale.bus, Job::Scale(scale.id, Command::key(key)));
                    }
                }
                if let Some(pounds) = app
                    .live()
                    .weighing(scale.id)
                    .and_then(|weighing| weighing.simulated_load?.to_f64())
                {
                    widgets::from_right(ui, |ui| {
                        simulated_load(ui, app, scale, pounds, &mut self.load)
                    });
                }
            });
            let dismissed = match &state.faults {
                None => false,
                Some(faults) => {
                    let (tone, words) = match faults {
                        Ok(faults) if faults.is_empty() => {
                            (Tone::Good, "The scale reports no faults.".into())
                        }
                        Ok(faults) => (Tone::Bad, faults.join("\n")),
                        Err(problem) => (Tone::Bad, problem.to_string()),
                    };
                    widgets::banner(ui, tone, &words, "", |ui| {
                        widgets::icon_button(ui, Icon::X, "Hide the faults").clicked()
                    })
                }
            };
            state.faults.take_if(|_| dismissed);
            links::summary(ui, app, chosen, scale);
            state.trend.show(ui, app.live().is_open(scale.bus));
        });
    }

    fn hear(&mut self, app: &mut AppState, report: &Report) -> bool {
        match report {
            Report::Bus(_, Event::Scale(id, weighing)) => {
                self.scales.entry(*id).or_default().trend.add(weighing)
            }
            Report::Bus(_, Event::Finished(Job::Scale(id, command), answer))
                if *command == Command::errors() =>
            {
                let unreadable = || {
                    Problem::new(
                        "The scale's list of faults cannot be read.",
                        "See its answer in the console.",
                    )
                };
                let sum = |answer| {
                    if let Answer::Text(text) = answer {
                        text.split_whitespace().next()?.parse().ok()
                    } else {
                        None
                    }
                };
                let faults = answer
                    .clone()
                    .and_then(|answer| sum(answer).map(error_words).ok_or_else(unreadable));
                self.scales.entry(*id).or_default().faults = Some(faults);
                return app.workspace.tab != console::TAB;
            }
            _ => {}
        }
        false
    }
}

/// From the right. It shows the simulator's own figure, except while it is being set.
fn simulated_load(
    ui: &mut Ui,
    app: &AppState,
    scale: &Device,
    reported: f64,
    edited: &mut Option<f64>,
) {
    ui.spacing_mut().slider_width = 120.0;
    let mut load = edited.unwrap_or(reported);
    let slider = Slider::new(&mut load, 0.0..=100.0)
        .suffix(" lb")
        .fixed_decimals(1)
        .clamping(eframe::egui::SliderClamping::Never);
    let slider = widgets::slider(ui, "Simulated load", slider);
    if let Some(pounds) = Decimal::from_f64(load).filter(|_| slider.changed()) {
        app.order(Order::Ask(
            scale.bus,
            Request::Tamper(
                scale.id,
                Tamper::Load {
                    pounds: pounds.round_dp(2),
                },
            ),
        ));
    }
    *edited = (slider.changed() || slider.dragged() || slider.has_focus()).then_some(load);
    ui.weak("Simulated load");
}
