//! What the panels that send to a sign share.

use eframe::egui::Ui;

use crate::{
    content::{Content, Picture, Prior, Speed},
    problem::count,
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets,
    },
};

/// What `content` costs on the line, for beside a Send button.
pub fn cost_words(chosen: &ChosenDevices, content: &Content) -> String {
    let (plan, sign) = chosen.line();
    let cost = chosen
        .render(content)
        .and_then(|rendered| plan.commands(sign, &rendered, &Prior::Unknown))
        .and_then(|commands| plan.cost(sign, &commands));
    cost.map(|cost| {
        format!(
            "{}, {}",
            count(cost.bytes, "byte"),
            widgets::seconds(cost.time)
        )
    })
    .unwrap_or_default()
}

pub fn cost(ui: &mut Ui, chosen: &ChosenDevices, content: &Content) {
    widgets::aside(ui, cost_words(chosen, content));
}

/// What the chosen sign shows now, for previews of what is merged into it.
pub fn on_sign(app: &AppState, chosen: &ChosenDevices) -> Picture {
    let screen = chosen
        .sign
        .and_then(|sign| app.live().board(sign.id)?.screen.as_ref());
    screen.map(|screen| screen.settled()).unwrap_or_default()
}

/// Says so if the chosen sign's line is too slow for a scroll at `speed`.
pub fn speed_limit(ui: &mut Ui, chosen: &ChosenDevices, speed: Speed) {
    let (plan, sign) = chosen.line();
    if let Some(fastest) = plan
        .fastest_scroll(sign)
        .ok()
        .filter(|&fastest| fastest < speed)
    {
        widgets::advice(
            ui,
            widgets::Tone::Warning,
            &format!("This sign's line carries {fastest}."),
            "The scroll slows to that.",
        );
    }
}
