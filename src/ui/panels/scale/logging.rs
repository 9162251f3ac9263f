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

pub struct LogControls {
    /// The rate for the next log that is started.
    rate: LogRate,
}

impl Default for LogControls {
    fn default() -> Self {
        Self {
            rate: LogRate::Seconds(1),
        }
    }
}

/// Why no weights are reaching the file.
fn hindrance(app: &AppState, scale: &Device, log: &LogState) -> Option<&'static str> {
    if log.trouble.is_some() {
        return Some("Cannot write the file");
    }
    if !app.live().is_open(scale.bus) {
        return Some("Not logging: not connected");
    }
    let weighing = app.live().weighing(scale.id);
    let Some(weighing) = weighing.filter(|it| it.fresh(now()).is_some()) else {
        return Some("Not logging: no weight");
    };
    if log.request.rate == LogRate::EachWeighing && weighing.is_motion_unknown() {
        return Some("Not logging: motion not known");
    }
    None
}

/// The Stop button and the state of a log that is running.
fn running_log(ui: &mut Ui, app: &AppState, scale: &Device, log: &LogState) {
    if widgets::button(ui, Icon::Square, "Stop logging").clicked() {
        app.order(Order::Log(scale.id, None));
    }
    let badge = match hindrance(app, scale, log) {
        Some(words) => widgets::badge(ui, Tone::Warning, Some(Icon::TriangleAlert), words),
        None => widgets::badge(ui, Tone::Good, Some(Icon::CircleDot), "Logging"),
    };
    badge.on_hover_text(match &log.trouble {
        Some(problem) => problem.to_string(),
        None => log.request.path.display().to_string(),
    });
    let rows = count(log.rows as usize, "row");
    widgets::aside(ui, format!("{rows} to {}", files::name(&log.request.path)));
}

impl LogControls {
    /// Laid out from the right.
    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, scale: &Device) {
        let id = scale.id;
        if let Some(log) = app.live().logs.get(&id) {
            return running_log(ui, app, scale, log);
        }
        let why_not =
            (!scale.polled).then_some("Turn on asking for the weight under Edit the device.");
        if widgets::primary(ui, Some(Icon::FileSpreadsheet), "Log to CSV…", why_not).clicked() {
            let rate = self.rate;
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
            &mut self.rate,
            RATES.map(|(rate, title)| (rate, title.into())),
        );
    }
}
