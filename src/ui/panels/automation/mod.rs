//! What changes the devices while nobody is at the window.

mod broker;
mod conditions;
mod rule_form;
mod rules;
mod scripts;
mod source_form;
mod sources;
mod values;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    engine::{Order, Origin},
    problem::count,
    ui::{
        dialogs,
        state::{
            app_state::{AppState, Panel},
            clock,
        },
        widgets::{self, Tone},
    },
};

pub fn panels() -> Vec<Box<dyn Panel>> {
    vec![
        Box::<rules::RulesPanel>::default(),
        Box::new(sources::SourcesPanel),
        Box::<broker::BrokerPanel>::default(),
        Box::<scripts::ScriptsPanel>::default(),
    ]
}

/// Says so while the project waits for this user's consent.
fn consent_banner(ui: &mut Ui, app: &mut AppState) {
    let missing = app.workspace.permissions.missing(&app.project());
    let Some(first) = missing.first() else { return };
    let more = if missing.len() > 1 {
        format!(", and do {}", count(missing.len() - 1, "more thing"))
    } else {
        String::new()
    };
    let what = format!("This project is not yet allowed to {first}{more}.");
    if widgets::banner(ui, Tone::Warning, &what, "", |ui| {
        ui.button("Review…").clicked()
    }) {
        dialogs::ask_consent(app);
    }
}

/// From the right of a bar.
fn stop_trying_button(ui: &mut Ui, app: &mut AppState) {
    let tried = app
        .live()
        .values
        .list(clock::moment())
        .iter()
        .filter(|it| it.origin == Origin::Tried)
        .count();
    if tried > 0
        && widgets::button(
            ui,
            Icon::FlaskConicalOff,
            &format!("Stop trying {}", count(tried, "value")),
        )
        .clicked()
    {
        app.order(Order::StopTrying(None));
    }
}
