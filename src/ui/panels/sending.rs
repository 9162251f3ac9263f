//! What the panels that send to a sign share.

use eframe::egui::Ui;

use crate::{
    content::{Content, Picture, Prior},
    problem::count,
    ui::{app_state::AppState, chosen::ChosenDevices, widgets},
};

/// What `content` costs on the line, beside a Send button.
pub fn cost(ui: &mut Ui, chosen: &ChosenDevices, content: &Content) {
    let (plan, sign) = chosen.line();
    if let Ok(cost) = plan.commands(sign, content, &Prior::Unknown).and_then(|commands| plan.cost(sign, &commands)) {
        widgets::aside(ui, format!("{}, {}", count(cost.bytes, "byte"), widgets::seconds(cost.time)));
    }
}

/// What the chosen sign shows now, for previews of what is merged into it.
pub fn on_sign(app: &AppState, chosen: &ChosenDevices) -> Picture {
    let screen = chosen.sign.and_then(|sign| app.live().board(sign.id)?.screen.as_ref());
    screen.map(|screen| screen.settled()).unwrap_or_default()
}
