//! Starts and stops a scale's CSV log, and says how it stands.

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    engine::{LogState, Order},
    files,
    problem::count,
    project::{Device, LogRate, LogRequest},
    ui::{
        dialogs::FilePicker,
        state::{app_state::AppState, clock::now},
        widgets::{self, Tone},
    },
};

const RATES: [(LogRate, &str); 5] = [
    (LogRate::EachWeighing, "Each settled weighing"),
    (LogRate::Seconds(0), "Every reading"),
    (LogRate::Seconds(1), "Every second"),
    (LogRate::Seconds(10), "Every 10 seconds"),
    (LogRate::Seconds(60), "Every minute"),
];

pub struct Logging(LogRate);

impl Default for Logging {
    fn default() -> Self {
        Self(LogRate::Seconds(1))
    }
}

/// Why no weights are reaching the file.
fn hindrance(app: &AppState, scale: &Device, log: &LogState) -> Option<&'static str> {
    let weighing = app
        .live()
        .weighing(scale.id)
        .filter(|weighing| weighing.fresh(now()).is_some());
    match weighing {
        _ if log.trouble.is_some() => Some("Cannot write the file"),
        _ if !app.live().is_open(scale.bus) => Some("Not logging: not connected"),
        None => Some("Not logging: no weight"),
        Some(weighing)
            if log.request.rate == LogRate::EachWeighing && weighing.is_motion_unknown() =>
        {
            Some("Not logging: motion not known")
        }
        Some(_) => None,
    }
}

impl Logging {
    /// From the right.
    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, scale: &Device) {
        let id = scale.id;
        if let Some(log) = app.live().logs.get(&id) {
            if widgets::button(ui, Icon::Square, "Stop logging").clicked() {
                app.order(Order::Log(id, None));
            }
            let badge = match hindrance(app, scale, log) {
                Some(words) => widgets::badge(ui, Tone::Warning, Some(Icon::TriangleAlert), words),
                None => widgets::badge(ui, Tone::Good, Some(Icon::CircleDot), "Logging"),
            };
            badge.on_hover_text(
                log.trouble
                    .as_ref()
                    .map_or(log.request.path.display().to_string(), ToString::to_string),
            );
            return widgets::aside(
                ui,
                format!(
                    "{} to {}",
                    count(log.rows as usize, "row"),
                    files::name(&log.request.path)
                ),
            );
        }
        let why_not =
            (!scale.polled).then_some("Turn on asking for the weight under Edit the device.");
        if widgets::primary(ui, Some(Icon::FileSpreadsheet), "Log to CSV…", why_not).clicked() {
            let rate = self.0;
            let start = move |app: &mut AppState, path| {
                app.order(Order::Log(id, Some(LogRequest { path, rate })))
            };
            let picker = FilePicker::append(app, "Log the weight", &scale.name, start);
            app.open(picker);
        }
        widgets::choice(
            ui,
            "How often to log",
            180.0,
            &mut self.0,
            RATES.map(|(rate, title)| (rate, title.into())),
        );
    }
}
