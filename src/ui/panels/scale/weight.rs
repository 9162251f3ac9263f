//! A scale's readout, keys, links, trend and log.

use std::collections::HashMap;

use eframe::egui::{Slider, Ui};
use lucide_icons::Icon;
use rust_decimal::prelude::{FromPrimitive, ToPrimitive};

use super::{links, logging::LogControls, readout, trend::Trend};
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
        widgets::{self, DisableWithReason, Tone},
    },
};

const KEYS: [(Key, &str); 5] = [
    (Key::Zero, "Zero"),
    (Key::Tare, "Tare"),
    (Key::ClearTare, "Clear tare"),
    (Key::GrossNet, "Gross/Net"),
    (Key::Units, "Units"),
];

/// What the panel keeps for one scale.
#[derive(Default)]
struct ScaleView {
    trend: Trend,
    /// The answer to "Check for faults", until it is dismissed.
    faults: Option<Result<Vec<String>>>,
}

#[derive(Default)]
pub struct WeightPanel {
    scales: HashMap<DeviceId, ScaleView>,
    logging: LogControls,
    /// The simulated load while it is dragged or typed.
    load: Option<f64>,
}

impl Panel for WeightPanel {
    fn tab(&self) -> Tab {
        Tab::WEIGHT
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.model() == Some(Model::Scale)
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let Some(scale) = chosen.device else { return };
        let state = self.scales.entry(scale.id).or_default();
        let why_not = app.why_closed(scale.bus);
        widgets::bar(ui, |ui| {
            if widgets::button_unless(ui, Icon::Stethoscope, "Check for faults", why_not).clicked()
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
                let weighing = app.live().weighing(scale.id);
                if let Some(pounds) = weighing.and_then(|it| it.simulated_load?.to_f64()) {
                    widgets::from_right(ui, |ui| {
                        simulated_load(ui, app, scale, pounds, &mut self.load)
                    });
                }
            });
            if let Some(faults) = &state.faults {
                let is_dismissed = faults_banner(ui, faults);
                if is_dismissed {
                    state.faults = None;
                }
            }
            links::summary(ui, app, chosen, scale);
            state.trend.show(ui, app.live().is_open(scale.bus));
        });
    }

    fn on_report(&mut self, app: &mut AppState, report: &Report) -> bool {
        match report {
            Report::Bus(_, Event::Scale(id, weighing)) => {
                self.scales.entry(*id).or_default().trend.add(weighing)
            }
            Report::Bus(_, Event::Finished(Job::Scale(id, command), answer))
                if *command == Command::errors() =>
            {
                let faults = answer.clone().and_then(faults_in);
                self.scales.entry(*id).or_default().faults = Some(faults);
                return app.workspace.tab != Tab::CONSOLE;
            }
            _ => {}
        }
        false
    }
}

/// Returns whether it was dismissed.
fn faults_banner(ui: &mut Ui, faults: &Result<Vec<String>>) -> bool {
    let (tone, words) = match faults {
        Ok(faults) if faults.is_empty() => (Tone::Good, "The scale reports no faults.".into()),
        Ok(faults) => (Tone::Bad, faults.join("\n")),
        Err(problem) => (Tone::Bad, problem.to_string()),
    };
    widgets::banner(ui, tone, &words, "", |ui| {
        widgets::icon_button(ui, Icon::X, "Hide the faults").clicked()
    })
}

/// The scale answers with the sum of its faults' codes.
fn faults_in(answer: Answer) -> Result<Vec<String>> {
    if let Answer::Text(text) = answer
        && let Some(first_word) = text.split_whitespace().next()
        && let Ok(sum) = first_word.parse()
    {
        return Ok(error_words(sum));
    }
    Err(Problem::new(
        "The scale's list of faults cannot be read.",
        "See its answer in the console.",
    ))
}

/// The slider for a simulated scale's load, laid out from the right. It shows the simulator's own
/// figure, except while it is being set.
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
    if slider.changed()
        && let Some(pounds) = Decimal::from_f64(load)
    {
        let tamper = Tamper::Load {
            pounds: pounds.round_dp(2),
        };
        app.order(Order::Ask(scale.bus, Request::Tamper(scale.id, tamper)));
    }
    let is_being_set = slider.changed() || slider.dragged() || slider.has_focus();
    *edited = if is_being_set { Some(load) } else { None };
    ui.weak("Simulated load");
}
