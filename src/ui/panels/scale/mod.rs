//! The scale: its readout, keys, trend and log.

mod console;
pub mod links;
mod readout;
mod trend;

use std::{collections::HashMap, time::Duration};

use console::Console;
use eframe::egui::{Slider, Ui};
use lucide_icons::Icon;
use rust_decimal::prelude::FromPrimitive;
use trend::Trend;

use crate::{
    bus::{Job, Request, Tamper},
    engine::{LogRequest, Order},
    files,
    ids::DeviceId,
    problem::{Problem, Result},
    project::{Bus, Device},
    protocol::ricelake::{Command, Decimal, Key, error_words},
    ui::{
        app_state::AppState,
        chosen::ChosenDevices,
        dialogs::FilePicker,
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
const LOG_RATES: [(u64, &str); 4] =
    [(0, "Every reading"), (1, "Every second"), (10, "Every 10 seconds"), (60, "Every minute")];

#[derive(Default)]
struct State {
    trend: Trend,
    console: Console,
    faults: Option<Result<Vec<String>>>,
    simulated_load: Option<f64>,
}

#[derive(Default)]
pub struct ScalePanel {
    scales: HashMap<DeviceId, State>,
    log_seconds: Option<u64>,
}

impl ScalePanel {
    pub fn trend(&mut self, scale: DeviceId) -> &mut Trend {
        &mut self.scales.entry(scale).or_default().trend
    }

    pub fn console(&mut self, scale: DeviceId) -> &mut Console {
        &mut self.scales.entry(scale).or_default().console
    }

    pub fn answered(&mut self, app: &mut AppState, scale: DeviceId, command: &Command, answer: Result<String>) {
        let state = self.scales.entry(scale).or_default();
        if *command == Command::errors() {
            let unreadable =
                |_| Problem::new("The scale's list of faults cannot be read.", "See its answer in the console.");
            let sum = |text: String| text.split_whitespace().next().unwrap_or_default().parse().map_err(unreadable);
            state.faults = Some(answer.clone().and_then(sum).map(error_words));
        } else if let (Err(problem), false) = (&answer, app.workspace.tab == super::Tab::Console) {
            app.notices.problem(problem.clone());
        }
        state.console.answered(app, command, answer);
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, scale: &Device) {
        let (state, why_not) = (self.scales.entry(scale.id).or_default(), app.why_closed(scale.bus));
        widgets::bar(ui, |ui| {
            if ui.unless(why_not, |ui| widgets::button(ui, Icon::Stethoscope, "Check for faults")).clicked() {
                app.job(scale.bus, Job::Scale(scale.id, Command::errors()));
            }
            widgets::from_right(ui, |ui| logging(ui, app, scale, self.log_seconds.get_or_insert(1)));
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
                if let Some(bus) = chosen.bus.filter(|bus| bus.is_simulated()) {
                    widgets::from_right(ui, |ui| {
                        simulated_load(ui, app, bus, scale, state.simulated_load.get_or_insert(12.5))
                    });
                }
            });
            let dismissed = match &state.faults {
                None => false,
                Some(faults) => {
                    let (tone, words) = match faults {
                        Ok(faults) if faults.is_empty() => (Tone::Good, "The scale reports no faults.".into()),
                        Ok(faults) => (Tone::Bad, faults.join("\n")),
                        Err(problem) => (Tone::Bad, problem.to_string()),
                    };
                    widgets::banner(ui, tone, &words, "", |ui| {
                        widgets::icon_button(ui, Icon::X, "Hide the faults").clicked()
                    })
                }
            };
            state.faults.take_if(|_| dismissed);
            state.trend.show(ui, app.live().is_open(scale.bus));
        });
    }
}

/// From the right.
fn simulated_load(ui: &mut Ui, app: &AppState, bus: &Bus, scale: &Device, load: &mut f64) {
    ui.spacing_mut().slider_width = 120.0;
    let slider =
        Slider::new(load, 0.0..=100.0).suffix(" lb").fixed_decimals(1).clamping(eframe::egui::SliderClamping::Never);
    let slider = widgets::slider(ui, "Simulated load", slider);
    if let Some(pounds) = Decimal::from_f64(*load).filter(|_| slider.changed()) {
        app.order(Order::Ask(bus.id, Request::Tamper(scale.id, Tamper::Load { pounds: pounds.round_dp(2) })));
    }
    ui.weak("Simulated load");
}

/// From the right.
fn logging(ui: &mut Ui, app: &mut AppState, scale: &Device, seconds: &mut u64) {
    let id = scale.id;
    if let Some(path) = app.live().logs.get(&id) {
        if widgets::button(ui, Icon::Square, "Stop logging").clicked() {
            app.order(Order::Log(id, None));
        }
        widgets::badge(ui, Tone::Good, Some(Icon::CircleDot), &format!("Logging to {}", files::name(path)));
        return;
    }
    let why_not = (!scale.polled).then_some("Turn on asking for the weight under Edit the device.");
    if widgets::primary(ui, Some(Icon::FileSpreadsheet), "Log to CSV…", why_not).clicked() {
        let every = Duration::from_secs(*seconds);
        let start = move |app: &mut AppState, path| app.order(Order::Log(id, Some(LogRequest { path, every })));
        let picker = FilePicker::append(app, "Log the weight", &scale.name, start);
        app.open(picker);
    }
    widgets::choice(ui, "How often to log", 150.0, seconds, LOG_RATES.map(|(seconds, title)| (seconds, title.into())));
}
