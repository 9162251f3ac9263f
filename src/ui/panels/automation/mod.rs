//! The panels for rules, sources, Home Assistant and scripts.

mod broker;
mod conditions;
mod rule_card;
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

/// A banner that shows while the project waits for this user's consent.
fn consent_banner(ui: &mut Ui, app: &mut AppState) {
    let missing = app.workspace.permissions.missing(&app.project());
    let Some(first) = missing.first() else { return };
    let more = if missing.len() > 1 {
        format!(", and do {}", count(missing.len() - 1, "more thing"))
    } else {
        String::new()
    };
    let what = format!("This project is not yet allowed to {first}{more}.");
    let review_button = |ui: &mut Ui| ui.button("Review…").clicked();
    if widgets::banner(ui, Tone::Warning, &what, "", review_button) {
        dialogs::ask_consent(app);
    }
}

/// A button that ends every try, shown while any value is set by hand.
fn stop_trying_button(ui: &mut Ui, app: &mut AppState) {
    let values = app.live().values.list(clock::moment());
    let tried = values
        .iter()
        .filter(|value| value.origin == Origin::Tried)
        .count();
    if tried == 0 {
        return;
    }
    let label = format!("Stop trying {}", count(tried, "value"));
    if widgets::button(ui, Icon::FlaskConicalOff, &label).clicked() {
        app.order(Order::StopTrying(None));
    }
}
